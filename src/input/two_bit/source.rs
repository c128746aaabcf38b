//! Reads the numbers of a 2bit file, at offsets that the file itself gives.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use crate::input::file::read_at;

const BUFFER: u64 = 4096;

pub fn corrupt(cause: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("{cause}, so the 2bit file is corrupt"))
}

#[derive(Clone)]
pub struct Source {
    pub file: Arc<File>,
    /// Offsets count from its start.
    pub extent: Range<u64>,
    /// Whether numbers are big-endian.
    pub is_swapped: bool,
}

impl Source {
    fn size(&self) -> u64 {
        self.extent.end - self.extent.start
    }

    pub fn check_end(&self, end: u64) -> io::Result<()> {
        let size = self.size();
        if end <= size {
            return Ok(());
        }
        let cause = format!(
            "it needs {end} bytes, but the 2bit file has {size}, so is cut short or corrupt"
        );
        Err(io::Error::new(io::ErrorKind::UnexpectedEof, cause))
    }

    pub fn read(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        read_at(&self.file, buffer, self.extent.start + offset)
    }
}

/// A place in the file, with the bytes around it.
#[derive(Default)]
pub struct Cursor {
    pub offset: u64,
    buffer: Vec<u8>,
    buffered: Range<u64>,
}

impl Cursor {
    /// The next `count` bytes, which are at most 255.
    #[inline]
    pub fn bytes(&mut self, source: &Source, count: u64) -> io::Result<&[u8]> {
        let end = self.offset.saturating_add(count);
        if self.offset < self.buffered.start || end > self.buffered.end {
            source.check_end(end)?;
            self.buffered = self.offset..source.size().min(self.offset + BUFFER);
            self.buffer.resize((self.buffered.end - self.offset) as usize, 0);
            source.read(&mut self.buffer, self.offset)?;
        }
        let start = (self.offset - self.buffered.start) as usize;
        self.offset = end;
        Ok(&self.buffer[start..][..count as usize])
    }

    #[inline]
    pub fn u32(&mut self, source: &Source) -> io::Result<u32> {
        let bytes = self.bytes(source, 4)?;
        let number = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
        Ok(if source.is_swapped { number.swap_bytes() } else { number })
    }

    pub fn u64(&mut self, source: &Source) -> io::Result<u64> {
        let first = u64::from(self.u32(source)?);
        let second = u64::from(self.u32(source)?);
        Ok(if source.is_swapped { first << 32 | second } else { second << 32 | first })
    }
}
