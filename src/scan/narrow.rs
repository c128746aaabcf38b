//! Leaves of a window's matches those that the options keep.
//!
//! Only a record that is split between windows needs the thinning of the others, and so a turn.
//! That is given up before any hit is formatted.

use super::found::HeldHit;
use super::in_order::Turn;
use super::ordered::Stopped;
use super::text::Text;
use super::thin::Thinner;
use super::{Run, Sink, unique};
use crate::search::{Goal, Match, Matches};

/// What one thread keeps from window to window.
#[derive(Default)]
pub struct Buffers {
    /// For the records that lie wholly in the window.
    thinner: Thinner,
    of_record: Vec<Match>,
    kept: Vec<Match>,
}

pub struct Narrower<'r, 'a, S: Sink> {
    run: &'r Run<'a, S>,
    text: &'r Text<'r>,
    /// The window's number in its input.
    window: u64,
    buffers: &'r mut Buffers,
    turn: Option<Turn<'r, Thinner>>,
    /// The records so far that keep no hit because two motifs tie.
    pub ambiguous: u64,
}

impl<'r, 'a, S: Sink> Narrower<'r, 'a, S> {
    pub fn new(run: &'r Run<'a, S>, text: &'r Text, window: u64, buffers: &'r mut Buffers) -> Self {
        Self { run, text, window, buffers, turn: None, ambiguous: 0 }
    }

    /// Narrows `found`, the matches from record `first` on that start before `reached`. Returns
    /// the earlier hits of that record which can now be passed on.
    pub fn narrow(
        &mut self,
        found: &mut Matches,
        first: usize,
        reached: usize,
    ) -> Result<Vec<HeldHit>, Stopped> {
        let settings = self.run.settings;
        // Thinning always leaves a record one of its hits.
        let thins = settings.thins() && self.run.goal != Goal::Any;
        let mut held = Vec::new();
        if !(thins || settings.circular || settings.limits_places()) {
            return Ok(held);
        }
        self.buffers.kept.clear();
        let mut matches = &found.list[..];
        for index in first..self.text.spans.len() {
            let end = self.text.spans[index].end;
            let count = matches.iter().take_while(|one| one.start < end).count();
            let is_over = self.text.is_over(index, reached);
            if count > 0 || index == first {
                self.take_allowed(index, &matches[..count]);
                if thins {
                    let mut earlier = self.thin(index, found, is_over)?;
                    if is_over && settings.is_unique() {
                        let of_record = &mut self.buffers.of_record;
                        let is_tied = unique::keep(&settings.scales, &mut earlier, of_record);
                        self.ambiguous += u64::from(is_tied);
                    }
                    if !earlier.is_empty() {
                        held = earlier;
                    }
                }
                self.buffers.kept.extend_from_slice(&self.buffers.of_record);
                matches = &matches[count..];
            }
            if !is_over {
                break;
            }
        }
        std::mem::swap(&mut found.list, &mut self.buffers.kept);
        if thins && reached == usize::MAX && self.turn.take().is_none() {
            self.text.input.thinner.skip(self.window);
        }
        Ok(held)
    }

    /// Sets aside the `matches` of a record that fit its circle and lie where hits may.
    fn take_allowed(&mut self, index: usize, matches: &[Match]) {
        let settings = self.run.settings;
        let allowed = &mut self.buffers.of_record;
        allowed.clear();
        allowed.extend_from_slice(matches);
        if settings.circular {
            // A hit starts in the first turn, and uses each letter once.
            let (start, length) = (self.text.spans[index].start, self.text.positions(index).end);
            allowed.retain(|one| one.start >= start && (one.end - one.start) as u64 <= length);
        }
        if settings.limits_places() {
            let places = self.text.allowed(index, settings);
            allowed.retain(|one| places.holds(self.text.positions_of(index, one)));
        }
    }

    fn thin(
        &mut self,
        index: usize,
        found: &Matches,
        is_over: bool,
    ) -> Result<Vec<HeldHit>, Stopped> {
        let settings = self.run.settings;
        let Buffers { thinner, of_record, .. } = self.buffers;
        if !self.text.is_split(index) {
            let is_left_to_unique = settings.is_unique() && !settings.no_overlap;
            if is_over && (of_record.len() <= 1 || is_left_to_unique) && !thinner.is_busy() {
                return Ok(Vec::new());
            }
            return Ok(thinner.thin(settings, of_record, &self.text.record(index), found, is_over));
        }
        if of_record.is_empty() && !is_over {
            return Ok(Vec::new());
        }
        if !settings.no_overlap {
            thinner.choose(settings, of_record);
        }
        let turn = match &mut self.turn {
            Some(turn) => turn,
            turn => turn.insert(
                self.text
                    .input
                    .thinner
                    .take(self.window, &self.run.ordered.is_stopped)
                    .ok_or(Stopped)?,
            ),
        };
        Ok(turn.thin(settings, of_record, &self.text.record(index), found, is_over))
    }
}
