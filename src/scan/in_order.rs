//! State that the chunks of an input visit one after another.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::lock;

/// The wait is usually a few microseconds, far less than it takes to wake a sleeping thread.
const SPINS: u32 = 2000;

pub struct InOrder<T> {
    current: AtomicU64,
    /// The state, and how many threads sleep until their turn.
    state: Mutex<(T, usize)>,
    passed: Condvar,
}

/// Passes the turn on when dropped.
pub struct Turn<'a, T> {
    turns: &'a InOrder<T>,
    guard: MutexGuard<'a, (T, usize)>,
}

impl<T> InOrder<T> {
    pub fn new(state: T) -> Self {
        Self { current: 0.into(), state: Mutex::new((state, 0)), passed: Condvar::new() }
    }

    /// Waits until every earlier chunk has had its turn, or until `is_stopped` is set.
    pub fn take(&self, chunk: u64, is_stopped: &AtomicBool) -> Option<Turn<'_, T>> {
        let is_due = || self.current.load(Ordering::Acquire) == chunk;
        for _ in (0..SPINS).take_while(|_| !is_due()) {
            std::hint::spin_loop();
        }
        let mut guard = lock(&self.state);
        while !is_due() {
            if is_stopped.load(Ordering::Relaxed) {
                return None;
            }
            guard.1 += 1;
            let woken = self.passed.wait_timeout(guard, Duration::from_millis(50));
            guard = woken.unwrap_or_else(PoisonError::into_inner).0;
            guard.1 -= 1;
        }
        Some(Turn { turns: self, guard })
    }
}

impl<T> Drop for Turn<'_, T> {
    fn drop(&mut self) {
        self.turns.current.fetch_add(1, Ordering::Release);
        if self.guard.1 > 0 {
            self.turns.passed.notify_all();
        }
    }
}

impl<T> Deref for Turn<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.guard.0
    }
}

impl<T> DerefMut for Turn<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.guard.0
    }
}
