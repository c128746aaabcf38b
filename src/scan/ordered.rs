//! Puts the threads' results back in input order, holding a bounded amount.
//!
//! There is no writer thread: whoever hands in the result that is due writes it, and any that
//! were waiting for it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

use super::{Collector, lock};
use crate::error::{Error, Result};

/// The bytes and results that may wait, for each thread.
const BYTES_PER_THREAD: usize = 5 << 20;
const JOBS_PER_THREAD: u64 = 64;

/// What a waiting outcome takes besides its batch.
const OUTCOME_BYTES: usize = 512;

/// A job's place in the output.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub input: usize,
    pub chunk: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub hits: u64,
    pub records: u64,
    pub letters: u64,
    /// The records that keep no hit because two motifs tie.
    pub ambiguous: u64,
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, more: Self) {
        self.hits += more.hits;
        self.records += more.records;
        self.letters += more.letters;
        self.ambiguous += more.ambiguous;
    }
}

/// Some or all of the result of one job: a batch, and what else happened on the way.
#[derive(Default)]
pub struct Outcome<Batch> {
    pub batch: Batch,
    pub weight: usize,
    pub warnings: Vec<String>,
    pub totals: Totals,
    pub fault: Option<Error>,
    pub ends_job: bool,
    pub ends_input: bool,
}

/// The run has ended early, and the reason is recorded elsewhere.
pub struct Stopped;

pub struct Ordered<'a, Batch> {
    queue: Mutex<Queue<Batch>>,
    has_room: Condvar,
    collector: Mutex<&'a mut dyn Collector<Batch>>,
    threads: usize,
    /// The bytes that wait. It changes only under the queue's lock.
    weight: AtomicUsize,
    pub is_stopped: AtomicBool,
}

#[derive(Default)]
struct Queue<Batch> {
    due: Place,
    /// By job, then by order of arrival.
    waiting: BTreeMap<(Place, u64), Outcome<Batch>>,
    arrivals: u64,
    is_draining: bool,
    sleepers: usize,
    spare: Vec<Batch>,
    totals: Totals,
    error: Option<Error>,
}

impl<'a, Batch: Default> Ordered<'a, Batch> {
    pub fn new(collector: &'a mut dyn Collector<Batch>, threads: usize) -> Self {
        let queue = Mutex::default();
        let collector = Mutex::new(collector);
        Self {
            queue,
            has_room: Condvar::new(),
            collector,
            threads,
            weight: 0.into(),
            is_stopped: false.into(),
        }
    }

    /// Hands in `outcome`, waiting while too much is held, and leaves an empty one in its place.
    pub fn submit(
        &self,
        job: Place,
        outcome: &mut Outcome<Batch>,
    ) -> std::result::Result<(), Stopped> {
        let mut queue = lock(&self.queue);
        while !self.is_stopped.load(Relaxed)
            && (job != queue.due || queue.is_draining)
            && (self.weight.load(Relaxed) > BYTES_PER_THREAD * self.threads
                || job.input == queue.due.input
                    && job.chunk > queue.due.chunk + JOBS_PER_THREAD * self.threads as u64)
        {
            queue.sleepers += 1;
            queue = self.has_room.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.sleepers -= 1;
        }
        self.weight.fetch_add(outcome.weight + OUTCOME_BYTES, Relaxed);
        let is_of_due_input = job.input == queue.due.input;
        queue.arrivals += 1;
        let key = (job, queue.arrivals);
        queue.waiting.insert(key, std::mem::take(outcome));

        while !queue.is_draining && !self.is_stopped.load(Relaxed) {
            let due = queue.due;
            let Some(entry) = queue.waiting.first_entry().filter(|entry| entry.key().0 == due)
            else {
                break;
            };
            let mut next = entry.remove();
            queue.is_draining = true;
            drop(queue);
            let written = self.deliver(&mut next);
            queue = lock(&self.queue);
            queue.is_draining = false;
            self.weight.fetch_sub(next.weight + OUTCOME_BYTES, Relaxed);
            queue.due.chunk += u64::from(next.ends_job);
            if next.ends_input {
                queue.due = Place { input: due.input + 1, chunk: 0 };
            }
            queue.totals += next.totals;
            // Parts keep their capacity, so only a few are kept.
            if queue.spare.len() < 2 * self.threads && next.weight < BYTES_PER_THREAD {
                queue.spare.push(next.batch);
            }
            if !matches!(written, Ok(ControlFlow::Continue(()))) {
                queue.error = written.err();
                self.is_stopped.store(true, Relaxed);
            }
            if queue.sleepers > 0 {
                self.has_room.notify_all();
            }
        }
        // A spare has more room than its weight shows, so it must not wait long.
        if is_of_due_input {
            outcome.batch = queue.spare.pop().unwrap_or_default();
        }
        if self.is_stopped.load(Relaxed) { Err(Stopped) } else { Ok(()) }
    }

    fn deliver(&self, outcome: &mut Outcome<Batch>) -> Result<ControlFlow<()>> {
        let mut collector = lock(&self.collector);
        outcome.warnings.drain(..).for_each(|warning| collector.warn(warning));
        if collector.collect(&mut outcome.batch)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }

        outcome.fault.take().map_or(Ok(ControlFlow::Continue(())), Err)
    }

    /// Whether all the jobs before `place` have been written out without a fault.
    pub fn is_due(&self, place: Place) -> bool {
        let queue = lock(&self.queue);
        queue.due == place && !self.is_stopped.load(Relaxed)
    }

    /// Whether the output of later inputs may still grow.
    pub fn has_room_ahead(&self) -> bool {
        self.weight.load(Relaxed) < BYTES_PER_THREAD * self.threads * 3 / 4
    }

    pub fn flush(&self) -> Result<()> {
        lock(&self.collector).flush()
    }

    /// Ends the run, waking any thread that waits.
    pub fn stop(&self) {
        let _queue = lock(&self.queue);
        self.is_stopped.store(true, Relaxed);
        self.has_room.notify_all();
    }

    pub fn finish(self) -> Result<Totals> {
        let queue = self.queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        queue.error.map_or(Ok(queue.totals), Err)
    }
}
