//! Myers' edit distance for many candidates side by side, one to a lane.
//!
//! With many edits, short seeds give many leads and a sketch's diagonals rule few out. This checks
//! the sketch's letters against the text around each lead exactly, in loops that the compiler
//! vectorises. Letters that share a code count as equal, so it only ever passes too many.

use super::packed::{Packed, WORD_LETTERS, codes_of};
use crate::alphabet::{Alphabet, Class};

pub const LANES: usize = 32;

/// For each code, the positions of a needle's word that accept it. The word ends in the top bit;
/// the positions below its start accept everything, and so cost nothing.
#[derive(Clone, Copy)]
pub struct Masks {
    by_code: [u32; 4],
    pub letters: u8,
}

impl Masks {
    pub fn new(classes: &[Class], alphabet: Alphabet) -> Self {
        let letters = classes.len().min(WORD_LETTERS);
        let mask = |code: usize| {
            let accepting = |mask: u32, &class: &Class| {
                mask >> 1 | u32::from(codes_of(class, alphabet) >> code & 1) << 31
            };
            classes[..letters].iter().fold(u32::MAX, accepting)
        };
        Self { by_code: std::array::from_fn(mask), letters: letters as u8 }
    }
}

/// Up to [`LANES`] words, each with the place in the text from which it may align.
#[derive(Default)]
pub struct Lanes {
    masks: [[u32; LANES]; 4],
    letters: [u32; LANES],
    origins: [usize; LANES],
    pub count: usize,
}

impl Lanes {
    #[inline(always)]
    pub fn push(&mut self, masks: &Masks, origin: usize) {
        for (lanes, mask) in self.masks.iter_mut().zip(masks.by_code) {
            lanes[self.count] = mask;
        }
        self.letters[self.count] = masks.letters.into();
        self.origins[self.count] = origin;
        self.count += 1;
    }

    /// For each lane, the fewest edits with which its word ends within its length and `slack`
    /// letters of its origin.
    #[inline(always)]
    pub fn distances(&self, text: &Packed, slack: usize) -> [u32; LANES] {
        let steps = self.letters.iter().copied().max().unwrap_or(0) as usize + slack;
        let mut rises: [u32; LANES] = self.letters.map(|letters| !(u32::MAX >> letters));
        let mut falls = [0; LANES];
        let mut distance = self.letters;
        let mut least = self.letters;
        let [a, c, g, t] = &self.masks;
        for first in (0..steps).step_by(16) {
            let mut codes: [u32; LANES] =
                self.origins.map(|origin| text.word(origin + first) as u32);
            for _ in first..steps.min(first + 16) {
                for lane in 0..LANES {
                    let low = (codes[lane] & 1).wrapping_neg();
                    let high = (codes[lane] >> 1 & 1).wrapping_neg();
                    codes[lane] >>= 2;
                    let matches = (a[lane] & !low | c[lane] & low) & !high
                        | (g[lane] & !low | t[lane] & low) & high;
                    let vertical = matches | falls[lane];
                    let horizontal =
                        ((matches & rises[lane]).wrapping_add(rises[lane]) ^ rises[lane]) | matches;
                    let up = falls[lane] | !(horizontal | rises[lane]);
                    let down = rises[lane] & horizontal;
                    distance[lane] = distance[lane].wrapping_add(up >> 31).wrapping_sub(down >> 31);
                    least[lane] = least[lane].min(distance[lane]);
                    rises[lane] = down << 1 | !(vertical | up << 1);
                    falls[lane] = up << 1 & vertical;
                }
            }
        }
        least
    }
}
