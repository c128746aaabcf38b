//! The parser's byte-by-byte path: the starts of lines, and sequence that is not clean.

use super::lines::NUL;
use super::{Expect, Fault, Line, Parser, Quirk, RecordFormat, Records};

/// After this many bytes the vector kernels get another try.
const LONGEST_RUN: usize = 256;

const BOM: &[u8] = b"\xef\xbb\xbf";

/// Characters that hold no position: no-break spaces in UTF-8 and Latin-1, narrow, thin and
/// zero-width spaces, and the byte-order mark.
const SPACES: [&[u8]; 6] =
    [b"\xc2\xa0", b"\xa0", b"\xe2\x80\xaf", b"\xe2\x80\x89", b"\xe2\x80\x8b", BOM];

impl Parser {
    /// Takes bytes until the line ends or turns out to be of another kind; returns how many.
    pub(super) fn symbols(&mut self, bytes: &[u8], records: &mut Records) -> Result<usize, Fault> {
        let run = &bytes[..bytes.len().min(LONGEST_RUN)];
        for (at, &byte) in run.iter().enumerate() {
            if (!byte.is_ascii() || self.state.partial[0] != 0)
                && self.is_part_of_space(byte, records)?
            {
                continue;
            }
            if byte == b'\n' || byte == b'\r' {
                self.end_line(byte);
                return Ok(at + 1);
            }
            self.symbol(byte, records)?;
            if self.state.line.is_some() {
                return Ok(at + 1);
            }
        }
        Ok(run.len())
    }

    /// Gathers a multi-byte character while it could still be one of the skipped ones.
    fn is_part_of_space(&mut self, byte: u8, records: &mut Records) -> Result<bool, Fault> {
        let partial = std::mem::take(&mut self.state.partial);
        let held = partial.iter().take_while(|&&byte| byte != 0).count();
        let mut gathered = [partial[0], partial[1], 0];
        gathered[held] = byte;
        let skipped = match (self.options.is_literal, self.state.is_line_start) {
            (false, _) => &SPACES[..],
            (true, true) => &[BOM],
            (true, false) => &[],
        };
        match skipped.iter().find(|space| space.starts_with(&gathered[..=held])) {
            Some(space) if space.len() > held + 1 => {
                self.state.partial = [gathered[0], gathered[1]]
            }
            Some(_) => {}
            None => {
                gathered[..held].iter().try_for_each(|&byte| self.symbol(byte, records))?;
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn symbol(&mut self, byte: u8, records: &mut Records) -> Result<(), Fault> {
        let is_literal = self.options.is_literal && self.state.expect == Expect::Sequence;
        if byte == 0 {
            return Err(self.fault(NUL));
        }
        // 0x1A ends files written on DOS.
        if !is_literal && matches!(byte, b' ' | b'\t' | 0x0B | 0x0C | 0x1A) {
            return Ok(());
        }
        if std::mem::take(&mut self.state.is_line_start)
            && self.begins_other_line(byte, is_literal, records)?
        {
            return Ok(());
        }
        match byte {
            _ if self.options.is_literal => {}
            b'A'..=b'Z' | b'a'..=b'z' | b'*' => {}
            b'-' | b'.' => self.note(Quirk::Gaps),
            b'0'..=b'9' => {
                self.note(Quirk::Digits);
                return Ok(());
            }
            b'>' if self.opening.format == RecordFormat::Fasta => {
                return Err(self.fault("'>' inside a sequence line; if files were joined, the first lacks its final newline"));
            }
            b'!'..=b'~' => self.note(Quirk::Punctuation),
            _ => return Err(self.fault(format!("byte 0x{byte:02X} is not a sequence letter"))),
        }
        records.push_letters(&[byte]);
        self.read.letters += 1;
        Ok(())
    }

    /// Looks at the first symbol of a line, and returns whether the line is not sequence.
    fn begins_other_line(
        &mut self,
        byte: u8,
        is_literal: bool,
        records: &mut Records,
    ) -> Result<bool, Fault> {
        match (self.opening.format, self.state.expect, byte) {
            (RecordFormat::Fasta, _, b'>') | (RecordFormat::Fastq, Expect::Record, b'@') => {
                self.begin_header(records)
            }
            (RecordFormat::Fastq, Expect::Sequence, b'+') => {
                self.check_read_length()?;
                self.state.line = Some(Line::Plus);
            }
            (_, _, b'#' | b';') if !is_literal => self.state.line = Some(Line::Ignored),
            (_, Expect::Record, _) if self.opening.has_title => {
                self.note(Quirk::Title);
                self.state.line = Some(Line::Ignored);
            }
            (RecordFormat::Fastq, Expect::Record, _) => {
                let found = byte.escape_ascii();
                return Err(self.fault(format!(
                    "expected a FASTQ header ('@'), found '{found}'; a line is missing or extra"
                )));
            }
            (RecordFormat::Fastq, _, b'@') => {
                return Err(self.read_fault("its '+' line is missing"));
            }
            (RecordFormat::Fasta, _, b'@') if !self.options.is_literal => {
                return Err(self.fault(
                    "a FASTQ header ('@') in a FASTA file; give the two as separate files",
                ));
            }
            (_, Expect::Record, _) => {
                records.open_record(&self.stem);
                self.state.expect = Expect::Sequence;
                return Ok(false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
