//! 16 lanes, on 64-bit ARM.

use std::arch::aarch64::*;

use super::{Simd, register_methods};

#[derive(Clone, Copy, Debug)]
pub struct Neon(());

impl Neon {
    pub fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }

    /// Turns lanes of all ones or all zeros into a bit mask.
    #[inline(always)]
    fn mask(self, lanes: uint8x16_t) -> u64 {
        let weights = self.load(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
        // SAFETY: `self` proves NEON.
        unsafe {
            let bits = vandq_u8(lanes, weights);
            let paired = vzip1q_u8(bits, vextq_u8::<8>(bits, bits));
            u64::from(vaddvq_u16(vreinterpretq_u16_u8(paired)))
        }
    }
}

impl Simd for Neon {
    type Vector = uint8x16_t;
    type Table = uint8x16x2_t;
    const LANES: usize = 16;

    register_methods! {
        fn splat(byte: u8) -> uint8x16_t { vdupq_n_u8(byte) }
        fn and(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vandq_u8(a, b) }
        fn or(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vorrq_u8(a, b) }
        fn xor(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { veorq_u8(a, b) }
        fn select(mask: uint8x16_t, ones: uint8x16_t, zeros: uint8x16_t) -> uint8x16_t {
            vbslq_u8(mask, ones, zeros)
        }
        fn add_saturating(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vqaddq_u8(a, b) }
        fn shift_up(vector: uint8x16_t, bits: u8) -> uint8x16_t {
            vshlq_u8(vector, vdupq_n_s8(bits as i8))
        }
        fn shift_down(vector: uint8x16_t, bits: u8) -> uint8x16_t {
            vshlq_u8(vector, vdupq_n_s8(-(bits as i8)))
        }
        fn lookup(table: uint8x16x2_t, indices: uint8x16_t) -> uint8x16_t {
            vqtbl2q_u8(table, vandq_u8(indices, vdupq_n_u8(31)))
        }
        fn all_ones(vector: uint8x16_t) -> bool {
            vminvq_u32(vreinterpretq_u32_u8(vector)) == u32::MAX
        }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> uint8x16_t {
        // SAFETY: `self` proves NEON, and the slicing checks that 16 bytes are readable.
        unsafe { vld1q_u8(bytes[..16].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, vector: uint8x16_t, bytes: &mut [u8]) {
        // SAFETY: `self` proves NEON, and the slicing checks that 16 bytes are writable.
        unsafe { vst1q_u8(bytes[..16].as_mut_ptr(), vector) }
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 32]) -> uint8x16x2_t {
        uint8x16x2_t(self.load(entries), self.load(&entries[16..]))
    }

    #[inline(always)]
    fn lookup_small(self, entries: &[u8; 16], indices: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe { vqtbl1q_u8(self.load(entries), indices) }
    }

    #[inline(always)]
    fn equal(self, vector: uint8x16_t, byte: u8) -> u64 {
        // SAFETY: `self` proves NEON.
        self.mask(unsafe { vceqq_u8(vector, vdupq_n_u8(byte)) })
    }

    #[inline(always)]
    fn within(self, vector: uint8x16_t, low: u8, high: u8) -> u64 {
        // SAFETY: `self` proves NEON.
        self.mask(unsafe { vcleq_u8(vsubq_u8(vector, vdupq_n_u8(low)), vdupq_n_u8(high - low)) })
    }

    #[inline(always)]
    fn pack_codes(self, codes: uint8x16_t, packed: &mut [u8]) {
        // SAFETY: `self` proves NEON.
        let word = unsafe {
            let lanes = vreinterpretq_u32_u8(codes);
            let pairs = vsraq_n_u32::<6>(lanes, lanes);
            let quads = vmovn_u32(vsraq_n_u32::<12>(pairs, pairs));
            vget_lane_u32::<0>(vreinterpret_u32_u8(vmovn_u16(vcombine_u16(quads, quads))))
        };
        packed[..4].copy_from_slice(&word.to_le_bytes());
    }
}
