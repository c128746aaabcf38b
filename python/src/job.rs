//! Runs the library without the GIL, open to Ctrl-C, and turns its faults into exceptions.

use std::error::Error as _;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use motifscan::{Error, ErrorKind, Frame, Input, Summary};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::table::{self, Batches, to_batch};

/// Sequences of up to this many bytes are scanned too soon to need interrupting.
const SHORT: usize = 16 << 10;

const SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// A table, and the warnings that came with it.
pub type Outcome = (Batches, Vec<String>);

#[derive(FromPyObject)]
enum Letters {
    Text(PyBackedStr),
    Bytes(PyBackedBytes),
}

impl AsRef<[u8]> for Letters {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }
}

/// Paths, and named sequences if they are what is scanned.
#[derive(FromPyObject)]
pub struct Source(Vec<PathBuf>, Option<Vec<(PyBackedStr, Letters)>>);

impl Source {
    pub fn is_short(&self) -> bool {
        let size = |(name, letters): &(PyBackedStr, Letters)| name.len() + letters.as_ref().len();
        self.0.is_empty() && self.1.iter().flatten().map(size).sum::<usize>() <= SHORT
    }

    pub fn into_inputs(self, stop: &Arc<AtomicBool>) -> Result<Vec<Input<'static>>, Error> {
        let Self(paths, records) = self;
        let inputs =
            paths.into_iter().map(Input::path).chain(records.map(Input::sequences).map(Ok));
        inputs.map(|input| Ok(input?.stopped_by(Arc::clone(stop)))).collect()
    }
}

fn to_exception(error: &Error) -> PyErr {
    let cause = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>());
    match cause.and_then(std::io::Error::raw_os_error) {
        _ if error.kind() == ErrorKind::Usage => PyValueError::new_err(error.to_string()),
        // With its number, it becomes FileNotFoundError or the like.
        Some(number) => PyOSError::new_err((number, error.to_string())),
        None => PyOSError::new_err(error.to_string()),
    }
}

/// Runs `work`, with any error or panic as an ordinary exception.
pub fn guard<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.map_err(|error| to_exception(&error)),
        Err(_) => Err(PyRuntimeError::new_err("motifscan has met a bug of its own")),
    }
}

/// Gathers the frames of `work`, which must end soon once its flag is set. Unless it `is_short`,
/// it gets a thread, as only this one can hear Ctrl-C.
pub fn run(
    py: Python,
    is_short: bool,
    work: impl FnOnce(&Arc<AtomicBool>, &mut (dyn FnMut(Frame) + Send)) -> Result<Summary, Error>
    + Send
    + 'static,
) -> PyResult<Outcome> {
    let stop = Arc::new(AtomicBool::new(false));
    let stop_of_work = Arc::clone(&stop);
    let gather = move || {
        let mut batches = Vec::new();
        let summary = guard(|| work(&stop_of_work, &mut |frame| batches.push(to_batch(frame))))?;
        let batches = batches.into_iter().collect::<Result<_, _>>();
        Ok((Batches(batches.map_err(table::to_exception)?), summary.warnings))
    };
    if is_short {
        return py.detach(gather);
    }
    let (sender, receiver) = channel();
    let receiver = Mutex::new(receiver);
    std::thread::Builder::new().spawn(move || _ = sender.send(gather()))?;
    loop {
        match py.detach(|| {
            receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(SIGNAL_CHECKS)
        }) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| stop.store(true, Relaxed))?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the scan's thread has died"));
            }
        }
    }
}
