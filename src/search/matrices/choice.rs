//! Finds the one wanted window of a record among those that the vector bound lets through.
//!
//! Under a lax threshold nearly every window is a hit, and scoring them all would be wasted.

use super::{Columns, Model};
use crate::search::{Goal, Match};

/// The windows of one model that start in one record.
pub struct Windows<'a> {
    pub model: &'a Model,
    pub columns: &'a Columns,
    pub text: &'a [u8],
    pub first_start: usize,
    /// For each start, a lower bound on its scaled shortfall.
    pub bounds: &'a [u8],
}

impl Windows<'_> {
    /// The hit that `goal` wants, if there is any.
    #[inline(always)]
    pub fn choose(&self, goal: Goal) -> Option<Match> {
        let mut passed = (0..self.bounds.len()).filter(|&index| self.bounds[index] < u8::MAX);
        match goal {
            Goal::Highest => self.best(),
            Goal::Last => passed.rev().find_map(|index| self.score(index)),
            _ => passed.find_map(|index| self.score(index)),
        }
    }

    #[inline(always)]
    fn score(&self, index: usize) -> Option<Match> {
        self.model.score(self.columns, self.text, self.first_start + index)
    }

    /// Scores the most promising window first, and then only those that could equal it.
    #[inline(always)]
    fn best(&self) -> Option<Match> {
        let least = self.bounds.iter().copied().fold(u8::MAX, u8::min);
        let promising = memchr::memchr(least, self.bounds).filter(|_| least < u8::MAX)?;
        let mut best = self.score(promising);
        let limit_of = |best: Option<Match>| {
            best.map_or(u8::MAX - 1, |best| self.model.scaled(self.model.best_sum - best.value))
        };
        let mut limit = limit_of(best);
        for (number, block) in self.bounds.chunks(32).enumerate() {
            if block.iter().copied().fold(u8::MAX, u8::min) > limit {
                continue;
            }
            for (index, &bound) in (32 * number..).zip(block) {
                if bound <= limit
                    && index != promising
                    && let Some(one) = self.score(index)
                    && best.is_none_or(|best| (one.value, best.start) > (best.value, one.start))
                {
                    best = Some(one);
                    limit = limit_of(best);
                }
            }
        }
        best
    }
}
