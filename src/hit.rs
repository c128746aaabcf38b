//! The library's view of a hit.

use crate::input::text::to_text;
use crate::options::Measure;
use crate::options::Strand;
use crate::scan::{RawHit, Stretch};
use crate::scanner::Scanner;

/// One occurrence of a motif.
///
/// Positions are 0-based, half-open and on the forward strand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The first word of the record's header.
    pub record: String,
    /// The first position of the hit.
    pub start: u64,
    /// The position after its last. It exceeds the record's length if the hit crosses the origin
    /// of a circular record.
    pub end: u64,
    /// The strand that the motif reads along.
    pub strand: Strand,
    /// The motif's index in [`Scanner::motif_names`].
    pub motif: usize,
    /// The letters of the hit, read along its strand and in the file's case.
    pub matched: String,
    /// The number of mismatches or edits.
    pub differences: u32,
    /// With edits, the alignment in forward-strand order, in SAM's `=XID` operations.
    pub cigar: Option<String>,
    /// For a matrix, the score in bits.
    pub score: Option<f64>,
    /// For a matrix, the chance that a background window scores as well.
    pub pvalue: Option<f64>,
    /// The flank before the hit, along its strand.
    pub upstream: String,
    /// The flank after the hit, along its strand.
    pub downstream: String,
}

impl Hit {
    pub(crate) fn new(scanner: &Scanner, row: &RawHit) -> Self {
        let (site, motif) = (row.site, row.site.motif as usize);
        let text = |write: &dyn Fn(&mut Vec<u8>)| {
            let mut bytes = Vec::new();
            write(&mut bytes);
            to_text(&bytes).into_owned()
        };
        let stretch = |which| text(&|out| row.push_stretch(which, scanner.is_rna[motif], out));
        let scoring = scanner.scorings.get(motif);
        Self {
            record: row.record.to_owned(),
            start: site.start,
            end: site.end,
            strand: site.strand,
            motif,
            matched: stretch(Stretch::Matched),
            differences: if scoring.is_some() { 0 } else { site.value },
            cigar: matches!(scanner.measure, Measure::Edits(_))
                .then(|| text(&|out| row.push_cigar(out))),
            score: scoring.map(|scoring| scoring.score(site.value)),
            pvalue: scoring.map(|scoring| scoring.pvalue(site.value)),
            upstream: stretch(Stretch::Upstream),
            downstream: stretch(Stretch::Downstream),
        }
    }
}
