//! 32 lanes, on x86-64 from Haswell and Zen on.

use std::arch::x86_64::*;

use super::{Kernel, Simd, register_methods};

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    #[inline(always)]
    fn broadcast(self, entries: &[u8]) -> __m256i {
        // SAFETY: `self` proves AVX2, and the slicing checks that 16 bytes are readable.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(entries[..16].as_ptr().cast())) }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn run<K: Kernel>(token: Avx2, kernel: K) -> K::Output {
    kernel.run(token)
}

impl Simd for Avx2 {
    type Vector = __m256i;
    type Table = [__m256i; 2];
    const LANES: usize = 32;

    register_methods! {
        fn splat(byte: u8) -> __m256i { _mm256_set1_epi8(byte as i8) }
        fn and(a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn or(a: __m256i, b: __m256i) -> __m256i { _mm256_or_si256(a, b) }
        fn xor(a: __m256i, b: __m256i) -> __m256i { _mm256_xor_si256(a, b) }
        fn add_saturating(a: __m256i, b: __m256i) -> __m256i { _mm256_adds_epu8(a, b) }
        fn shift_up(vector: __m256i, bits: u8) -> __m256i {
            _mm256_sll_epi16(vector, _mm_cvtsi32_si128(bits.into()))
        }
        fn shift_down(vector: __m256i, bits: u8) -> __m256i {
            _mm256_srl_epi16(vector, _mm_cvtsi32_si128(bits.into()))
        }
        fn lookup(table: [__m256i; 2], indices: __m256i) -> __m256i {
            let low_bits = _mm256_and_si256(indices, _mm256_set1_epi8(0x0F));
            _mm256_blendv_epi8(
                _mm256_shuffle_epi8(table[0], low_bits),
                _mm256_shuffle_epi8(table[1], low_bits),
                _mm256_slli_epi16::<3>(indices),
            )
        }
        fn equal(vector: __m256i, byte: u8) -> u64 {
            let same = _mm256_cmpeq_epi8(vector, _mm256_set1_epi8(byte as i8));
            u64::from(_mm256_movemask_epi8(same) as u32)
        }
        fn within(vector: __m256i, low: u8, high: u8) -> u64 {
            // Moves `high` to the largest signed byte, so that one comparison tests both bounds.
            let moved = _mm256_add_epi8(vector, _mm256_set1_epi8((0x7F - high) as i8));
            let inside = _mm256_cmpgt_epi8(moved, _mm256_set1_epi8((0x7F - high + low) as i8 - 1));
            u64::from(_mm256_movemask_epi8(inside) as u32)
        }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        // SAFETY: `self` proves AVX2, and the slicing checks that 32 bytes are readable.
        unsafe { _mm256_loadu_si256(bytes[..32].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m256i, bytes: &mut [u8]) {
        // SAFETY: `self` proves AVX2, and the slicing checks that 32 bytes are writable.
        unsafe { _mm256_storeu_si256(bytes[..32].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 32]) -> [__m256i; 2] {
        [self.broadcast(entries), self.broadcast(&entries[16..])]
    }

    #[inline(always)]
    fn lookup_small(self, entries: &[u8; 16], indices: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_shuffle_epi8(self.broadcast(entries), indices) }
    }

    #[inline(always)]
    fn pack_codes(self, codes: __m256i, packed: &mut [u8]) {
        // SAFETY: `self` proves AVX2.
        let word = unsafe {
            let pairs = _mm256_maddubs_epi16(codes, _mm256_set1_epi16(0x0401));
            let quads = _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x0010_0001));
            let halves = _mm256_shuffle_epi8(quads, _mm256_set1_epi32(0x0C08_0400));
            let upper = _mm256_extracti128_si256::<1>(halves);
            _mm_cvtsi128_si64(_mm_unpacklo_epi32(_mm256_castsi256_si128(halves), upper))
        };
        packed[..8].copy_from_slice(&word.to_le_bytes());
    }
}
