//! Tells the sink the hits and record ends of one window, in order.

use std::borrow::Cow;
use std::ops::Range;

use super::found::{RawHit, Record, Site};
use super::in_order::Turn;
use super::jobs::OpenInput;
use super::ordered::{Outcome, Stopped};
use super::text::Text;
use super::thin::Thinner;
use super::{Needs, Run, Sink};
use crate::search::{Match, Matches};

/// A batch is handed in at this size, even in the middle of a window.
const FULL_BATCH: usize = 512 << 10;

/// What one thread is making of its job.
pub struct Making<S: Sink> {
    pub job: u64,
    pub outcome: Outcome<S::Batch>,
    scratch: S::Scratch,
    kept: Vec<Match>,
}

impl<S: Sink> Default for Making<S> {
    fn default() -> Self {
        Self {
            job: 0,
            outcome: Outcome::default(),
            scratch: S::Scratch::default(),
            kept: Vec::new(),
        }
    }
}

pub struct Emitter<'r, 'a, S: Sink> {
    run: &'r Run<'a, S>,
    input: &'r OpenInput,
    /// The window's number in its input.
    index: u64,
    text: &'r Text<'r>,
    making: &'r mut Making<S>,
    /// The record whose hits come next, and whether it has had any.
    record: usize,
    has_hit: bool,
    thinner: Option<Turn<'r, Thinner>>,
}

/// One record of a window, for making hits of its matches.
struct Placed<'r> {
    input: &'r OpenInput,
    letters: &'r [u8],
    span: Range<usize>,
    positions: Range<u64>,
    number: u64,
    name: Cow<'r, str>,
    flank: usize,
}

impl Placed<'_> {
    #[inline]
    fn positions_of(&self, one: &Match) -> Range<u64> {
        let start = self.positions.start + (one.start - self.span.start) as u64;
        start..start + (one.end - one.start) as u64
    }

    #[inline]
    fn hit<'h>(&'h self, one: &Match, found: &'h Matches) -> RawHit<'h> {
        let Range { start, end } = self.positions_of(one);
        // Past the origin of a circle the record begins again, and can be followed that far.
        let second_turn = if one.end > self.span.end { self.positions.end as usize } else { 0 };
        let left = one.start.saturating_sub(self.flank).max(self.span.start);
        let right = (one.end + self.flank).min(self.span.end + second_turn);
        let Match { strand, motif, value, .. } = *one;
        RawHit {
            site: Site {
                input: self.input.number,
                record: self.number,
                start,
                end,
                strand,
                motif,
                value,
            },
            record: &self.name,
            format: self.input.format,
            letters: [
                &self.letters[left..one.start],
                &self.letters[one.start..one.end],
                &self.letters[one.end..right],
            ],
            cigar: found.cigar(one),
        }
    }
}

impl<'r, 'a, S: Sink> Emitter<'r, 'a, S> {
    pub fn new(
        run: &'r Run<'a, S>,
        input: &'r OpenInput,
        index: u64,
        text: &'r Text,
        making: &'r mut Making<S>,
    ) -> Self {
        Self { run, input, index, text, making, record: 0, has_hit: false, thinner: None }
    }

    /// Passes on and clears `found`, which are all the matches that start before `reached`, and
    /// the records that end by then.
    pub fn pass_on(&mut self, found: &mut Matches, reached: usize) -> Result<(), Stopped> {
        if self.thinner.is_none() && self.run.settings.thins() {
            let turn = self.input.thinner.take(self.index, &self.run.ordered.is_stopped);
            self.thinner = Some(turn.ok_or(Stopped)?);
        }
        let mut matches = &found.list[..];
        while let Some(span) = self.text.spans.get(self.record) {
            let count = matches.iter().take_while(|one| one.start < span.end).count();
            let is_over = self.record < self.text.finished_records && span.end <= reached;
            let holds_hits = self.thinner.as_ref().is_some_and(|thinner| thinner.is_busy());
            if count > 0 || (is_over && holds_hits) {
                self.pass_on_hits(&matches[..count], found, is_over)?;
                matches = &matches[count..];
            }
            if !is_over {
                break;
            }
            self.end_record()?;
        }
        found.clear();
        Ok(())
    }

    /// Passes on `matches` of the current record, which are its last if `is_over`.
    fn pass_on_hits(
        &mut self,
        matches: &[Match],
        found: &Matches,
        is_over: bool,
    ) -> Result<(), Stopped> {
        let settings = self.run.settings;
        let record = Placed {
            input: self.input,
            letters: self.text.letters,
            span: self.text.spans[self.record].clone(),
            positions: self.text.positions(self.record),
            number: self.text.window.first_record + self.record as u64,
            name: self.text.window.name(self.record),
            flank: settings.flank,
        };
        if !(settings.circular || settings.regions.is_some() || settings.thins()) {
            return matches.iter().try_for_each(|one| self.emit(&record.hit(one, found)));
        }
        let intervals = settings.regions.as_ref().map(|regions| regions.of(&record.name));
        let is_allowed = |one: &&Match| {
            let length = record.positions.end;
            let is_in_regions = || match intervals {
                None => true,
                Some(intervals) => {
                    intervals.is_some_and(|all| all.holds(record.positions_of(one), length))
                }
            };
            // On a circle, a hit starts in the first turn and uses each letter once.
            one.start >= record.span.start
                && (one.end - one.start) as u64 <= length
                && is_in_regions()
        };
        let mut kept = std::mem::take(&mut self.making.kept);
        kept.clear();
        kept.extend(matches.iter().filter(is_allowed));
        if let Some(thinner) = &mut self.thinner {
            for earlier in thinner.thin(settings, &mut kept, |one| record.hit(one, found), is_over)
            {
                self.emit(&earlier.as_hit(&record.name))?;
            }
        }
        kept.iter().try_for_each(|one| self.emit(&record.hit(one, found)))?;
        self.making.kept = kept;
        Ok(())
    }

    #[inline]
    fn emit(&mut self, hit: &RawHit) -> Result<(), Stopped> {
        let Making { outcome, scratch, .. } = self.making;
        self.has_hit = true;
        outcome.totals.hits += 1;
        self.run.sink.hit(scratch, &mut outcome.batch, hit);
        self.hand_in_if_full()
    }

    #[inline]
    fn end_record(&mut self) -> Result<(), Stopped> {
        let index = self.record;
        let has_hit = std::mem::take(&mut self.has_hit);
        let length = self.text.positions(index).end;
        self.record += 1;
        self.making.outcome.totals.records += 1;
        self.making.outcome.totals.letters += length;
        if self.run.sink.needs() == Needs::Hits {
            return Ok(());
        }
        let record = Record {
            input: self.input.number,
            number: self.text.window.first_record + index as u64,
            format: self.input.format,
            length,
            has_hit,
            letters: &self.text.letters[self.text.spans[index].clone()],
            window: self.text.window,
            index,
        };
        self.run.sink.record(&mut self.making.outcome.batch, &record);
        self.hand_in_if_full()
    }

    #[inline]
    fn hand_in_if_full(&mut self) -> Result<(), Stopped> {
        let Making { job, outcome, .. } = self.making;
        outcome.weight = S::weight(&outcome.batch);
        if outcome.weight < FULL_BATCH { Ok(()) } else { self.run.ordered.submit(*job, outcome) }
    }
}
