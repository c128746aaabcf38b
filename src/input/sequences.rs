//! Sequences in memory, read as the FASTA that they would be written as.

use std::io::{self, Cursor, Read};

use crate::error::excerpt;

pub struct AsFasta<I, L> {
    records: I,
    header: Cursor<Vec<u8>>,
    letters: Option<Cursor<L>>,
}

impl<I, L> AsFasta<I, L> {
    pub fn new(records: I) -> Self {
        Self { records, header: Cursor::default(), letters: None }
    }
}

/// Refuses what would make a record into two, or part of it into a comment.
fn check(name: &str, letters: &[u8]) -> io::Result<()> {
    let is_marker =
        |line: &[u8]| matches!(line.trim_ascii_start().first(), Some(b'>' | b'@' | b'#' | b';'));
    let line_starts = memchr::memchr2_iter(b'\n', b'\r', letters).map(|end| end + 1);
    let first_symbols = |start: usize| &letters[start..letters.len().min(start + 64)];
    let cause = if name.contains(['\n', '\r']) {
        "its name holds a line end"
    } else if line_starts.chain([0]).map(first_symbols).any(is_marker) {
        "its letters hold a header or a comment; give such text as a stream"
    } else {
        return Ok(());
    };
    Err(io::Error::new(io::ErrorKind::InvalidData, format!("record {}: {cause}", excerpt(name))))
}

impl<N: AsRef<str>, L: AsRef<[u8]>, I: Iterator<Item = (N, L)>> Read for AsFasta<I, L> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let mut count = self.header.read(buffer)?;
            if let Some(letters) = &mut self.letters {
                count += letters.read(&mut buffer[count..])?;
            }
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some((name, letters)) = self.records.next() else { return Ok(0) };
            check(name.as_ref(), letters.as_ref())?;
            let start = if self.letters.is_some() { "\n>" } else { ">" };
            self.header = Cursor::new([start, name.as_ref(), "\n"].concat().into_bytes());
            self.letters = Some(Cursor::new(letters));
        }
    }
}
