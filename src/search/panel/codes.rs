//! Letters as the codes of a panel's keys: two bits for a base, four for an amino acid.

use crate::alphabet::Alphabet;
use crate::search::seeds::packed::{LOW_BITS, Packed, WORD_LETTERS, code_table};
use crate::simd::Level;

/// The longest motif that a panel holds.
pub const LONGEST: usize = 255;

/// Amino acids that share a code; the rare ones go together.
const GROUPS: [&[u8]; 16] = [
    b"A", b"D", b"E", b"G", b"I", b"K", b"L", b"P", b"R", b"S", b"T", b"V", b"CN", b"FW", b"MQ",
    b"HY",
];

#[derive(Clone, Copy)]
pub struct Codes {
    /// How many two-bit places of a packed text one letter takes.
    pub width: usize,
    /// By a letter's low five bits.
    table: [u8; 32],
}

/// A motif along one strand, packed as text is.
pub struct PackedMotif([u8; LONGEST / 2 + 9]);

impl PackedMotif {
    /// The codes from two-bit place `at` on.
    #[inline]
    pub fn word(&self, at: usize) -> u64 {
        self.0[at / 4..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes) >> (at % 4 * 2))
    }
}

impl Codes {
    pub fn new(alphabet: Alphabet) -> Self {
        if alphabet == Alphabet::Dna {
            return Self { width: 1, table: code_table(alphabet) };
        }
        let code =
            |index: usize| GROUPS.iter().position(|group| group.contains(&(b'@' + index as u8)));
        Self { width: 2, table: std::array::from_fn(|index| code(index).unwrap_or(0) as u8) }
    }

    /// The letters that one word of a packed text holds.
    pub fn word_letters(self) -> usize {
        WORD_LETTERS / self.width
    }

    /// The chance that two letters of real sequence have one code.
    pub fn coincidence(self) -> f64 {
        if self.width == 1 { 0.27 } else { 0.07 }
    }

    pub fn pack_text(&self, level: Level, text: &[u8], packed: &mut Packed) {
        if self.width == 1 {
            packed.fill(level, text, &self.table);
        } else {
            packed.fill_nibbles(text, &self.table);
        }
    }

    #[inline]
    pub fn pack_motif(&self, text: &[u8], is_minus: bool) -> PackedMotif {
        let mut packed = PackedMotif([0; _]);
        let code = |letter: &u8| self.table[usize::from(letter & 31)];
        let bits = 2 * self.width;
        if is_minus {
            // The codes of A, C, G and T count up, so a complement is an inverse.
            for (byte, letters) in packed.0.iter_mut().zip(text.rchunks(4)) {
                *byte = letters.iter().fold(0, |byte, letter| byte << 2 | code(letter) ^ 3);
            }
        } else {
            for (byte, letters) in packed.0.iter_mut().zip(text.chunks(8 / bits)) {
                *byte = letters.iter().rev().fold(0, |byte, letter| byte << bits | code(letter));
            }
        }
        packed
    }

    /// How many of the first `letters` codes differ between two words.
    #[inline(always)]
    pub fn differences(&self, a: u64, b: u64, letters: usize) -> usize {
        let unequal = (a ^ b) & ((1 << (2 * self.width * letters)) - 1);
        let mut places = (unequal | unequal >> 1) & LOW_BITS;
        if self.width == 2 {
            places = (places | places >> 2) & 0x1111_1111_1111_1111;
        }
        places.count_ones() as usize
    }
}
