//! BGZF: gzip members that state their own sizes, so that any thread can inflate them.
//!
//! The layout is in section 4.1 of the SAM specification.

use std::io::{self, BufRead};

use sirocco::inflate::Decoder;

use super::decompress::{EndMarker, explain};
use super::lookahead::Lookahead;

pub const HEADER: usize = 18;
const LARGEST: usize = 1 << 16;

/// The size of the block whose header opens `bytes`.
pub fn block_size(bytes: &[u8]) -> Option<usize> {
    match *bytes.first_chunk::<HEADER>()? {
        [0x1f, 0x8b, 8, 4, _, _, _, _, _, _, 6, 0, b'B', b'C', 2, 0, low, high] => {
            Some(usize::from(u16::from_le_bytes([low, high])) + 1).filter(|&size| size > HEADER + 8)
        }
        _ => None,
    }
}

fn inflated_size(block: &[u8]) -> usize {
    block.last_chunk().map_or(0, |size| u32::from_le_bytes(*size) as usize)
}

/// Why [`gather`] stopped.
#[derive(PartialEq, Eq)]
pub enum Stop {
    Full,
    End,
    /// The pipe has nothing more for now.
    Stalled,
    /// What follows is not a whole block; the streaming decoder will read it or say why not.
    Irregular,
}

/// Appends whole blocks to `blocks` until they inflate to about `size` bytes.
pub fn gather(
    input: &mut Lookahead,
    size: usize,
    blocks: &mut Vec<u8>,
    end_marker: &EndMarker,
) -> Stop {
    let mut inflated = 0;
    loop {
        let Ok(header) = input.peek_promptly(HEADER) else { return Stop::Stalled };
        if header.is_empty() {
            return Stop::End;
        }
        let Some(length) = block_size(header) else { return Stop::Irregular };
        let Ok(block) = input.peek_promptly(length) else { return Stop::Stalled };
        if block.len() < length || inflated_size(block) > LARGEST {
            return Stop::Irregular;
        }
        inflated += inflated_size(block).max(length);
        if inflated > size && !blocks.is_empty() {
            return Stop::Full;
        }
        end_marker.set_missing(inflated_size(block) > 0);
        blocks.extend_from_slice(block);
        input.consume(length);
    }
}

/// Inflates gathered `blocks` into `buffer`, up to the first bad one. Returns the length so far.
pub fn inflate(mut blocks: &[u8], buffer: &mut Vec<u8>) -> (usize, Option<io::Error>) {
    let mut decoder = Decoder::new(sirocco::Format::Gzip);
    let mut length = 0;
    while let Some((block, rest)) =
        block_size(blocks).and_then(|size| blocks.split_at_checked(size))
    {
        // With room to spare the decoder stays in its fast loop to the end.
        let end = length + inflated_size(block).min(LARGEST) + 512;
        buffer.resize(buffer.len().max(end), 0);
        let error = match decoder.decompress(block, &mut buffer[length..end], true) {
            Ok(progress) if progress.done && progress.consumed == block.len() => {
                length += progress.output.len();
                blocks = rest;
                continue;
            }
            Ok(_) => io::Error::other("a block's size is wrong"),
            Err(error) => io::Error::other(error),
        };
        return (length, Some(explain("BGZF", error)));
    }
    (length, None)
}
