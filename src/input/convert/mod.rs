//! Turns GenBank, EMBL, SAM and BAM into FASTA or FASTQ, chunk by chunk.
//!
//! A converter sees the chunks of its input in order, after any thread has read or inflated them.
//! It checks all that it passes on, as the parser could not say where in the file a fault lies.

mod bam;
mod flat;
mod reads;
mod sam;

use self::bam::Bam;
use self::flat::Flat;
pub use self::flat::opens_record;
use self::reads::Reads;
use self::sam::Sam;
use super::format::{Encoding, Opening, RecordFormat};
use crate::error::{Error, Result};

/// The options of a run that decide what a converter must warn of.
#[derive(Clone, Copy)]
pub struct Concerns {
    pub is_circular: bool,
    pub skips_masked: bool,
    pub writes_qualities: bool,
}

/// What a converter makes of a chunk.
#[derive(Default)]
pub struct Converted {
    pub text: Vec<u8>,
    pub warnings: Vec<String>,
}

pub trait Converter: Send {
    /// Appends what `bytes` complete. The text before a fault is good.
    fn feed(&mut self, bytes: &[u8], out: &mut Converted) -> Result<()>;

    /// Ends the input.
    fn finish(&mut self, out: &mut Converted) -> Result<()>;
}

impl dyn Converter {
    /// Replaces `out` with what a chunk gives, and returns the first fault: the converter's, or
    /// the `failure` that followed the chunk.
    pub fn convert(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        failure: Option<Error>,
        out: &mut Converted,
    ) -> Option<Error> {
        out.text.clear();
        // A long read must not leave its room behind.
        out.text.shrink_to(4 << 20);
        let fault = self.feed(bytes, out).err().or(failure);
        if fault.is_none() && is_last { self.finish(out).err() } else { fault }
    }
}

/// `None` for an input whose chunks are FASTA or FASTQ already.
pub fn converter(opening: Opening, concerns: Concerns) -> Option<Box<dyn Converter>> {
    let reads = || Reads::new(Some(opening.format), concerns.writes_qualities);
    Some(match opening.encoding {
        Encoding::Fastx | Encoding::TwoBit => return None,
        Encoding::Flat => Box::new(Flat::new(concerns)),
        Encoding::Sam => Box::new(Sam::new(reads())),
        Encoding::Bam => Box::new(Bam::new(reads())),
    })
}

/// FASTQ if the first read of a SAM or BAM file has qualities, else FASTA. `None` if its `start`
/// ends before one.
pub fn format_of_first_read(encoding: Encoding, start: &[u8]) -> Option<RecordFormat> {
    let reads = Reads::new(None, false);
    let mut converter: Box<dyn Converter> = if encoding == Encoding::Bam {
        Box::new(Bam::new(reads))
    } else {
        Box::new(Sam::new(reads))
    };
    let mut out = Converted::default();
    // A fault is reported when the file is read in earnest.
    _ = converter.feed(start, &mut out).and_then(|()| converter.finish(&mut out));
    out.text
        .first()
        .map(|&marker| if marker == b'@' { RecordFormat::Fastq } else { RecordFormat::Fasta })
}
