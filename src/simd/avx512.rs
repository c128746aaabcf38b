//! 64 lanes, on x86-64 with VBMI2: from Ice Lake and Zen 4 on.

use std::arch::x86_64::*;

use super::{Kernel, Simd, avx2::Avx2, register_methods};

#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = Avx2::detect().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        present.then_some(Self(()))
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub fn run<K: Kernel>(token: Avx512, kernel: K) -> K::Output {
    kernel.run(token)
}

impl Simd for Avx512 {
    type Vector = __m512i;
    type Table = __m512i;
    const LANES: usize = 64;

    register_methods! {
        fn splat(byte: u8) -> __m512i { _mm512_set1_epi8(byte as i8) }
        fn and(a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn or(a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn xor(a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn select(mask: __m512i, ones: __m512i, zeros: __m512i) -> __m512i {
            _mm512_ternarylogic_epi32::<0xCA>(mask, ones, zeros)
        }
        fn add_saturating(a: __m512i, b: __m512i) -> __m512i { _mm512_adds_epu8(a, b) }
        fn shift_up(vector: __m512i, bits: u8) -> __m512i {
            _mm512_sll_epi16(vector, _mm_cvtsi32_si128(bits.into()))
        }
        fn shift_down(vector: __m512i, bits: u8) -> __m512i {
            _mm512_srl_epi16(vector, _mm_cvtsi32_si128(bits.into()))
        }
        fn lookup(table: __m512i, indices: __m512i) -> __m512i {
            _mm512_permutexvar_epi8(indices, table)
        }
        fn equal(vector: __m512i, byte: u8) -> u64 {
            _mm512_cmpeq_epi8_mask(vector, _mm512_set1_epi8(byte as i8))
        }
        fn within(vector: __m512i, low: u8, high: u8) -> u64 {
            let above_low = _mm512_sub_epi8(vector, _mm512_set1_epi8(low as i8));
            _mm512_cmple_epu8_mask(above_low, _mm512_set1_epi8((high - low) as i8))
        }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m512i {
        // SAFETY: `self` proves AVX-512, and the slicing checks that 64 bytes are readable.
        unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m512i, bytes: &mut [u8]) {
        // SAFETY: `self` proves AVX-512, and the slicing checks that 64 bytes are writable.
        unsafe { _mm512_storeu_si512(bytes[..64].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 32]) -> __m512i {
        // SAFETY: `self` proves AVX-512, and the array has 32 bytes.
        unsafe { _mm512_broadcast_i64x4(_mm256_loadu_si256(entries.as_ptr().cast())) }
    }

    #[inline(always)]
    fn lookup_small(self, entries: &[u8; 16], indices: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512, and the array has 16 bytes.
        unsafe {
            let table = _mm512_broadcast_i32x4(_mm_loadu_si128(entries.as_ptr().cast()));
            _mm512_shuffle_epi8(table, indices)
        }
    }

    #[inline(always)]
    fn pack_codes(self, codes: __m512i, packed: &mut [u8]) {
        // SAFETY: `self` proves AVX-512, and the slicing checks that 16 bytes are writable.
        unsafe {
            let pairs = _mm512_maddubs_epi16(codes, _mm512_set1_epi16(0x0401));
            let quads = _mm512_madd_epi16(pairs, _mm512_set1_epi32(0x0010_0001));
            _mm_storeu_si128(packed[..16].as_mut_ptr().cast(), _mm512_cvtepi32_epi8(quads));
        }
    }

    #[inline(always)]
    fn squeeze(self, source: &[u8; 192], dropped: u64, target: &mut [u8; 192]) {
        let vector = self.load(source);
        // SAFETY: `self` proves VBMI2.
        let kept = unsafe { _mm512_mask_compress_epi8(vector, !dropped, vector) };
        self.store(kept, target);
    }
}
