//! A cheap second filter: one packed word of a needle, compared with the text around a seed.

use super::packed::{LOW_BITS, Packed, WORD_LETTERS, codes_of};
use crate::alphabet::{Alphabet, Class};
use crate::search::Criteria;

/// With more edits than this, one word of letters rules nothing out.
const MOST_EDITS: usize = 5;

#[derive(Clone, Copy)]
pub struct Sketch {
    codes: u64,
    /// The low bit of each letter that has just one code.
    certain: u64,
}

impl Sketch {
    pub fn new(classes: &[Class], alphabet: Alphabet) -> Self {
        let mut sketch = Self { codes: 0, certain: 0 };
        for (at, &class) in classes.iter().take(WORD_LETTERS).enumerate() {
            let codes = codes_of(class, alphabet);
            sketch.codes |= u64::from(codes.trailing_zeros()) << (2 * at);
            sketch.certain |= u64::from(codes.is_power_of_two()) << (2 * at);
        }
        sketch
    }

    /// The only spelling of the letters in `mask` from letter `from` on, if there is just one.
    #[inline]
    pub fn key(&self, from: usize, mask: u64) -> Option<u64> {
        let is_certain =
            from < WORD_LETTERS && self.certain >> (2 * from) & mask == LOW_BITS & mask;
        is_certain.then(|| self.codes >> (2 * from) & mask)
    }

    /// False only if no hit can have the sketch's first letter on the diagonal through `at`.
    #[inline(always)]
    pub fn fits(
        &self,
        text: &Packed,
        ambiguous: Option<&Packed>,
        at: isize,
        criteria: Criteria,
    ) -> bool {
        let differences = |at: usize| {
            let unequal =
                (text.word(at) ^ self.codes) & !ambiguous.map_or(0, |letters| letters.word(at));
            (unequal | unequal >> 1) & self.certain
        };
        let limit = criteria.limit;
        if !criteria.indels {
            return differences(at as usize).count_ones() as usize <= limit;
        }
        if limit > MOST_EDITS || at < limit as isize {
            return true;
        }
        let mut diagonals = [0; 2 * MOST_EDITS + 1];
        let diagonals = &mut diagonals[..=2 * limit];
        for (shift, diagonal) in diagonals.iter_mut().enumerate() {
            *diagonal = differences(at as usize - limit + shift);
        }
        // Runs as far as any diagonal allows, then spends one edit to pass the letter in the way.
        let mut remaining = u64::MAX;
        for _ in 0..=limit {
            let beyond = |diagonal: &u64| {
                let obstacles = diagonal & remaining;
                obstacles ^ obstacles.wrapping_neg()
            };
            remaining = diagonals.iter().map(beyond).fold(remaining, |all, one| all & one);
        }
        remaining == 0
    }
}
