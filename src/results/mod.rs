//! The library's outputs: hits in batches, counts, and the columns of every table.

pub mod batch;
pub mod columns;
pub mod counts;
mod hit;
pub mod table;

pub use self::hit::{Hit, HitRef};
use crate::scan::Totals;

/// What a scan went through.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The hits of all motifs; or the products or effects found.
    pub hits: u64,
    /// The records read to their end, or the pairs.
    pub records: u64,
    /// The letters of those records.
    pub letters: u64,
    /// With [`Select::Unique`](crate::Select::Unique), the records in which two motifs tie.
    pub ambiguous: u64,
    /// What the user should know about the inputs.
    pub warnings: Vec<String>,
}

impl Summary {
    pub(crate) fn new(totals: Totals, warnings: Vec<String>) -> Self {
        let Totals { hits, records, letters, ambiguous } = totals;
        Self { hits, records, letters, ambiguous, warnings }
    }
}
