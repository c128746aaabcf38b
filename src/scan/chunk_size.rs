//! Sizes chunks by what they yield.
//!
//! A thread whose job yields more than may be held must wait until that job is due. With dense
//! hits, full chunks would leave all threads but one waiting.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The bytes of matches and output that a chunk should yield at most.
const YIELD: usize = 1 << 20;
const FIRST: usize = 16 << 10;
const SMALLEST: usize = 4 << 10;

pub struct ChunkSize {
    current: AtomicUsize,
    smallest: usize,
    largest: usize,
}

impl ChunkSize {
    /// Each window repeats `context` letters, which must stay a small part of it.
    pub fn new(largest: usize, context: usize) -> Self {
        let smallest = SMALLEST.max(8 * context).next_power_of_two().min(largest);
        Self { current: FIRST.clamp(smallest, largest).into(), smallest, largest }
    }

    pub fn get(&self) -> usize {
        self.current.load(Relaxed)
    }

    /// Learns that a chunk of `size` bytes has yielded `yielded`.
    pub fn observe(&self, size: usize, yielded: usize) {
        if size < self.smallest {
            return;
        }
        let fitting = (size.saturating_mul(YIELD) / yielded.max(1)).clamp(1, 2 * self.get());
        let next = (1 << fitting.ilog2()).clamp(self.smallest, self.largest);
        if next != self.get() {
            self.current.store(next, Relaxed);
        }
    }
}
