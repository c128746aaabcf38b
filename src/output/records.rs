//! `--filter`: the records with a hit, or those without, as FASTA or FASTQ.

use super::{Out, Output};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::input::RecordFormat;
use crate::scan::{Needs, RawHit, Record, Sink};

/// As seqkit and most genome releases have it.
const LINE_WIDTH: usize = 60;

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

fn push_line(marker: &[u8], text: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(marker);
    out.extend_from_slice(text);
    out.push(b'\n');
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
    fn record(&self, batch: &mut Batch, record: &Record) {
        if record.has_hit == self.invert {
            return;
        }
        batch.origin = Some((record.format, record.input));
        let out = &mut batch.text;
        match record.format {
            RecordFormat::Fastq => {
                push_line(b"@", record.header(), out);
                push_line(b"", record.letters, out);
                push_line(b"+\n", record.qualities(), out);
            }
            RecordFormat::Fasta => {
                push_line(b">", record.header(), out);
                // Wrapping text could put a '>' at the start of a line.
                let width = if self.alphabet == Alphabet::Text { usize::MAX } else { LINE_WIDTH };
                record.letters.chunks(width).for_each(|letters| push_line(b"", letters, out));
            }
        }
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
            let cause =
                "--filter cannot write FASTA and FASTQ to one output; filter them separately";
            return Err(Error::input(&self.inputs[input], cause));
        }
        out.write(&mut batch.text)
    }
}
