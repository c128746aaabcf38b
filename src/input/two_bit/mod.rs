//! UCSC's 2bit, versions 0 and 1, in either byte order.
//!
//! The reader only plans each chunk, from the index and the lists of blocks. The thread that takes
//! the chunk reads its bases and unpacks them to FASTA. Nothing is held of a record but one chunk.

mod plan;
mod source;

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;

pub use self::plan::Plan;
use self::plan::{Block, Piece};
use self::source::{Cursor, Source, corrupt};
use super::unicode::to_text;
use crate::error::excerpt;

pub const SIGNATURE: u32 = 0x1A41_2743;

/// One of a record's two lists of blocks: of N, or of lower case.
#[derive(Default)]
struct Blocks {
    starts: Cursor,
    sizes: Cursor,
    unread: u32,
    /// The block that has been read and is not yet wholly planned.
    current: Option<Range<u64>>,
    last_start: u64,
}

impl Blocks {
    /// Starts on the list at `offset`, and returns the offset after it.
    fn open(&mut self, source: &Source, offset: u64) -> io::Result<u64> {
        self.starts.offset = offset;
        self.unread = self.starts.u32(source)?;
        self.sizes.offset = self.starts.offset + 4 * u64::from(self.unread);
        self.current = None;
        self.last_start = 0;
        Ok(self.sizes.offset + 4 * u64::from(self.unread))
    }

    /// Tells `add` of each part of a block in `positions`, of a record of `length` bases.
    fn take(
        &mut self,
        source: &Source,
        positions: &Range<u64>,
        length: u64,
        mut add: impl FnMut(Range<u64>),
    ) -> io::Result<()> {
        let mut reached = positions.start;
        loop {
            let mut block = match self.current.take() {
                Some(block) => block,
                None if self.unread == 0 => return Ok(()),
                None => self.read(source, length)?,
            };
            block.start = block.start.max(reached);
            if block.start < block.end.min(positions.end) {
                reached = block.end.min(positions.end);
                add(block.start..reached);
            }
            if block.end > positions.end {
                self.current = Some(block);
                return Ok(());
            }
        }
    }

    fn read(&mut self, source: &Source, length: u64) -> io::Result<Range<u64>> {
        self.unread -= 1;
        let start = u64::from(self.starts.u32(source)?);
        let end = start + u64::from(self.sizes.u32(source)?);
        if end > length || start < self.last_start {
            return Err(corrupt(format!(
                "its block {start}-{end} is out of order or past its end"
            )));
        }
        self.last_start = start;
        Ok(start..end)
    }
}

pub struct TwoBit {
    source: Source,
    has_long_offsets: bool,
    index: Cursor,
    unread_records: u32,
    /// The current record: its name, where its bases are, and the positions not yet planned.
    name: Vec<u8>,
    bases_offset: u64,
    unplanned: Range<u64>,
    unknown: Blocks,
    masked: Blocks,
}

impl TwoBit {
    /// `extent` is the part of `file` that holds it.
    pub fn open(file: Arc<File>, extent: Range<u64>) -> io::Result<Self> {
        let mut source = Source { file, extent, is_swapped: false };
        let mut index = Cursor::default();
        source.is_swapped = index.u32(&source)? != SIGNATURE;
        let version = index.u32(&source)?;
        if version > 1 {
            return Err(io::Error::other(format!("2bit version {version} is not known")));
        }
        let unread_records = index.u32(&source)?;
        let _reserved = index.u32(&source)?;
        Ok(Self {
            source,
            has_long_offsets: version == 1,
            index,
            unread_records,
            name: Vec::new(),
            bases_offset: 0,
            unplanned: 0..0,
            unknown: Blocks::default(),
            masked: Blocks::default(),
        })
    }

    pub fn is_read(&self) -> bool {
        self.unread_records == 0 && self.unplanned.is_empty()
    }

    /// Plans about `size` bytes of FASTA. What is planned before a fault is good.
    pub fn plan(&mut self, size: usize) -> (Plan, Option<io::Error>) {
        let mut plan = Plan::new(self.source.clone());
        while plan.length < size && !self.is_read() {
            if let Err(error) = self.plan_piece(size, &mut plan) {
                let place = match &self.name[..] {
                    [] => "the index".to_owned(),
                    name => format!("record {}", excerpt(&to_text(name))),
                };
                return (plan, Some(io::Error::new(error.kind(), format!("{place}: {error}"))));
            }
        }
        (plan, None)
    }

    fn plan_piece(&mut self, size: usize, plan: &mut Plan) -> io::Result<()> {
        let mut header = Vec::new();
        if self.unplanned.is_empty() {
            self.open_record()?;
            header = [b"\n>", &self.name[..], b"\n"].concat();
        }
        // Each piece but a record's last is whole bytes.
        let room = (size - plan.length).next_multiple_of(4) as u64;
        let Range { start, end: length } = self.unplanned;
        let positions = start..length.min(start + room);
        let mut blocks = Vec::new();
        for (list, is_masked) in [(&mut self.unknown, false), (&mut self.masked, true)] {
            list.take(&self.source, &positions, length, |block| {
                let letters = (block.start - start) as usize..(block.end - start) as usize;
                blocks.push(Block { letters, is_masked });
            })?;
        }
        self.unplanned.start = positions.end;
        let letters = (positions.end - start) as usize;
        plan.push(Piece { header, offset: self.bases_offset + start / 4, letters, blocks });
        Ok(())
    }

    fn open_record(&mut self) -> io::Result<()> {
        let source = &self.source;
        self.name.clear();
        let name_length = self.index.bytes(source, 1)?[0];
        self.name.extend_from_slice(self.index.bytes(source, name_length.into())?);
        if self.name.iter().any(u8::is_ascii_control) {
            return Err(corrupt("its name holds a control character"));
        }
        let offset = if self.has_long_offsets {
            self.index.u64(source)?
        } else {
            self.index.u32(source)?.into()
        };
        if offset < self.index.offset {
            return Err(corrupt("its offset lies in the index"));
        }
        self.unknown.starts.offset = offset;
        let length = u64::from(self.unknown.starts.u32(source)?);
        let masks_offset = self.unknown.open(source, offset + 4)?;
        // A reserved word stands before the bases.
        self.bases_offset = self.masked.open(source, masks_offset)? + 4;
        source.check_end(self.bases_offset + length.div_ceil(4))?;
        self.unplanned = 0..length;
        self.unread_records -= 1;
        Ok(())
    }
}
