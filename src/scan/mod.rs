//! The ordered, bounded pipeline that every mode runs on.
//!
//! An *input* is cut into *chunks* of bytes. A thread takes a chunk as a *job* and does all the
//! work on it: parses it into a *window* of letters, searches that for *matches*, and tells those
//! that the options keep, the *hits*, to a *sink*, which makes a *batch* of them. A *collector*
//! takes the batches. Only three short steps happen in input order: framing, thinning (if any)
//! and collecting.

mod allowed;
pub mod census;
mod chunk_size;
mod circular;
pub mod composition;
mod emitter;
mod found;
mod in_order;
mod jobs;
pub mod listing;
mod locus;
pub mod mates;
mod narrow;
mod open_input;
mod ordered;
mod ranges;
pub mod regions;
mod settings;
mod settle;
mod sink;
mod text;
mod thin;
mod unique;
mod window;
mod worker;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use self::chunk_size::ChunkSize;
pub use self::found::{RawHit, Record, Site, Stretch};
use self::jobs::Jobs;
use self::ordered::Ordered;
pub use self::ordered::Totals;
use self::regions::Regions;
pub use self::settings::{CHUNK_SIZE, Settings, thread_count, thread_pool};
pub use self::sink::{Collector, Needs, Sink};
pub use self::text::Text;
use self::worker::Worker;
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::input::{Framing, Input, ParseOptions};
use crate::options::Within;
use crate::search::{Goal, Matcher};

/// One scan that is about to begin.
pub struct Scan<'a> {
    pub matcher: &'a Matcher,
    pub settings: &'a Settings,
}

/// What the threads of one scan share.
struct Run<'a, S: Sink> {
    matcher: &'a Matcher,
    settings: &'a Settings,
    sink: &'a S,
    framing: Framing,
    chunk_size: ChunkSize,
    goal: Goal,
    ordered: Ordered<'a, S::Batch>,
    /// For each record of the regions file, whether an input has had it.
    seen_regions: Vec<AtomicBool>,
}

/// A panic is passed on by the thread pool, so a lock that it poisoned need not raise another.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Scan<'_> {
    /// Scans `inputs` in order.
    pub fn run<S: Sink>(
        self,
        inputs: Vec<Input>,
        sink: &S,
        collector: &mut dyn Collector<S::Batch>,
    ) -> Result<Totals> {
        let Self { matcher, settings } = self;
        let threads = self.useful_threads(&inputs);
        let region_records = settings.regions.as_deref().map_or(0, Regions::record_count);
        let framing = self.framing(sink.needs());
        let is_any_enough = sink.ignores_hits() && !settings.is_unique();
        let run = Run {
            matcher,
            settings,
            sink,
            framing,
            chunk_size: ChunkSize::new(settings.chunk_size, framing.behind + framing.ahead),
            goal: if is_any_enough { Goal::Any } else { settings.goal() },
            ordered: Ordered::new(collector, threads),
            seen_regions: (0..region_records).map(|_| false.into()).collect(),
        };
        let jobs = Jobs::new(inputs, threads);
        // A short input is done before a thread could start.
        let mut own = Worker::new(&run);
        let goes_on = own.do_first_job(&jobs) && !jobs.is_over();
        if goes_on && threads == 1 {
            own.work(&jobs, 0);
        } else if goes_on {
            drop(own);
            thread_pool(threads)?.broadcast(|thread| Worker::new(&run).work(&jobs, thread.index()));
        }

        let is_seen = |record: usize| run.seen_regions[record].load(Relaxed);
        let unused = settings.regions.as_ref().and_then(|regions| regions.describe_unused(is_seen));
        let has_read_all = !run.ordered.is_stopped.load(Relaxed);
        let totals = run.ordered.finish()?;
        if has_read_all && let Some(warning) = unused {
            collector.warn(warning);
        }
        Ok(totals)
    }

    fn framing(&self, needs: Needs) -> Framing {
        let Self { matcher, settings } = self;
        let keeps_records = needs == Needs::WholeRecords;
        let mut whole = circular::longest_held(settings, matcher);
        if keeps_records {
            whole = usize::MAX;
        } else if settings.thins() || matcher.has_regexes() {
            // A short record is not worth a turn, nor the search for a place to cut it.
            whole = whole.max(settings.chunk_size / 8);
        }
        Framing {
            options: ParseOptions {
                is_literal: settings.alphabet == Alphabet::Text,
                keeps_records,
                level: settings.level,
            },
            alphabet: settings.alphabet,
            behind: matcher.behind + settings.flank,
            // A window must see the end of a record before it owns the starts counted from there.
            ahead: matcher.ahead
                + settings.flank
                + settings.within.map_or(0, Within::depth) as usize,
            whole,
        }
    }

    /// A few small files cannot keep many threads busy, and each takes time to start.
    fn useful_threads(&self, inputs: &[Input]) -> usize {
        let bytes_per_thread = (self.settings.chunk_size as u64 / 16).max(1);
        let shares = inputs.iter().map(|input| Some(1 + input.size? / bytes_per_thread));
        let most = shares.sum::<Option<u64>>().unwrap_or(u64::MAX).max(1);
        most.min(self.settings.threads as u64) as usize
    }
}
