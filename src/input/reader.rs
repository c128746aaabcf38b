//! Cuts an input into chunks, leaving the costly part of reading to whichever thread gets one.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::chunk::{Chunk, Content};
use super::convert::format_of_first_read;
use super::decompress::EndMarker;
use super::file::{Pipe, is_stall};
use super::format::{Encoding, Opening};
use super::lookahead::{Lookahead, Stream, fill};
use super::origin::{Input, Origin, copy_all};
use super::sniff::{binary_encoding, plain_start, sniff};
use super::two_bit::TwoBit;
use super::{bgzf, decompress};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};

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
    stop: Option<Arc<AtomicBool>>,
    end_marker: EndMarker,
}

/// What it takes to get an input's next chunk, which one thread at a time can do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Nothing: the thread that takes the chunk reads it.
    Instant,
    /// A copy of compressed blocks or a plan, which that thread unpacks.
    Quick,
    /// All the reading and inflating.
    Serial,
}

struct Regular {
    file: Arc<File>,
    unread: Range<u64>,
}

enum Access<'a> {
    /// A regular, uncompressed file: each thread reads its own chunks.
    Plain(Regular),
    /// Each thread unpacks its own chunks.
    TwoBit(Box<TwoBit>),
    /// Each thread inflates its own chunks.
    Bgzf(Lookahead<'a>),
    Stream(Lookahead<'a>),
}

impl<'a> Reader<'a> {
    /// The caller adds the input's name to an error.
    pub fn open(input: Input<'a>, alphabet: Alphabet, chunk_size: usize) -> Result<Self> {
        let Input { origin, bytes_read, stop, .. } = input;
        let (inner, regular) = match origin {
            Origin::Path(path) => share(File::open(path).map_err(Error::unreadable)?),
            Origin::File(file) => share(file),
            Origin::Stream(stream) => (stream, None),
        };

        let mut raw = Lookahead::new(Counted { inner, count: Arc::clone(&bytes_read) });
        if let Some(opening) = sniff_bgzf(&mut raw, alphabet) {
            let end_marker = EndMarker::default();
            return Ok(Self { opening, access: Access::Bgzf(raw), bytes_read, stop, end_marker });
        }
        let mut decoded = decompress::decode(raw).map_err(Error::unreadable)?;
        let opening = match sniff(&mut decoded.stream, alphabet) {
            Ok(opening) => opening,
            Err(refusal) => {
                decoded.stream.check().map_err(Error::unreadable)?;
                return Err(Error::malformed(refusal));
            }
        };
        let regular = regular.filter(|_| !decoded.is_changed);
        let is_long =
            |regular: &Regular| regular.unread.end - regular.unread.start > chunk_size as u64;
        let access = if opening.encoding == Encoding::TwoBit {
            open_two_bit(regular, decoded.stream).map_err(Error::unreadable)?
        } else {
            regular.filter(is_long).map_or(Access::Stream(decoded.stream), Access::Plain)
        };
        Ok(Self { opening, access, bytes_read, stop, end_marker: decoded.end_marker })
    }

    pub fn pace(&self) -> Pace {
        match self.access {
            Access::Plain(_) => Pace::Instant,
            Access::Bgzf(_) | Access::TwoBit(_) => Pace::Quick,
            Access::Stream(_) => Pace::Serial,
        }
    }

    /// The next chunk of about `size` bytes, in a buffer from `spare` if it needs one. It must not
    /// be called after the last, which is always marked.
    pub fn next(&mut self, size: usize, spare: impl FnOnce() -> Vec<u8>) -> Chunk {
        let mut chunk = match &mut self.access {
            Access::TwoBit(two_bit) => {
                let (plan, failure) = two_bit.plan(size);
                self.bytes_read.fetch_add(plan.length as u64 / 4, Relaxed);
                let mut chunk = Chunk::new(Content::Packed(plan));
                chunk.is_last = failure.is_some() || two_bit.is_read();
                chunk.failure = failure;
                chunk
            }
            Access::Plain(Regular { file, unread }) => {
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
                let mut chunk =
                    Chunk::new(Content::Unread { file, offset, length: length as usize });
                chunk.is_last = unread.is_empty();
                chunk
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
        if self.stop.as_ref().is_some_and(|stop| stop.load(Relaxed)) {
            chunk.is_last = true;
            chunk.failure = Some(io::Error::other("the reading was stopped"));
        }
        if chunk.is_last {
            chunk.warning = self.end_marker.warning().filter(|_| chunk.failure.is_none());
            // BAM's blocks end with records, so nothing else would show a cut between two.
            if self.opening.encoding == Encoding::Bam {
                chunk.failure = chunk.warning.take().map(io::Error::other).or(chunk.failure);
            }
        }
        chunk
    }
}

/// `file` as a stream, and for each thread to read if it is a regular file.
fn share<'a>(mut file: File) -> (Stream<'a>, Option<Regular>) {
    let Some(metadata) = file.metadata().ok().filter(|metadata| metadata.is_file()) else {
        return (Box::new(Pipe::new(file)), None);
    };
    let start = file.stream_position().unwrap_or(u64::MAX).min(metadata.len());
    let file = Arc::new(file);
    let regular = Regular { file: Arc::clone(&file), unread: start..metadata.len() };
    (Box::new(file), Some(regular).filter(|_| cfg!(unix)))
}

/// 2bit is read by offsets, so a pipe or a compressed file goes to a temporary file first.
fn open_two_bit(regular: Option<Regular>, mut stream: Lookahead) -> io::Result<Access<'static>> {
    let Regular { file, unread } = match regular {
        Some(regular) => regular,
        None => {
            let mut file = tempfile::tempfile()?;
            copy_all(&mut stream, &mut file)?;
            Regular { unread: 0..file.stream_position()?, file: Arc::new(file) }
        }
    };
    Ok(Access::TwoBit(Box::new(TwoBit::open(file, unread)?)))
}

/// The opening of a BGZF input whose blocks can be used just as they inflate.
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
        if let Some(encoding @ Encoding::Bam) = binary_encoding(&text[..length]) {
            let (length, _) = bgzf::inflate(raw.held(first_block + (1 << 16)), &mut text);
            if let Some(format) = format_of_first_read(encoding, &text[..length]) {
                return Some(Opening { encoding, format, has_title: false });
            }
        }
    }
    let start = decompress::gunzip(Lookahead::new(raw.peek(LOOK)), &EndMarker::default());
    let mut start = decompress::decode(start).ok()?;
    sniff(&mut start.stream, alphabet)
        .ok()
        .filter(|opening| !start.is_changed && opening.encoding != Encoding::TwoBit)
}
