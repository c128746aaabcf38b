//! The two halves of an output: a sink on every thread, and a collector in input order.

use std::ops::ControlFlow;

use super::found::{RawHit, Record};
use super::text::Text;
use crate::error::Result;
use crate::search::Match;

/// How much an output wants to be told.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Needs {
    Hits,
    /// The name and length of each record too.
    RecordEnds,
    /// Headers, letters and qualities too, at the cost of holding each record.
    WholeRecords,
}

/// Turns hits into batches. All the hits of a batch are of one input.
pub trait Sink: Sync {
    type Batch: Default + Send;
    /// What one thread keeps from batch to batch.
    type Scratch: Default;

    /// The bytes that `batch` holds.
    fn weight(batch: &Self::Batch) -> usize;

    fn hit(&self, scratch: &mut Self::Scratch, batch: &mut Self::Batch, hit: &RawHit);

    /// Announces a match whose hit comes soon, so that what it needs can be fetched meanwhile.
    fn expect(&self, _one: &Match) {}

    fn needs(&self) -> Needs {
        Needs::Hits
    }

    /// Whether it matters only if a record has a hit. Each record that has then counts as one
    /// hit, and [`Self::hit`] need not be called.
    fn ignores_hits(&self) -> bool {
        false
    }

    /// Whether a hit is to be told once for each listed region that holds it.
    fn wants_regions(&self) -> bool {
        false
    }

    /// Follows the last hit of each record, if the sink needs more than hits.
    fn record(&self, _scratch: &mut Self::Scratch, _batch: &mut Self::Batch, _record: &Record) {}

    /// Sees each window before its hits.
    fn text(&self, _batch: &mut Self::Batch, _text: &Text) {}
}

/// Takes the batches in input order.
pub trait Collector<Batch>: Send {
    /// Uses `batch` up, leaving it empty, and says whether the scan should go on.
    fn collect(&mut self, batch: &mut Batch) -> Result<ControlFlow<()>>;

    /// Passes on whatever it has buffered, as no more may come for a while.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    fn warn(&mut self, warning: String);
}
