//! The checked choices of what to write.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Csv,
    Tsv,
    Bed,
    Gff3,
    Jsonl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Rows,
    Count,
    CountByRecord,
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
    pub is_one_based: bool,
    pub has_flanks: bool,
    pub has_file: bool,
}
