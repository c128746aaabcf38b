//! Reads an input's letters in order on the caller's thread, for readers that build on them.
//!
//! The caller adds the input's name to an error.

use std::borrow::Cow;
use std::ops::Range;

use super::convert::{Concerns, Converted, Converter, converter};
use super::framer::{Framer, Framing, Window};
use super::origin::{Input, stem_of};
use super::parser::ParseOptions;
use super::reader::Reader;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::simd::Level;

pub struct Walk<'a> {
    name: String,
    reader: Reader<'a>,
    converter: Option<Box<dyn Converter>>,
    converted: Converted,
    framer: Framer,
    chunk_size: usize,
    bytes: Vec<u8>,
    window: Window,
    /// Where the window's records are in its text, and how many have been given.
    spans: Vec<Range<usize>>,
    given: usize,
    is_read: bool,
    pub warnings: Vec<String>,
}

/// The next letters of a record.
pub struct Step<'a> {
    pub record: Cow<'a, str>,
    /// The position of the first of them.
    pub position: u64,
    pub letters: &'a [u8],
    pub ends_record: bool,
}

impl<'a> Walk<'a> {
    pub fn open(
        input: Input<'a>,
        alphabet: Alphabet,
        level: Level,
        chunk_size: usize,
        concerns: Concerns,
    ) -> Result<Self> {
        let name = input.name.clone();
        let has_whole_names = input.has_whole_names;
        let reader = Reader::open(input, alphabet, chunk_size)?;
        let options =
            ParseOptions { is_literal: alphabet == Alphabet::Text, keeps_records: false, level };
        let framing = Framing { options, alphabet, behind: 1, ahead: 1, whole: 0 };
        let framer = Framer::new(framing, reader.opening, &stem_of(name.as_ref()), has_whole_names);
        Ok(Self {
            name,
            converter: converter(reader.opening, concerns),
            converted: Converted::default(),
            reader,
            framer,
            chunk_size,
            bytes: Vec::new(),
            window: Window::default(),
            spans: Vec::new(),
            given: 0,
            is_read: false,
            warnings: Vec::new(),
        })
    }

    /// Each record gives at least one step, which may have no letters.
    pub fn step(&mut self) -> Result<Option<Step<'_>>> {
        while self.given == self.spans.len() {
            if self.is_read {
                return Ok(None);
            }
            self.read_window()?;
        }
        let Window { records, owned, skipped, .. } = &self.window;
        let index = self.given;
        self.given += 1;
        let span = &self.spans[index];
        let start = span.start.max(owned.start).min(span.end);
        Ok(Some(Step {
            record: self.window.name(index),
            position: if index == 0 { *skipped } else { 0 } + (start - span.start) as u64,
            letters: &records.text()[start..span.end.min(owned.end).max(start)],
            ends_record: self.given < self.spans.len() || !records.is_open(),
        }))
    }

    fn read_window(&mut self) -> Result<()> {
        let mut spare = std::mem::take(&mut self.bytes);
        let chunk = self.reader.next(self.chunk_size, || std::mem::take(&mut spare));
        self.is_read = chunk.is_last;
        let mut warnings = Vec::from_iter(chunk.warning.map(str::to_owned));
        let (mut bytes, failure) = chunk.load(&mut spare, drop);
        let mut failure = failure.map(Error::unreadable);
        if let Some(converter) = &mut self.converter {
            failure = converter.convert(bytes, self.is_read, failure, &mut self.converted);
            warnings.append(&mut self.converted.warnings);
            bytes = &self.converted.text;
        }
        let is_last = self.is_read && failure.is_none();
        self.framer
            .parse(bytes, is_last, None, &mut self.window, &mut warnings)
            .map_err(Error::malformed)?;
        failure.map_or(Ok(()), Err)?;
        self.framer.cut(&mut self.window, |_, within| Some(within.end));
        self.framer.check_alphabet(&self.window, is_last, &mut warnings);

        self.bytes = spare;
        self.warnings.extend(warnings.iter().map(|warning| format!("{}: {warning}", self.name)));
        self.spans.clear();
        self.spans.extend(self.window.records.spans());
        self.given = 0;
        Ok(())
    }
}
