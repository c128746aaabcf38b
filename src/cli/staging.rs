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
        let existing = match File::options().write(true).open(&target) {
            Ok(existing) => Some(existing.metadata()?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        #[cfg(unix)]
        super::signals::on_fatal_signal(|| {
            let list = unfinished();
            list.iter().for_each(|path| _ = fs::remove_file(path));
            list
        })?;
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
        if let Some(existing) = existing {
            #[cfg(unix)]
            keep_owner(&file, &existing);
            file.set_permissions(existing.permissions())?;
        }
        Ok((staged, file))
    }

    /// Gives all of `files` their names, with no signal in between. If one fails, those before it
    /// are removed again, and its index comes with the error.
    pub fn publish(files: &[&Self]) -> Result<(), (usize, io::Error)> {
        let mut list = unfinished();
        for (index, file) in files.iter().enumerate() {
            if let Err(error) = fs::rename(&file.temporary, &file.target) {
                files[..index].iter().for_each(|earlier| _ = fs::remove_file(&earlier.target));
                return Err((index, error));
            }
            list.retain(|path| *path != file.temporary);
        }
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

/// Only root may give a file away, and others only to a group of their own; else it stays theirs.
#[cfg(unix)]
fn keep_owner(file: &File, existing: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, None, Some(existing.gid()));
    _ = fchown(file, Some(existing.uid()), None);
}

/// Turns the signal for a file grown past `ulimit -f` into a failed write.
pub fn survive_size_limit() -> io::Result<()> {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default())?;
    Ok(())
}
