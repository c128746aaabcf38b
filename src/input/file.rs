//! The two ways to read an open file: a regular one at any offset, and a pipe in order, telling
//! when it has stalled so that what has come so far need not wait for the rest.

use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

/// A stall is reported at most this often, as the threads run dry at each one.
const PATIENCE: Duration = Duration::from_millis(200);

/// The error of a stall. It is no failure: reading may go on.
#[derive(Debug)]
struct Stall;

impl std::fmt::Display for Stall {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("the pipe has stalled")
    }
}

impl std::error::Error for Stall {}

pub fn is_stall(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<Stall>())
}

pub struct Pipe {
    file: File,
    last_stall: Instant,
}

impl Pipe {
    pub fn new(file: File) -> Self {
        Self { file, last_stall: Instant::now() }
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if is_readable(&self.file, PATIENCE.saturating_sub(self.last_stall.elapsed())) {
            return self.file.read(buffer);
        }
        self.last_stall = Instant::now();
        Err(io::Error::new(io::ErrorKind::WouldBlock, Stall))
    }
}

/// Whether a read would return within `wait`. In doubt it would, and the read reports any fault.
#[cfg(unix)]
fn is_readable(file: &File, wait: Duration) -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let timeout = Timespec::try_from(wait).unwrap_or_default();
    poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&timeout)) != Ok(0)
}

#[cfg(not(unix))]
fn is_readable(_: &File, _: Duration) -> bool {
    true
}

/// Fills `buffer` from `offset` on, without moving the file's position.
#[cfg(unix)]
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset).map_err(|error| {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                io::Error::other("the file shrank while it was being read")
            }
            _ => error,
        }
    })
}

#[cfg(not(unix))]
pub fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
