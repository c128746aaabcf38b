//! Searches one window and turns its matches into rows, with the options that all engines share.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::in_order::Turn;
use super::jobs::OpenInput;
use super::ordered::{Parcel, Stopped};
use super::thin::Thinner;
use super::{Needs, RawHit, Record, Run, Sink, Site, circular};
use crate::input::Window;
use crate::search::{Match, Matches, Scratch};

/// A batch is handed in at this size, even in the middle of a window.
const FULL_BATCH: usize = 512 << 10;

/// The most starts searched at once.
const LONGEST_STEP: usize = 1 << 19;

/// Searching across a shorter gap between regions is cheaper than starting again.
const SHORTEST_SKIP: usize = 4096;

#[derive(Default)]
pub struct Buffers {
    scratch: Scratch,
    found: Matches,
    kept: Vec<Match>,
    spans: Vec<Range<usize>>,
    ranges: Vec<Range<usize>>,
    unrolled: Vec<u8>,
    unmasked: Vec<u8>,
    /// How many times the step is halved, as hits have lately been dense.
    crowding: u32,
}

pub struct WindowScan<'r, 'a, S: Sink> {
    pub run: &'r Run<'a, S>,
    pub job: u64,
    pub input: &'r OpenInput,
    pub index: u64,
    pub window: &'r Window,
    pub parcel: &'r mut Parcel<S::Batch>,
}

/// The window's text, and how far rows and records have been passed on.
struct Cursor<'r> {
    text: &'r [u8],
    /// Where each record's letters are in the text.
    spans: &'r [Range<usize>],
    finished_records: usize,
    record: usize,
    has_hit: bool,
    thinner: Option<Turn<'r, Thinner>>,
}

impl<'r, S: Sink> WindowScan<'r, '_, S> {
    pub fn run(mut self, buffers: &'r mut Buffers) -> Result<(), Stopped> {
        let Buffers { scratch, found, kept, spans, ranges, unrolled, unmasked, crowding } = buffers;
        let (Run { matcher, settings, .. }, batch) = (self.run, &self.window.records);
        let (mut text, mut owned) = (batch.text(), self.window.owned.clone());
        let finished_records = batch.record_count() - usize::from(batch.is_open());
        self.run.sink.letters(&mut self.parcel.batch, &text[owned.clone()]);
        spans.clear();
        spans.extend(batch.spans());
        if settings.circular {
            owned = circular::unroll(self.window, self.run.framing, spans, unrolled);
            text = unrolled;
        }
        let mut searched = text;
        if settings.skip_masked {
            let unknown = settings.alphabet.unknown();
            unmasked.clear();
            unmasked.extend(
                text.iter()
                    .map(|&letter| if letter.is_ascii_lowercase() { unknown } else { letter }),
            );
            searched = unmasked;
        }
        self.choose_ranges(spans, owned, ranges);

        let mut cursor =
            Cursor { text, spans, finished_records, record: 0, has_hit: false, thinner: None };
        matcher.begin(if ranges.is_empty() { &[] } else { searched }, scratch);
        found.clear();
        for range in ranges.iter() {
            let mut start = range.start;
            while start < range.end {
                let end = range.end.min(start + (LONGEST_STEP >> *crowding));
                if matcher.find(searched, start..end, scratch, found).is_err() {
                    *crowding = LONGEST_STEP.ilog2() - ((end - start) / 2).ilog2();
                    continue;
                }
                start = end;
                if found.is_plenty() {
                    self.pass_on(&mut cursor, found, kept, end)?;
                } else {
                    *crowding = crowding.saturating_sub(1);
                }
            }
        }
        self.pass_on(&mut cursor, found, kept, usize::MAX)
    }

    /// The record coordinate of the first letter of record `index` in the window.
    fn offset(&self, index: usize) -> u64 {
        if index == 0 { self.window.skipped } else { 0 }
    }

    /// The stretches of `owned` in which hits may start.
    fn choose_ranges(
        &self,
        spans: &[Range<usize>],
        owned: Range<usize>,
        ranges: &mut Vec<Range<usize>>,
    ) {
        ranges.clear();
        let Some(regions) = &self.run.settings.regions else {
            return ranges.extend(Some(owned).filter(|owned| !owned.is_empty()));
        };
        for (index, span) in spans.iter().enumerate() {
            let Some(intervals) = regions.of(&self.window.name(index)) else { continue };
            self.run.seen_regions[intervals.number].store(true, Relaxed);
            let offset = self.offset(index);
            for covered in intervals.covered(offset..offset + span.len() as u64) {
                let start = owned.start.max(span.start + (covered.start - offset) as usize);
                let end = owned.end.min(span.start + (covered.end - offset) as usize);
                match ranges.last_mut() {
                    _ if start >= end => {}
                    Some(last) if start < last.end + SHORTEST_SKIP => last.end = end,
                    _ => ranges.push(start..end),
                }
            }
        }
    }

    /// Passes on the matches, which are all those that start before `reached`, and the records
    /// that end by then.
    fn pass_on(
        &mut self,
        cursor: &mut Cursor<'r>,
        found: &mut Matches,
        kept: &mut Vec<Match>,
        reached: usize,
    ) -> Result<(), Stopped> {
        let (run, settings) = (self.run, self.run.settings);
        if cursor.thinner.is_none() && (settings.no_overlap || settings.select.is_some()) {
            cursor.thinner =
                Some(self.input.thinner.take(self.index, &run.ordered.is_stopped).ok_or(Stopped)?);
        }
        let (mut matches, wants_records) = (&found.list[..], run.sink.needs() != Needs::Hits);
        while let Some(span) = cursor.spans.get(cursor.record) {
            let count = matches.iter().take_while(|found| found.start < span.end).count();
            let is_over = cursor.record < cursor.finished_records && span.end <= reached;
            if count > 0
                || (is_over && cursor.thinner.as_ref().is_some_and(|thinner| thinner.is_busy()))
            {
                self.pass_on_hits(cursor, &matches[..count], found, kept, is_over)?;
                matches = &matches[count..];
            }
            if !is_over {
                break;
            }
            let length = self.offset(cursor.record) + span.len() as u64;
            self.parcel.totals.records += 1;
            self.parcel.totals.letters += length;
            if wants_records {
                let record = Record {
                    file: self.input.number,
                    number: self.window.first_record + cursor.record as u64,
                    format: self.input.format,
                    length,
                    has_hit: cursor.has_hit,
                    letters: &cursor.text[span.clone()],
                    window: self.window,
                    index: cursor.record,
                };
                run.sink.record(&mut self.parcel.batch, &record);
                self.hand_in_if_full()?;
            }
            (cursor.record, cursor.has_hit) = (cursor.record + 1, false);
        }
        found.clear();
        Ok(())
    }

    /// Passes on `matches` of the cursor's record, which are its last if `is_over`.
    fn pass_on_hits(
        &mut self,
        cursor: &mut Cursor,
        matches: &[Match],
        found: &Matches,
        kept: &mut Vec<Match>,
        is_over: bool,
    ) -> Result<(), Stopped> {
        let (settings, window, input) = (self.run.settings, self.window, self.input);
        let (index, text) = (cursor.record, cursor.text);
        let (span, offset, name) = (&cursor.spans[index], self.offset(index), window.name(index));
        let coordinate = |at: usize| offset + (at - span.start) as u64;
        let row = |one: &Match| {
            let (start, end, strand, motif, value) =
                (coordinate(one.start), coordinate(one.end), one.strand, one.motif, one.value);
            // Past the origin of a circle the record begins again, and can be followed that far.
            let record_end = if one.end > span.end {
                span.end + coordinate(span.end) as usize
            } else {
                span.end
            };
            let left = one.start.saturating_sub(settings.flank).max(span.start);
            let right = (one.end + settings.flank).min(record_end);
            RawHit {
                site: Site {
                    file: input.number,
                    record: window.first_record + index as u64,
                    start,
                    end,
                    strand,
                    motif,
                    value,
                },
                record: &name,
                format: input.format,
                letters: [&text[left..one.start], &text[one.start..one.end], &text[one.end..right]],
                cigar: found.cigar(one),
            }
        };

        let (mut matches, mut held) = (matches, Vec::new());
        if settings.circular || settings.regions.is_some() || cursor.thinner.is_some() {
            let intervals = settings.regions.as_ref().map(|regions| regions.of(&name));
            kept.clear();
            kept.extend(matches.iter().filter(|one| {
                one.start >= span.start
                    && (one.end - one.start) as u64 <= coordinate(span.end)
                    && intervals.is_none_or(|of| {
                        of.is_some_and(|of| {
                            of.holds(
                                coordinate(one.start)..coordinate(one.end),
                                coordinate(span.end),
                            )
                        })
                    })
            }));
            if let Some(thinner) = &mut cursor.thinner {
                held = thinner.thin(settings, kept, row, is_over);
            }
            matches = kept;
        }
        cursor.has_hit |= !held.is_empty() || !matches.is_empty();
        self.parcel.totals.hits += (held.len() + matches.len()) as u64;
        for earlier in &held {
            self.run.sink.hit(&mut self.parcel.batch, &earlier.as_row(&name));
            self.hand_in_if_full()?;
        }
        for one in matches {
            self.run.sink.hit(&mut self.parcel.batch, &row(one));
            self.hand_in_if_full()?;
        }
        Ok(())
    }

    #[inline]
    fn hand_in_if_full(&mut self) -> Result<(), Stopped> {
        self.parcel.weight = S::weight(&self.parcel.batch);
        if self.parcel.weight < FULL_BATCH {
            Ok(())
        } else {
            self.run.ordered.submit(self.job, self.parcel)
        }
    }
}
