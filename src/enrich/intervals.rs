//! Cuts the intervals of a regions file out of an input, each as a record.
//!
//! Intervals may overlap and be of any length, so the letters that they still need are spooled.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use tempfile::SpooledTempFile;

use crate::error::{Error, Result};
use crate::input::{Fasta, Generator, Input, Walk};
use crate::scan::regions::Regions;
use crate::scan::{Settings, lock};

const SPOOL_IN_MEMORY: usize = 4 << 20;
const LONGEST_PIECE: u64 = 64 << 10;

/// What is to be said once all inputs are cut.
pub struct Notes {
    warnings: Vec<String>,
    /// For each record of the regions, whether an input has had it.
    is_seen: Vec<bool>,
    empty_intervals: u64,
}

impl Notes {
    pub fn new(regions: &Regions) -> Self {
        Self {
            warnings: Vec::new(),
            is_seen: vec![false; regions.record_count()],
            empty_intervals: 0,
        }
    }

    pub fn describe(&mut self, regions: &Regions, path: &Path) -> Vec<String> {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(regions.describe_unused(|record| self.is_seen[record]));
        let count = self.empty_intervals;
        if count > 0 {
            warnings.push(format!(
                "{}: left out the intervals that hold no letter of their record: {count}",
                path.display()
            ));
        }
        warnings
    }
}

pub struct Intervals<'a> {
    walk: Walk<'a>,
    regions: &'a Regions,
    notes: &'a Mutex<Notes>,
    /// The current record's intervals that are not begun, by start.
    waiting: VecDeque<Range<u64>>,
    /// The positions of the current interval that are not passed on.
    unsent: Range<u64>,
    spool: SpooledTempFile,
    /// The position of the spool's first letter, and that after the last letter read.
    spool_start: u64,
    reached: u64,
    has_ended: bool,
}

fn spool_fault(error: io::Error) -> Error {
    Error::unreadable(error).at("cannot keep a temporary copy")
}

impl<'a> Intervals<'a> {
    pub fn open(
        input: Input<'a>,
        settings: &Settings,
        regions: &'a Regions,
        notes: &'a Mutex<Notes>,
    ) -> Result<Self> {
        Ok(Self {
            walk: settings.walk(input)?,
            regions,
            notes,
            waiting: VecDeque::new(),
            unsent: 0..0,
            spool: SpooledTempFile::new(SPOOL_IN_MEMORY),
            spool_start: 0,
            reached: 0,
            has_ended: true,
        })
    }

    fn send(&mut self, fasta: &mut Fasta) -> io::Result<()> {
        let length = (self.unsent.end - self.unsent.start).min(LONGEST_PIECE);
        let mut letters = vec![0; length as usize];
        self.spool.seek(SeekFrom::Start(self.unsent.start - self.spool_start))?;
        self.spool.read_exact(&mut letters)?;
        fasta.push_letters(&letters);
        self.unsent.start += length;
        Ok(())
    }

    fn read_on(&mut self) -> Result<bool> {
        let Some(step) = self.walk.step()? else {
            lock(self.notes).warnings.append(&mut self.walk.warnings);
            return Ok(false);
        };
        if self.has_ended
            && let Some(record) = self.regions.number_of(&step.record)
        {
            lock(self.notes).is_seen[record] = true;
            self.waiting.extend(self.regions.listing.spans_by_start(record));
        }
        self.reached = step.position + step.letters.len() as u64;
        self.has_ended = step.ends_record;
        if let Some(next) = self.waiting.front().filter(|next| next.start < self.reached) {
            if next.start >= step.position {
                self.spool.set_len(0).map_err(spool_fault)?;
                self.spool_start = step.position;
            }
            self.spool
                .seek(SeekFrom::End(0))
                .and_then(|_| self.spool.write_all(step.letters))
                .map_err(spool_fault)?;
        }
        Ok(true)
    }
}

impl Generator for Intervals<'_> {
    fn generate(&mut self, fasta: &mut Fasta) -> Result<bool> {
        if !self.unsent.is_empty() {
            self.send(fasta).map_err(spool_fault)?;
        } else if let Some(next) =
            self.waiting.front().filter(|next| self.has_ended || next.end <= self.reached)
        {
            self.unsent = next.start..next.end.min(self.reached);
            self.waiting.pop_front();
            if self.unsent.is_empty() {
                lock(self.notes).empty_intervals += 1;
            } else {
                fasta.open_record("interval");
            }
        } else {
            return self.read_on();
        }
        Ok(true)
    }
}
