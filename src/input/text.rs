//! The lines of the files that steer a run: motifs, matrices, backgrounds and regions.
//!
//! Errors here name the line; the caller adds the file.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{BufRead, Read};
use std::path::Path;

use super::decompress::{Decoded, EndMarker, decode};
use super::lookahead::Lookahead;
use super::sniff::foreign_document;
use super::unicode::to_text;
use crate::error::{Error, Result};

/// How much of a file is examined to tell its layout.
const HEAD_LINES: usize = 1000;
const HEAD_BYTES: usize = 4 << 20;

/// Longer than any line of a valid file, and than any motif that a FASTA record could hold.
pub const LONGEST_ENTRY: usize = 4 << 20;

pub fn too_long() -> Error {
    Error::usage("this entry is far over the limit of 100,000 letters; is it a sequence file?")
}

/// Whether a line is empty or a comment.
pub fn is_aside(line: &str) -> bool {
    let line = line.trim_start();
    line.is_empty() || line.starts_with('#')
}

/// A file that may be a spreadsheet.
pub enum Document {
    Text(Box<Lines>),
    /// The bytes of a zip or OLE container, as workbooks are.
    Workbook(Vec<u8>),
}

impl Document {
    pub fn open(path: &Path) -> Result<Self> {
        let file = std::fs::File::open(path).map_err(Error::unreadable)?;
        let mut decoded = decode(Lookahead::new(file)).map_err(Error::unreadable)?;
        if matches!(decoded.stream.peek(4), b"PK\x03\x04" | b"\xd0\xcf\x11\xe0") {
            let mut bytes = Vec::new();
            decoded.stream.read_to_end(&mut bytes).map_err(Error::unreadable)?;
            return Ok(Self::Workbook(bytes));
        }
        Ok(Self::Text(Box::new(Lines::new(decoded)?)))
    }
}

/// A text in any encoding, compression and line ending, read once.
pub struct Lines {
    stream: Lookahead<'static>,
    end_marker: EndMarker,
    /// Lines that were read ahead and not yet taken.
    head: VecDeque<String>,
    lines_read: u64,
    lines_taken: u64,
    bytes: Vec<u8>,
    is_after_return: bool,
    /// Whether any line so far was not UTF-8.
    pub has_legacy_bytes: bool,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        let file = std::fs::File::open(path).map_err(Error::unreadable)?;
        Self::new(decode(Lookahead::new(file)).map_err(Error::unreadable)?)
    }

    fn new(decoded: Decoded<'static>) -> Result<Self> {
        let Decoded { mut stream, end_marker, .. } = decoded;
        if let Some(kind) = foreign_document(stream.peek(8)) {
            return Err(Error::malformed(format!("this is {kind}; save it as plain text or CSV")));
        }
        let mut lines = Self {
            stream,
            end_marker,
            head: VecDeque::new(),
            lines_read: 0,
            lines_taken: 0,
            bytes: Vec::new(),
            is_after_return: false,
            has_legacy_bytes: false,
        };
        let mut with_content = 0;
        let mut bytes = 0;
        let mut line = String::new();
        while with_content < HEAD_LINES && bytes < HEAD_BYTES && lines.read(&mut line)? {
            with_content += usize::from(!is_aside(&line));
            bytes += line.len() + size_of::<String>();
            lines.head.push_back(line.clone());
        }
        Ok(lines)
    }

    /// The first lines, until they are taken.
    pub fn head(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        self.head.iter().map(String::as_str)
    }

    /// Puts the next line in `line`, and returns its number.
    pub fn next(&mut self, line: &mut String) -> Result<Option<u64>> {
        if let Some(held) = self.head.pop_front() {
            *line = held;
        } else if !self.read(line)? {
            return Ok(None);
        }
        self.lines_taken += 1;
        Ok(Some(self.lines_taken))
    }

    /// The rest of the text, with `\n` line ends.
    pub fn read_all(&mut self) -> Result<String> {
        const LARGEST: usize = 1 << 29;
        let mut text = String::new();
        let mut line = String::new();
        while self.next(&mut line)?.is_some() {
            text.push_str(&line);
            text.push('\n');
            if text.len() > LARGEST {
                return Err(Error::usage("over the limit of 512 MiB; is it a sequence file?"));
            }
        }
        Ok(text)
    }

    /// What is to be said once the last line is read.
    pub fn warning(&self) -> Option<&'static str> {
        self.end_marker.warning()
    }

    fn read(&mut self, line: &mut String) -> Result<bool> {
        let number = self.lines_read + 1;
        self.bytes.clear();
        loop {
            let available = self.stream.fill_buf().map_err(Error::unreadable)?;
            if std::mem::take(&mut self.is_after_return) && available.first() == Some(&b'\n') {
                self.stream.consume(1);
                continue;
            }
            if available.is_empty() && self.bytes.is_empty() {
                return Ok(false);
            }
            let end = memchr::memchr3(b'\n', b'\r', 0, available);
            let ending = end.map(|at| available[at]);
            let length = end.unwrap_or(available.len());
            self.bytes.extend_from_slice(&available[..length]);
            self.stream.consume(length + usize::from(end.is_some()));
            if ending == Some(0) {
                return Err(Error::malformed("a NUL byte; this is not a text file").on_line(number));
            } else if self.bytes.len() > LONGEST_ENTRY {
                return Err(too_long().on_line(number));
            } else if ending.is_some() || length == 0 {
                self.is_after_return = ending == Some(b'\r');
                break;
            }
        }
        let text = to_text(&self.bytes);
        self.has_legacy_bytes |= matches!(text, Cow::Owned(_));
        line.clear();
        line.push_str(text.trim_start_matches('\u{FEFF}'));
        self.lines_read = number;
        Ok(true)
    }
}
