//! Where an input's bytes come from.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};

use tempfile::SpooledTempFile;

use super::decompress::window_size;
use super::file::{Pipe, is_stall};
use super::lookahead::Stream;
use super::sequences::AsFasta;
use crate::error::{Error, Result};

/// Something to scan: a file, a stream, or sequences in memory.
///
/// The format and compression of a file or stream are told by its content.
pub struct Input<'a> {
    /// What messages and the `file` column call it.
    pub(crate) name: String,
    /// The size of a regular file at start-up. It guides the sharing of work, never the reading.
    pub(crate) size: Option<u64>,
    /// Whether a record's name is all of its header, not the first word.
    pub(crate) has_whole_names: bool,
    /// The window that its decoder will hold, if that is known to be large.
    pub(crate) decoder_bytes: u64,
    /// Counts its bytes as they are read, and those of its duplicates.
    pub(crate) bytes_read: Arc<AtomicU64>,
    pub(super) stop: Option<Arc<AtomicBool>>,
    pub(super) origin: Origin<'a>,
}

pub enum Origin<'a> {
    Path(PathBuf),
    File(File),
    Stream(Stream<'a>),
}

impl<'a> Input<'a> {
    fn new(name: &str, size: Option<u64>, origin: Origin<'a>) -> Self {
        Self {
            name: name.to_owned(),
            size,
            has_whole_names: false,
            decoder_bytes: 0,
            bytes_read: Arc::default(),
            stop: None,
            origin,
        }
    }

    /// This input, with its bytes from elsewhere.
    fn with_origin<'b>(&self, size: Option<u64>, origin: Origin<'b>) -> Input<'b> {
        Input {
            name: self.name.clone(),
            size,
            has_whole_names: self.has_whole_names,
            decoder_bytes: self.decoder_bytes,
            bytes_read: Arc::clone(&self.bytes_read),
            stop: self.stop.clone(),
            origin,
        }
    }

    /// A file or named pipe. It is checked now, and is open only while it is read.
    pub fn path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let unreadable = |error| Error::unreadable(error).at(&name);
        let metadata = std::fs::metadata(path).map_err(unreadable)?;
        if metadata.is_dir() {
            let files = path.join("*.fa");
            let remedy = format!("this is a directory; name its files, as in {}", files.display());
            return Err(unreadable(io::Error::new(io::ErrorKind::IsADirectory, remedy)));
        }
        // Opening a named pipe would wait for its writer, and closing it would end that writer.
        let mut start = [0; 32];
        if metadata.is_file() {
            // A fault in reading is reported at the file's turn.
            _ = File::open(path).map_err(unreadable)?.read(&mut start);
        }
        let size = metadata.is_file().then_some(metadata.len());
        let decoder_bytes = window_size(&start);
        Ok(Self { decoder_bytes, ..Self::new(&name, size, Origin::Path(path.to_owned())) })
    }

    /// A stream, which messages call `name`, as they do the record of a bare sequence in it.
    pub fn reader(name: &str, reader: impl Read + Send + 'a) -> Self {
        Self::new(name, None, Origin::Stream(Box::new(reader)))
    }

    /// Records in memory, as names and letters. The letters are read as those of a FASTA file are.
    ///
    /// ```
    /// use motifscan::{Input, Scanner};
    ///
    /// let clones = Input::sequences([("clone 1", "AGAATTC"), ("clone 2", "ACGT")]);
    /// let (counts, summary) = Scanner::builder().motif("GAATTC").build()?.count([clones])?;
    /// assert_eq!((counts[0].records, summary.records), (1, 2));
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn sequences<N, L>(records: impl IntoIterator<Item = (N, L), IntoIter: Send + 'a>) -> Self
    where
        N: AsRef<str>,
        L: AsRef<[u8]> + Send + 'a,
    {
        Self {
            has_whole_names: true,
            ..Self::reader("sequences", AsFasta::new(records.into_iter()))
        }
    }

    /// Lets another thread end the reading of this input, with an error, by setting `stop`.
    #[must_use]
    pub fn stopped_by(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// An open file or pipe, to be read from its current position.
    pub(crate) fn file(name: &str, file: File) -> Self {
        let size = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
        Self::new(name, size, Origin::File(file))
    }

    /// Another input with the same content. What can be read only once goes to a temporary file.
    pub(crate) fn duplicate(&mut self) -> Result<Input<'static>> {
        let unreadable = |error| Error::unreadable(error).at(&self.name);
        let copies = match &mut self.origin {
            Origin::Path(path) if self.size.is_some() => {
                let origin = Origin::Path(path.clone());
                return Ok(self.with_origin(self.size, origin));
            }
            Origin::Path(path) => spool(&mut File::open(path).map_err(unreadable)?),
            Origin::File(file) => spool(file),
            Origin::Stream(stream) => spool(stream),
        };
        let [own, other] = copies.map_err(|error| {
            match error.downcast::<Error>() {
                Ok(of_generator) => of_generator,
                Err(error) => Error::unreadable(error).at("cannot keep a temporary copy"),
            }
            .at(&self.name)
        })?;
        let size = own.metadata().ok().map(|metadata| metadata.len());
        *self = self.with_origin(size, Origin::File(own));
        Ok(self.with_origin(size, Origin::File(other)))
    }

    /// Lets `look` read the start of the input, which can then be read from the beginning again.
    pub(crate) fn preview<T>(&mut self, look: impl FnOnce(Input) -> Result<T>) -> Result<T> {
        let unreadable = |error| Error::unreadable(error).at(&self.name);
        let origin = std::mem::replace(&mut self.origin, Origin::Stream(Box::new(io::empty())));
        let stream = match origin {
            Origin::Path(path) => {
                self.origin = Origin::File(File::open(path).map_err(unreadable)?);
                return self.preview(look);
            }
            Origin::File(mut file) if self.size.is_some() => {
                let start = file.stream_position().map_err(unreadable)?;
                let seen =
                    look(self.uncounted(Origin::File(file.try_clone().map_err(unreadable)?)))?;
                file.seek(SeekFrom::Start(start)).map_err(unreadable)?;
                self.origin = Origin::File(file);
                return Ok(seen);
            }
            Origin::File(file) => Box::new(Pipe::new(file)),
            Origin::Stream(stream) => stream,
        };
        let mut tee = Tee { stream, copy: SpooledTempFile::new(COPY_IN_MEMORY), failure: None };
        let seen = look(self.uncounted(Origin::Stream(Box::new(&mut tee))));
        tee.failure.map_or_else(|| tee.copy.rewind(), Err).map_err(unreadable)?;
        self.origin = Origin::Stream(Box::new(tee.copy.chain(tee.stream)));
        seen
    }

    fn uncounted<'b>(&self, origin: Origin<'b>) -> Input<'b> {
        Input { bytes_read: Arc::default(), ..self.with_origin(self.size, origin) }
    }
}

const COPY_IN_MEMORY: usize = 4 << 20;

/// Keeps a copy of what is read, and of any failure, which the stream may not repeat.
struct Tee<'a> {
    stream: Stream<'a>,
    copy: SpooledTempFile,
    failure: Option<io::Error>,
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.stream.read(buffer);
        match read.and_then(|count| self.copy.write_all(&buffer[..count]).map(|()| count)) {
            Err(error) if !is_stall(&error) && error.kind() != io::ErrorKind::Interrupted => {
                Err(self.failure.insert(error).kind().into())
            }
            read => read,
        }
    }
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

/// Two handles on a nameless copy of `stream`.
fn spool(stream: &mut impl Read) -> io::Result<[File; 2]> {
    let copy = tempfile::NamedTempFile::new()?;
    // Both are opened first, so that the file is nameless while it fills.
    let handles = [copy.reopen()?, copy.reopen()?];
    copy_all(stream, &mut copy.into_file())?;
    Ok(handles)
}

/// Copies a stream to its end, waiting out any stall.
pub fn copy_all(stream: &mut impl Read, file: &mut File) -> io::Result<()> {
    let mut file = io::BufWriter::with_capacity(128 << 10, file);
    loop {
        match io::copy(stream, &mut file) {
            Err(error) if is_stall(&error) => {}
            copied => return copied.and_then(|_| file.flush()),
        }
    }
}

/// A file's name without its extensions, as one word, for a record or matrix that has no name.
pub fn stem_of(path: &Path) -> String {
    let is_compressed = |path: &&Path| {
        path.extension()
            .is_some_and(|e| ["gz", "bgz", "zst", "bz2", "xz"].iter().any(|known| e == *known))
    };
    let unpacked =
        Some(path).filter(is_compressed).and_then(Path::file_stem).map_or(path, Path::new);
    let stem = unpacked.file_stem().unwrap_or_default().to_string_lossy();
    stem.replace(|c: char| c.is_whitespace() || c.is_control(), "_")
}
