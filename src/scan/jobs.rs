//! Hands out the chunks of the inputs, earliest first.
//!
//! Only one thread can read a pipe or inflate a stream. While there are enough such inputs, each
//! thread keeps to one of its own. Otherwise, whichever thread finds an input's queue low reads
//! until it is full, for the others to search. Later inputs are read only while little of their
//! output waits for the earlier.
//!
//! A read that may wait long is begun only once all earlier jobs are written out, so that neither
//! their rows nor their errors wait for it.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::open_input::OpenInput;
use super::ordered::Place;
use super::{Run, Sink, lock, locus};
use crate::error::Result;
use crate::input::{Chunk, Concerns, Framer, Input, Pace, Reader, converter, stem_of};

/// Waking a thread costs the reader a tenth of what inflating a chunk does, so it waits for a few.
const WORTH_WAKING: usize = 4;

/// Those few may be long in coming, from a reader that cannot say when it has stalled.
const LONGEST_SLEEP: Duration = Duration::from_millis(200);

/// The memory for each thread that the decoders of the open inputs may take together.
const DECODER_BYTES: u64 = 16 << 20;

pub struct Job {
    pub place: Place,
    pub work: Result<(Arc<OpenInput>, Chunk)>,
}

pub struct Jobs<'a> {
    state: Mutex<State<'a>>,
    has_changed: Condvar,
    threads: usize,
    buffers: Mutex<Vec<Vec<u8>>>,
}

struct State<'a> {
    unopened: VecDeque<Input<'a>>,
    opened: usize,
    /// The open inputs that have jobs left to give, in order.
    lanes: Vec<Lane<'a>>,
    sleepers: usize,
    is_finished: bool,
}

struct Lane<'a> {
    number: usize,
    /// Gone while a thread opens or reads the input, and after its last chunk.
    feed: Option<Feed<'a>>,
    is_read: bool,
    ready: VecDeque<Job>,
    /// The thread that keeps to this input.
    keeper: Option<usize>,
    is_pipe: bool,
    decoder_bytes: u64,
}

struct Feed<'a> {
    input: Arc<OpenInput>,
    reader: Reader<'a>,
    chunks: u64,
    is_stalled: bool,
}

enum Task {
    Take {
        lane: usize,
    },
    /// Until this many of its jobs are ready.
    Read {
        lane: usize,
        queue: usize,
    },
    Open,
    Wait,
}

impl Feed<'_> {
    fn next_place(&self) -> Place {
        Place { input: self.input.number, chunk: self.chunks }
    }

    /// The next job, and whether it is the last.
    fn read<S: Sink>(&mut self, run: &Run<S>, spare: impl FnOnce() -> Vec<u8>) -> (Job, bool) {
        let place = self.next_place();
        if self.is_stalled
            && let Err(error) = run.ordered.flush()
        {
            return (Job { place, work: Err(error) }, true);
        }
        let chunk = self.reader.next(run.chunk_size.get(), spare);
        let is_last = chunk.is_last;
        self.chunks += 1;
        self.is_stalled = chunk.is_stalled;
        (Job { place, work: Ok((Arc::clone(&self.input), chunk)) }, is_last)
    }
}

impl<'a> State<'a> {
    fn lane(&mut self, number: usize) -> &mut Lane<'a> {
        let index = self.lanes.partition_point(|lane| lane.number < number);
        &mut self.lanes[index]
    }
}

impl<'a> Jobs<'a> {
    pub fn new(inputs: Vec<Input<'a>>, threads: usize) -> Self {
        let state = State {
            unopened: inputs.into(),
            opened: 0,
            lanes: Vec::new(),
            sleepers: 0,
            is_finished: false,
        };
        Self {
            state: Mutex::new(state),
            has_changed: Condvar::new(),
            threads,
            buffers: Mutex::default(),
        }
    }

    pub fn recycle(&self, buffer: Vec<u8>) {
        lock(&self.buffers).push(buffer);
    }

    /// The next job for `thread`.
    pub fn next<S: Sink>(&self, run: &Run<S>, thread: usize) -> Option<Job> {
        let mut state = lock(&self.state);
        loop {
            state.lanes.retain(|lane| !(lane.is_read && lane.ready.is_empty()));
            let is_over = state.lanes.is_empty() && state.unopened.is_empty();
            if is_over || state.is_finished || run.ordered.is_stopped.load(Relaxed) {
                return None;
            }
            state
                .lanes
                .iter_mut()
                .for_each(|lane| _ = lane.keeper.take_if(|keeper| *keeper == thread));
            let number = match self.choose(&state, run) {
                Task::Take { lane } => lane,
                Task::Read { lane, queue } => {
                    state.lane(lane).keeper = Some(thread);
                    state = self.read(state, run, lane, queue);
                    lane
                }
                Task::Open => {
                    state = self.open(state, run);
                    continue;
                }
                Task::Wait => {
                    state.sleepers += 1;
                    let woken = self.has_changed.wait_timeout(state, LONGEST_SLEEP);
                    state = woken.unwrap_or_else(PoisonError::into_inner).0;
                    state.sleepers -= 1;
                    continue;
                }
            };
            if let Some(job) = state.lane(number).ready.pop_front() {
                // The job that this thread has just finished may have made room for others.
                if state.sleepers > 0 {
                    self.has_changed.notify_one();
                }
                return Some(job);
            }
        }
    }

    fn choose<S: Sink>(&self, state: &State, run: &Run<S>) -> Task {
        let has_room = run.ordered.has_room_ahead();
        let may_open = state.unopened.front().is_some_and(|next| {
            if next.size.is_none() {
                return state.lanes.is_empty()
                    && run.ordered.is_due(Place { input: state.opened, chunk: 0 });
            }
            let decoder_bytes: u64 = state.lanes.iter().map(|lane| lane.decoder_bytes).sum();
            let fits = decoder_bytes + next.decoder_bytes <= DECODER_BYTES * self.threads as u64;
            let is_after_pipe = state.lanes.iter().any(|lane| lane.is_pipe);
            state.lanes.is_empty()
                || (has_room && fits && !is_after_pipe && state.lanes.len() < self.threads)
        });
        let inputs = state.lanes.len() + if may_open { state.unopened.len() } else { 0 };
        let is_one_each = has_room && inputs >= self.threads;

        for (index, lane) in
            state.lanes.iter().enumerate().take(if has_room { usize::MAX } else { 1 })
        {
            if let Some(feed) = lane
                .feed
                .as_ref()
                .filter(|feed| !feed.is_stalled || run.ordered.is_due(feed.next_place()))
            {
                let is_serial = feed.reader.pace() == Pace::Serial;
                let queue = if !is_serial || is_one_each || self.threads == 1 {
                    1
                } else if index == 0 {
                    self.threads + 2 * WORTH_WAKING
                } else {
                    WORTH_WAKING
                };
                let is_kept = is_serial && is_one_each && lane.keeper.is_some();
                if lane.ready.len() <= queue / 2 && !is_kept {
                    return Task::Read { lane: lane.number, queue };
                }
            }
            if !lane.ready.is_empty() {
                return Task::Take { lane: lane.number };
            }
        }
        if may_open { Task::Open } else { Task::Wait }
    }

    fn read<'s, S: Sink>(
        &'s self,
        mut state: MutexGuard<'s, State<'a>>,
        run: &Run<S>,
        number: usize,
        queue: usize,
    ) -> MutexGuard<'s, State<'a>> {
        let Some(mut feed) = state.lane(number).feed.take() else { return state };
        let spare = || lock(&self.buffers).pop().unwrap_or_default();
        loop {
            let (job, is_last);
            if feed.reader.pace() == Pace::Instant {
                (job, is_last) = feed.read(run, spare);
            } else {
                drop(state);
                (job, is_last) = feed.read(run, spare);
                state = lock(&self.state);
            }
            let is_stopped = state.is_finished || run.ordered.is_stopped.load(Relaxed);
            let lane = state.lane(number);
            lane.ready.push_back(job);
            lane.is_read = is_last;
            let ready = lane.ready.len();
            if is_last || is_stopped || feed.is_stalled || ready >= queue {
                lane.feed = Some(feed).filter(|_| !is_last);
                return state;
            }
            if ready >= WORTH_WAKING && state.sleepers > 0 {
                self.has_changed.notify_one();
            }
        }
    }

    fn open<'s, S: Sink>(
        &'s self,
        mut state: MutexGuard<'s, State<'a>>,
        run: &Run<S>,
    ) -> MutexGuard<'s, State<'a>> {
        let Some(input) = state.unopened.pop_front() else { return state };
        let number = state.opened;
        state.opened += 1;
        state.lanes.push(Lane {
            number,
            feed: None,
            is_read: false,
            ready: VecDeque::new(),
            keeper: None,
            is_pipe: input.size.is_none(),
            decoder_bytes: input.decoder_bytes,
        });
        drop(state);
        let opened = open_feed(run, number, input);
        let mut state = lock(&self.state);
        let lane = state.lane(number);
        match opened {
            Ok(feed) => lane.feed = Some(feed),
            Err(error) => {
                lane.ready
                    .push_back(Job { place: Place { input: number, chunk: 0 }, work: Err(error) });
                lane.is_read = true;
            }
        }
        state
    }

    /// Whether every job has been taken.
    pub fn is_over(&self) -> bool {
        let state = lock(&self.state);
        state.unopened.is_empty()
            && state.lanes.iter().all(|lane| lane.is_read && lane.ready.is_empty())
    }

    /// Issues no more jobs.
    pub fn finish(&self) {
        lock(&self.state).is_finished = true;
        self.has_changed.notify_all();
    }
}

fn open_feed<'a, S: Sink>(run: &Run<S>, number: usize, mut input: Input<'a>) -> Result<Feed<'a>> {
    if input.size.is_none() {
        run.ordered.flush()?;
    }
    let counting = run
        .settings
        .header_coords
        .then(|| locus::find_counting(&mut input, run.settings))
        .transpose()?;
    let name = input.name.clone();
    let has_whole_names = input.has_whole_names;
    let reader = Reader::open(input, run.settings.alphabet, run.settings.chunk_size)
        .map_err(|error| error.at(&name))?;
    let framer = Framer::new(run.framing, reader.opening, &stem_of(name.as_ref()), has_whole_names);
    let concerns = Concerns {
        is_circular: run.settings.circular,
        skips_masked: run.settings.skip_masked,
        writes_qualities: run.framing.options.keeps_records,
    };
    let converter = converter(reader.opening, concerns);
    let input =
        Arc::new(OpenInput::new(number, name, reader.opening.format, counting, converter, framer));
    Ok(Feed { input, reader, chunks: 0, is_stalled: false })
}
