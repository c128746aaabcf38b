//! Where bytes go: standard output, a device or pipe, or a file that appears whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::bgzf::Compressor;
use super::staging::{Staged, survive_size_limit};
use crate::Error;
use crate::door::Result;

const BUFFER: usize = 256 << 10;
#[cfg(target_os = "linux")]
const PIPE_SIZE: usize = 128 << 10;

pub struct Destination {
    name: String,
    writer: BufWriter<File>,
    compressor: Option<Compressor>,
    staged: Option<Staged>,
    pub is_terminal: bool,
    /// Whether a closed pipe is no error, and merely swallows the rest.
    pub outlasts_reader: bool,
    is_closed: bool,
}

/// A standard stream as a file, without the standard library's buffering and hiding of errors.
#[cfg(unix)]
pub fn as_file(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    let file = File::from(stream.as_fd().try_clone_to_owned()?);
    // A larger pipe means fewer sleeps on both sides, but all of a user's pipes share a quota of
    // 64 MiB, past which new ones get two pages: see pipe(7).
    #[cfg(target_os = "linux")]
    if rustix::pipe::fcntl_getpipe_size(&file).is_ok_and(|size| size < PIPE_SIZE) {
        _ = rustix::pipe::fcntl_setpipe_size(&file, PIPE_SIZE);
    }
    Ok(file)
}

#[cfg(windows)]
pub fn as_file(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// Where a chain of symbolic links ends, whether or not a file is there. `None` if it leads to a
/// descriptor that is already open, like `/dev/stdout`, whose file must not be replaced.
pub fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    // A longer chain is a loop, which opening the result will report.
    for _ in 0..64 {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        let Ok(link) = fs::read_link(&path) else { break };
        path = path.parent().unwrap_or(Path::new("")).join(link);
    }
    Some(path)
}

pub fn is_compressed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        ["gz", "bgz"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

impl Destination {
    /// Opens `path`, or standard output. `threads` may compress it.
    pub fn open(path: Option<&Path>, threads: usize) -> Result<Self> {
        let name = path.map_or("standard output".to_owned(), |path| path.display().to_string());
        let open = || -> io::Result<(Option<Staged>, File)> {
            survive_size_limit()?;
            let Some(path) = path else { return Ok((None, as_file(io::stdout())?)) };
            let is_special = fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
            match follow_links(path).filter(|_| !is_special) {
                Some(target) => Staged::create(target).map(|(staged, file)| (Some(staged), file)),
                None => Ok((None, File::options().append(true).open(path)?)),
            }
        };
        let (staged, file) = open().map_err(|error| Error::output(&name, error))?;
        let is_terminal = file.is_terminal();
        let compressor = path.filter(|path| is_compressed(path)).map(|_| Compressor::new(threads));
        let writer = BufWriter::with_capacity(if is_terminal { 0 } else { BUFFER }, file);
        Ok(Self {
            name,
            writer,
            compressor,
            staged,
            is_terminal,
            outlasts_reader: false,
            is_closed: false,
        })
    }

    /// Writes all of an output at once.
    pub fn print(path: Option<&Path>, text: &[u8]) -> Result<()> {
        let mut destination = Self::open(path, 1)?;
        destination.write(text)?;
        Self::publish(vec![destination])
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.attempt(|destination| match &mut destination.compressor {
            Some(compressor) => compressor.write(bytes, &mut destination.writer),
            None => destination.writer.write_all(bytes),
        })
    }

    /// Hands what is buffered to a reader that may be waiting for it.
    pub fn flush(&mut self) -> Result<()> {
        self.attempt(|destination| destination.writer.flush())
    }

    /// Finishes all of `destinations` before any of them appears.
    pub fn publish(mut destinations: Vec<Self>) -> Result<()> {
        for destination in &mut destinations {
            destination.attempt(Self::finish)?;
        }
        let staged = destinations.iter().filter_map(|one| Some((&one.name, one.staged.as_ref()?)));
        let (names, staged): (Vec<_>, Vec<_>) = staged.unzip();
        Staged::publish(&staged).map_err(|(index, error)| Error::output(names[index], error))
    }

    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        if self.is_closed {
            return Ok(());
        }
        match write(self) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe && self.outlasts_reader => {
                self.is_closed = true;
                Ok(())
            }
            written => written.map_err(|error| Error::output(&self.name, error)),
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        if let Some(compressor) = &mut self.compressor {
            compressor.finish(&mut self.writer)?;
        }
        self.writer.flush()?;
        // Network file systems report a full disk only now.
        match self.staged.as_ref().map(|_| self.writer.get_ref().sync_data()) {
            Some(Err(error))
                if !matches!(
                    error.kind(),
                    io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput
                ) =>
            {
                Err(error)
            }
            _ => Ok(()),
        }
    }
}
