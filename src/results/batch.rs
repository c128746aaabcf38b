//! Hits in batches, with the text of each batch in one buffer.

use std::io;
use std::ops::{ControlFlow, Range};

use super::HitRef;
use crate::error::{Error, Result};
use crate::input::to_text;
use crate::motif::Catalog;
use crate::options::Measure;
use crate::scan::{Collector, RawHit, Sink, Site, Stretch};

/// Some hits of one input, in order. See [`Scanner::scan`](crate::Scanner::scan).
#[derive(Debug, Default)]
pub struct Batch {
    hits: Vec<Packed>,
    text: String,
}

/// A hit whose texts are in its batch.
#[derive(Debug)]
struct Packed {
    site: Site,
    record: Range<usize>,
    /// The bounds of the upstream, matched and downstream letters, the CIGAR and the region's
    /// name, which follow one another.
    bounds: [usize; 6],
    /// A matrix's score and p-value.
    scored: Option<(f64, f64)>,
    qvalue: Option<f64>,
}

impl Batch {
    /// The hits, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = HitRef<'_>> {
        self.hits.iter().map(|Packed { site, record, bounds, scored, qvalue }| {
            let text = |index: usize| &self.text[bounds[index]..bounds[index + 1]];
            HitRef {
                input: site.input,
                record: &self.text[record.clone()],
                start: site.start,
                end: site.end,
                strand: site.strand,
                motif: site.motif as usize,
                matched: text(1),
                differences: if scored.is_some() { 0 } else { site.value },
                cigar: Some(text(3)).filter(|cigar| !cigar.is_empty()),
                score: scored.map(|(score, _)| score),
                pvalue: scored.map(|(_, pvalue)| pvalue),
                qvalue: *qvalue,
                upstream: text(0),
                downstream: text(2),
                region: Some(text(4)).filter(|region| !region.is_empty()),
            }
        })
    }
}

pub struct BatchSink<'a>(pub &'a Catalog);

impl Sink for BatchSink<'_> {
    type Batch = Batch;
    type Scratch = Vec<u8>;

    fn weight(batch: &Batch) -> usize {
        size_of_val(&*batch.hits) + batch.text.len()
    }

    fn wants_regions(&self) -> bool {
        true
    }

    fn hit(&self, bytes: &mut Vec<u8>, batch: &mut Batch, hit: &RawHit) {
        let catalog = self.0;
        let site = hit.site;
        let record = match batch.hits.last() {
            Some(last) if last.site.record == site.record => last.record.clone(),
            _ => {
                batch.text.push_str(hit.record);
                batch.text.len() - hit.record.len()..batch.text.len()
            }
        };
        let mut bounds = [batch.text.len(); 6];
        for (index, stretch) in
            [Stretch::Upstream, Stretch::Matched, Stretch::Downstream].into_iter().enumerate()
        {
            bytes.clear();
            hit.push_stretch(stretch, catalog.is_rna[site.motif as usize], bytes);
            batch.text.push_str(&to_text(bytes));
            bounds[index + 1] = batch.text.len();
        }
        if matches!(catalog.measure, Measure::Edits(_)) {
            bytes.clear();
            hit.push_cigar(bytes);
            batch.text.push_str(&to_text(bytes));
        }
        bounds[4] = batch.text.len();
        batch.text.extend(hit.region.map(|region| region.name));
        bounds[5] = batch.text.len();
        let scoring = catalog.scorings.get(site.motif as usize);
        let scored = scoring.map(|scoring| (scoring.score(site.value), scoring.pvalue(site.value)));
        let qvalue = scoring.and_then(|scoring| scoring.qvalue(site.value));
        batch.hits.push(Packed { site, record, bounds, scored, qvalue });
    }
}

/// Hands each batch to the caller.
pub struct Callback<F> {
    pub on_batch: F,
    pub warnings: Vec<String>,
}

impl<F: FnMut(&Batch) -> io::Result<ControlFlow<()>> + Send> Collector<Batch> for Callback<F> {
    fn collect(&mut self, batch: &mut Batch) -> Result<ControlFlow<()>> {
        let flow = (self.on_batch)(batch).map_err(|error| Error::output("a hit", error));
        batch.hits.clear();
        batch.text.clear();
        flow
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }
}
