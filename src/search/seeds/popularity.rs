//! Steers seeds away from letters that many needles share, or that genomes repeat.
//!
//! A seed inside an adapter common to a whole panel would send every read that has the adapter
//! through every needle.

use super::packed::codes_of;
use super::pieces::{breadth, lightest_window};
use crate::alphabet::{Alphabet, Class};
use crate::search::needle::Needle;

const GRAM: usize = 8;
const SAMPLED_NEEDLES: usize = 2048;

pub struct Popularity {
    alphabet: Alphabet,
    /// How often each word of `GRAM` codes occurs in a sample of the needles.
    counts: Vec<u8>,
}

/// The word of up to `GRAM` codes that ends at each class.
fn grams(classes: &[Class], alphabet: Alphabet) -> impl Iterator<Item = u16> {
    classes.iter().scan(0u16, move |gram, &class| {
        *gram = *gram << 2 | codes_of(class, alphabet).trailing_zeros() as u16;
        Some(*gram)
    })
}

impl Popularity {
    pub fn new(needles: &[Needle], alphabet: Alphabet) -> Self {
        let mut counts = vec![0u8; 1 << (2 * GRAM)];
        for needle in needles.iter().step_by(needles.len() / SAMPLED_NEEDLES + 1) {
            for gram in grams(&needle.classes, alphabet).skip(GRAM - 1).take(256) {
                let count = &mut counts[usize::from(gram)];
                *count = count.saturating_add(1);
            }
        }
        Self { alphabet, counts }
    }

    /// Where the best `window` letters of `classes` begin: fewest keys first, then rarest.
    pub fn best_window(&self, classes: &[Class], window: usize) -> usize {
        if window >= classes.len() {
            return 0;
        }
        let mut weights = vec![0; classes.len()];
        for (at, gram) in grams(classes, self.alphabet).enumerate() {
            let code = gram & 3;
            let two_back = gram >> 4 & 3;
            let is_weak_base = self.alphabet == Alphabet::Dna && (code == 0 || code == 3);
            let repetitive = u32::from(is_weak_base) + u32::from(at >= 2 && code == two_back);
            // Breadth outweighs all else, as the planner's count of keys assumes.
            weights[at] += 16 * breadth(classes[at], self.alphabet) + repetitive;
            if at + 1 >= GRAM {
                weights[at - GRAM / 2] += u32::from(self.counts[usize::from(gram)] / 8);
            }
        }
        lightest_window(classes.len(), window, |at| weights[at]).0
    }
}
