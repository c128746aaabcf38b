//! Boyer-Moore for plain motifs: compares from the right and skips by the larger of two rules.
//!
//! On four letters one bad character is always near, so that rule looks at the window's last few
//! letters together. Galil's rule keeps periodic motifs linear. Each motif takes its own pass.

use std::ops::Range;

use super::kmp::lps_table;
use super::needle::Needle;
use super::{Crowded, Engine, Matches, Scratch};
use crate::alphabet::{Class, Rule};

pub struct BoyerMoore {
    motifs: Vec<(Needle, Shifts)>,
    rule: Rule,
}

struct Shifts {
    /// How many letters the bad-character rule looks at.
    gram: usize,
    /// By hashed gram: the distance from its last occurrence to the end of the pattern.
    bad_character: Box<[u32]>,
    /// By the number of letters matched; the last entry is the pattern's period.
    good_suffix: Box<[u32]>,
}

#[inline(always)]
fn slot(gram: impl Iterator<Item = Class>, slots: usize) -> usize {
    let word = gram.fold(0u64, |word, class| word.rotate_left(7) ^ u64::from(class));
    (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & (slots - 1)
}

impl Shifts {
    fn new(pattern: &[Class]) -> Self {
        let length = pattern.len();
        let gram = (length.ilog2() as usize).clamp(1, 6);
        let slots = (length * 16).next_power_of_two().min(1 << 14);
        let mut bad_character = vec![(length - gram + 1) as u32; slots];
        for (at, letters) in pattern.windows(gram).enumerate() {
            bad_character[slot(letters.iter().copied(), slots)] = (length - gram - at) as u32;
        }

        // Suffixes of the pattern are prefixes of its reverse, so KMP's table finds their copies.
        let reversed: Vec<Class> = pattern.iter().rev().copied().collect();
        let borders = lps_table(&reversed);
        let period = length - borders[length - 1] as usize;
        let mut good_suffix = vec![u32::MAX; length + 1];
        for end in 1..length {
            let mut matched = borders[end - 1] as usize;
            while reversed[matched] != reversed[end] {
                good_suffix[matched] = good_suffix[matched].min((end - matched) as u32);
                let Some(shorter) = matched.checked_sub(1) else { break };
                matched = borders[shorter] as usize;
            }
        }
        // Failing a whole copy, a prefix of the pattern may end the matched suffix.
        let mut border = length - period;
        for matched in (0..=length).rev() {
            while border > matched {
                border = borders[border - 1] as usize;
            }
            good_suffix[matched] = good_suffix[matched].min((length - border) as u32);
        }
        Self { gram, bad_character: bad_character.into(), good_suffix: good_suffix.into() }
    }
}

impl BoyerMoore {
    pub fn new(needles: Vec<Needle>, rule: Rule) -> Self {
        let prepare = |needle: Needle| {
            let shifts = Shifts::new(&needle.classes);
            (needle, shifts)
        };
        Self { motifs: needles.into_iter().map(prepare).collect(), rule }
    }
}

impl Engine for BoyerMoore {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        _: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let encode = |&letter: &u8| self.rule.encode(letter);
        for (needle, shifts) in &self.motifs {
            let length = needle.classes.len();
            // Galil's rule: this many letters at the left are known to match.
            let mut start = starts.start;
            let mut known = 0;
            while let Some(window) = text.get(start..start + length).filter(|_| start < starts.end)
            {
                let pairs = window[known..].iter().map(encode).zip(&needle.classes[known..]);
                let matched = pairs.rev().take_while(|(letter, class)| letter == *class).count();
                if matched + known == length {
                    needle.report(text, start..start + length, 0, found)?;
                    let period = shifts.good_suffix[length] as usize;
                    start += period;
                    known = length - period;
                } else {
                    let gram = window[length - shifts.gram..].iter().map(encode);
                    let bad = shifts.bad_character[slot(gram, shifts.bad_character.len())];
                    start += bad.max(shifts.good_suffix[matched]) as usize;
                    known = 0;
                }
            }
        }
        Ok(())
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        for (needle, shifts) in &self.motifs {
            note(needle.motif, format!("boyer-moore on {}-letter grams", shifts.gram));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn good_suffix_shifts_are_the_least_that_could_match() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let pattern: Vec<Class> = (0..rng.usize(1..14)).map(|_| rng.u32(1..3)).collect();
            let length = pattern.len();
            for (matched, &shift) in Shifts::new(&pattern).good_suffix.iter().enumerate() {
                let agrees =
                    |at: usize, by: usize| at.checked_sub(by).map(|to| pattern[to] == pattern[at]);
                let could_match = |&by: &usize| {
                    (length - matched..length).all(|at| agrees(at, by) != Some(false))
                        && (matched == length || agrees(length - matched - 1, by) != Some(true))
                };
                assert_eq!(
                    Some(shift as usize),
                    (1..=length).find(could_match),
                    "{pattern:?} {matched}"
                );
            }
        }
    }
}
