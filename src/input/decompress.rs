//! Undoes compression and UTF-16, both told by content.

use std::io::{self, BufRead, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use sirocco::inflate::Decoder;

use super::lookahead::Lookahead;

/// Files do get compressed twice by accident, but a file can also be made to contain itself.
const MOST_LAYERS: usize = 4;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// The input as bytes in an ASCII-compatible encoding, and whether that changed anything.
pub fn decode(mut stream: Lookahead) -> io::Result<(Lookahead, bool)> {
    let mut is_changed = false;
    for _ in 0..MOST_LAYERS {
        stream = match stream.peek(6) {
            [0x1f, 0x8b, ..] => Explained::wrap("gzip", Gunzip::new(stream)),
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
    if let Some(encoding) = utf16(stream.peek(16)) {
        let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream);
        return Ok((Lookahead::new(decoder), true));
    }
    Ok((stream, is_changed))
}

/// The kind of UTF-16 that `start` is, by its byte-order mark or by ASCII with NULs between.
fn utf16(start: &[u8]) -> Option<&'static Encoding> {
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
    if error.raw_os_error().is_some() {
        return error;
    }
    let state = if error.kind() == ErrorKind::UnexpectedEof { "truncated" } else { "corrupt" };
    let message = format!("the {format} data is {state} ({error}); fetch or write the file again");
    io::Error::new(error.kind(), message)
}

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

/// Continues with gzip members where a BGZF file stops being one.
pub fn gunzip(stream: Lookahead) -> Lookahead {
    Explained::wrap("gzip", Gunzip::new(stream))
}

/// Inflates every member of a gzip stream, checking each one's CRC.
struct Gunzip<'a> {
    input: Lookahead<'a>,
    decoder: Box<Decoder>,
    /// The member's recent output, which later data copies from.
    history: Vec<u8>,
    unread: std::ops::Range<usize>,
    is_between_members: bool,
}

impl<'a> Gunzip<'a> {
    fn new(input: Lookahead<'a>) -> Self {
        let decoder = Box::new(Decoder::new(sirocco::Format::Gzip));
        Self { input, decoder, history: vec![0; 256 << 10], unread: 0..0, is_between_members: true }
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
                at = 0;
            } else if at == self.history.len() {
                at -= self.decoder.make_room(&mut self.history);
            }
            let input = self.input.fill_buf()?;
            let progress = self.decoder.decompress(input, &mut self.history, input.is_empty())?;
            (self.unread, self.is_between_members) =
                (at..at + progress.output.len(), progress.done);
            self.input.consume(progress.consumed);
        }
        let count = (&self.history[self.unread.clone()]).read(buffer)?;
        self.unread.start += count;
        Ok(count)
    }
}
