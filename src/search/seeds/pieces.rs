//! Splits a needle into pieces, one of which every hit must hold nearly intact, and spells the
//! keys that each piece can appear as.
//!
//! If the pieces are allowed e₁, e₂, … differences and the sum of (eᵢ + 1) exceeds the limit, a
//! hit cannot exceed them all.

use std::ops::Range;

use super::packed::codes_of;
use super::table::Shape;
use crate::alphabet::{Alphabet, Class};
use crate::search::Criteria;
use crate::search::needle::Needle;

/// More differences in one piece would give too many keys to pay.
const MOST_ERRORS: usize = 2;

/// A stretch of a needle, and the differences that its keys allow for.
pub struct Piece {
    pub letters: Range<usize>,
    pub errors: usize,
}

/// One way of seeding needles.
#[derive(Clone, Copy)]
pub struct Seeding {
    pub criteria: Criteria,
    pub shape: Shape,
}

impl Seeding {
    /// Cuts `needle` into `count` pieces.
    pub fn split(self, needle: &Needle, count: usize) -> impl Iterator<Item = Piece> {
        let whole = if self.criteria.limit == 0 { 0..needle.classes.len() } else { needle.core() };
        let weight = self.criteria.limit + 1;
        let cut = move |index: usize| whole.start + whole.len() * index / count;
        (0..count).map(move |index| Piece {
            letters: cut(index)..cut(index + 1),
            errors: weight * (index + 1) / count - weight * index / count - 1,
        })
    }

    /// The letters of a piece that its keys draw on, if it has that many.
    pub fn window(self, errors: usize) -> usize {
        self.shape.letters + self.shape.stride - 1 + if self.criteria.indels { errors } else { 0 }
    }

    /// The number of pieces that gives `needle` the fewest keys, and about how many that is.
    pub fn best_split(self, needle: &Needle) -> Option<(usize, f64)> {
        let weight = self.criteria.limit + 1;
        let counts = (weight.div_ceil(MOST_ERRORS + 1)..=weight).rev().step_by(weight.div_ceil(8));
        let keys = |count: usize| {
            let each = self.split(needle, count).map(|piece| self.count_keys(needle, &piece));
            Some((count, each.sum::<Option<f64>>()?))
        };
        counts.filter_map(keys).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn count_keys(self, needle: &Needle, piece: &Piece) -> Option<f64> {
        let Shape { letters, stride } = self.shape;
        let errors = piece.errors;
        let shifts = self.criteria.indels && errors > 0;
        // An indel would move a later sample off its letter.
        if piece.letters.len() < stride.max(errors + 1) || (shifts && stride > 1) {
            return None;
        }
        let window = self.window(errors).min(piece.letters.len());
        let missing = (letters + stride - 1).saturating_sub(window);
        let mut spellings = (stride as u64 * (1 << (2 * missing.min(letters).min(20)))) as f64;
        if !needle.is_literal {
            let alphabet = self.criteria.rule.alphabet;
            let classes = &needle.classes[piece.letters.clone()];
            let (_, weight) =
                lightest_window(classes.len(), window, |at| breadth(classes[at], alphabet));
            spellings *= (f64::from(weight) / f64::from(DOUBLING)).exp2();
        }
        // Each letter has three substitutions. Indels add three insertions and a deletion, which
        // is four keys if the piece has no further letter to end the key with.
        let deletions = if window <= letters { 4 } else { 1 };
        let per_letter = if shifts { 6 + deletions } else { 3 };
        let per_error = (per_letter * letters.min(window)) as f64;
        let neighbours = [1.0, 1.0 + per_error, 1.0 + per_error * (1.0 + per_error / 2.0)];
        Some(spellings * neighbours[errors])
    }

    /// Fills `keys` with those that the text can have where `classes` begin with at most `errors`
    /// differences. Letters past the last class may be anything.
    pub fn spell(self, classes: &[Class], errors: usize, keys: &mut Vec<u64>) {
        keys.clear();
        self.spell_from(classes, errors, 0, 0, keys);
        // Different edits often spell the same key, and each copy would be a lead to check.
        if self.criteria.indels && errors > 0 {
            keys.sort_unstable();
            keys.dedup();
        }
    }

    fn spell_from(
        self,
        mut classes: &[Class],
        errors: usize,
        mut depth: usize,
        mut key: u64,
        keys: &mut Vec<u64>,
    ) {
        while depth < self.shape.letters {
            let alphabet = self.criteria.rule.alphabet;
            let (allowed, rest) = match classes.split_first() {
                Some((&class, rest)) => (codes_of(class, alphabet), rest),
                None => (0x0F, classes),
            };
            let with = |code: u32| key | u64::from(code) << (2 * depth);
            let first = allowed.trailing_zeros();
            if errors > 0 || !allowed.is_power_of_two() {
                for code in (0..4).filter(|&code| code != first) {
                    if allowed >> code & 1 == 1 {
                        self.spell_from(rest, errors, depth + 1, with(code), keys);
                    } else if errors > 0 {
                        self.spell_from(rest, errors - 1, depth + 1, with(code), keys);
                        // An extra letter that fits here might as well come later.
                        if self.criteria.indels && depth > 0 {
                            self.spell_from(classes, errors - 1, depth + 1, with(code), keys);
                        }
                    }
                }
                if self.criteria.indels && errors > 0 && !classes.is_empty() {
                    self.spell_from(rest, errors - 1, depth, key, keys);
                }
            }
            key = with(first);
            classes = rest;
            depth += 1;
        }
        keys.push(key);
    }
}

/// The [`breadth`] of a class that doubles the number of keys.
const DOUBLING: u32 = 1 << 10;

/// The logarithm of the number of codes that `class` accepts.
pub fn breadth(class: Class, alphabet: Alphabet) -> u32 {
    const TRIPLING: u32 = 1623;
    [0, 0, DOUBLING, TRIPLING, 2 * DOUBLING][codes_of(class, alphabet).count_ones() as usize]
}

/// The start and total weight of the lightest `window` positions out of `length`.
pub fn lightest_window(
    length: usize,
    window: usize,
    weight: impl Fn(usize) -> u32,
) -> (usize, u32) {
    let mut total: u32 = (0..window).map(&weight).sum();
    let mut best = (0, total);
    for start in 1..=length - window {
        total = total + weight(start + window - 1) - weight(start - 1);
        if total < best.1 {
            best = (start, total);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::Rule;

    #[test]
    fn a_key_that_several_edits_spell_is_listed_once() {
        let rule = Rule::new(Alphabet::Dna, false);
        let seeding = Seeding {
            criteria: Criteria { rule, limit: 1, indels: true },
            shape: Shape { letters: 2, stride: 1 },
        };
        let mut keys = Vec::new();
        seeding.spell(&b"AAA".map(|letter| rule.encode(letter)), 1, &mut keys);
        // AA, then CA, GA and TA, then AC, AG and AT: the first letter has the low bits.
        assert_eq!(keys, [0, 1, 2, 3, 4, 8, 12]);
    }
}
