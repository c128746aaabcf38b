//! What an input has been found to be.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordFormat {
    Fasta,
    Fastq,
}

/// How an input opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub format: RecordFormat,
    /// Whether text that is not sequence stands above the first header.
    pub has_title: bool,
}
