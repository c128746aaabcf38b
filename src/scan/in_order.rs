//! State that the chunks of an input visit one after another.

use std::collections::BTreeSet;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, Thread};
use std::time::Duration;

use super::lock;

/// The wait is usually a few microseconds, far less than it takes to wake a sleeping thread.
const SPINS: u32 = 2000;

pub struct InOrder<T> {
    current: AtomicU64,
    line: Mutex<Line>,
    state: Mutex<T>,
}

/// The later chunks that have been heard from.
#[derive(Default)]
struct Line {
    /// Only the next is woken; on a crowded machine, waking all would starve it.
    sleeping: Vec<(u64, Thread)>,
    skipped: BTreeSet<u64>,
}

/// Passes the turn on when dropped.
pub struct Turn<'a, T> {
    order: &'a InOrder<T>,
    state: MutexGuard<'a, T>,
}

impl<T> InOrder<T> {
    pub fn new(state: T) -> Self {
        Self { current: 0.into(), line: Mutex::default(), state: Mutex::new(state) }
    }

    /// Waits until every earlier chunk has had its turn, or until `is_stopped` is set.
    pub fn take(&self, chunk: u64, is_stopped: &AtomicBool) -> Option<Turn<'_, T>> {
        let is_due = || self.current.load(Ordering::Acquire) == chunk;
        for _ in (0..SPINS).take_while(|_| !is_due()) {
            std::hint::spin_loop();
        }
        if !is_due() {
            lock(&self.line).sleeping.push((chunk, thread::current()));
        }
        while !is_due() {
            if is_stopped.load(Ordering::Relaxed) {
                return None;
            }
            thread::park_timeout(Duration::from_millis(50));
        }
        Some(Turn { order: self, state: lock(&self.state) })
    }

    /// Gives up the turn of `chunk`, now or when it comes, without waiting.
    pub fn skip(&self, chunk: u64) {
        let mut line = lock(&self.line);
        let mut current = self.current.load(Ordering::Relaxed);
        if current != chunk {
            line.skipped.insert(chunk);
            return;
        }
        current += 1;
        while line.skipped.remove(&current) {
            current += 1;
        }
        self.current.store(current, Ordering::Release);
        for (_, sleeper) in line.sleeping.extract_if(.., |(chunk, _)| *chunk <= current) {
            sleeper.unpark();
        }
    }
}

impl<T> Drop for Turn<'_, T> {
    fn drop(&mut self) {
        self.order.skip(self.order.current.load(Ordering::Relaxed));
    }
}

impl<T> Deref for Turn<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.state
    }
}

impl<T> DerefMut for Turn<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.state
    }
}
