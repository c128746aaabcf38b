//! Totals for each motif. Each thread sums its own hits, so little is left to do in order.

use std::ops::ControlFlow;

use crate::error::Result;
use crate::scan::mates::PairCollector;
use crate::scan::{Collector, RawHit, Sink, Site};

/// The columns that a table of counts begins with.
pub const COLUMNS: [&str; 3] = ["motif", "hits", "records"];

/// The hits of one motif. See [`Scanner::count`](crate::Scanner::count).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// All its hits.
    pub hits: u64,
    /// The records with at least one.
    pub records: u64,
}

/// Remembers where in a list a motif was last put. Motifs share places, so it may be wrong.
pub struct Recent(Box<[u32; 4096]>);

impl Default for Recent {
    fn default() -> Self {
        Self(Box::new([0; 4096]))
    }
}

impl Recent {
    #[inline]
    pub fn place_of(&mut self, motif: u32) -> &mut u32 {
        &mut self.0[motif as usize % 4096]
    }
}

/// Some hits of a motif, in the records from `first` to `last`.
struct Subtotal {
    motif: u32,
    records: u32,
    hits: u64,
    first: u64,
    last: u64,
}

#[derive(Default)]
pub struct Subtotals {
    /// The input that they are of, unless there are none.
    pub input: Option<usize>,
    list: Vec<Subtotal>,
}

pub struct CountSink;

impl Sink for CountSink {
    type Batch = Subtotals;
    type Scratch = Recent;

    fn weight(batch: &Subtotals) -> usize {
        size_of_val(&*batch.list)
    }

    #[inline]
    fn hit(&self, recent: &mut Recent, batch: &mut Subtotals, hit: &RawHit) {
        let motif = hit.site.motif;
        let record = hit.site.record;
        let place = recent.place_of(motif);
        match batch.list.get_mut(*place as usize) {
            Some(subtotal) if subtotal.motif == motif => {
                subtotal.hits += 1;
                subtotal.records += u32::from(subtotal.last != record);
                subtotal.last = record;
            }
            _ => {
                *place = batch.list.len() as u32;
                batch.input = Some(hit.site.input);
                batch.list.push(Subtotal {
                    motif,
                    records: 1,
                    hits: 1,
                    first: record,
                    last: record,
                });
            }
        }
    }
}

/// Adds up subtotals, which must come in input order.
pub struct Counter {
    /// For each motif: hits, records, and the last record counted, numbered from one over all inputs.
    /// An array of integers starts as untouched pages, which matters for millions of motifs.
    totals: Vec<[u64; 3]>,
    input: usize,
    /// The number of the current input's first record, and one past any number given so far.
    first_record: u64,
    next_record: u64,
    pub warnings: Vec<String>,
}

impl Counter {
    pub fn new(motifs: usize) -> Self {
        Self {
            totals: vec![[0; 3]; motifs],
            input: 0,
            first_record: 1,
            next_record: 1,
            warnings: Vec::new(),
        }
    }

    pub fn add(&mut self, batch: &mut Subtotals) {
        if let Some(input) = batch.input.take().filter(|&input| input != self.input) {
            self.input = input;
            self.first_record = self.next_record;
        }
        for subtotal in batch.list.drain(..) {
            let [hits, records, last] = &mut self.totals[subtotal.motif as usize];
            let is_continued = *last == self.first_record + subtotal.first;
            *hits += subtotal.hits;
            *records += u64::from(subtotal.records) - u64::from(is_continued);
            *last = self.first_record + subtotal.last;
            self.next_record = self.next_record.max(*last + 1);
        }
    }

    /// Counts hits that come in order and not as subtotals. Records are numbered over all inputs.
    #[inline]
    pub fn add_hits(&mut self, motif: usize, record: u64, count: u64) {
        let [hits, records, last] = &mut self.totals[motif];
        *hits += count;
        *records += u64::from(*last != record + 1);
        *last = record + 1;
    }

    /// The count of each motif since the last call.
    pub fn take(&mut self) -> impl Iterator<Item = Count> {
        self.totals.iter_mut().map(|totals| {
            let [hits, records, _] = *totals;
            if hits > 0 {
                *totals = [0; 3];
            }
            Count { hits, records }
        })
    }
}

impl PairCollector for Counter {
    fn hit(&mut self, pair: u64, site: &Site) {
        self.add_hits(site.motif as usize, pair, 1);
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }
}

impl Collector<Subtotals> for Counter {
    fn collect(&mut self, batch: &mut Subtotals) -> Result<ControlFlow<()>> {
        self.add(batch);
        Ok(ControlFlow::Continue(()))
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }
}
