//! Ends the search of a long record once no later hit of it can matter.

use super::text::Text;
use crate::search::{Goal, Match};

/// A long record's first step; each next is as long as all before. Shorter records are searched
/// together, and left to the engines' own pruning.
const FIRST_STEP: usize = 2048;

/// Watches the long records of one window.
pub struct Watch<'r> {
    text: &'r Text<'r>,
    window: u64,
    goal: Goal,
    /// One bit for each motif that a record must have.
    all_motifs: u64,
    /// The first long record that is not behind the search, and its motifs that are settled.
    record: usize,
    settled: u64,
    pub has_settled_any: bool,
}

impl<'r> Watch<'r> {
    /// `None` if no record can be settled.
    pub fn new(text: &'r Text, window: u64, goal: Goal, motifs: usize) -> Option<Self> {
        let all_motifs = match goal {
            Goal::Any => 1,
            Goal::First | Goal::Fewest if (1..=64).contains(&motifs) => u64::MAX >> (64 - motifs),
            _ => return None,
        };
        let is_settled = text.input.is_settled_before(text.window.first_record, window);
        let settled = if is_settled { all_motifs } else { 0 };
        Some(Self { text, window, goal, all_motifs, record: 0, settled, has_settled_any: false })
    }

    /// Where to go on from `start`, and where a short step should end.
    pub fn next_step(&mut self, mut start: usize) -> (usize, usize) {
        while let Some(span) = self.text.spans.get(self.record) {
            if self.settled == self.all_motifs && start < span.end {
                start = span.end;
                self.has_settled_any = true;
            }
            if start < span.end && span.len() >= 2 * FIRST_STEP {
                let from = start.max(span.start);
                let searched = self.text.positions(self.record).start as usize + from - span.start;
                return (start, span.end.min(from + searched.max(FIRST_STEP)));
            }
            self.record += 1;
            self.settled = 0;
        }
        (start, usize::MAX)
    }

    /// Takes in the matches of a step.
    pub fn observe(&mut self, matches: &[Match]) {
        let Some(span) = self.text.spans.get(self.record) else { return };
        for one in
            matches.iter().filter(|one| span.contains(&one.start) && self.goal.is_met_by(one))
        {
            self.settled |= if self.goal == Goal::Any { 1 } else { 1 << one.motif };
        }
        if self.settled == self.all_motifs {
            self.has_settled_any = true;
            self.text.input.settle(self.text.window.first_record + self.record as u64, self.window);
        }
    }
}
