//! Myers' bit-parallel edit distance: where in a text a pattern ends within a limit.
//!
//! A letter costs one step for each 64 pattern positions. PAMs, anchors and record ends are
//! ignored, and rare letters share a table row, so the distance is a lower bound.

use super::Criteria;
use super::needle::Needle;
use crate::alphabet::{Alphabet, Rule};

/// The table row of each DNA letter: A, C, G, T, or anything else.
static BASE_ROWS: [u8; 256] = {
    let mut rows = [4; 256];
    let letters = b"ACGTU";
    let mut index = 0;
    while index < letters.len() {
        let row = if index < 3 { index as u8 } else { 3 };
        rows[letters[index] as usize] = row;
        rows[letters[index].to_ascii_lowercase() as usize] = row;
        index += 1;
    }
    rows
};

#[inline(always)]
fn row(alphabet: Alphabet, letter: u8) -> usize {
    usize::from(if alphabet == Alphabet::Dna {
        BASE_ROWS[usize::from(letter)]
    } else {
        letter & 31
    })
}

/// For each row, the pattern positions that accept one of its letters.
fn match_table(needle: &Needle, rule: Rule) -> Box<[u64]> {
    let words = needle.classes.len().div_ceil(64);
    let (rows, letters) = match rule.alphabet {
        Alphabet::Dna => (5, b"ACGTMRSVWYHKDBN".to_vec()),
        Alphabet::Protein => (32, (b'A'..=b'Z').collect()),
        Alphabet::Text => (32, (0..=u8::MAX).collect()),
    };
    let mut table = vec![0; rows * words];
    for letter in letters {
        for (at, &class) in needle.classes.iter().enumerate() {
            let bit = u64::from(rule.accepts(class, letter)) << (at % 64);
            table[row(rule.alphabet, letter) * words + at / 64] |= bit;
        }
    }
    table.into()
}

/// The rows of one word of a column at which the distance rises, and at which it falls.
#[derive(Clone, Copy)]
pub struct Slopes {
    rises: u64,
    falls: u64,
}

impl Slopes {
    const FIRST_COLUMN: Self = Self { rises: u64::MAX, falls: 0 };

    /// Moves one letter on. `change` is that of the row above; returns that of row `last`.
    #[inline(always)]
    fn advance(&mut self, matches: u64, change: isize, last: usize) -> isize {
        let vertical = matches | self.falls;
        let matches = matches | u64::from(change < 0);
        let horizontal = ((matches & self.rises).wrapping_add(self.rises) ^ self.rises) | matches;
        let up = self.falls | !(horizontal | self.rises);
        let down = self.rises & horizontal;
        let up_in = up << 1 | u64::from(change > 0);
        let down_in = down << 1 | u64::from(change < 0);
        *self = Self { rises: down_in | !(vertical | up_in), falls: up_in & vertical };
        (up >> last & 1) as isize - (down >> last & 1) as isize
    }
}

/// Tells `report` each end in `text`, ascending, at which the needle may be within the limit.
pub fn ends(
    needle: &Needle,
    criteria: Criteria,
    text: &[u8],
    column: &mut Vec<Slopes>,
    mut report: impl FnMut(usize),
) {
    let table = needle.table.get_or_init(|| match_table(needle, criteria.rule));
    let length = needle.classes.len();
    let upper_words = (length - 1) / 64;
    let last = (length - 1) % 64;
    column.clear();
    column.resize(upper_words, Slopes::FIRST_COLUMN);
    let mut bottom = Slopes::FIRST_COLUMN;
    let mut distance = length as isize;
    for (at, &letter) in text.iter().enumerate() {
        let matches = &table[row(criteria.rule.alphabet, letter) * (upper_words + 1)..];
        let upper = column.iter_mut().zip(matches);
        let change = upper.fold(0, |change, (word, &matches)| word.advance(matches, change, 63));
        distance += bottom.advance(matches[upper_words], change, last);
        if distance <= criteria.limit as isize {
            report(at + 1);
        }
    }
}
