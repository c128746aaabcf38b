//! Filtered records, as FASTA or FASTQ.

use crate::alphabet::Alphabet;
use crate::input::RecordFormat;
use crate::scan::Record;

/// As seqkit and most genome releases have it.
const LINE_WIDTH: usize = 60;

pub fn write(record: &Record, alphabet: Alphabet, out: &mut Vec<u8>) {
    let mut line = |parts: [&[u8]; 2]| {
        parts.into_iter().for_each(|part| out.extend_from_slice(part));
        out.push(b'\n');
    };
    match record.format {
        RecordFormat::Fastq => {
            [[b"@", record.header()], [&[], record.letters], [b"+", &[]], [&[], record.qualities()]]
                .into_iter()
                .for_each(line)
        }
        RecordFormat::Fasta => {
            line([b">", record.header()]);
            // Wrapping text could put a '>' at the start of a line.
            let width = if alphabet == Alphabet::Text { usize::MAX } else { LINE_WIDTH };
            record.letters.chunks(width).for_each(|letters| line([&[], letters]));
        }
    }
}
