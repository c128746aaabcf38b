//! The first five columns of a VCF file, as in section 1.6 of the VCF 4.3 specification.
//!
//! Errors here name the line; the caller adds the file.

use std::io::BufRead;
use std::path::Path;

use super::decompress::decode;
use super::line_cutter::{Line, LineCutter};
use super::lookahead::Lookahead;
use super::unicode::to_text;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};

/// Of a longer line only the start is looked at, which must hold its alleles.
const LONGEST_START: usize = 4 << 20;

/// The columns that every line has in a whole file.
const FIXED_COLUMNS: usize = 8;

pub struct Variant<'a> {
    pub line: u64,
    pub record: &'a str,
    /// From one.
    pub position: u64,
    pub id: &'a str,
    pub reference: &'a str,
    /// Separated by commas.
    pub alternatives: &'a str,
}

/// Whether an allele is spelled out, and not symbolic, a breakend, `*` or `.`.
pub fn is_spelled(allele: &str) -> bool {
    !allele.is_empty() && allele.bytes().all(|letter| Alphabet::Dna.class(letter).is_some())
}

fn is_symbolic(allele: &str) -> bool {
    allele.starts_with('.') || allele.ends_with('.') || allele.contains(['*', '<', '[', ']'])
}

/// Tells `take` each variant of a file, and returns any warning about the file.
pub fn read(
    path: &Path,
    mut take: impl FnMut(Variant) -> Result<()>,
) -> Result<Option<&'static str>> {
    let file = std::fs::File::open(path).map_err(Error::unreadable)?;
    let mut decoded = decode(Lookahead::new(file)).map_err(Error::unreadable)?;
    if decoded.stream.peek(4) == b"BCF\x02" {
        return Err(Error::malformed("this is BCF; convert it with: bcftools view FILE"));
    }
    let mut columns = None;
    let mut take_line = |line: Line| {
        parse(line, &mut columns, &mut take).map_err(|error| error.on_line(line.number))
    };
    let mut lines = LineCutter::new(LONGEST_START);
    loop {
        let bytes = decoded.stream.fill_buf().map_err(Error::unreadable)?;
        let length = bytes.len();
        if length == 0 {
            lines.finish(&mut take_line)?;
            return Ok(decoded.end_marker.warning());
        }
        lines.feed(bytes, &mut take_line)?;
        decoded.stream.consume(length);
    }
}

/// `columns` is how many of the fixed ones the header or first variant has. Files written by hand
/// often stop after ALT, but a line with fewer than the others is cut short.
fn parse(
    line: Line,
    columns: &mut Option<usize>,
    take: &mut impl FnMut(Variant) -> Result<()>,
) -> Result<()> {
    if line.is_continued || line.text.starts_with(b"##") || line.text.trim_ascii().is_empty() {
        return Ok(());
    }
    let mut ends = [line.text.len(); FIXED_COLUMNS];
    let tabs = memchr::memchr_iter(b'\t', line.text).take(FIXED_COLUMNS - 1);
    let count = 1 + ends.iter_mut().zip(tabs).map(|(end, tab)| *end = tab).count();
    if line.text.starts_with(b"#") {
        *columns = line.text.starts_with(b"#CHROM").then_some(count).or(*columns);
        return Ok(());
    }
    let expected = (*columns.get_or_insert(count)).max(5);
    if ends[4] > LONGEST_START {
        return Err(Error::malformed("its alleles are over the limit of 4 MiB"));
    } else if count < expected && line.text.len() <= LONGEST_START {
        let cause = format!(
            "it has {count} of the {expected} tab-separated columns that a VCF line begins with"
        );
        return Err(Error::malformed(cause));
    }
    let start = to_text(&line.text[..ends[4]]);
    let mut fields = start.split('\t');
    let [record, position, id, reference, alternatives] =
        std::array::from_fn(|_| fields.next().unwrap_or_default());
    let bad = |column: &str, text: &str, what: &str| {
        Error::malformed(format!("{column} '{}' is not {what}", excerpt(text)))
    };
    let number: u64 = position.parse().map_err(|_| bad("POS", position, "a position"))?;
    if record.is_empty() {
        return Err(bad("CHROM", record, "a name"));
    } else if !is_spelled(reference) {
        return Err(bad("REF", reference, "bases"));
    } else if let Some(allele) =
        alternatives.split(',').find(|allele| !is_spelled(allele) && !is_symbolic(allele))
    {
        return Err(bad("ALT", allele, "bases, or a symbolic allele"));
    } else if (number == 0 || number >> 62 > 0) && alternatives.split(',').any(is_spelled) {
        return Err(bad("POS", position, "a position from 1 on"));
    }
    take(Variant { line: line.number, record, position: number, id, reference, alternatives })
}
