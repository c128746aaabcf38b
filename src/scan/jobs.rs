//! Hands out the work in input order: chunks of large inputs, and small files whole.
//!
//! Only one thread can read a pipe or inflate a gzip stream. Whichever thread finds the queue low
//! reads until it is full, so a slow stream keeps one thread to itself and is never interrupted.
//!
//! A read that may wait long is begun only once all earlier jobs are written out, so that neither
//! their rows nor their errors wait for it.

use std::collections::VecDeque;
use std::iter::{Enumerate, Peekable};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::in_order::InOrder;
use super::thin::Thinner;
use super::{Run, Sink, lock};
use crate::error::{Error, Result};
use crate::input::{Chunk, Framer, Input, Reader, RecordFormat, stem_of};

/// When there are enough of them, files up to this size each go to one thread, from opening on.
const LARGEST_WHOLE_FILE: u64 = 16 << 20;

/// Waking a thread costs the reader a tenth of what inflating a chunk does, so it waits for a few.
const WORTH_WAKING: usize = 4;

/// Those few may be long in coming, from a reader that cannot say when it has stalled.
const LONGEST_SLEEP: std::time::Duration = std::time::Duration::from_millis(200);

/// What the chunks of one input share.
pub struct OpenInput {
    pub number: usize,
    pub name: String,
    pub format: RecordFormat,
    /// `None` after a fault.
    pub framer: InOrder<Option<Framer>>,
    pub thinner: InOrder<Thinner>,
}

impl OpenInput {
    pub fn open<'a, S: Sink>(
        run: &Run<S>,
        number: usize,
        input: Input<'a>,
    ) -> Result<(Self, Reader<'a>)> {
        let name = input.name.clone();
        let has_whole_names = input.has_whole_names;
        let source =
            Reader::open(input, run.settings.alphabet, run.settings.chunk_size, &run.bytes_read)?;
        let framer = InOrder::new(Some(Framer::new(
            run.framing,
            source.opening,
            &stem_of(name.as_ref()),
            has_whole_names,
        )));
        let thinner = InOrder::new(Thinner::default());
        Ok((Self { number, name, format: source.opening.format, framer, thinner }, source))
    }
}

pub enum Job<'a> {
    Chunk {
        input: Arc<OpenInput>,
        index: u64,
        chunk: Chunk,
    },
    File {
        number: usize,
        input: Input<'a>,
    },
    Failed(Error),
    /// Comes before a read that may wait long.
    Flush,
}

pub struct Jobs<'a> {
    state: Mutex<State<'a>>,
    is_ready: Condvar,
    /// The most jobs that wait.
    capacity: usize,
    buffers: Mutex<Vec<Vec<u8>>>,
}

struct State<'a> {
    /// Taken by the thread that is reading.
    reader: Option<Box<Feeder<'a>>>,
    ready: VecDeque<Job<'a>>,
    issued: u64,
    /// The number of jobs that must be written out before any more is read.
    barrier: u64,
    sleepers: usize,
    is_finished: bool,
}

struct Feeder<'a> {
    inputs: Peekable<Enumerate<std::vec::IntoIter<Input<'a>>>>,
    has_unflushed_jobs: bool,
    is_stalled: bool,
    largest_whole: Option<u64>,
    current: Option<(Arc<OpenInput>, Reader<'a>, u64)>,
}

impl<'a> Jobs<'a> {
    pub fn new(inputs: Vec<Input<'a>>, threads: usize) -> Self {
        let largest_whole = match inputs.len() {
            1 => None,
            count if count < 2 * threads => Some(LARGEST_WHOLE_FILE / 16),
            _ => Some(LARGEST_WHOLE_FILE),
        };
        let reader = Some(Box::new(Feeder {
            inputs: inputs.into_iter().enumerate().peekable(),
            has_unflushed_jobs: false,
            is_stalled: false,
            largest_whole,
            current: None,
        }));
        let state = State {
            reader,
            ready: VecDeque::new(),
            issued: 0,
            barrier: 0,
            sleepers: 0,
            is_finished: false,
        };
        let capacity = if threads > 1 { threads + 2 * WORTH_WAKING } else { 1 };
        Self {
            capacity,
            state: Mutex::new(state),
            is_ready: Condvar::new(),
            buffers: Mutex::default(),
        }
    }

    pub fn spare_buffer(&self) -> Vec<u8> {
        lock(&self.buffers).pop().unwrap_or_default()
    }

    pub fn recycle(&self, buffer: Vec<u8>) {
        lock(&self.buffers).push(buffer);
    }

    /// The next job and its number.
    pub fn next<S: Sink>(&self, run: &Run<S>) -> Option<(u64, Job<'a>)> {
        let mut state = lock(&self.state);
        loop {
            let is_low = state.ready.len() <= self.capacity / 2
                && !state.is_finished
                && run.ordered.written_jobs() >= state.barrier;
            if let Some(mut reader) = state.reader.take_if(|_| is_low) {
                while state.ready.len() < self.capacity && !state.is_finished {
                    drop(state);
                    let job = reader.next(run, || self.spare_buffer());
                    state = lock(&self.state);
                    state.is_finished |= job.is_none();
                    let is_flush = matches!(job, Some(Job::Flush));
                    state.ready.extend(job);
                    if is_flush {
                        state.barrier = state.issued + state.ready.len() as u64;
                        break;
                    }
                    if state.sleepers > 0 && state.ready.len() >= WORTH_WAKING {
                        self.is_ready.notify_one();
                    }
                }
                state.reader = Some(reader);
                if state.sleepers > 0 {
                    self.is_ready.notify_all();
                }
            }
            if let Some(job) = state.ready.pop_front() {
                state.issued += 1;
                return Some((state.issued - 1, job));
            } else if state.is_finished {
                return None;
            }
            state.sleepers += 1;
            let woken = self.is_ready.wait_timeout(state, LONGEST_SLEEP);
            state = woken.unwrap_or_else(PoisonError::into_inner).0;
            state.sleepers -= 1;
        }
    }

    /// Issues no more jobs.
    pub fn finish(&self) {
        lock(&self.state).is_finished = true;
        self.is_ready.notify_all();
    }
}

impl<'a> Feeder<'a> {
    fn next<S: Sink>(&mut self, run: &Run<S>, spare: impl Fn() -> Vec<u8>) -> Option<Job<'a>> {
        if std::mem::take(&mut self.is_stalled) {
            return Some(Job::Flush);
        }
        loop {
            if let Some((input, source, index)) = &mut self.current
                && let Some(chunk) = source.next(&spare)
            {
                self.is_stalled = chunk.is_stalled;
                *index += 1;
                return Some(Job::Chunk { input: Arc::clone(input), index: *index - 1, chunk });
            }
            let is_pipe = self.inputs.peek()?.1.size.is_none();
            if is_pipe && std::mem::take(&mut self.has_unflushed_jobs) {
                return Some(Job::Flush);
            }
            self.has_unflushed_jobs = true;
            let (number, input) = self.inputs.next()?;
            if input.size.is_some() && input.size <= self.largest_whole {
                return Some(Job::File { number, input });
            }
            match OpenInput::open(run, number, input) {
                Ok((input, source)) => self.current = Some((Arc::new(input), source, 0)),
                Err(error) => return Some(Job::Failed(error)),
            }
        }
    }
}
