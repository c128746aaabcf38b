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
        for (filled, &(_, column)) in frame.columns.iter_mut().zip(&self.columns) {
            *weight += filled.push(frame.rows, self.values.cell(column, hit, &mut scratch.spare));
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
            (self.on_frame)(frame.finish());
            self.has_had_frame = true;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }
}
