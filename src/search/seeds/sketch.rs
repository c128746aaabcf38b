//! A cheap second filter: one packed word of a needle, compared with the text around a seed.

use super::packed::{LOW_BITS, Packed, WORD_LETTERS, codes_of};
use crate::alphabet::{Alphabet, Class};
use crate::search::Criteria;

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
        if !criteria.indels {
            return differences(at as usize).count_ones() as usize <= criteria.limit;
        }
        let Ok(first) = usize::try_from(at - criteria.limit as isize) else { return true };
        let diagonal = |shift: usize| differences(first + shift);
        match criteria.limit {
            1 => is_passable::<3>(std::array::from_fn(diagonal)),
            2 => is_passable::<5>(std::array::from_fn(diagonal)),
            3 => is_passable::<7>(std::array::from_fn(diagonal)),
            4 => is_passable::<9>(std::array::from_fn(diagonal)),
            // With more edits, one word of letters rules nothing out.
            _ => true,
        }
    }
}

/// Whether the differences on 2k + 1 diagonals can be passed with k edits, by running as far as
/// any diagonal allows and then spending an edit on the letter in the way.
#[inline(always)]
fn is_passable<const DIAGONALS: usize>(diagonals: [u64; DIAGONALS]) -> bool {
    let mut remaining = u64::MAX;
    for _ in 0..=DIAGONALS / 2 {
        let beyond = |diagonal: &u64| {
            let obstacles = diagonal & remaining;
            obstacles ^ obstacles.wrapping_neg()
        };
        remaining = diagonals.iter().map(beyond).fold(remaining, |all, one| all & one);
    }
    remaining == 0
}
