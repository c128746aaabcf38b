//! The ordered, bounded pipeline that every mode runs on.
//!
//! Each thread takes a chunk and does all the work on it: read, parse, search, format. Only three
//! short steps happen in input order: framing, thinning (if any) and writing.

mod circular;
pub mod composition;
mod found;
mod in_order;
mod jobs;
mod ordered;
pub mod regions;
mod thin;
mod window;
mod worker;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use self::found::{HeldHit, RawHit, Record, Site};
use self::jobs::Jobs;
use self::ordered::Ordered;
use self::regions::Regions;
use self::worker::Worker;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::input::{Framing, Input, ParseOptions};
use crate::options::Select;
use crate::search::Matcher;
use crate::simd::Level;

/// With its letters, a chunk stays in a core's L2 cache.
pub const CHUNK_SIZE: usize = 256 << 10;

/// More would only take memory.
const MOST_THREADS: usize = 1024;

/// The options that the pipeline applies around any matcher.
pub struct Settings {
    pub alphabet: Alphabet,
    pub level: Level,
    pub threads: usize,
    pub chunk_size: usize,
    pub skip_masked: bool,
    pub circular: bool,
    pub regions: Option<Regions>,
    pub no_overlap: bool,
    pub select: Option<Select>,
    /// Whether the best hit has the highest value, as with matrices, or the lowest.
    pub is_scored: bool,
    pub flank: usize,
}

impl Settings {
    /// Settings with no option in force.
    pub fn new(alphabet: Alphabet, level: Level, threads: usize) -> Self {
        Self {
            alphabet,
            level,
            threads: thread_count(threads),
            chunk_size: CHUNK_SIZE,
            skip_masked: false,
            circular: false,
            regions: None,
            no_overlap: false,
            select: None,
            is_scored: false,
            flank: 0,
        }
    }
}

/// The half of an output that runs on every thread, turning hits into batches.
pub trait Sink: Sync {
    type Batch: Default + Send;

    /// The bytes that `batch` holds.
    fn weight(batch: &Self::Batch) -> usize;

    fn hit(&self, batch: &mut Self::Batch, row: &RawHit);

    /// How much [`Self::record`] wants to know.
    fn needs(&self) -> Needs {
        Needs::Hits
    }

    /// Follows the last hit of each record.
    fn record(&self, _batch: &mut Self::Batch, _record: &Record) {}

    /// Sees each letter of the input once, with separators between records.
    fn letters(&self, _batch: &mut Self::Batch, _letters: &[u8]) {}
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    Hits,
    /// Names and lengths.
    RecordEnds,
    /// Headers, letters and qualities too, at the cost of holding each record.
    WholeRecords,
}

/// The half of an output that takes the batches in input order.
pub trait Collector<Batch>: Send {
    /// Uses `batch` up, leaving it empty.
    fn collect(&mut self, batch: &mut Batch) -> Result<()>;

    /// Passes on whatever it has buffered, as no more may come for a while.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    fn warn(&mut self, warning: String);
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub hits: u64,
    pub records: u64,
    pub letters: u64,
}

/// What the threads of one run share.
struct Run<'a, S: Sink> {
    matcher: &'a Matcher,
    settings: &'a Settings,
    sink: &'a S,
    framing: Framing,
    bytes_read: Arc<AtomicU64>,
    ordered: Ordered<'a, S::Batch>,
    /// For each record of the regions file, whether an input has had it.
    seen_regions: Vec<AtomicBool>,
}

/// A panic is passed on by the thread pool, so a lock that it poisoned need not raise another.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads to use when asked for `threads`; zero is the cores that the process may use.
pub fn thread_count(threads: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    if threads == 0 { cores() } else { threads.min(MOST_THREADS) }
}

/// A pool of our own, as its threads wait for one another and must not starve the caller's.
pub fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::usage(format!("cannot start {threads} threads: {error}")))
}

/// Scans `inputs` in order, adding to `bytes_read` as it goes.
pub fn run<S: Sink>(
    matcher: &Matcher,
    settings: &Settings,
    inputs: Vec<Input>,
    (sink, collector): (&S, &mut dyn Collector<S::Batch>),
    bytes_read: Arc<AtomicU64>,
) -> Result<Totals> {
    let keeps_records = sink.needs() == Needs::WholeRecords;
    let framing = Framing {
        options: ParseOptions {
            is_literal: settings.alphabet == Alphabet::Text,
            keeps_records,
            level: settings.level,
        },
        alphabet: settings.alphabet,
        behind: matcher.behind + settings.flank,
        ahead: matcher.ahead + settings.flank,
        whole: match keeps_records || matcher.needs_whole_records() {
            true => usize::MAX,
            false => circular::longest_held(settings, matcher),
        },
    };
    // A few small files cannot keep many threads busy, and each takes time to start.
    let chunks =
        inputs.iter().map(|input| Some(1 + input.size? / (settings.chunk_size as u64 / 16).max(1)));
    let threads = chunks
        .sum::<Option<u64>>()
        .map_or(settings.threads, |most| settings.threads.min(most as usize));
    let pool = thread_pool(threads.max(1))?;

    let ordered = Ordered::new(collector, threads);
    let run = Run {
        matcher,
        settings,
        sink,
        framing,
        bytes_read,
        ordered,
        seen_regions: (0..settings.regions.as_ref().map_or(0, Regions::record_count))
            .map(|_| false.into())
            .collect(),
    };
    let jobs = Jobs::new(inputs, threads);
    pool.broadcast(|_| Worker::new(&run).work(&jobs));

    let is_seen = |record: usize| run.seen_regions[record].load(Relaxed);
    let unused = settings.regions.as_ref().and_then(|regions| regions.describe_unused(is_seen));
    let totals = run.ordered.finish()?;
    unused.into_iter().for_each(|warning| collector.warn(warning));
    Ok(totals)
}
