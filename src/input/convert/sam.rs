//! SAM, as in section 1 of its specification.

use super::reads::{Alignment, MOST_LETTERS, Reads};
use super::{Converted, Converter};
use crate::error::{Error, Result, excerpt};
use crate::input::line_cutter::{Line, LineCutter};
use crate::input::unicode::to_text;

const MANDATORY_FIELDS: usize = 11;

/// Each byte as BAM would store it: a code in upper case, or else N.
static LETTERS: [u8; 256] = {
    let mut letters = [b'N'; 256];
    let codes = b"=ACMGRSVTWYHKDB";
    let mut index = 0;
    while index < codes.len() {
        letters[codes[index] as usize] = codes[index];
        letters[codes[index].to_ascii_lowercase() as usize] = codes[index];
        index += 1;
    }
    letters[b'U' as usize] = b'T';
    letters[b'u' as usize] = b'T';
    letters
};

pub struct Sam {
    lines: LineCutter,
    reads: Reads,
}

impl Sam {
    pub fn new(reads: Reads) -> Self {
        // Any part of a line after this much holds only tags, or the read is over its limit.
        Self { lines: LineCutter::new(3 * MOST_LETTERS), reads }
    }
}

/// The letters of the read that a CIGAR accounts for.
fn aligned_length(cigar: &[u8]) -> Option<u64> {
    let mut total: u64 = 0;
    for operation in cigar.split_inclusive(|byte| !byte.is_ascii_digit()) {
        let (kind, digits) = operation.split_last()?;
        let count: u64 = str::from_utf8(digits).ok()?.parse().ok()?;
        match kind {
            b'M' | b'I' | b'S' | b'=' | b'X' => total = total.checked_add(count)?,
            b'D' | b'N' | b'H' | b'P' | b'B' => {}
            _ => return None,
        }
    }
    Some(total)
}

fn push_read(
    line: &[u8],
    reads: &mut Reads,
    out: &mut Converted,
) -> std::result::Result<(), String> {
    let mut fields: [&[u8]; MANDATORY_FIELDS] = Default::default();
    let mut ends = memchr::memchr_iter(b'\t', line).chain([line.len()]);
    let mut start = 0;
    for (index, field) in fields.iter_mut().enumerate() {
        let end = ends.next().ok_or_else(|| format!("it has {index} of SAM's 11 columns"))?;
        *field = &line[start..end];
        start = end + 1;
    }
    let [name, flags, _, _, _, cigar, _, _, _, letters, qualities] = fields;
    let flags = str::from_utf8(flags).ok().and_then(|flags| flags.parse().ok());
    let letters = if letters == b"*" { &[] } else { letters };
    let qualities = Some(qualities).filter(|qualities| *qualities != b"*");
    if let Some(qualities) =
        qualities.filter(|qualities| qualities.len() != letters.len() || letters.is_empty())
    {
        return Err(format!("it has {} letters but {} qualities", letters.len(), qualities.len()));
    }
    let read = Alignment {
        name,
        flags: flags.ok_or("its FLAG is not a number below 65,536")?,
        length: letters.len(),
        aligned_length: match cigar {
            b"*" => None,
            _ => Some(aligned_length(cigar).ok_or("its CIGAR is malformed")?),
        },
        letters: |text: &mut Vec<u8>| {
            text.extend(letters.iter().map(|&letter| LETTERS[usize::from(letter)]))
        },
        qualities: qualities
            .map(|qualities| |text: &mut Vec<u8>| text.extend_from_slice(qualities)),
    };
    reads.push(read, out)
}

fn take(line: Line, reads: &mut Reads, out: &mut Converted) -> Result<()> {
    if line.is_continued || matches!(line.text, [] | [b'@', _, _, b'\t', ..] | b"@CO") {
        return Ok(());
    }
    push_read(line.text, reads, out).map_err(|cause| {
        let name = line.text.split(|&byte| byte == b'\t').next().unwrap_or_default();
        Error::input(
            format_args!("line {}, record {}", line.number, excerpt(&to_text(name))),
            cause,
        )
    })
}

impl Converter for Sam {
    fn feed(&mut self, bytes: &[u8], out: &mut Converted) -> Result<()> {
        self.lines.feed(bytes, |line| take(line, &mut self.reads, out))
    }

    fn finish(&mut self, out: &mut Converted) -> Result<()> {
        let last = self.lines.finish(|line| take(line, &mut self.reads, out));
        self.reads.release(out);
        last
    }
}
