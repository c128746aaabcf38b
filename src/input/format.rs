//! What an input has been found to be.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordFormat {
    Fasta,
    Fastq,
}

/// How a file holds its records, beneath any compression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// FASTA or FASTQ.
    Fastx,
    /// GenBank or EMBL.
    Flat,
    TwoBit,
    Sam,
    Bam,
}

/// How an input opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub encoding: Encoding,
    /// What it is, or is converted to.
    pub format: RecordFormat,
    /// Whether text that is not sequence stands above the first header.
    pub has_title: bool,
}

impl Opening {
    /// FASTA or FASTQ with no title.
    pub fn plain(format: RecordFormat) -> Self {
        Self { encoding: Encoding::Fastx, format, has_title: false }
    }
}
