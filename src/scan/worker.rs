//! One thread's loop: take a job, make its windows, search them, hand in the result.

use super::emitter::{Emitter, Making};
use super::jobs::{Job, Jobs, OpenInput};
use super::ordered::Stopped;
use super::text::{self, Text};
use super::window::Searcher;
use super::{Run, Sink};
use crate::error::Error;
use crate::input::{Chunk, Input, Window, speculate};

pub struct Worker<'r, 'a, S: Sink> {
    run: &'r Run<'a, S>,
    bytes: Vec<u8>,
    window: Window,
    buffers: text::Buffers,
    searcher: Searcher,
    making: Making<S>,
}

/// Whether the rest of an input is worth reading.
#[derive(PartialEq, Eq)]
enum Progress {
    Fine,
    Faulty,
}

/// Keeps the other threads from waiting for one that is gone, even by a panic in a callback.
struct Farewell<F: Fn()>(F);

impl<F: Fn()> Drop for Farewell<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

impl<'r, 'a, S: Sink> Worker<'r, 'a, S> {
    pub fn new(run: &'r Run<'a, S>) -> Self {
        Self {
            run,
            bytes: Vec::new(),
            window: Window::default(),
            buffers: text::Buffers::default(),
            searcher: Searcher::default(),
            making: Making::default(),
        }
    }

    pub fn work(mut self, jobs: &Jobs) {
        let run = self.run;
        let _farewell = Farewell(|| {
            jobs.finish();
            if std::thread::panicking() {
                run.ordered.stop();
            }
        });
        while let Some((number, job)) = jobs.next(run) {
            if self.do_job(jobs, number, job).is_err() {
                return;
            }
        }
    }

    fn do_job(&mut self, jobs: &Jobs, job_number: u64, job: Job) -> Result<(), Stopped> {
        self.making.job = job_number;
        match job {
            Job::Chunk { input, index, chunk } => {
                _ = self.scan_chunk(jobs, &input, index, chunk)?
            }
            Job::File { number, input } => self.scan_file(jobs, number, input)?,
            Job::Failed(error) => self.making.outcome.fault = Some(error),
            Job::Flush => self.making.outcome.flushes = true,
        }
        self.making.outcome.weight = S::weight(&self.making.outcome.batch);
        self.making.outcome.ends_job = true;
        self.run.ordered.submit(job_number, &mut self.making.outcome)
    }

    fn scan_file(&mut self, jobs: &Jobs, number: usize, input: Input) -> Result<(), Stopped> {
        match OpenInput::open(self.run, number, input) {
            Err(error) => self.making.outcome.fault = Some(error),
            Ok((input, mut source)) => {
                for (index, chunk) in
                    (0..).zip(std::iter::from_fn(|| source.next(|| jobs.spare_buffer())))
                {
                    if self.scan_chunk(jobs, &input, index, chunk)? == Progress::Faulty {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn scan_chunk(
        &mut self,
        jobs: &Jobs,

        input: &OpenInput,
        index: u64,
        chunk: Chunk,
    ) -> Result<Progress, Stopped> {
        let run = self.run;
        let Chunk { is_last, warning: late_warning, .. } = chunk;
        let (bytes, failure) = chunk.load(&mut self.bytes, |buffer| jobs.recycle(buffer));

        let guess = speculate(run.framing, input.format, bytes, &mut self.window);

        let mut turn = input.framer.take(index, &run.ordered.is_stopped).ok_or(Stopped)?;
        let Some(framer) = turn.as_mut() else { return Ok(Progress::Faulty) };
        let mut warnings = Vec::from_iter(late_warning.map(str::to_owned));
        let framed = framer.frame(
            bytes,
            is_last && failure.is_none(),
            guess,
            &mut self.window,
            &mut warnings,
        );
        let fault = framed.err().map(Error::malformed).or(failure.map(Error::unreadable));
        if fault.is_some() {
            *turn = None;
        }
        drop(turn);

        self.making
            .outcome
            .warnings
            .extend(warnings.iter().map(|warning| format!("{}: {warning}", input.name)));
        if let Some(fault) = fault {
            self.making.outcome.fault = Some(fault.at(&input.name));
            return Ok(Progress::Faulty);
        }
        let owned = &self.window.records.text()[self.window.owned.clone()];
        run.sink.letters(&mut self.making.outcome.batch, owned);
        let text = Text::new(&self.window, run.settings, run.framing, &mut self.buffers);
        let emitter = Emitter::new(run, input, index, &text, &mut self.making);
        self.searcher.search(run, &text, emitter)?;
        Ok(Progress::Fine)
    }
}
