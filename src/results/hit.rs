//! The library's view of a hit.

use crate::options::Strand;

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
    /// The motif's index in [`Scanner::motif_names`](crate::Scanner::motif_names).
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
    /// Its false discovery rate, if [`Builder::qvalue`](crate::Builder::qvalue) was set.
    pub qvalue: Option<f64>,
    /// The flank before the hit, along its strand.
    pub upstream: String,
    /// The flank after the hit, along its strand.
    pub downstream: String,
    /// The region that holds it, if [`Builder::with_region`](crate::Builder::with_region) was set.
    pub region: Option<String>,
}

/// A [`Hit`] whose text is borrowed from its [`Batch`](crate::Batch).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HitRef<'a> {
    /// The index of its input among those scanned.
    pub input: usize,
    /// As [`Hit::record`].
    pub record: &'a str,
    /// As [`Hit::start`].
    pub start: u64,
    /// As [`Hit::end`].
    pub end: u64,
    /// As [`Hit::strand`].
    pub strand: Strand,
    /// As [`Hit::motif`].
    pub motif: usize,
    /// As [`Hit::matched`].
    pub matched: &'a str,
    /// As [`Hit::differences`].
    pub differences: u32,
    /// As [`Hit::cigar`].
    pub cigar: Option<&'a str>,
    /// As [`Hit::score`].
    pub score: Option<f64>,
    /// As [`Hit::pvalue`].
    pub pvalue: Option<f64>,
    /// As [`Hit::qvalue`].
    pub qvalue: Option<f64>,
    /// As [`Hit::upstream`].
    pub upstream: &'a str,
    /// As [`Hit::downstream`].
    pub downstream: &'a str,
    /// As [`Hit::region`].
    pub region: Option<&'a str>,
}

impl From<HitRef<'_>> for Hit {
    fn from(hit: HitRef) -> Self {
        Self {
            record: hit.record.to_owned(),
            start: hit.start,
            end: hit.end,
            strand: hit.strand,
            motif: hit.motif,
            matched: hit.matched.to_owned(),
            differences: hit.differences,
            cigar: hit.cigar.map(str::to_owned),
            score: hit.score,
            pvalue: hit.pvalue,
            qvalue: hit.qvalue,
            upstream: hit.upstream.to_owned(),
            downstream: hit.downstream.to_owned(),
            region: hit.region.map(str::to_owned),
        }
    }
}
