//! Undoes compression and UTF-16, both told by content.

use std::io::{self, BufRead, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use sirocco::inflate::Decoder;

use super::file::is_stall;
use super::lookahead::Lookahead;

/// Files do get compressed twice by accident, but a file can also be made to contain itself.
const MOST_LAYERS: usize = 4;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Notes, from inside a stack of decoders, that BGZF data has stopped without its empty last block.
#[derive(Clone, Default)]
pub struct EndMarker {
    is_missing: Arc<AtomicBool>,
}

impl EndMarker {
    pub fn set_missing(&self, is_missing: bool) {
        self.is_missing.store(is_missing, Relaxed);
    }

    /// The warning, which holds only once the stream has ended.
    pub fn warning(&self) -> Option<&'static str> {
        let warning = "the BGZF end marker is missing, so the file may be truncated";
        self.is_missing.load(Relaxed).then_some(warning)
    }
}

/// An input as bytes in an ASCII-compatible encoding.
pub struct Decoded<'a> {
    pub stream: Lookahead<'a>,
    /// Whether they differ from the file's own bytes.
    pub is_changed: bool,
    pub end_marker: EndMarker,
}

pub fn decode(mut stream: Lookahead) -> io::Result<Decoded> {
    let end_marker = EndMarker::default();
    let mut is_changed = false;
    for _ in 0..MOST_LAYERS {
        stream = match stream.peek(6) {
            [0x1f, 0x8b, ..] => gunzip(stream, &end_marker),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let mut decoder = zstd::Decoder::with_buffer(stream)?;
                // Genomes are often packed with `zstd --long`.
                decoder.window_log_max(if usize::BITS == 64 { 31 } else { 30 })?;
                Explained::wrap("zstd", decoder)
            }
            b"BZh" | [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
                Explained::wrap("bzip2", bzip2::bufread::MultiBzDecoder::new(stream))
            }
            [0xfd, b'7', b'z', ..] => {
                Explained::wrap("xz", liblzma::bufread::XzDecoder::new_multi_decoder(stream))
            }
            _ => break,
        };
        is_changed = true;
    }
    if let Some(encoding) = utf16(&mut stream) {
        let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream);
        stream = Lookahead::new(decoder);
        is_changed = true;
    }
    Ok(Decoded { stream, is_changed, end_marker })
}

/// The window that a zstd, xz or bzip2 stream with this `start` asks for; else zero.
pub fn window_size(start: &[u8; 32]) -> u64 {
    match *start {
        // RFC 8878, section 3.1.1.1. A single segment's window is its content.
        [0x28, 0xb5, 0x2f, 0xfd, descriptor, window, ..] if descriptor & 0x20 == 0 => {
            (8 + u64::from(window & 7)) << (7 + (window >> 3))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            zstd::zstd_safe::get_frame_content_size(start).ok().flatten().unwrap_or(0).min(1 << 31)
        }
        // The LZMA2 filter in the first block's header: its id, one byte of properties, and that.
        [0xfd, b'7', b'z', ..] => {
            match start[14..].windows(3).find(|filter| filter[..2] == [0x21, 1]) {
                Some(&[_, _, bits]) => (2 + u64::from(bits & 1)) << (bits.min(40) / 2 + 11),
                _ => 0,
            }
        }
        [b'B', b'Z', b'h', ..] => 4 << 20,
        _ => 0,
    }
}

/// The kind of UTF-16 that `stream` is, by its byte-order mark or by ASCII with NULs between.
fn utf16(stream: &mut Lookahead) -> Option<&'static Encoding> {
    let look = if stream.peek(2).contains(&0) { 16 } else { 4 };
    let start = stream.peek(look);
    let pairs = start.as_chunks::<2>().0;
    let all_ascii = |letter: usize| {
        pairs.len() > 1 && pairs.iter().all(|pair| pair[1 - letter] == 0 && pair[letter] >= b'\t')
    };
    match start {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if all_ascii(0) => Some(UTF_16LE),
        _ if all_ascii(1) => Some(UTF_16BE),
        _ => None,
    }
}

/// Says what a decompressor's error means to the user.
pub fn explain(format: &str, error: io::Error) -> io::Error {
    // An inner layer's error has been explained already.
    let is_explained = error.get_ref().is_some_and(|cause| cause.is::<Diagnosis>());
    if error.raw_os_error().is_some() || is_explained || is_stall(&error) {
        return error;
    }
    // Neither zstd nor liblzma gives a kind for it.
    if error.to_string().contains("memory") {
        let message = format!(
            "the {format} data needs a window too large for the memory at hand ({error}); \
             allow more memory, or pack the file with a smaller window"
        );
        return io::Error::new(ErrorKind::OutOfMemory, Diagnosis(message));
    }
    let state = if error.kind() == ErrorKind::UnexpectedEof { "truncated" } else { "corrupt" };
    let message = format!("the {format} data is {state} ({error}); fetch or write the file again");
    io::Error::new(error.kind(), Diagnosis(message))
}

#[derive(Debug)]
struct Diagnosis(String);

impl std::fmt::Display for Diagnosis {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Diagnosis {}

struct Explained<R> {
    format: &'static str,
    decoder: R,
}

impl<'a, R: Read + Send + 'a> Explained<R> {
    fn wrap(format: &'static str, decoder: R) -> Lookahead<'a> {
        Lookahead::new(Self { format, decoder })
    }
}

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| explain(self.format, error))
    }
}

/// The content of the gzip members that `stream` holds.
pub fn gunzip<'a>(stream: Lookahead<'a>, end_marker: &EndMarker) -> Lookahead<'a> {
    Explained::wrap("gzip", Gunzip::new(stream, end_marker.clone()))
}

/// Whether the gzip member at the start of `input` has BGZF's field among its extra ones.
fn is_bgzf_member(input: &mut Lookahead) -> bool {
    const HAS_EXTRA: u8 = 4;
    let &[_, _, _, flags, .., low, high] = input.peek(12) else { return false };
    if flags & HAS_EXTRA == 0 {
        return false;
    }
    let length = usize::from(u16::from_le_bytes([low, high]));
    let mut fields = input.peek(12 + length).get(12..).unwrap_or_default();
    while let [first, second, low, high, rest @ ..] = fields {
        if [*first, *second] == *b"BC" {
            return true;
        }
        fields = rest.get(usize::from(u16::from_le_bytes([*low, *high]))..).unwrap_or_default();
    }
    false
}

/// Inflates every member of a gzip stream, checking each one's CRC.
struct Gunzip<'a> {
    input: Lookahead<'a>,
    decoder: Box<Decoder>,
    /// The member's recent output, which later data copies from.
    history: Vec<u8>,
    unread: std::ops::Range<usize>,
    is_between_members: bool,
    is_bgzf: bool,
    end_marker: EndMarker,
}

impl<'a> Gunzip<'a> {
    fn new(input: Lookahead<'a>, end_marker: EndMarker) -> Self {
        Self {
            input,
            decoder: Box::new(Decoder::new(sirocco::Format::Gzip)),
            history: vec![0; 256 << 10],
            unread: 0..0,
            is_between_members: true,
            is_bgzf: false,
            end_marker,
        }
    }

    /// Whether another member follows. Zeros, which tape and block devices pad with, are skipped.
    fn find_member(&mut self) -> io::Result<bool> {
        loop {
            let zeros = self.input.fill_buf()?.iter().take_while(|&&byte| byte == 0).count();
            if zeros == 0 {
                break;
            }
            self.input.consume(zeros);
        }
        match self.input.peek(2) {
            [] => Ok(false),
            start if GZIP_MAGIC.starts_with(start) => Ok(true),
            _ => Err(io::Error::other("other data follows the last member")),
        }
    }
}

impl Read for Gunzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() {
            let mut at = self.unread.end;
            if self.is_between_members {
                if !self.find_member()? {
                    return Ok(0);
                }
                // Any member shows that the one before it was not cut off from the rest.
                self.end_marker.set_missing(false);
                self.is_bgzf = is_bgzf_member(&mut self.input);
                at = 0;
            } else if at == self.history.len() {
                at -= self.decoder.make_room(&mut self.history);
                self.unread = at..at;
            }
            let input = self.input.fill_buf()?;
            let progress = self.decoder.decompress(input, &mut self.history, input.is_empty())?;
            self.unread = at..at + progress.output.len();
            self.is_between_members = progress.done;
            if self.is_bgzf && !self.unread.is_empty() {
                self.end_marker.set_missing(true);
            }
            self.input.consume(progress.consumed);
        }
        let count = (&self.history[self.unread.clone()]).read(buffer)?;
        self.unread.start += count;
        Ok(count)
    }
}
