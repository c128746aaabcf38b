//! The rows of `variants`: effects, or their counts.

use crate::options::{Measure, Strand};
use crate::results::table::{Columns, Getter};

/// What an allele does to a motif's sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Only the reference has hits.
    Lost,
    /// Only the alternative has.
    Gained,
    /// Both have, and their number or best value differs.
    Changed,
}

/// One allele, and a motif's hits that overlap it.
///
/// The optional fields are of the best hit; for a matrix with none, of its best window there.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Allele {
    /// As the VCF file has them.
    pub letters: String,
    /// How many hits overlap it.
    pub hits: u64,
    /// The strand that the motif reads along.
    pub strand: Option<Strand>,
    /// The letters along that strand.
    pub matched: Option<String>,
    /// For a pattern, the mismatches.
    pub mismatches: Option<u32>,
    /// For a matrix, the score in bits.
    pub score: Option<f64>,
    /// For a matrix, the chance that a background window scores as well.
    pub pvalue: Option<f64>,
}

/// What one alternative allele does to one motif.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// The VCF's `CHROM`.
    pub record: String,
    /// The VCF's `POS`, which counts from one.
    pub position: u64,
    /// The VCF's `ID`.
    pub id: String,
    /// The motif's name.
    pub motif: String,
    /// How the hits differ.
    pub change: Change,
    /// The VCF's `REF`.
    pub reference: Allele,
    /// One allele of the VCF's `ALT`.
    pub alternative: Allele,
    /// The motif's number in its scanner.
    pub(super) index: usize,
}

impl Effect {
    pub(super) fn new(index: usize, change: Change) -> Self {
        Self {
            record: String::new(),
            position: 0,
            id: String::new(),
            motif: String::new(),
            change,
            reference: Allele::default(),
            alternative: Allele::default(),
            index,
        }
    }

    pub(crate) fn columns(measure: Measure) -> Columns<Self> {
        let mut columns: Columns<Self> = vec![
            ("record", Getter::Text(|row| Some(&row.record))),
            ("position", Getter::Integer(|row| Some(row.position))),
            ("id", Getter::Text(|row| Some(&row.id))),
            ("ref", Getter::Text(|row| Some(&row.reference.letters))),
            ("alt", Getter::Text(|row| Some(&row.alternative.letters))),
            ("motif", Getter::Text(|row| Some(&row.motif))),
            (
                "effect",
                Getter::Text(|row| Some(["lost", "gained", "changed"][row.change as usize])),
            ),
            ("ref_hits", Getter::Integer(|row| Some(row.reference.hits))),
            ("alt_hits", Getter::Integer(|row| Some(row.alternative.hits))),
            ("ref_strand", Getter::Strand(|row| row.reference.strand)),
            ("alt_strand", Getter::Strand(|row| row.alternative.strand)),
            ("ref_matched", Getter::Text(|row| row.reference.matched.as_deref())),
            ("alt_matched", Getter::Text(|row| row.alternative.matched.as_deref())),
        ];
        let appended: Columns<Self> = match measure {
            Measure::Exact | Measure::Edits(_) => Vec::new(),
            Measure::Mismatches(_) => vec![
                ("ref_mismatches", Getter::Integer(|row| row.reference.mismatches.map(u64::from))),
                (
                    "alt_mismatches",
                    Getter::Integer(|row| row.alternative.mismatches.map(u64::from)),
                ),
            ],
            Measure::Score => vec![
                ("ref_score", Getter::Score(|row| row.reference.score)),
                ("alt_score", Getter::Score(|row| row.alternative.score)),
                ("ref_pvalue", Getter::PValue(|row| row.reference.pvalue)),
                ("alt_pvalue", Getter::PValue(|row| row.alternative.pvalue)),
            ],
        };
        columns.extend(appended);
        columns
    }
}

/// How many alleles have each effect on one motif.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EffectCount {
    /// The motif's name.
    pub motif: String,
    /// See [`Change::Lost`].
    pub lost: u64,
    /// See [`Change::Gained`].
    pub gained: u64,
    /// See [`Change::Changed`].
    pub changed: u64,
}

impl EffectCount {
    pub(crate) fn columns() -> Columns<Self> {
        vec![
            ("motif", Getter::Text(|row| Some(&row.motif))),
            ("lost", Getter::Integer(|row| Some(row.lost))),
            ("gained", Getter::Integer(|row| Some(row.gained))),
            ("changed", Getter::Integer(|row| Some(row.changed))),
        ]
    }
}
