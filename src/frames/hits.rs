//! Frames of hits, which the workers fill.

use std::ops::ControlFlow;

use super::frame::Frame;
use crate::error::Result;
use crate::results::columns::{Column, Values};
use crate::scan::{Collector, RawHit, Sink};

pub struct FrameSink<'a> {
    pub columns: Vec<(&'static str, Column)>,
    pub values: Values<'a>,
}

#[derive(Default)]
pub struct Batch {
    frame: Frame,
    weight: usize,
}

#[derive(Default)]
pub struct Scratch {
    spare: Vec<u8>,
    /// The rows of the last frame, which the next is given room for.
    rows: usize,
}

impl FrameSink<'_> {
    pub fn empty_frame(&self, room: usize) -> Frame {
        Frame::new(self.columns.iter().map(|&(name, column)| (name, column.kind())), room)
    }

    /// Adds the cell of `hit` to the column at `place`, and returns about how many bytes it takes.
    #[inline(always)]
    fn push(
        &self,
        frame: &mut Frame,
        place: usize,
        column: Column,
        hit: &RawHit,
        spare: &mut Vec<u8>,
    ) -> usize {
        debug_assert!(self.columns[place].1 == column);
        frame.columns[place].push(frame.rows, self.values.cell(column, hit, spare))
    }
}

impl Sink for FrameSink<'_> {
    type Batch = Batch;
    type Scratch = Scratch;

    #[inline]
    fn weight(batch: &Batch) -> usize {
        batch.weight
    }

    fn wants_regions(&self) -> bool {
        true
    }

    #[inline]
    fn hit(&self, scratch: &mut Scratch, Batch { frame, weight }: &mut Batch, hit: &RawHit) {
        if frame.rows == 0 {
            *frame = self.empty_frame(scratch.rows + scratch.rows / 4);
        }
        // Every table begins with these. Named one by one, they need no jump for each cell.
        let spare = &mut scratch.spare;
        *weight += self.push(frame, 0, Column::Record, hit, spare);
        *weight += self.push(frame, 1, Column::Start, hit, spare);
        *weight += self.push(frame, 2, Column::End, hit, spare);
        *weight += self.push(frame, 3, Column::Strand, hit, spare);
        *weight += self.push(frame, 4, Column::Motif, hit, spare);
        *weight += self.push(frame, 5, Column::Matched, hit, spare);
        for (place, &(_, column)) in self.columns.iter().enumerate().skip(6) {
            *weight += self.push(frame, place, column, hit, spare);
        }
        frame.rows += 1;
        scratch.rows = frame.rows;
    }
}

/// Hands each frame that has rows to the caller.
pub struct Handover<F> {
    pub on_frame: F,
    pub has_had_frame: bool,
    pub warnings: Vec<String>,
}

impl<F: FnMut(Frame) + Send> Collector<Batch> for Handover<F> {
    fn collect(&mut self, batch: &mut Batch) -> Result<ControlFlow<()>> {
        let frame = std::mem::take(batch).frame;
        if frame.rows > 0 {
            (self.on_frame)(frame.finish()?);
            self.has_had_frame = true;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }
}
