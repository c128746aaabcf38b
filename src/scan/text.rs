//! A window's letters as they are searched, and where its records lie in them.

use std::ops::Range;

use super::allowed::Allowed;
use super::found::Placed;
use super::open_input::OpenInput;
use super::{Settings, circular};
use crate::input::{Framing, Window};
use crate::search::Match;

#[derive(Default)]
pub struct Buffers {
    spans: Vec<Range<usize>>,
    unrolled: Vec<u8>,
    unmasked: Vec<u8>,
}

pub struct Text<'a> {
    pub input: &'a OpenInput,
    pub window: &'a Window,
    /// The letters as the file has them.
    pub letters: &'a [u8],
    /// The same, with masked letters made unknown if they are skipped.
    pub searched: &'a [u8],
    /// Where each record's letters are.
    pub spans: &'a [Range<usize>],
    /// The starts that belong to this window.
    pub owned: Range<usize>,
    /// How many of the records end in this window.
    finished_records: usize,
    flank: usize,
}

impl<'a> Text<'a> {
    pub fn new(
        input: &'a OpenInput,
        window: &'a Window,
        settings: &Settings,
        framing: Framing,
        buffers: &'a mut Buffers,
    ) -> Self {
        let Buffers { spans, unrolled, unmasked } = buffers;
        let records = &window.records;
        let mut letters = records.text();
        let mut owned = window.owned.clone();
        spans.clear();
        spans.extend(records.spans());
        if settings.circular {
            owned = circular::unroll(window, framing, spans, unrolled);
            letters = unrolled;
        }
        let mut searched = letters;
        if settings.skip_masked {
            let unknown = settings.alphabet.unknown();
            let mask = |&letter: &u8| if letter.is_ascii_lowercase() { unknown } else { letter };
            unmasked.clear();
            unmasked.extend(letters.iter().map(mask));
            searched = unmasked;
        }
        let finished_records = records.record_count() - usize::from(records.is_open());
        Self {
            input,
            window,
            letters,
            searched,
            spans,
            owned,
            finished_records,
            flank: settings.flank,
        }
    }

    /// Whether record `index` has no starts from `reached` on.
    #[inline]
    pub fn is_over(&self, index: usize, reached: usize) -> bool {
        index < self.finished_records && self.spans[index].end <= reached
    }

    /// Whether other windows own some of the starts of record `index`, and this one too.
    #[inline]
    pub fn is_split(&self, index: usize) -> bool {
        let start = self.spans[index].start;
        let is_continued = index == 0 && (self.window.skipped > 0 || self.owned.start > start);
        is_continued || (index >= self.finished_records && self.owned.end > start)
    }

    #[inline]
    pub fn record(&self, index: usize) -> Placed<'a> {
        Placed {
            input: self.input.number,
            format: self.input.format,
            letters: self.letters,
            span: self.spans[index].clone(),
            positions: self.positions(index),
            number: self.window.first_record + index as u64,
            name: self.window.name(index),
            flank: self.flank,
        }
    }

    /// The letters of record `index` that belong to this window, and the position of the first.
    pub fn owned_letters(&self, index: usize) -> (u64, &'a [u8]) {
        let span = &self.spans[index];
        let start = self.owned.start.clamp(span.start, span.end);
        let end = self.owned.end.clamp(start, span.end);
        (self.positions(index).start + (start - span.start) as u64, &self.letters[start..end])
    }

    /// The length of record `index`, if it ends in this window.
    #[inline]
    pub fn length(&self, index: usize) -> Option<u64> {
        (index < self.finished_records).then(|| self.positions(index).end)
    }

    /// Where the hits of record `index` may lie.
    #[inline]
    pub(super) fn allowed<'s>(&self, index: usize, settings: &'s Settings) -> Allowed<'s> {
        let intervals = settings.regions.as_ref().map(|regions| {
            let record = regions.number_of(&self.window.name(index));
            record.map_or(&[][..], |record| regions.outermost(record))
        });
        Allowed::new(intervals, settings.within, self.length(index), settings.circular)
    }

    #[inline]
    pub fn positions_of(&self, index: usize, one: &Match) -> Range<u64> {
        let start = self.positions(index).start + (one.start - self.spans[index].start) as u64;
        start..start + (one.end - one.start) as u64
    }

    /// The positions in record `index` of the letters that the window has of it.
    #[inline]
    pub fn positions(&self, index: usize) -> Range<u64> {
        let first = if index == 0 { self.window.skipped } else { 0 };
        first..first + self.spans[index].len() as u64
    }
}
