//! What is kept of each read until its mate is known.

use std::ops::Range;
use std::rc::Rc;

use crate::alphabet::Alphabet;
use crate::input::RecordFormat;
use crate::scan::{Needs, RawHit, Record, Sink, Site};

/// What a collector of pairs needs, besides whether each has a hit. It must be at least one.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub hits: bool,
    /// Each mate as FASTA or FASTQ.
    pub texts: bool,
}

pub struct Read {
    /// Where its hits end in the batch. The first of them may be in earlier batches.
    pub hits_end: usize,
    name: Range<usize>,
    text: Range<usize>,
    format: RecordFormat,
    length: u64,
    has_hit: bool,
}

#[derive(Default)]
pub struct Batch {
    pub hits: Vec<Site>,
    pub reads: Vec<Read>,
    names: Vec<u8>,
    texts: Vec<u8>,
}

impl Batch {
    pub fn clear(&mut self) {
        self.hits.clear();
        self.reads.clear();
        self.names.clear();
        self.texts.clear();
    }
}

/// One read of a pair.
pub struct Mate {
    pub(super) batch: Rc<Batch>,
    pub(super) index: usize,
    /// In its file.
    pub(super) number: u64,
}

impl Mate {
    #[inline]
    fn read(&self) -> &Read {
        &self.batch.reads[self.index]
    }

    #[inline]
    pub(super) fn name(&self) -> &[u8] {
        &self.batch.names[self.read().name.clone()]
    }

    /// The part of its name that its mate must share.
    #[inline]
    pub(super) fn stem(&self) -> &[u8] {
        match self.name() {
            [stem @ .., b'/', b'1' | b'2'] => stem,
            name => name,
        }
    }

    /// Known only if texts are wanted.
    pub(super) fn has_hit(&self) -> bool {
        self.read().has_hit
    }

    pub fn text(&self) -> &[u8] {
        &self.batch.texts[self.read().text.clone()]
    }

    pub fn format(&self) -> RecordFormat {
        self.read().format
    }

    pub fn length(&self) -> u64 {
        self.read().length
    }
}

pub struct MateSink {
    pub wanted: Wanted,
    pub alphabet: Alphabet,
}

impl Sink for MateSink {
    type Batch = Batch;
    type Scratch = ();

    #[inline]
    fn weight(batch: &Batch) -> usize {
        size_of_val(&*batch.hits)
            + size_of_val(&*batch.reads)
            + batch.names.len()
            + batch.texts.len()
    }

    #[inline]
    fn hit(&self, _: &mut (), batch: &mut Batch, hit: &RawHit) {
        batch.hits.push(hit.site);
    }

    fn ignores_hits(&self) -> bool {
        !self.wanted.hits
    }

    fn needs(&self) -> Needs {
        if self.wanted.texts { Needs::WholeRecords } else { Needs::RecordEnds }
    }

    #[inline]
    fn record(&self, _: &mut (), batch: &mut Batch, record: &Record) {
        let name_start = batch.names.len();
        batch.names.extend_from_slice(&record.window.name_bytes(record.index));
        let text_start = batch.texts.len();
        if self.wanted.texts {
            record.push_text(self.alphabet, &mut batch.texts);
        }
        batch.reads.push(Read {
            hits_end: batch.hits.len(),
            name: name_start..batch.names.len(),
            text: text_start..batch.texts.len(),
            format: record.format,
            length: record.length,
            has_hit: record.has_hit,
        });
    }
}
