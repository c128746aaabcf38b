//! A buffered reader that can look any distance ahead.

use std::io::{self, BufRead, ErrorKind, Read};

use super::file::is_stall;

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

const REFILL: usize = 128 << 10;

pub struct Lookahead<'a> {
    inner: Stream<'a>,
    buffer: Vec<u8>,
    unread: std::ops::Range<usize>,
    is_exhausted: bool,
    /// Raised only after the bytes before it are read, so that an earlier fault in them wins.
    failure: Option<io::Error>,
}

/// Reads until `buffer` is full, the stream ends or it fails. Returns how much was read.
pub fn fill(reader: &mut impl Read, buffer: &mut [u8]) -> (usize, Option<io::Error>) {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return (filled, Some(error)),
        }
    }
    (filled, None)
}

impl<'a> Lookahead<'a> {
    pub fn new(inner: impl Read + Send + 'a) -> Self {
        let inner = Box::new(inner);
        Self { inner, buffer: Vec::new(), unread: 0..0, is_exhausted: false, failure: None }
    }

    /// The next `count` bytes, or fewer at the end of the stream or before a failure.
    pub fn peek(&mut self, count: usize) -> &[u8] {
        while self.unread.len() < count && !self.is_exhausted {
            _ = self.read_more(count);
        }
        self.held(count)
    }

    /// As [`Self::peek`], but gives the error of a stalled pipe instead of waiting for it.
    pub fn peek_promptly(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.unread.len() < count && !self.is_exhausted {
            self.read_more(count)?;
        }
        Ok(self.held(count))
    }

    /// Up to `count` of the bytes that have been read ahead.
    pub fn held(&self, count: usize) -> &[u8] {
        &self.buffer[self.unread.start..][..count.min(self.unread.len())]
    }

    /// Reads once, with room for `count` unread bytes. The only error is a stall.
    fn read_more(&mut self, count: usize) -> io::Result<()> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        self.buffer.resize(self.buffer.len().max(count), 0);
        match self.inner.read(&mut self.buffer[self.unread.end..]) {
            Ok(0) => self.is_exhausted = true,
            Ok(added) => self.unread.end += added,
            Err(error) if is_stall(&error) => return Err(error),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => {
                self.is_exhausted = true;
                self.failure = Some(error);
            }
        }
        Ok(())
    }

    /// The failure that cut a peek short, if any.
    pub fn check(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }
}

impl BufRead for Lookahead<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.unread.is_empty() && !self.is_exhausted {
            self.read_more(REFILL)?;
        }
        if self.unread.is_empty() {
            self.check()?;
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }
}

impl Read for Lookahead<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() && !self.is_exhausted {
            return self.inner.read(buffer);
        }
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
