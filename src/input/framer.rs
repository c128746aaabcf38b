//! Makes windows from the chunks of one input.
//!
//! A chunk is parsed on a guess about where it begins, with no knowledge of the chunk before.
//! The framer, which sees the chunks in order, parses only the few bytes up to the guess. If it
//! does not arrive in the state that was assumed, it parses the chunk again itself, so a wrong
//! guess costs time and nothing else, and faults are always found in order.

use std::borrow::Cow;
use std::ops::Range;

use super::format::{Encoding, Opening, RecordFormat};
use super::parser::{Fault, ParseOptions, Parser, Quirk};
use super::records::Records;
use super::unicode::to_text;
use crate::alphabet::{Alphabet, SEPARATOR};
use crate::error::excerpt;

/// How windows are cut.
#[derive(Clone, Copy)]
pub struct Framing {
    pub options: ParseOptions,
    pub alphabet: Alphabet,
    /// The letters that a window has before and after each start that it owns.
    pub behind: usize,
    pub ahead: usize,
    /// Records up to this long are never cut.
    pub whole: usize,
}

/// A stretch of an input's records. Windows overlap, but each start is owned by one.
#[derive(Default)]
pub struct Window {
    pub records: Records,
    /// The owned part of the text.
    pub owned: Range<usize>,
    /// The number, from zero, of its first record.
    pub first_record: u64,
    /// The letters of that record which come before the window.
    pub skipped: u64,
    /// If there are any: the first of them, as many as a window looks ahead.
    pub opening: Vec<u8>,
    /// Whether a header is all name, as that of a sequence in memory is.
    has_whole_names: bool,
}

impl Window {
    /// The first word of a record's header, or its number if it has none.
    pub fn name(&self, index: usize) -> Cow<'_, str> {
        let header = self.records.header(index);
        if self.has_whole_names && !header.is_empty() {
            return to_text(header);
        }
        record_name(header, self.first_record + index as u64)
    }

    /// The same as bytes, which spares checking that they are text.
    #[inline]
    pub fn name_bytes(&self, index: usize) -> Cow<'_, [u8]> {
        match ascii_word(self.records.header(index)).filter(|_| !self.has_whole_names) {
            Some(word) => word.into(),
            None => self.name(index).into_owned().into_bytes().into(),
        }
    }
}

/// The first word of a header, if it is plain ASCII.
#[inline]
fn ascii_word(header: &[u8]) -> Option<&[u8]> {
    let word = &header[..memchr::memchr2(b' ', b'\t', header).unwrap_or(header.len())];
    let is_plain = word.iter().fold(true, |all, byte| all & byte.is_ascii_graphic());
    (is_plain && !word.is_empty()).then_some(word)
}

fn record_name(header: &[u8], number: u64) -> Cow<'_, str> {
    if let Some(word) = ascii_word(header) {
        return to_text(word);
    }
    // No-break spaces end a word too.
    let header = to_text(header);
    header
        .split_whitespace()
        .next()
        .map_or_else(|| format!("record_{}", number + 1), str::to_owned)
        .into()
}

/// A chunk parsed from a guessed place on.
pub struct Guess {
    at: usize,
    assumed: Parser,
    reached: Parser,
}

/// Parses `bytes` into the window's records, if the start of the chunk can be guessed.
pub fn speculate(
    framing: Framing,
    format: RecordFormat,
    bytes: &[u8],
    window: &mut Window,
) -> Option<Guess> {
    window.records.reset(framing.behind + framing.ahead + (16 << 10));
    let (at, assumed) = Parser::guess(framing.options, format, bytes)?;
    let mut reached = assumed.clone();
    reached.feed(&bytes[at..], &mut window.records).ok()?;
    Some(Guess { at, assumed, reached })
}

pub struct Framer {
    framing: Framing,
    parser: Parser,
    /// Whether the parser's lines are those of the file.
    has_lines: bool,
    /// The end of the last window, which the next begins with.
    carry: Window,
    has_warned: [bool; Quirk::ALL.len()],
    /// The first letters, until there are enough to tell DNA from protein.
    sample: Option<Vec<u8>>,
}

impl Framer {
    pub fn new(framing: Framing, opening: Opening, stem: &str, has_whole_names: bool) -> Self {
        let mut carry = Window { has_whole_names, ..Window::default() };
        carry.records.push_letters(&[SEPARATOR]);
        let parser = Parser::new(framing.options, opening, stem);
        let sample = (framing.alphabet == Alphabet::Dna).then(Vec::new);
        let has_lines = opening.encoding == Encoding::Fastx;
        Self { framing, parser, has_lines, carry, has_warned: Default::default(), sample }
    }

    /// Completes `window`, into which `guess` was parsed, from the next chunk of the input.
    /// A fault comes back with its place. Otherwise [`Self::cut`] must follow.
    pub fn parse(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        guess: Option<Guess>,
        window: &mut Window,
        warnings: &mut Vec<String>,
    ) -> Result<(), String> {
        let parsed = self.join(bytes, is_last, guess, &mut window.records);
        for ((quirk, line), has_warned) in
            Quirk::ALL.iter().zip(self.parser.quirks).zip(&mut self.has_warned)
        {
            if let Some(line) = line.filter(|_| parsed.is_ok() && !*has_warned) {
                *has_warned = true;
                let place = if self.has_lines { format!("line {line}: ") } else { String::new() };
                warnings.push(place + quirk.describe());
            }
        }
        window.first_record = self.carry.first_record;
        window.skipped = self.carry.skipped;
        window.has_whole_names = self.carry.has_whole_names;
        if let Err(Fault { line, cause, is_in_record }) = parsed {
            let last = window.records.record_count().checked_sub(1).filter(|_| is_in_record);
            let record = last.map(|index| format!(", record {}", excerpt(&window.name(index))));
            return Err(format!("line {line}{}: {cause}", record.unwrap_or_default()));
        }
        Ok(())
    }

    /// Leaves the carried letters and the chunk's in `records`, also when there is a fault.
    fn join(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        guess: Option<Guess>,
        records: &mut Records,
    ) -> Result<(), Fault> {
        let (head, rest) = bytes.split_at(guess.as_ref().map_or(0, |guess| guess.at));
        let carry = &mut self.carry.records;
        let parsed = self.parser.feed(head, carry);
        if let Some(guess) =
            guess.filter(|guess| parsed.is_ok() && self.parser.agrees_with(&guess.assumed))
        {
            self.parser.skip_to(guess.reached);
            records.join_after(carry);
        } else {
            std::mem::swap(records, carry);
            parsed?;
            self.parser.feed(rest, records)?;
        }
        if is_last { self.parser.finish(records) } else { Ok(()) }
    }

    /// Decides what `window` owns, and carries over what the next one needs.
    ///
    /// `find_cut` gives a late place in a range of the text at which a record may be cut, if any.
    pub fn cut(
        &mut self,
        window: &mut Window,
        find_cut: impl Fn(&[u8], Range<usize>) -> Option<usize>,
    ) {
        let Framing { behind, ahead, whole, .. } = self.framing;
        let records = &mut window.records;
        let carry = &mut self.carry;
        let length = records.text().len();
        let start = carry.owned.start;
        let finished = records.record_count() - usize::from(records.is_open());
        if finished > 0 {
            std::mem::swap(&mut window.opening, &mut carry.opening);
            carry.first_record += finished as u64;
            carry.skipped = 0;
        }
        let record = records.open_start().unwrap_or(length);
        let is_short = carry.skipped == 0 && length - record <= whole;
        let open = start.max(record)..length.saturating_sub(ahead);
        let cut =
            if is_short || open.is_empty() { None } else { find_cut(records.text(), open.clone()) };
        let end = cut.unwrap_or(open.start);
        if cut.is_none() && finished == 0 {
            // Nothing to search yet. Handing the buffer back keeps a long record from being copied.
            std::mem::swap(records, &mut carry.records);
            records.reset(0);
            window.owned = 0..0;
            return;
        }
        // A record that is carried from its start brings its separator.
        let from = if end > record + behind { end - behind } else { record.saturating_sub(1) };
        if from > record {
            if carry.skipped == 0 {
                carry.opening = records.text()[record..record + ahead].to_vec();
            }
            carry.skipped += (from - record) as u64;
        }
        records.copy_tail(from, self.parser.kept_qualities(), &mut carry.records);
        window.owned = start..end;
        carry.owned.start = end - from;
    }

    pub fn check_alphabet(&mut self, window: &Window, is_last: bool, warnings: &mut Vec<String>) {
        const ENOUGH: usize = 2048;
        let Some(sample) = &mut self.sample else { return };
        let letters = &window.records.text()[window.owned.clone()];
        sample.extend(letters.iter().take(ENOUGH - sample.len()));
        if sample.len() == ENOUGH || is_last {
            // About a third of a protein's residues are letters that no nucleotide code has.
            let foreign = sample
                .iter()
                .filter(|letter| matches!(*letter | 0x20, b'e' | b'f' | b'i' | b'l' | b'p' | b'q'));
            let foreign = foreign.count();
            if foreign > 1 && foreign * 8 > sample.len() {
                warnings.push(
                    "this looks like protein, but is searched as DNA; use --alphabet protein"
                        .to_owned(),
                );
            }
            self.sample = None;
        }
    }
}
