//! Text at two bits a letter, so that a rolling word of it is its own hash.
//!
//! Letters other than the four bases share the four codes, which can only add candidates.

use crate::alphabet::{Alphabet, Class};
use crate::simd::{Kernel, Level, MAX_LANES, Simd};

/// The most letters in a word that is read at any position with one load.
pub const WORD_LETTERS: usize = 28;

/// The low bit of each letter in a word.
pub const LOW_BITS: u64 = 0x5555_5555_5555_5555;

/// The most letters that a scan may cover in one step, even from the text's last.
pub const LONGEST_STEP: usize = 4096;

/// Zero bytes after the text, for such a step and the word that ends it.
const PADDING: usize = (LONGEST_STEP + 4 * MAX_LANES) / 4;

/// The codes, one bit each, of the letters that `class` accepts.
#[inline]
pub fn codes_of(class: Class, alphabet: Alphabet) -> u8 {
    if alphabet == Alphabet::Text {
        return 1 << (class >> 1 & 3);
    }
    let bytes = class | class >> 16;
    let nibbles = bytes | bytes >> 8;
    (nibbles | nibbles >> 4) as u8 & 0x0F
}

/// A table for [`Packed::fill`] from a function of each letter's class.
fn letter_table(alphabet: Alphabet, entry: impl Fn(Class) -> u8) -> [u8; 32] {
    std::array::from_fn(|index| alphabet.class(b'@' + index as u8).map_or(0, &entry))
}

/// The code of each letter. An ambiguous one takes that of a residue it may stand for.
pub fn code_table(alphabet: Alphabet) -> [u8; 32] {
    letter_table(alphabet, |class| codes_of(class, alphabet).trailing_zeros() as u8)
}

/// Both bits for each ambiguous letter, and none for the rest.
pub fn ambiguity_table(alphabet: Alphabet) -> [u8; 32] {
    letter_table(alphabet, |class| if alphabet.is_single(class) { 0 } else { 3 })
}

#[derive(Default)]
pub struct Packed {
    pub bytes: Vec<u8>,
    pub letters: usize,
}

impl Packed {
    pub fn fill(&mut self, level: Level, text: &[u8], table: &[u8; 32]) {
        self.letters = text.len();
        self.bytes.resize(text.len() / 4 + PADDING, 0);
        self.bytes[text.len() / 4..].fill(0);
        level.run(Pack { text, table, bytes: &mut self.bytes });
    }

    /// Fills it with codes of four bits, each of which takes the places of two letters.
    pub fn fill_nibbles(&mut self, text: &[u8], table: &[u8; 32]) {
        let code = |letter: &u8| table[usize::from(letter & 31)];
        let (pairs, last) = text.as_chunks::<2>();
        self.letters = 2 * text.len();
        self.bytes.clear();
        self.bytes.extend(pairs.iter().map(|[low, high]| code(low) | code(high) << 4));
        self.bytes.extend(last.iter().map(code));
        self.bytes.resize(text.len() / 2 + PADDING, 0);
    }

    /// The letters from `at` on, the first lowest. At least [`WORD_LETTERS`] of them are valid.
    #[inline(always)]
    pub fn word(&self, at: usize) -> u64 {
        let bytes = self.bytes.get(at / 4..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| u64::from_le_bytes(*bytes) >> (at % 4 * 2))
    }
}

struct Pack<'a> {
    text: &'a [u8],
    table: &'a [u8; 32],
    bytes: &'a mut [u8],
}

impl Kernel for Pack<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let table = simd.table(self.table);
        let vectors = self.text.chunks_exact(S::LANES);
        let rest = vectors.remainder();
        for (letters, packed) in vectors.zip(self.bytes.chunks_exact_mut(S::LANES / 4)) {
            simd.pack_codes(simd.lookup(table, simd.load(letters)), packed);
        }
        let mut last = [0; MAX_LANES];
        last[..rest.len()].copy_from_slice(rest);
        let packed = &mut self.bytes[(self.text.len() - rest.len()) / 4..];
        simd.pack_codes(simd.lookup(table, simd.load(&last)), packed);
    }
}
