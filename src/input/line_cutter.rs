//! Lines out of chunks that begin and end anywhere.

use crate::error::Result;

/// A line, or one part of a line that is too long to hold.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a [u8],
    pub number: u64,
    /// Whether an earlier part has been given.
    pub is_continued: bool,
}

pub struct LineCutter {
    /// The line that the last chunk ended in.
    partial: Vec<u8>,
    longest: usize,
    number: u64,
    is_continued: bool,
    is_after_return: bool,
}

impl LineCutter {
    /// A line of more than `longest` bytes may come in parts.
    pub fn new(longest: usize) -> Self {
        Self {
            partial: Vec::new(),
            longest,
            number: 1,
            is_continued: false,
            is_after_return: false,
        }
    }

    /// The number of the line that is being read.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn feed(&mut self, bytes: &[u8], mut take: impl FnMut(Line) -> Result<()>) -> Result<()> {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            let is_rest_of_ending = self.is_after_return && end == start && bytes[end] == b'\n';
            self.is_after_return = bytes[end] == b'\r';
            if !is_rest_of_ending {
                self.give(&bytes[start..end], &mut take)?;
                self.is_continued = false;
                self.number += 1;
            }
            start = end + 1;
        }
        self.is_after_return &= start == bytes.len();
        self.partial.extend_from_slice(&bytes[start..]);
        if self.partial.len() > self.longest {
            self.give(&[], &mut take)?;
            self.is_continued = true;
        }
        Ok(())
    }

    /// Gives a last line that has no ending.
    pub fn finish(&mut self, mut take: impl FnMut(Line) -> Result<()>) -> Result<()> {
        if self.partial.is_empty() { Ok(()) } else { self.give(&[], &mut take) }
    }

    #[inline]
    fn give(&mut self, text: &[u8], take: &mut impl FnMut(Line) -> Result<()>) -> Result<()> {
        let mut joined = std::mem::take(&mut self.partial);
        let mut text = text;
        if !joined.is_empty() {
            joined.extend_from_slice(text);
            text = &joined;
        }
        let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
        take(Line { text, number: self.number, is_continued: self.is_continued })
    }
}
