//! Hands out the work in input order: chunks of large inputs, and small files whole.
//!
//! Only one thread can read a pipe or inflate a gzip stream. It keeps doing so while others wait
//! for work, and scans a chunk itself when none does.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::thin::Thinner;
use super::turn::Turns;
use super::{Run, Sink, lock};
use crate::error::{Error, Result};
use crate::input::{Chunk, Format, Framer, Input, Source, stem_of};

/// When there are enough of them, files up to this size each go to one thread, from opening on.
const LARGEST_WHOLE_FILE: u64 = 16 << 20;

/// What the chunks of one input share.
pub struct OpenInput {
    pub number: usize,
    pub name: String,
    pub format: Format,
    /// `None` after a fault.
    pub framer: Turns<Option<Framer>>,
    pub thinner: Turns<Thinner>,
}

impl OpenInput {
    pub fn open<'a, S: Sink>(
        run: &Run<S>,
        number: usize,
        input: Input<'a>,
    ) -> Result<(Self, Source<'a>)> {
        let (name, stem) = (input.name.clone(), stem_of(input.name.as_ref()));
        let source =
            Source::open(input, run.settings.alphabet, run.settings.chunk_size, &run.bytes_read)?;
        let framer = Turns::new(Some(Framer::new(run.framing, source.layout, &stem)));
        let thinner = Turns::new(Thinner::default());
        Ok((Self { number, name, format: source.layout.format, framer, thinner }, source))
    }
}

pub enum Job<'a> {
    Chunk { input: Arc<OpenInput>, index: u64, chunk: Chunk },
    File { number: usize, input: Input<'a> },
    Failed(Error),
}

pub struct Jobs<'a> {
    state: Mutex<State<'a>>,
    is_ready: Condvar,
    buffers: Mutex<Vec<Vec<u8>>>,
}

struct State<'a> {
    /// Taken by the thread that is reading.
    reader: Option<Box<Reader<'a>>>,
    ready: VecDeque<(u64, Job<'a>)>,
    issued: u64,
    sleepers: usize,
    is_finished: bool,
}

struct Reader<'a> {
    inputs: std::iter::Enumerate<std::vec::IntoIter<Input<'a>>>,
    has_many: bool,
    current: Option<(Arc<OpenInput>, Source<'a>, u64)>,
}

impl<'a> Jobs<'a> {
    pub fn new(inputs: Vec<Input<'a>>, threads: usize) -> Self {
        let has_many = inputs.len() >= 2 * threads;
        let reader = Some(Box::new(Reader {
            inputs: inputs.into_iter().enumerate(),
            has_many,
            current: None,
        }));
        let state =
            State { reader, ready: VecDeque::new(), issued: 0, sleepers: 0, is_finished: false };
        Self { state: Mutex::new(state), is_ready: Condvar::new(), buffers: Mutex::default() }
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
        let mut reader = loop {
            if !state.ready.is_empty() || state.is_finished {
                return state.ready.pop_front();
            } else if let Some(reader) = state.reader.take() {
                break reader;
            }
            state.sleepers += 1;
            state = self.is_ready.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        };
        loop {
            drop(state);
            let Some(job) = reader.next(run, || self.spare_buffer()) else {
                self.finish();
                return None;
            };
            state = lock(&self.state);
            let job = (state.issued, job);
            state.issued += 1;
            if state.sleepers <= state.ready.len() || state.is_finished {
                state.reader = Some(reader);
                return Some(job);
            }
            state.ready.push_back(job);
            self.is_ready.notify_one();
        }
    }

    /// Issues no more jobs.
    pub fn finish(&self) {
        lock(&self.state).is_finished = true;
        self.is_ready.notify_all();
    }
}

impl<'a> Reader<'a> {
    fn next<S: Sink>(&mut self, run: &Run<S>, spare: impl Fn() -> Vec<u8>) -> Option<Job<'a>> {
        loop {
            if let Some((input, source, index)) = &mut self.current
                && let Some(chunk) = source.next(&spare)
            {
                *index += 1;
                return Some(Job::Chunk { input: Arc::clone(input), index: *index - 1, chunk });
            }
            let (number, input) = self.inputs.next()?;
            if self.has_many && input.size.is_some_and(|size| size <= LARGEST_WHOLE_FILE) {
                return Some(Job::File { number, input });
            }
            match OpenInput::open(run, number, input) {
                Ok((input, source)) => self.current = Some((Arc::new(input), source, 0)),
                Err(error) => return Some(Job::Failed(error)),
            }
        }
    }
}
