//! A small vector abstraction and CPU dispatch: the only home of `unsafe`.
//!
//! A [`Kernel`] is safe code written once against [`Simd`]. [`Level::run`] compiles it for each
//! instruction set and calls the copy that this CPU supports.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub mod huge;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result};

/// The widest vector of any level, in bytes.
pub const MAX_LANES: usize = 64;

/// `length` bytes of `buffer` that begin on a cache line.
pub fn aligned(buffer: &mut Vec<u8>, length: usize) -> &mut [u8] {
    if buffer.len() < length + MAX_LANES {
        buffer.resize(length + MAX_LANES, 0);
    }
    let skipped = buffer.as_ptr().addr().wrapping_neg() % MAX_LANES;
    &mut buffer[skipped..skipped + length]
}

/// Starts loading `item` into the cache, without waiting for it.
#[inline(always)]
pub fn prefetch<T>(item: &T) {
    let address = std::ptr::from_ref(item);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch has no effect but on speed.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: the instruction is in the base set, and has no effect but on speed.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// Operations on a vector of bytes. A value of the type proves that the CPU has them.
///
/// Loads and stores touch the first `LANES` bytes of a slice and panic on a shorter one. Masks
/// have bit `i` set for lane `i`.
pub trait Simd: Copy {
    type Vector: Copy;
    type Table: Copy;
    const LANES: usize;

    fn splat(self, byte: u8) -> Self::Vector;
    fn load(self, bytes: &[u8]) -> Self::Vector;
    fn store(self, vector: Self::Vector, bytes: &mut [u8]);
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add_saturating(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Bits that enter a byte are unspecified: they may come from its neighbour.
    fn shift_up(self, vector: Self::Vector, bits: u8) -> Self::Vector;
    /// Bits that enter a byte are unspecified: they may come from its neighbour.
    fn shift_down(self, vector: Self::Vector, bits: u8) -> Self::Vector;
    fn table(self, entries: &[u8; 32]) -> Self::Table;
    /// Looks each byte up by its low five bits, which tell letters apart and ignore case.
    fn lookup(self, table: Self::Table, indices: Self::Vector) -> Self::Vector;
    /// Looks up indices that are all below 16.
    fn lookup_small(self, entries: &[u8; 16], indices: Self::Vector) -> Self::Vector;
    fn equal(self, vector: Self::Vector, byte: u8) -> u64;
    /// The lanes in `low..=high`; both bounds are ASCII.
    fn within(self, vector: Self::Vector, low: u8, high: u8) -> u64;
    /// Packs lanes that are all below 4 into `LANES / 4` bytes, the first lane lowest.
    fn pack_codes(self, codes: Self::Vector, packed: &mut [u8]);

    /// The mask with every lane set.
    #[inline(always)]
    fn all_lanes(self) -> u64 {
        u64::MAX >> (64 - Self::LANES)
    }

    #[inline(always)]
    fn all_ones(self, vector: Self::Vector) -> bool {
        self.equal(vector, 0xFF) == self.all_lanes()
    }

    /// Takes bits from `ones` where `mask` is set and from `zeros` elsewhere.
    #[inline(always)]
    fn select(self, mask: Self::Vector, ones: Self::Vector, zeros: Self::Vector) -> Self::Vector {
        self.xor(self.and(self.xor(ones, zeros), mask), zeros)
    }

    /// Copies the first 64 bytes of `source` without those in `dropped`. The rest of `target` is
    /// scratch space.
    #[inline(always)]
    fn squeeze(self, source: &[u8; 192], mut dropped: u64, target: &mut [u8; 192]) {
        target[..64].copy_from_slice(&source[..64]);
        let mut gap = 0;
        // The first round is harmless with nothing to drop, and saves a branch on wrapped lines.
        loop {
            let at = dropped.trailing_zeros() as usize;
            target[at - gap..][..64].copy_from_slice(&source[at + 1..][..64]);
            dropped &= dropped.wrapping_sub(1);
            gap += 1;
            if dropped == 0 {
                break;
            }
        }
    }
}

/// Code that runs on any [`Simd`]. `run` and all it calls must be `#[inline(always)]`, so that
/// they are compiled with the level's instructions.
pub trait Kernel {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(neon::Neon),
}

impl Level {
    /// Every level of this CPU, narrowest first.
    pub fn available() -> Vec<Self> {
        let levels = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            neon::Neon::detect().map(Self::Neon),
        ];
        levels.into_iter().flatten().collect()
    }

    /// The widest level that `MOTIFSCAN_SIMD` allows.
    pub fn from_environment() -> Result<Self> {
        let cap = std::env::var_os("MOTIFSCAN_SIMD").unwrap_or_default();
        let widest = match cap.to_string_lossy().to_ascii_lowercase().as_str() {
            "portable" => 8,
            "neon" => 16,
            "avx2" => 32,
            "avx512" | "" => 64,
            other => {
                return Err(Error::usage(format!(
                    "MOTIFSCAN_SIMD is {other:?}; set it to portable, avx2, avx512 or neon"
                )));
            }
        };
        let allowed = Self::available().into_iter().rfind(|level| level.lanes() <= widest);
        Ok(allowed.unwrap_or(Self::Portable))
    }

    pub fn lanes(self) -> usize {
        struct Lanes;
        impl Kernel for Lanes {
            type Output = usize;
            fn run<S: Simd>(self, _: S) -> usize {
                S::LANES
            }
        }
        self.run(Lanes)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(_) => "neon",
        }
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => portable::run(kernel),
            // SAFETY: the token is only made after its features are detected.
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(token) => unsafe { avx2::run(token, kernel) },
            // SAFETY: the token is only made after its features are detected.
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => unsafe { avx512::run(token, kernel) },
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(token) => kernel.run(token),
        }
    }
}

/// Defines [`Simd`] methods whose bodies are intrinsics that touch no memory.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
macro_rules! register_methods {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $kind),*) -> $output {
            // SAFETY: `self` proves that the CPU has the instructions, which is all they require.
            unsafe { $body }
        }
    )*};
}
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
use register_methods;
