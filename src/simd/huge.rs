//! Large tables on huge pages. A table that is read at random otherwise misses the TLB on nearly
//! every lookup.

use std::ops::{Deref, DerefMut};

const HUGE_PAGE: usize = 2 << 20;

/// A slice that begins on a huge page if it is large enough to gain from one.
pub struct HugeSlice<T> {
    storage: Vec<T>,
    /// The items before the slice, which align it.
    skipped: usize,
}

impl<T: Copy> HugeSlice<T> {
    pub fn filled(value: T, length: usize) -> Self {
        let item = size_of::<T>().max(1);
        if length * item < HUGE_PAGE / 2 {
            return Self { storage: vec![value; length], skipped: 0 };
        }
        let bytes = (length * item).next_multiple_of(HUGE_PAGE);
        let mut storage: Vec<T> = Vec::with_capacity((bytes + HUGE_PAGE) / item + 1);
        let skipped = (storage.as_ptr().addr().wrapping_neg() % HUGE_PAGE).div_ceil(item);
        advise_huge_pages(&mut storage, bytes);
        storage.resize(skipped + length, value);
        Self { storage, skipped }
    }
}

/// Asks for huge pages for `bytes` of a vector's capacity, from its first huge page on.
#[cfg(target_os = "linux")]
fn advise_huge_pages<T>(storage: &mut Vec<T>, bytes: usize) {
    let lead_in = storage.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    assert!(lead_in + bytes <= storage.capacity() * size_of::<T>());
    let start = storage.as_mut_ptr().wrapping_byte_add(lead_in).cast();
    // SAFETY: the range lies within the vector's allocation, and this advice changes no contents.
    // A kernel that refuses it only leaves the table slower.
    let _ = unsafe { rustix::mm::madvise(start, bytes, rustix::mm::Advice::LinuxHugepage) };
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages<T>(_: &mut Vec<T>, _: usize) {}

impl<T> Deref for HugeSlice<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.storage[self.skipped..]
    }
}

impl<T> DerefMut for HugeSlice<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.skipped..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_and_large_slices_have_their_length_and_value() {
        for length in [0, 5, HUGE_PAGE / 4, HUGE_PAGE / 4 + 1] {
            let mut slice = HugeSlice::filled(7u32, length);
            slice.iter_mut().for_each(|item| *item += 1);
            assert_eq!(*slice, vec![8; length]);
            assert!(length < 6 || slice.as_ptr().addr() % HUGE_PAGE == 0);
        }
    }
}
