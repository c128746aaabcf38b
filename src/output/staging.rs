//! Files that appear whole or not at all, even if a signal ends the program.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The temporary files in existence. Holding the lock keeps a signal from acting.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A temporary file beside its target. It is removed unless it is published.
pub struct Staged {
    temporary: PathBuf,
    target: PathBuf,
}

impl Staged {
    /// `target` must not be a symbolic link.
    pub fn create(target: PathBuf) -> io::Result<(Self, File)> {
        // Renaming would replace a file that the user may not write.
        let permissions = match File::options().write(true).open(&target) {
            Ok(existing) => Some(existing.metadata()?.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        #[cfg(unix)]
        signals::watch()?;
        let folder =
            target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let mut list = unfinished();
        let created = tempfile::Builder::new()
            .prefix(".motifscan-")
            .make_in(folder, |path| File::create_new(path));
        let (file, temporary) = created?.keep()?;
        list.push(temporary.clone());
        drop(list);
        let staged = Self { temporary, target };
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        Ok((staged, file))
    }

    pub fn publish(self) -> io::Result<()> {
        let mut list = unfinished();
        fs::rename(&self.temporary, &self.target)?;
        list.retain(|path| *path != self.temporary);
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        for path in unfinished().extract_if(.., |path| *path == self.temporary) {
            // The error that led here is the one to report.
            _ = fs::remove_file(path);
        }
    }
}

/// Turns the signal for a file grown past `ulimit -f` into a failed write.
pub fn survive_size_limit() -> io::Result<()> {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default())?;
    Ok(())
}

#[cfg(unix)]
mod signals {
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::{fs, io};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    /// The signals that `nohup` or a shell set to be ignored, one bit each from signal 1. Where
    /// the system does not say, SIGHUP is left alone in case it is one.
    fn ignored() -> u64 {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(1 << (SIGHUP - 1))
    }

    /// Removes the unfinished files on a fatal signal, and then lets it end the program.
    pub fn watch() -> io::Result<()> {
        static IS_WATCHING: AtomicBool = AtomicBool::new(false);
        if IS_WATCHING.swap(true, Ordering::Relaxed) {
            return Ok(());
        }
        let ignored = ignored();
        let fatal = [SIGINT, SIGTERM, SIGHUP, SIGQUIT]
            .into_iter()
            .filter(|signal| ignored >> (signal - 1) & 1 == 0);
        let mut signals = signal_hook::iterator::Signals::new(fatal)?;
        std::thread::Builder::new().spawn(move || {
            for signal in &mut signals {
                let list = super::unfinished();
                list.iter().for_each(|path| _ = fs::remove_file(path));
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
        Ok(())
    }
}
