//! Tells the sink the hits and record ends of one window, in order.

use std::ops::Range;

use super::found::{HeldHit, Holder, RawHit, Record};
use super::locus::Locus;
use super::ordered::{Outcome, Place, Stopped};
use super::regions::Regions;
use super::text::Text;
use super::{Needs, Run, Sink};
use crate::search::{Goal, Matches};

/// A batch is handed in at this size, even in the middle of a window.
const FULL_BATCH: usize = 512 << 10;

/// The sink is told of a match this many hits before its own.
const ANNOUNCED: usize = 8;

/// What one thread is making of its job.
pub struct Making<S: Sink> {
    pub place: Place,
    pub outcome: Outcome<S::Batch>,
    /// The bytes of the job's matches, and of the batches handed in so far.
    pub yielded: usize,
    scratch: S::Scratch,
}

impl<S: Sink> Default for Making<S> {
    fn default() -> Self {
        Self {
            place: Place::default(),
            outcome: Outcome::default(),
            yielded: 0,
            scratch: S::Scratch::default(),
        }
    }
}

pub struct Emitter<'r, 'a, S: Sink> {
    run: &'r Run<'a, S>,
    text: &'r Text<'r>,
    making: &'r mut Making<S>,
    /// The record whose hits come next, and whether it has had any.
    pub record: usize,
    has_hit: bool,
    /// The regions, if the sink is told which hold each hit.
    regions: Option<&'r Regions>,
    /// Those of the record, once it has a hit; and those that hold the hit.
    of_record: Option<Range<usize>>,
    holders: Vec<usize>,
    /// The record's, once it has a hit that is placed by its header.
    locus: Option<Locus>,
}

impl<'r, 'a, S: Sink> Emitter<'r, 'a, S> {
    pub fn new(run: &'r Run<'a, S>, text: &'r Text, making: &'r mut Making<S>) -> Self {
        let regions = run.settings.named_regions().filter(|_| run.sink.wants_regions());
        Self {
            run,
            text,
            making,
            record: 0,
            has_hit: false,
            regions,
            of_record: None,
            holders: Vec::new(),
            locus: None,
        }
    }

    /// Passes on `held`, which are earlier hits of the current record; then `found`, which are all
    /// the hits that start before `reached`; and the records that end by then.
    pub fn pass_on(
        &mut self,
        held: &[HeldHit],
        found: &Matches,
        reached: usize,
    ) -> Result<(), Stopped> {
        if !held.is_empty() {
            let name = self.text.window.name(self.record);
            held.iter().try_for_each(|earlier| self.emit(&earlier.as_hit(&name)))?;
        }
        let mut matches = &found.list[..];
        while let Some(span) = self.text.spans.get(self.record) {
            let count = matches.iter().take_while(|one| one.start < span.end).count();
            if count > 0 && self.run.goal == Goal::Any {
                self.making.outcome.totals.hits += u64::from(!self.has_hit);
                self.has_hit = true;
            } else if count > 0 {
                let record = self.text.record(self.record);
                for index in 0..count {
                    if let Some(later) = matches.get(index + ANNOUNCED) {
                        self.run.sink.expect(later);
                    }
                    self.emit(&record.hit(&matches[index], found))?;
                }
            }
            matches = &matches[count..];
            if !self.text.is_over(self.record, reached) {
                break;
            }
            self.end_record()?;
        }
        Ok(())
    }

    #[inline]
    fn emit(&mut self, hit: &RawHit) -> Result<(), Stopped> {
        self.has_hit = true;
        self.making.outcome.totals.hits += 1;
        match self.regions {
            None => self.tell(hit),
            Some(regions) => self.tell_in_each(regions, hit),
        }
    }

    fn tell_in_each(&mut self, regions: &Regions, hit: &RawHit) -> Result<(), Stopped> {
        let listing = &regions.listing;
        let of_record = self.of_record.get_or_insert_with(|| {
            regions.number_of(hit.record).map_or(0..0, |record| listing.of_record(record))
        });
        let circle = self.text.length(self.record).filter(|_| self.run.settings.circular);
        listing.find_holders(
            of_record.clone(),
            hit.site.start..hit.site.end,
            circle,
            &mut self.holders,
        );
        for nth in 0..self.holders.len() {
            let index = self.holders[nth];
            let region = Some(Holder { index, name: listing.name(index), is_repeat: nth > 0 });
            self.tell(&RawHit { region, ..*hit })?;
        }
        Ok(())
    }

    #[inline]
    fn tell(&mut self, hit: &RawHit) -> Result<(), Stopped> {
        let lifted;
        let mut hit = hit;
        if let Some(counting) = self.text.input.counting {
            self.locus = self.locus.take().or_else(|| Locus::parse(hit.record));
            lifted = self.locus.as_ref().map(|locus| locus.lift(counting, hit));
            hit = lifted.as_ref().unwrap_or(hit);
        }
        let Making { outcome, scratch, .. } = self.making;
        self.run.sink.hit(scratch, &mut outcome.batch, hit);
        self.hand_in_if_full()
    }

    #[inline]
    fn end_record(&mut self) -> Result<(), Stopped> {
        let index = self.record;
        let has_hit = std::mem::take(&mut self.has_hit);
        let length = self.text.positions(index).end;
        self.record += 1;
        self.of_record = None;
        self.locus = None;
        self.making.outcome.totals.records += 1;
        self.making.outcome.totals.letters += length;
        if self.run.sink.needs() == Needs::Hits {
            return Ok(());
        }
        let record = Record {
            input: self.text.input.number,
            number: self.text.window.first_record + index as u64,
            format: self.text.input.format,
            length,
            has_hit,
            letters: &self.text.letters[self.text.spans[index].clone()],
            window: self.text.window,
            index,
        };
        self.run.sink.record(&mut self.making.scratch, &mut self.making.outcome.batch, &record);
        self.hand_in_if_full()
    }

    #[inline]
    fn hand_in_if_full(&mut self) -> Result<(), Stopped> {
        let Making { place, outcome, yielded, .. } = self.making;
        outcome.weight = S::weight(&outcome.batch);
        if outcome.weight < FULL_BATCH {
            return Ok(());
        }
        *yielded += outcome.weight;
        self.run.ordered.submit(*place, outcome)
    }
}
