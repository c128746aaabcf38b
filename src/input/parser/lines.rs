//! The lines that the parser takes whole: headers, comments, `+` lines and qualities.

use super::clean::is_other_name;
use super::{Expect, Fault, Line, Parser, QualityLine, Quirk, Read, RecordFormat, Records};

const LONGEST_HEADER: usize = 64 << 20;
const KEPT_HEADER: usize = 4096;

pub const NUL: &str = "a NUL byte; the file is damaged or is not text";

/// The part of `bytes` before the first line end or NUL, and that byte.
fn split_line(bytes: &[u8]) -> (&[u8], Option<u8>) {
    match memchr::memchr3(b'\n', b'\r', 0, bytes) {
        Some(at) => (&bytes[..at], Some(bytes[at])),
        None => (bytes, None),
    }
}

impl Parser {
    /// Takes up to the end of the line, and returns how many bytes that was.
    pub(super) fn whole_line(
        &mut self,
        line: Line,
        bytes: &[u8],
        records: &mut Records,
    ) -> Result<usize, Fault> {
        let (text, ending) = split_line(bytes);
        if line != Line::Ignored {
            self.extend_header(text)?;
        }
        let Some(ending) = ending else { return Ok(text.len()) };
        if ending == 0 {
            return Err(self.fault(NUL));
        }
        match line {
            Line::Header => {
                records.open_record(&self.header);
                self.header.clear();
                self.header_length = 0;
                self.read = Read { header_line: self.lines + 1, ..Read::default() };
                self.state.expect = Expect::Sequence;
            }
            Line::Plus => {
                let record = records.record_count().checked_sub(1);
                if record.is_some_and(|last| is_other_name(&self.header, records.header(last))) {
                    self.note(Quirk::OtherName);
                }
                self.header.clear();
                self.header_length = 0;
                self.read.is_wrapped = self.lines > self.read.header_line + 1;
                self.state.expect = Expect::Quality;
                self.close_if_complete(records);
            }
            Line::Ignored => {}
        }
        self.end_line(ending);
        Ok(text.len() + 1)
    }

    pub(super) fn begin_header(&mut self, records: &mut Records) {
        if self.opening.format == RecordFormat::Fasta && self.state.expect == Expect::Sequence {
            records.close_record();
        }
        self.opening.has_title = false;
        self.state.expect = Expect::Record;
        self.state.line = Some(Line::Header);
    }

    fn extend_header(&mut self, text: &[u8]) -> Result<(), Fault> {
        self.header_length += text.len();
        if self.header_length > LONGEST_HEADER {
            return Err(
                self.fault("the header is over the limit of 64 MiB; are its line ends missing?")
            );
        }
        // Rows need only the first word, so the rest of a very long header is not held.
        let start = &self.header[..self.header.len().min(KEPT_HEADER)];
        let is_named = start.len() == KEPT_HEADER
            && start.trim_ascii_start().iter().any(u8::is_ascii_whitespace);
        if self.options.keeps_records || !is_named {
            self.header.extend_from_slice(text);
        }
        Ok(())
    }

    /// Takes qualities up to the end of the line. They may begin with `@` or `+`, so only their
    /// number tells where they end.
    pub(super) fn quality_line(
        &mut self,
        bytes: &[u8],
        records: &mut Records,
    ) -> Result<usize, Fault> {
        let (text, ending) = split_line(bytes);
        if let Some(&first) = text.first().filter(|_| self.state.is_line_start) {
            self.state.is_line_start = false;
            self.read.recent.rotate_left(1);
            self.read.recent[3] = QualityLine { first, length: 0 };
            if first == b'@' {
                self.read.before_header.get_or_insert(self.read.qualities);
            }
        }
        let is_clean = text.iter().fold(true, |all, byte| all & byte.is_ascii_graphic());
        let is_space = |byte: &u8| !is_clean && b" \t\xc2\xa0".contains(byte);
        for qualities in text.split(is_space) {
            if let Some(byte) = qualities.iter().find(|byte| !is_clean && !byte.is_ascii_graphic())
            {
                return Err(self.fault(format!("byte 0x{byte:02X} is not a quality")));
            }
            self.read.qualities += qualities.len();
            self.read.recent[3].length += qualities.len();
            if self.options.keeps_records {
                records.push_qualities(qualities);
            }
        }
        // Waiting for the line's end gives its true length, unless it has none.
        let is_over =
            self.read.qualities > self.read.letters + if ending.is_some() { 0 } else { 1 << 20 };
        match ending {
            Some(0) => Err(self.fault(NUL)),
            _ if is_over => Err(self.unequal_lengths()),
            None => Ok(text.len()),
            Some(_) if self.has_swallowed_a_record() => Err(self.unequal_lengths()),
            Some(ending) => {
                self.close_if_complete(records);
                self.end_line(ending);
                Ok(text.len() + 1)
            }
        }
    }

    /// Whether the last lines of qualities are the next record, counted in as some were missing.
    /// Qualities that are only wrapped have lines of one width.
    fn has_swallowed_a_record(&self) -> bool {
        let [header, letters, plus, qualities] = self.read.recent;
        !self.read.is_wrapped
            && (header.first, plus.first) == (b'@', b'+')
            && letters.length == qualities.length
            && (plus.length != letters.length || header.length != letters.length)
    }

    fn close_if_complete(&mut self, records: &mut Records) {
        if self.read.qualities == self.read.letters {
            records.close_record();
            self.state.expect = Expect::Record;
        }
    }

    pub(super) fn unequal_lengths(&self) -> Fault {
        let Read { letters, qualities, before_header, .. } = self.read;
        self.read_fault(match before_header.filter(|&count| count > 0).unwrap_or(qualities) {
            0 => "its quality line is missing".to_owned(),
            _ if before_header == Some(0) => {
                format!("its {letters} letters have no quality line of that length")
            }
            qualities => format!("it has {letters} letters but {qualities} qualities"),
        })
    }
}
