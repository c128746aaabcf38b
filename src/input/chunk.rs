//! A stretch of an input, with what is left to do before its bytes can be parsed.

use std::fs::File;
use std::io;
use std::sync::Arc;

use super::bgzf;
use super::file::read_at;
use super::two_bit::Plan;
use crate::simd::aligned;

pub struct Chunk {
    content: Content,
    pub is_last: bool,
    /// Whether it was cut short because its pipe has nothing more for now.
    pub is_stalled: bool,
    pub warning: Option<&'static str>,
    /// What went wrong right after the content.
    pub(super) failure: Option<io::Error>,
}

pub enum Content {
    Unread { file: Arc<File>, offset: u64, length: usize },
    Deflated(Vec<u8>),
    Packed(Plan),
    Ready { buffer: Vec<u8>, length: usize },
}

impl Chunk {
    pub(super) fn new(content: Content) -> Self {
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
            Content::Packed(plan) => match plan.unpack(buffer) {
                Ok(()) => (&buffer[..plan.length], None),
                Err(error) => (&[], Some(error)),
            },
            Content::Ready { buffer: filled, length } => {
                recycle(std::mem::replace(buffer, filled));
                (&buffer[..length], None)
            }
        };
        (bytes, failure.or(self.failure))
    }
}
