//! Eight byte lanes in a 64-bit word, for any CPU.

use super::{Kernel, Simd};

const ONES: u64 = u64::from_le_bytes([0x01; 8]);
const HIGH: u64 = u64::from_le_bytes([0x80; 8]);

#[derive(Clone, Copy)]
struct Portable;

#[inline(never)]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Portable)
}

/// Gathers the top bit of each byte.
#[inline(always)]
fn top_bits(word: u64) -> u64 {
    ((word & HIGH) >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

#[inline(always)]
fn look_up<const N: usize>(entries: &[u8; N], indices: u64) -> u64 {
    u64::from_le_bytes(indices.to_le_bytes().map(|index| entries[usize::from(index) % N]))
}

impl Simd for Portable {
    type Vector = u64;
    type Table = [u8; 32];
    const LANES: usize = 8;

    #[inline(always)]
    fn splat(self, byte: u8) -> u64 {
        ONES * u64::from(byte)
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> u64 {
        let mut word = [0; 8];
        word.copy_from_slice(&bytes[..8]);
        u64::from_le_bytes(word)
    }

    #[inline(always)]
    fn store(self, vector: u64, bytes: &mut [u8]) {
        bytes[..8].copy_from_slice(&vector.to_le_bytes());
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn xor(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline(always)]
    fn add_saturating(self, a: u64, b: u64) -> u64 {
        let low_sum = (a & !HIGH) + (b & !HIGH);
        let carries = ((a & b) | ((a | b) & low_sum)) & HIGH;
        (low_sum ^ ((a ^ b) & HIGH)) | ((carries >> 7) * 0xFF)
    }

    #[inline(always)]
    fn shift_up(self, vector: u64, bits: u8) -> u64 {
        vector << bits
    }

    #[inline(always)]
    fn shift_down(self, vector: u64, bits: u8) -> u64 {
        vector >> bits
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 32]) -> [u8; 32] {
        *entries
    }

    #[inline(always)]
    fn lookup(self, table: [u8; 32], indices: u64) -> u64 {
        look_up(&table, indices)
    }

    #[inline(always)]
    fn lookup_small(self, entries: &[u8; 16], indices: u64) -> u64 {
        look_up(entries, indices)
    }

    #[inline(always)]
    fn equal(self, vector: u64, byte: u8) -> u64 {
        let difference = vector ^ self.splat(byte);
        top_bits(!(((difference & !HIGH) + !HIGH) | difference))
    }

    #[inline(always)]
    fn within(self, vector: u64, low: u8, high: u8) -> u64 {
        let ascii = vector & !HIGH;
        let at_least_low = ascii + self.splat(0x80 - low);
        let above_high = ascii + self.splat(0x7F - high);
        top_bits(at_least_low & !above_high & !vector)
    }

    #[inline(always)]
    fn pack_codes(self, codes: u64, packed: &mut [u8]) {
        let pairs = codes | codes >> 6;
        let quads = pairs & 0x000F_000F_000F_000F;
        let bytes = quads | quads >> 12;
        packed[..2].copy_from_slice(&[bytes as u8, (bytes >> 32) as u8]);
    }

    #[inline(always)]
    fn all_ones(self, vector: u64) -> bool {
        vector == u64::MAX
    }
}
