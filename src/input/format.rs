//! What an input has been found to be.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Fasta,
    Fastq,
}

/// How an input opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub format: Format,
    /// Whether text that is not sequence stands above the first header.
    pub has_title: bool,
}
