//! An input's records as they stream past, with enough kept behind to widen an indel.

use std::ops::Range;

use crate::error::Result;
use crate::input::Walk;

pub struct Genome<'a> {
    pub walk: Walk<'a>,
    /// The letters of the current record from position `offset` on.
    letters: Vec<u8>,
    offset: u64,
    has_ended: bool,
    /// No letter before this position will be asked for.
    pub needed_from: u64,
}

impl<'a> Genome<'a> {
    pub fn new(walk: Walk<'a>) -> Self {
        Self { walk, letters: Vec::new(), offset: 0, has_ended: true, needed_from: 0 }
    }

    /// The position after the last letter read.
    pub fn reached(&self) -> u64 {
        self.offset + self.letters.len() as u64
    }

    /// Passes over the rest of the current record, and returns its length.
    pub fn finish_record(&mut self) -> Result<u64> {
        self.needed_from = u64::MAX;
        self.read_to(u64::MAX)
    }

    /// Begins the next record, and returns its name.
    pub fn next_record(&mut self) -> Result<Option<String>> {
        let Some(step) = self.walk.step()? else { return Ok(None) };
        step.letters.clone_into(&mut self.letters);
        self.offset = 0;
        self.needed_from = 0;
        self.has_ended = step.ends_record;
        Ok(Some(step.record.into_owned()))
    }

    /// Reads as far as `end`. Returns that, or the record's length if it is less.
    #[inline]
    pub fn read_to(&mut self, end: u64) -> Result<u64> {
        while self.reached() < end && !self.has_ended {
            let unneeded = self.needed_from.clamp(self.offset, self.reached()) - self.offset;
            if unneeded as usize * 2 >= self.letters.len() {
                self.letters.drain(..unneeded as usize);
                self.offset += unneeded;
            }
            let Some(step) = self.walk.step()? else { break };
            self.letters.extend_from_slice(step.letters);
            self.has_ended = step.ends_record;
        }
        Ok(end.min(self.reached()))
    }

    /// The letters at `positions`, which must have been read.
    #[inline]
    pub fn letters(&self, positions: Range<u64>) -> &[u8] {
        &self.letters
            [(positions.start - self.offset) as usize..(positions.end - self.offset) as usize]
    }
}
