//! A FASTA and FASTQ parser that can stop and resume at any byte, and holds no record whole.
//!
//! It hands clean stretches to the kernels in [`clean`] and deals with every oddity itself.

mod clean;
mod lines;
mod symbols;

use super::format::{Opening, RecordFormat};
use super::records::Records;
use crate::simd::Level;

/// How a run reads its inputs.
#[derive(Clone, Copy)]
pub struct ParseOptions {
    /// Every byte of a sequence line is a letter.
    pub is_literal: bool,
    /// Whole headers and qualities are kept, to be written out again.
    pub keeps_records: bool,
    pub level: Level,
}

/// A tolerated oddity that the user should still hear of.
#[derive(Clone, Copy)]
pub enum Quirk {
    Title,
    Digits,
    Punctuation,
    Gaps,
    OtherName,
}

impl Quirk {
    pub const ALL: [Self; 5] =
        [Self::Title, Self::Digits, Self::Punctuation, Self::Gaps, Self::OtherName];

    pub fn describe(self) -> &'static str {
        match self {
            Self::Title => "skipped the text above the first header",
            Self::Digits => "skipped the digits in a sequence",
            Self::Punctuation => "punctuation in a sequence holds a position and matches nothing",
            Self::Gaps => {
                "'-' and '.' hold a position and match nothing, so no hit crosses one; \
                 if this is an alignment, remove its gaps first"
            }
            Self::OtherName => "the name after '+' is not the record's; lines may be out of step",
        }
    }
}

pub struct Fault {
    pub line: u64,
    pub cause: String,
    /// Whether it lies in the last record.
    pub is_in_record: bool,
}

/// What kind of text comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Expect {
    /// Outside any record: above the first, or after a FASTQ record.
    Record,
    Sequence,
    Quality,
}

/// A line that is read whole, not symbol by symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Line {
    Header,
    Plus,
    Ignored,
}

/// All that decides how the next byte is read, given that the last record has no more to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct State {
    expect: Expect,
    line: Option<Line>,
    /// The line has had nothing but spacing so far.
    is_line_start: bool,
    is_after_return: bool,
    /// The first bytes of a multi-byte character, then zeros.
    partial: [u8; 2],
}

/// How far the current FASTQ record has come.
#[derive(Clone, Copy, Default)]
struct Read {
    header_line: u64,
    letters: usize,
    is_wrapped: bool,
    qualities: usize,
    /// The qualities before the first line that could be the next record's header.
    before_header: Option<usize>,
    /// The last four lines of qualities, the latest last.
    recent: [QualityLine; 4],
}

#[derive(Clone, Copy, Default)]
struct QualityLine {
    first: u8,
    length: usize,
}

#[derive(Clone)]
pub struct Parser {
    options: ParseOptions,
    opening: Opening,
    state: State,
    /// Line ends passed.
    lines: u64,
    read: Read,
    /// The part of the header or `+` line that is kept, and its whole length.
    header: Vec<u8>,
    header_length: usize,
    /// The header of letters that come before any.
    stem: Vec<u8>,
    /// The line on which each quirk was first seen.
    pub quirks: [Option<u64>; Quirk::ALL.len()],
}

/// Lines are found this far into a chunk; past it, the chunk is taken to begin inside a sequence.
const LONGEST_HEAD: usize = 4096;

impl Parser {
    pub fn new(options: ParseOptions, opening: Opening, stem: &str) -> Self {
        let state = State {
            expect: Expect::Record,
            line: None,
            is_line_start: true,
            is_after_return: false,
            partial: [0; 2],
        };
        Self {
            options,
            opening,
            state,
            lines: 0,
            read: Read::default(),
            header: Vec::new(),
            header_length: 0,
            stem: stem.into(),
            quirks: Default::default(),
        }
    }

    /// Guesses a place early in a chunk at which the state is known, and makes a parser for it.
    pub fn guess(
        options: ParseOptions,
        format: RecordFormat,
        bytes: &[u8],
    ) -> Option<(usize, Self)> {
        let mut parser = Self::new(options, Opening::plain(format), "");
        let at = match format {
            RecordFormat::Fasta => {
                let line_end = memchr::memchr(b'\n', &bytes[..bytes.len().min(LONGEST_HEAD)]);
                parser.state.expect = Expect::Sequence;
                parser.state.is_line_start = line_end.is_some();
                line_end.unwrap_or(0) + 1
            }
            RecordFormat::Fastq => {
                let mut starts = memchr::memchr_iter(b'\n', bytes).map(|end| end + 1);
                let mut first = starts.next()?;
                let mut second = starts.next()?;
                loop {
                    let third = starts.next()?;
                    if bytes[first] == b'@' && bytes.get(third) == Some(&b'+') {
                        break first;
                    }
                    first = second;
                    second = third;
                }
            }
        };
        (at < bytes.len()).then_some((at, parser))
    }

    /// Whether this parser is where `guess` was assumed to begin.
    pub fn agrees_with(&self, guess: &Self) -> bool {
        self.state == guess.state && !self.opening.has_title
    }

    /// Continues from where `later`, which began where this one stands, has stopped.
    pub fn skip_to(&mut self, later: Self) {
        for (known, seen) in self.quirks.iter_mut().zip(later.quirks) {
            *known = known.or(seen.map(|line| line + self.lines));
        }
        self.read = Read { header_line: later.read.header_line + self.lines, ..later.read };
        self.lines += later.lines;
        self.state = later.state;
        self.header = later.header;
        self.header_length = later.header_length;
    }

    /// How many qualities of the open record are kept.
    pub fn kept_qualities(&self) -> usize {
        let is_kept = self.options.keeps_records && self.state.expect == Expect::Quality;
        if is_kept { self.read.qualities } else { 0 }
    }

    pub fn feed(&mut self, mut bytes: &[u8], records: &mut Records) -> Result<(), Fault> {
        while let Some((&first, rest)) = bytes.split_first() {
            if std::mem::take(&mut self.state.is_after_return) && first == b'\n' {
                bytes = rest;
                continue;
            }
            let taken = match (self.state.line, self.state.expect) {
                (Some(line), _) => self.whole_line(line, bytes, records)?,
                (None, Expect::Quality) => self.quality_line(bytes, records)?,
                (None, _) => {
                    let clean = self.clean_stretch(bytes, records);
                    clean + self.symbols(&bytes[clean..], records)?
                }
            };
            bytes = &bytes[taken..];
        }
        self.check_read_length()
    }

    /// Ends the input.
    pub fn finish(&mut self, records: &mut Records) -> Result<(), Fault> {
        self.state.is_after_return = false;
        self.feed(b"\n", records)?;
        match (self.state.expect, self.opening.format) {
            (Expect::Record, _) => {}
            (_, RecordFormat::Fasta) => records.close_record(),
            (Expect::Sequence, _) => {
                return Err(self.read_fault("the file ends before its '+' line and qualities"));
            }
            (Expect::Quality, _) => return Err(self.unequal_lengths()),
        }
        Ok(())
    }

    fn clean_stretch(&mut self, bytes: &[u8], records: &mut Records) -> usize {
        let level = self.options.level;
        let before = records.text().len();
        let taken = match self.state.expect {
            _ if self.state.partial != [0; 2] => return 0,
            Expect::Sequence => level.run(clean::SequenceLines { bytes, records }),
            _ if self.opening.format == RecordFormat::Fastq && !self.opening.has_title => level
                .run(clean::FastqRecords {
                    bytes,
                    records,
                    keeps_qualities: self.options.keeps_records,
                }),
            _ => return 0,
        };
        if let Some(line) = taken.other_name {
            self.quirks[Quirk::OtherName as usize].get_or_insert(self.lines + line);
        }
        self.lines += taken.lines;
        self.read.letters += records.text().len() - before;
        if let Some(&last) = bytes[..taken.bytes].last() {
            self.state.is_line_start = last == b'\n';
        }
        taken.bytes
    }

    fn end_line(&mut self, ending: u8) {
        self.lines += 1;
        self.state = State {
            line: None,
            is_line_start: true,
            is_after_return: ending == b'\r',
            ..self.state
        };
    }

    fn note(&mut self, quirk: Quirk) {
        self.quirks[quirk as usize].get_or_insert(self.lines + 1);
    }

    fn fault(&self, cause: impl Into<String>) -> Fault {
        let is_in_record = self.state.expect != Expect::Record;
        Fault { line: self.lines + 1, cause: cause.into(), is_in_record }
    }

    /// A fault of the current FASTQ record as a whole.
    fn read_fault(&self, cause: impl Into<String>) -> Fault {
        Fault { line: self.read.header_line, ..self.fault(cause) }
    }

    fn check_read_length(&self) -> Result<(), Fault> {
        let is_reading =
            self.opening.format == RecordFormat::Fastq && self.state.expect == Expect::Sequence;
        if is_reading && self.read.letters > 256 << 20 {
            return Err(
                self.read_fault("the read is over the limit of 256 MiB; convert it to FASTA")
            );
        }
        Ok(())
    }
}
