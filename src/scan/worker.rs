//! One thread's loop: take a job, make its window, search it, hand in the outcome.

use super::emitter::Making;
use super::jobs::{Job, Jobs};
use super::open_input::OpenInput;
use super::ordered::Stopped;
use super::text::{self, Text};
use super::window::Searcher;
use super::{Run, Sink, locus};
use crate::error::Error;
use crate::input::{Chunk, Converted, Window, speculate};

pub struct Worker<'r, 'a, S: Sink> {
    run: &'r Run<'a, S>,
    bytes: Vec<u8>,
    converted: Converted,
    window: Window,
    buffers: text::Buffers,
    searcher: Searcher,
    making: Making<S>,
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
            converted: Converted::default(),
            window: Window::default(),
            buffers: text::Buffers::default(),
            searcher: Searcher::default(),
            making: Making::default(),
        }
    }

    /// Does one job, before any other thread has started. Returns whether the scan goes on.
    pub fn do_first_job(&mut self, jobs: &Jobs) -> bool {
        jobs.next(self.run, 0).is_some_and(|job| self.do_job(jobs, job).is_ok())
    }

    pub fn work(mut self, jobs: &Jobs, thread: usize) {
        let run = self.run;
        let _farewell = Farewell(|| {
            jobs.finish();
            if std::thread::panicking() {
                run.ordered.stop();
            }
        });
        while let Some(job) = jobs.next(run, thread) {
            if self.do_job(jobs, job).is_err() {
                return;
            }
        }
    }

    fn do_job(&mut self, jobs: &Jobs, job: Job) -> Result<(), Stopped> {
        self.making.place = job.place;
        self.making.yielded = 0;
        let mut size = 0;
        match job.work {
            Ok((input, chunk)) => {
                let is_last = chunk.is_last;
                size = self.scan_chunk(jobs, &input, chunk)?;
                self.making.outcome.ends_input = is_last;
            }
            Err(error) => self.making.outcome.fault = Some(error),
        }
        let outcome = &mut self.making.outcome;
        outcome.weight = S::weight(&outcome.batch);
        outcome.ends_job = true;
        self.run.chunk_size.observe(size, self.making.yielded + outcome.weight);
        self.run.ordered.submit(job.place, outcome)
    }

    /// Returns the size of the chunk.
    fn scan_chunk(
        &mut self,
        jobs: &Jobs,
        input: &OpenInput,
        chunk: Chunk,
    ) -> Result<usize, Stopped> {
        let run = self.run;
        let is_last = chunk.is_last;
        let mut warnings = Vec::from_iter(chunk.warning.map(str::to_owned));
        let (mut bytes, failure) = chunk.load(&mut self.bytes, |buffer| jobs.recycle(buffer));
        let size = bytes.len();
        let mut failure = failure.map(Error::unreadable);
        if let Some(converter) = &input.converter {
            let mut turn =
                converter.take(self.making.place.chunk, &run.ordered.is_stopped).ok_or(Stopped)?;
            failure = turn.convert(bytes, is_last, failure, &mut self.converted);
            warnings.append(&mut self.converted.warnings);
            bytes = &self.converted.text;
        }
        let guess = speculate(run.framing, input.format, bytes, &mut self.window);

        let turn = input.framer.take(self.making.place.chunk, &run.ordered.is_stopped);
        let mut turn = turn.ok_or(Stopped)?;
        let Some(framer) = turn.as_mut() else { return Ok(0) };
        let mut fault = framer
            .parse(bytes, is_last && failure.is_none(), guess, &mut self.window, &mut warnings)
            .err()
            .map(Error::malformed);
        fault = fault.or(failure);
        if fault.is_some() {
            *turn = None;
        } else {
            let masked = run.settings.skip_masked.then(|| run.settings.alphabet.unknown());
            framer.cut(&mut self.window, |text, within| run.matcher.find_cut(text, within, masked));
            framer.check_alphabet(&self.window, is_last, &mut warnings);
        }
        drop(turn);

        let outcome = &mut self.making.outcome;
        outcome
            .warnings
            .extend(warnings.iter().map(|warning| format!("{}: {warning}", input.name)));
        if let Some(fault) = fault {
            outcome.fault = Some(fault.at(&input.name));
            return Ok(0);
        }
        let text = Text::new(input, &self.window, run.settings, run.framing, &mut self.buffers);
        if let Some(Err(fault)) = input.counting.map(|counting| locus::check(&text, counting)) {
            outcome.fault = Some(fault.at(&input.name));
            return Ok(0);
        }
        run.sink.text(&mut outcome.batch, &text);
        self.searcher.search(run, &text, &mut self.making)?;
        Ok(size)
    }
}
