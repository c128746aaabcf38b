//! `--filter`: the records with a hit, or those without, as FASTA or FASTQ.

use super::{Out, Output};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::input::RecordFormat;
use crate::scan::{Needs, RawHit, Record, Sink};

pub const MIXED_FORMATS: &str =
    "--filter cannot write FASTA and FASTQ to one output; filter them separately";

pub struct Filter<'a> {
    pub invert: bool,
    pub alphabet: Alphabet,
    pub inputs: &'a [String],
}

#[derive(Default)]
pub struct Batch {
    text: Vec<u8>,
    /// The format of the records in `text`, and their input.
    origin: Option<(RecordFormat, usize)>,
}

impl Sink for Filter<'_> {
    type Batch = Batch;
    type Scratch = ();

    fn weight(batch: &Batch) -> usize {
        batch.text.len()
    }

    fn hit(&self, _: &mut (), _: &mut Batch, _: &RawHit) {}

    fn ignores_hits(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::WholeRecords
    }

    #[inline]
    fn record(&self, _: &mut (), batch: &mut Batch, record: &Record) {
        if record.has_hit == self.invert {
            return;
        }
        batch.origin = Some((record.format, record.input));
        record.push_text(self.alphabet, &mut batch.text);
    }
}

impl Output for Filter<'_> {
    /// The format written so far.
    type State = Option<RecordFormat>;

    fn begin(&self) -> Self::State {
        None
    }

    fn header(&self) -> Vec<u8> {
        Vec::new()
    }

    fn write(&self, written: &mut Self::State, batch: &mut Batch, out: &mut Out) -> Result<()> {
        if let Some((format, input)) = batch.origin.take()
            && *written.get_or_insert(format) != format
        {
            return Err(Error::input(&self.inputs[input], MIXED_FORMATS));
        }
        out.write(&mut batch.text)
    }
}
