//! What the chunks of one input share.

use std::sync::Mutex;

use super::in_order::InOrder;
use super::lock;
use super::thin::Thinner;
use crate::input::{Converter, Framer, RecordFormat};

/// The number that headers give a chromosome's first letter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    /// As bedtools.
    FromZero,
    /// As samtools and UCSC.
    FromOne,
}

pub struct OpenInput {
    pub number: usize,
    pub name: String,
    pub format: RecordFormat,
    /// How its headers count, if hits are placed by them.
    pub counting: Option<Counting>,
    /// For an input that is not FASTA or FASTQ.
    pub converter: Option<InOrder<Box<dyn Converter>>>,
    /// `None` after a fault.
    pub framer: InOrder<Option<Framer>>,
    pub thinner: InOrder<Thinner>,
    /// The latest record known to need no more searching, and the first window that showed it.
    settled: Mutex<Option<(u64, u64)>>,
}

impl OpenInput {
    pub fn new(
        number: usize,
        name: String,
        format: RecordFormat,
        counting: Option<Counting>,
        converter: Option<Box<dyn Converter>>,
        framer: Framer,
    ) -> Self {
        let converter = converter.map(InOrder::new);
        let framer = InOrder::new(Some(framer));
        let thinner = InOrder::new(Thinner::default());
        Self {
            number,
            name,
            format,
            counting,
            converter,
            framer,
            thinner,
            settled: Mutex::default(),
        }
    }

    /// Notes that no hit of `record` after `window` can matter.
    pub fn settle(&self, record: u64, window: u64) {
        let mut settled = lock(&self.settled);
        if settled
            .is_none_or(|(known, first)| record > known || (record == known && window < first))
        {
            *settled = Some((record, window));
        }
    }

    pub fn is_settled_before(&self, record: u64, window: u64) -> bool {
        lock(&self.settled).is_some_and(|(known, first)| known == record && first < window)
    }
}
