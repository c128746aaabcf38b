//! The checked choices of what to write.

use crate::results::columns::Layout;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Csv,
    Tsv,
    Bed,
    Gff3,
    Jsonl,
    /// The columns of FIMO's `fimo.tsv`.
    Fimo,
    Fasta,
    Pretty,
}

impl Format {
    /// What messages call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "CSV",
            Self::Tsv => "TSV",
            Self::Bed => "BED",
            Self::Gff3 => "GFF3",
            Self::Jsonl => "JSONL",
            Self::Fimo => "FIMO's table",
            Self::Fasta => "FASTA",
            Self::Pretty => "pretty text",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Rows,
    Count,
    CountByRecord,
    CountByRegion,
    /// The records that have a hit, or those that have none.
    Filter {
        invert: bool,
    },
}

#[derive(Clone)]
pub struct Style {
    pub mode: Mode,
    pub format: Format,
    pub has_header: bool,
    pub layout: Layout,
    pub has_colour: bool,
}
