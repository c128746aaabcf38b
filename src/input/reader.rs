//! Cuts an input into chunks, leaving the costly part of reading to whichever thread gets one.

use std::fs::File;
use std::io::{self, Read, Seek};

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::decompress::EndMarker;
use super::format::Opening;
use super::lookahead::{Lookahead, Stream, fill};
use super::origin::{Input, Origin};
use super::pipe::{Pipe, is_stall};
use super::sniff::{plain_start, sniff};
use super::{bgzf, decompress};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::simd::aligned;

/// Adds what passes through to the run's count of bytes read.
struct Counted<R> {
    inner: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect(|&count| _ = self.count.fetch_add(count as u64, Relaxed))
    }
}

pub struct Reader<'a> {
    pub opening: Opening,
    access: Access<'a>,
    bytes_read: Arc<AtomicU64>,
    end_marker: EndMarker,
}

/// What it takes to get an input's next chunk, which one thread at a time can do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Nothing: the thread that takes the chunk reads it.
    Instant,
    /// A copy of compressed blocks, which that thread inflates.
    Quick,
    /// All the reading and inflating.
    Serial,
}

enum Access<'a> {
    /// A regular, uncompressed file: each thread reads its own chunks.
    Plain {
        file: Arc<File>,
        unread: std::ops::Range<u64>,
    },
    /// Each thread inflates its own chunks.
    Bgzf(Lookahead<'a>),
    Stream(Lookahead<'a>),
}

/// A stretch of an input.
pub struct Chunk {
    content: Content,
    pub is_last: bool,
    /// Whether it was cut short because its pipe has nothing more for now.
    pub is_stalled: bool,
    pub warning: Option<&'static str>,
    /// What went wrong right after the content.
    failure: Option<io::Error>,
}

enum Content {
    Unread { file: Arc<File>, offset: u64, length: usize },
    Deflated(Vec<u8>),
    Ready { buffer: Vec<u8>, length: usize },
}

impl<'a> Reader<'a> {
    pub fn open(input: Input<'a>, alphabet: Alphabet, chunk_size: usize) -> Result<Self> {
        let Input { name, origin, bytes_read, .. } = input;
        let unreadable = |error: io::Error| Error::unreadable(error).at(&name);
        let (inner, plain) = match origin {
            Origin::Path(path) => share(File::open(path).map_err(unreadable)?, chunk_size),
            Origin::File(file) => share(file, chunk_size),
            Origin::Stream(stream) => (stream, None),
        };

        let mut raw = Lookahead::new(Counted { inner, count: Arc::clone(&bytes_read) });
        if let Some(opening) = sniff_bgzf(&mut raw, alphabet) {
            let end_marker = EndMarker::default();
            return Ok(Self { opening, access: Access::Bgzf(raw), bytes_read, end_marker });
        }
        let mut decoded = decompress::decode(raw).map_err(unreadable)?;
        let opening = match sniff(&mut decoded.stream, alphabet) {
            Ok(opening) => opening,
            Err(refusal) => {
                decoded.stream.check().map_err(unreadable)?;
                return Err(Error::input(&name, refusal));
            }
        };
        let access =
            plain.filter(|_| !decoded.is_changed).unwrap_or(Access::Stream(decoded.stream));
        Ok(Self { opening, access, bytes_read, end_marker: decoded.end_marker })
    }

    pub fn pace(&self) -> Pace {
        match self.access {
            Access::Plain { .. } => Pace::Instant,
            Access::Bgzf(_) => Pace::Quick,
            Access::Stream(_) => Pace::Serial,
        }
    }

    /// The next chunk of about `size` bytes, in a buffer from `spare` if it needs one. It must not
    /// be called after the last, which is always marked.
    pub fn next(&mut self, size: usize, spare: impl FnOnce() -> Vec<u8>) -> Chunk {
        let mut chunk = match &mut self.access {
            Access::Plain { file, unread } => {
                let offset = unread.start;
                // Chunks of changing size still begin at multiples of it, and so on whole pages.
                let length = (unread.end - offset).min(size as u64 - offset % size as u64);
                unread.start += length;
                if unread.is_empty() {
                    // The file may have grown while it was being read.
                    unread.end = file.metadata().map_or(0, |now| now.len()).max(unread.end);
                }
                self.bytes_read.fetch_add(length, Relaxed);
                let file = Arc::clone(file);
                let content = Content::Unread { file, offset, length: length as usize };
                Chunk { is_last: unread.is_empty(), ..Chunk::new(content) }
            }
            Access::Stream(stream) => {
                let mut buffer = spare();
                if buffer.len() < size {
                    buffer = vec![0; size];
                }
                let (length, failure) = fill(stream, &mut buffer[..size]);
                let mut chunk = Chunk::new(Content::Ready { buffer, length });
                chunk.is_stalled = failure.as_ref().is_some_and(is_stall);
                if !chunk.is_stalled {
                    chunk.is_last = length < size;
                    chunk.failure = failure;
                }
                chunk
            }
            Access::Bgzf(raw) => {
                let mut blocks = spare();
                blocks.clear();
                let stop = bgzf::gather(raw, size, &mut blocks, &self.end_marker);
                let mut chunk = Chunk::new(Content::Deflated(blocks));
                match stop {
                    bgzf::Stop::Full => {}
                    bgzf::Stop::Stalled => chunk.is_stalled = true,
                    bgzf::Stop::End => {
                        chunk.is_last = true;
                        chunk.failure = raw.check().err();
                    }
                    bgzf::Stop::Irregular => {
                        let rest = std::mem::replace(raw, Lookahead::new(io::empty()));
                        self.access = Access::Stream(decompress::gunzip(rest, &self.end_marker));
                    }
                }
                chunk
            }
        };
        if chunk.is_last {
            chunk.warning = self.end_marker.warning().filter(|_| chunk.failure.is_none());
        }
        chunk
    }
}

/// `file` as a stream, and as chunks for each thread to read if it is a long regular file.
fn share<'a>(mut file: File, chunk_size: usize) -> (Stream<'a>, Option<Access<'a>>) {
    let Some(metadata) = file.metadata().ok().filter(|metadata| metadata.is_file()) else {
        return (Box::new(Pipe::new(file)), None);
    };
    let start = file.stream_position().unwrap_or(u64::MAX);
    let is_long = metadata.len().saturating_sub(start) > chunk_size as u64;
    let file = Arc::new(file);
    let plain = Access::Plain { file: Arc::clone(&file), unread: start..metadata.len() };
    (Box::new(file), Some(plain).filter(|_| cfg!(unix) && is_long))
}

/// The opening of a BGZF input whose blocks can be parsed just as they inflate.
fn sniff_bgzf(raw: &mut Lookahead, alphabet: Alphabet) -> Option<Opening> {
    const LOOK: usize = 1 << 20;
    if raw.peek(1) != [0x1f] {
        return None;
    }
    let first_block = bgzf::block_size(raw.peek(bgzf::HEADER))?;

    // A slow pipe is not kept waiting for the longer look if its first block will do.
    if raw.peek_promptly(LOOK).is_err() {
        let mut text = Vec::new();
        let (length, _) = bgzf::inflate(raw.peek(first_block), &mut text);
        if let Some(opening) = plain_start(&text[..length]) {
            return Some(opening);
        }
    }
    let start = decompress::gunzip(Lookahead::new(raw.peek(LOOK)), &EndMarker::default());
    let mut start = decompress::decode(start).ok()?;
    sniff(&mut start.stream, alphabet).ok().filter(|_| !start.is_changed)
}

impl Chunk {
    fn new(content: Content) -> Self {
        Self { content, is_last: false, is_stalled: false, warning: None, failure: None }
    }
    /// The chunk's bytes, in `buffer`, and what went wrong after them. A buffer that is left over
    /// goes to `recycle`.
    pub fn load(
        self,
        buffer: &mut Vec<u8>,
        recycle: impl FnOnce(Vec<u8>),
    ) -> (&[u8], Option<io::Error>) {
        let (bytes, failure): (&[u8], _) = match self.content {
            Content::Unread { file, offset, length } => {
                let bytes = aligned(buffer, length);
                match read_at(&file, bytes, offset) {
                    Ok(()) => (bytes, None),
                    Err(error) => (&[], Some(error)),
                }
            }
            Content::Deflated(blocks) => {
                let (length, failure) = bgzf::inflate(&blocks, buffer);
                recycle(blocks);
                (&buffer[..length], failure)
            }
            Content::Ready { buffer: filled, length } => {
                recycle(std::mem::replace(buffer, filled));
                (&buffer[..length], None)
            }
        };
        (bytes, failure.or(self.failure))
    }
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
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
fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
