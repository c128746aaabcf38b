//! Writes the alignments of SAM and BAM as the reads that were sequenced, as `samtools fastq` does.

use super::Converted;
use crate::alphabet::complement;
use crate::error::excerpt;
use crate::input::format::RecordFormat;
use crate::input::unicode::to_text;

/// As for a FASTQ read.
pub const MOST_LETTERS: usize = 256 << 20;

const PAIRED: u16 = 0x1;
const UNMAPPED: u16 = 0x4;
const REVERSED: u16 = 0x10;
const FIRST_MATE: u16 = 0x40;
const SECOND_MATE: u16 = 0x80;
const NOT_PRIMARY: u16 = 0x100 | 0x800;

/// What samtools writes for a quality that is not stored.
const UNKNOWN_QUALITY: u8 = b'B';

/// One line of SAM or record of BAM. The closures append its letters and qualities as text.
pub struct Alignment<'a, L, Q> {
    pub name: &'a [u8],
    pub flags: u16,
    pub length: usize,
    /// The letters that its CIGAR accounts for, if it has one.
    pub aligned_length: Option<u64>,
    pub letters: L,
    pub qualities: Option<Q>,
}

pub struct Reads {
    /// That of the first read, if it is not known beforehand.
    format: Option<RecordFormat>,
    must_warn_of_qualities: bool,
    /// A second mate, whose first may come next, and where its name ends.
    held: Vec<u8>,
    held_name_end: usize,
}

impl Reads {
    pub fn new(format: Option<RecordFormat>, writes_qualities: bool) -> Self {
        Self {
            format,
            must_warn_of_qualities: writes_qualities,
            held: Vec::new(),
            held_name_end: 0,
        }
    }

    /// Writes a read, or says what is wrong with it.
    #[inline]
    pub fn push(
        &mut self,
        read: Alignment<impl FnOnce(&mut Vec<u8>), impl FnOnce(&mut Vec<u8>)>,
        out: &mut Converted,
    ) -> Result<(), String> {
        let Alignment { name, flags, length, .. } = read;
        if flags & NOT_PRIMARY != 0 || length == 0 {
            return Ok(());
        } else if length > MOST_LETTERS {
            return Err("the read is over the limit of 256 MiB; convert it to FASTA".to_owned());
        } else if name.iter().fold(false, |any, byte| any | byte.is_ascii_control()) {
            return Err("its name holds a control character".to_owned());
        } else if let Some(aligned) = read.aligned_length
            && aligned != length as u64
            && flags & UNMAPPED == 0
        {
            return Err(format!("it has {length} letters, but its CIGAR has {aligned}"));
        }
        let own_format =
            if read.qualities.is_some() { RecordFormat::Fastq } else { RecordFormat::Fasta };
        let format = *self.format.get_or_insert(own_format);
        if format != own_format && std::mem::take(&mut self.must_warn_of_qualities) {
            let change = match format {
                RecordFormat::Fastq => "has no qualities, so it and others like it are given 'B'",
                RecordFormat::Fasta => {
                    "has qualities, which are left out, as the first read has none"
                }
            };
            out.warnings.push(format!("read {} {change}", excerpt(&to_text(name))));
        }

        let mate = if flags & PAIRED == 0 { 0 } else { flags & (FIRST_MATE | SECOND_MATE) };
        let goes_before_held =
            mate == FIRST_MATE && self.held.get(1..self.held_name_end) == Some(name);
        if !goes_before_held {
            self.release(out);
        }
        match mate {
            FIRST_MATE => write(read, b"/1\n", format, &mut out.text),
            SECOND_MATE => {
                self.held_name_end = 1 + name.len();
                write(read, b"/2\n", format, &mut self.held)
            }
            _ => write(read, b"\n", format, &mut out.text),
        }
    }

    /// Writes the mate that is held, if any.
    #[inline]
    pub fn release(&mut self, out: &mut Converted) {
        out.text.append(&mut self.held);
    }
}

#[inline]
fn write(
    read: Alignment<impl FnOnce(&mut Vec<u8>), impl FnOnce(&mut Vec<u8>)>,
    name_ending: &[u8],
    format: RecordFormat,
    out: &mut Vec<u8>,
) -> Result<(), String> {
    let is_reversed = read.flags & REVERSED != 0;
    let record_start = out.len();
    out.push(if format == RecordFormat::Fastq { b'@' } else { b'>' });
    out.extend_from_slice(read.name);
    out.extend_from_slice(name_ending);

    let start = out.len();
    (read.letters)(out);
    if is_reversed {
        out[start..].reverse();
        out[start..].iter_mut().for_each(|letter| *letter = complement(*letter));
    }
    if format == RecordFormat::Fastq {
        out.extend_from_slice(b"\n+\n");
        let start = out.len();
        match read.qualities {
            Some(push_qualities) => push_qualities(out),
            None => out.resize(start + read.length, UNKNOWN_QUALITY),
        }
        if !out[start..].iter().fold(true, |all, quality| all & quality.is_ascii_graphic()) {
            out.truncate(record_start);
            return Err("a quality is outside the range 0 to 93".to_owned());
        }
        if is_reversed {
            out[start..].reverse();
        }
    }
    out.push(b'\n');
    Ok(())
}
