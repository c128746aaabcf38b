//! Where bytes go: standard output, a device or pipe, or a file that appears whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::bgzf::Compressor;
use super::staging::{Staged, survive_size_limit};
use crate::error::{Error, Result};

const BUFFER: usize = 256 << 10;

pub struct Destination {
    name: String,
    writer: BufWriter<File>,
    compressor: Option<Compressor>,
    staged: Option<Staged>,
    pub is_terminal: bool,
}

/// A standard stream as a file, without the standard library's buffering and hiding of errors.
#[cfg(unix)]
pub fn as_file(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    let file = File::from(stream.as_fd().try_clone_to_owned()?);
    // A larger pipe means fewer sleeps on both sides. It fails harmlessly on anything else.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(&file, 1 << 20);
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
        let (staged, file) = open().map_err(|error| Error::output(&name, &error))?;
        let is_terminal = file.is_terminal();
        let compressor = path.filter(|path| is_compressed(path)).map(|_| Compressor::new(threads));
        let writer = BufWriter::with_capacity(if is_terminal { 0 } else { BUFFER }, file);
        Ok(Self { name, writer, compressor, staged, is_terminal })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = match &mut self.compressor {
            Some(compressor) => compressor.write(bytes, &mut self.writer),
            None => self.writer.write_all(bytes),
        };
        written.map_err(|error| Error::output(&self.name, &error))
    }

    /// Finishes all of `destinations` before any of them appears.
    pub fn publish(mut destinations: Vec<Self>) -> Result<()> {
        for destination in &mut destinations {
            destination.flush().map_err(|error| Error::output(&destination.name, &error))?;
        }
        destinations.into_iter().try_for_each(|Self { name, staged, .. }| {
            staged.map_or(Ok(()), Staged::publish).map_err(|error| Error::output(&name, &error))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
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
