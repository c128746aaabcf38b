//! Puts the threads' results back in input order, holding a bounded amount.
//!
//! There is no writer thread: whoever hands in the result that is due writes it, and any that
//! were waiting for it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

use super::{Collector, lock};
use crate::error::{Error, Result};

/// The bytes and results that may wait, for each thread.
const BYTES_PER_THREAD: usize = 5 << 20;
const OUTCOMES_PER_THREAD: usize = 64;

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub hits: u64,
    pub records: u64,
    pub letters: u64,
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
    /// Whether the output is to be flushed after it.
    pub flushes: bool,
}

/// The run has ended early, and the reason is recorded elsewhere.
pub struct Stopped;

pub struct Ordered<'a, Batch> {
    queue: Mutex<Queue<Batch>>,
    has_room: Condvar,
    collector: Mutex<&'a mut dyn Collector<Batch>>,
    threads: usize,
    written_jobs: AtomicU64,
    pub is_stopped: AtomicBool,
}

#[derive(Default)]
struct Queue<Batch> {
    due: u64,
    /// By job, then by order of arrival.
    waiting: BTreeMap<(u64, u64), Outcome<Batch>>,
    arrivals: u64,
    weight: usize,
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
            written_jobs: 0.into(),
            is_stopped: false.into(),
        }
    }

    /// Hands in `outcome`, waiting while too much is held, and leaves an empty one in its place.
    pub fn submit(
        &self,
        job: u64,
        outcome: &mut Outcome<Batch>,
    ) -> std::result::Result<(), Stopped> {
        let mut queue = lock(&self.queue);
        while !self.is_stopped.load(Relaxed)
            && (job != queue.due || queue.is_draining)
            && (queue.weight > BYTES_PER_THREAD * self.threads
                || queue.waiting.len() > OUTCOMES_PER_THREAD * self.threads)
        {
            queue.sleepers += 1;
            queue = self.has_room.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.sleepers -= 1;
        }
        queue.weight += outcome.weight;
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
            queue.weight -= next.weight;
            queue.due += u64::from(next.ends_job);
            queue.totals.hits += next.totals.hits;
            queue.totals.records += next.totals.records;
            queue.totals.letters += next.totals.letters;
            // Parts keep their capacity, so only a few are kept.
            if queue.spare.len() < 2 * self.threads && next.weight < BYTES_PER_THREAD {
                queue.spare.push(next.batch);
            }
            if let Ok(ControlFlow::Continue(())) = written {
                self.written_jobs.store(queue.due, Relaxed);
            } else {
                queue.error = written.err();
                self.is_stopped.store(true, Relaxed);
            }
            if queue.sleepers > 0 {
                self.has_room.notify_all();
            }
        }
        outcome.batch = queue.spare.pop().unwrap_or_default();
        if self.is_stopped.load(Relaxed) { Err(Stopped) } else { Ok(()) }
    }

    fn deliver(&self, outcome: &mut Outcome<Batch>) -> Result<ControlFlow<()>> {
        let mut collector = lock(&self.collector);
        outcome.warnings.drain(..).for_each(|warning| collector.warn(warning));
        if collector.collect(&mut outcome.batch)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        if outcome.flushes {
            collector.flush()?;
        }
        outcome.fault.take().map_or(Ok(ControlFlow::Continue(())), Err)
    }

    /// How many jobs have been written out without a fault.
    pub fn written_jobs(&self) -> u64 {
        self.written_jobs.load(Relaxed)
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
