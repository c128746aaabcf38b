//! GenBank and EMBL flat files, and UniProt's, which are laid out as EMBL's. No record is held.
//!
//! Columns are not relied on, as editors of plasmids do not keep to them.

use super::{Concerns, Converted, Converter};
use crate::error::{Error, Result, excerpt};
use crate::input::line_cutter::{Line, LineCutter};
use crate::input::unicode::to_text;

/// No line that matters is longer, but for one of sequence, which can be read in parts.
const LONGEST_LINE: usize = 4096;

/// Letters are usually written in groups of this many.
const GROUP: usize = 10;

/// Whether `line` is the first of a record.
pub fn opens_record(line: &[u8]) -> bool {
    matches!(line.strip_prefix(b"LOCUS"), Some([b' ' | b'\t', ..])) || line.starts_with(b"ID   ")
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|&byte| byte.is_ascii_whitespace() || byte == b';').filter(|word| !word.is_empty())
}

fn number(word: &[u8]) -> Option<u64> {
    str::from_utf8(word).ok()?.parse().ok()
}

#[derive(Default)]
struct Record {
    name: Vec<u8>,
    description: Vec<u8>,
    /// Whether an indented line continues the description.
    is_describing: bool,
    is_circular: bool,
    stated_length: Option<u64>,
    /// Counted once its sequence has begun.
    length: Option<u64>,
}

impl Record {
    /// Reads a `LOCUS` or `ID` line.
    fn open(line: &[u8]) -> Self {
        let words: Vec<&[u8]> = words(line).skip(1).collect();
        let is_unit = |word: &[u8]| {
            let word = word.strip_suffix(b".").unwrap_or(word);
            word.eq_ignore_ascii_case(b"bp") || word.eq_ignore_ascii_case(b"aa")
        };
        let mut name = words.first().copied().unwrap_or_default().to_vec();
        if let [_, b"SV", version, ..] = words[..]
            && number(version).is_some()
        {
            name.push(b'.');
            name.extend_from_slice(version);
        }
        Self {
            name,
            is_circular: words.iter().skip(1).any(|word| word.eq_ignore_ascii_case(b"circular")),
            stated_length: words
                .windows(2)
                .rfind(|pair| is_unit(pair[1]))
                .and_then(|pair| number(pair[0])),
            ..Self::default()
        }
    }

    /// Reads a line between the first and the sequence.
    fn annotate(&mut self, line: &[u8], out: &mut Vec<u8>) {
        let is_indented = line.first().is_none_or(u8::is_ascii_whitespace);
        if is_indented {
            if self.is_describing {
                self.describe(line);
            }
            return;
        }
        let (keyword, value) =
            line.split_at(line.iter().take_while(|byte| !byte.is_ascii_whitespace()).count());
        self.is_describing = keyword == b"DEFINITION";
        match keyword {
            b"DEFINITION" | b"DE" => self.describe(value),
            b"VERSION" | b"SV" => {
                // Editors write `.` or `<unknown id>` for a sequence that has no accession.
                let is_given =
                    |word: &&[u8]| word[0].is_ascii_alphanumeric() && *word != b"unknown";
                if let Some(version) = words(value).next().filter(is_given) {
                    self.name = version.to_vec();
                }
            }
            b"ORIGIN" | b"SQ" => self.begin_sequence(out),
            _ => {}
        }
    }

    fn describe(&mut self, text: &[u8]) {
        let text = text.trim_ascii();
        if self.description.len() < LONGEST_LINE && !matches!(text, b"" | b".") {
            self.description.push(b' ');
            self.description.extend_from_slice(text);
        }
    }

    fn begin_sequence(&mut self, out: &mut Vec<u8>) {
        out.push(b'>');
        out.extend_from_slice(&self.name);
        if !self.name.is_empty() {
            out.extend_from_slice(&self.description);
        }
        out.push(b'\n');
        self.length = Some(0);
    }

    fn label(&self) -> String {
        format!("record {}", excerpt(&to_text(&self.name)))
    }

    fn fault(&self, line: u64, cause: impl std::fmt::Display) -> Error {
        Error::input(format_args!("line {line}, {}", self.label()), cause)
    }
}

/// Appends the letters of a line of sequence. Returns how many, or a byte that does not belong.
fn push_letters(line: &[u8], out: &mut Vec<u8>) -> std::result::Result<u64, u8> {
    let start = out.len();
    let mut rest = line;
    while let [byte, after @ ..] = rest {
        if byte.is_ascii_digit() || matches!(byte, b' ' | b'\t') {
            rest = after;
        } else if let Some((group, after)) = rest.split_first_chunk::<GROUP>()
            && group.iter().fold(true, |all, letter| all & letter.is_ascii_alphabetic())
        {
            out.extend_from_slice(group);
            rest = after;
        } else if byte.is_ascii_alphabetic() || matches!(byte, b'*' | b'-' | b'.') {
            out.push(*byte);
            rest = after;
        } else {
            return Err(*byte);
        }
    }
    Ok((out.len() - start) as u64)
}

pub struct Flat {
    lines: LineCutter,
    state: State,
}

struct State {
    concerns: Concerns,
    record: Option<Record>,
    has_had_record: bool,
    /// What has been said already.
    warned: Vec<&'static str>,
}

impl Flat {
    pub fn new(concerns: Concerns) -> Self {
        let state = State { concerns, record: None, has_had_record: false, warned: Vec::new() };
        Self { lines: LineCutter::new(LONGEST_LINE), state }
    }
}

impl State {
    fn warn_once(
        &mut self,
        place: impl FnOnce() -> String,
        what: &'static str,
        out: &mut Converted,
    ) {
        if !self.warned.contains(&what) {
            self.warned.push(what);
            out.warnings.push(format!("{}: {what}", place()));
        }
    }

    fn take(&mut self, line: Line, out: &mut Converted) -> Result<()> {
        let is_first = !line.is_continued && opens_record(line.text.trim_ascii_start());
        let Some(record) = &mut self.record else { return self.take_outside(line, is_first, out) };
        if is_first && !line.text[0].is_ascii_whitespace() {
            return Err(record.fault(line.number, "the next record begins before this one's '//'"));
        }
        if !line.is_continued && line.text.starts_with(b"//") {
            return self.close(line.number, out);
        }
        match record.length {
            Some(length) => {
                let added = push_letters(line.text, &mut out.text).map_err(|byte| {
                    record.fault(
                        line.number,
                        format_args!("'{}' is no sequence letter", byte.escape_ascii()),
                    )
                })?;
                record.length = Some(length + added);
            }
            None if line.is_continued => {}
            None => record.annotate(line.text, &mut out.text),
        }
        Ok(())
    }

    fn take_outside(&mut self, line: Line, is_first: bool, out: &mut Converted) -> Result<()> {
        let is_blank = matches!(line.text.trim_ascii(), b"" | b"//");
        if is_first {
            self.record = Some(Record::open(line.text));
            self.has_had_record = true;
        } else if !is_blank && self.has_had_record {
            let cause = "a record must begin with a LOCUS or ID line";
            return Err(Error::malformed(cause).on_line(line.number));
        } else if !is_blank {
            self.warn_once(
                || format!("line {}", line.number),
                "skipped the text above the first record",
                out,
            );
        }
        Ok(())
    }

    fn close(&mut self, line: u64, out: &mut Converted) -> Result<()> {
        let Some(mut record) = self.record.take() else { return Ok(()) };
        let length = record.length.unwrap_or(0);
        if let Some(stated) = record.stated_length.filter(|&stated| stated != length && length > 0)
        {
            let cause = format_args!("it has {length} letters, but its first line says {stated}");
            return Err(record.fault(line, cause));
        }
        if record.length.is_none() {
            record.begin_sequence(&mut out.text);
        }
        out.text.push(b'\n');
        let label = || record.label();
        if length == 0 {
            self.warn_once(label, "it has no sequence, so nothing of it is searched", out);
        } else if record.is_circular && !self.concerns.is_circular {
            self.warn_once(
                label,
                "it is circular; give --circular for the hits across its origin",
                out,
            );
        }
        if self.concerns.skips_masked {
            self.warn_once(
                label,
                "--skip-masked skips all lower case, as this format is usually written",
                out,
            );
        }
        Ok(())
    }
}

impl Converter for Flat {
    fn feed(&mut self, bytes: &[u8], out: &mut Converted) -> Result<()> {
        self.lines.feed(bytes, |line| self.state.take(line, out))
    }

    fn finish(&mut self, out: &mut Converted) -> Result<()> {
        self.lines.finish(|line| self.state.take(line, out))?;
        match &self.state.record {
            Some(record) => Err(record
                .fault(self.lines.number(), "the file ends before its '//', so it is cut short")),
            None => Ok(()),
        }
    }
}
