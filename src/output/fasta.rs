//! `--format fasta`: each hit along its strand, with its flanks.

use std::ops::Range;

use super::cells::push_text;
use super::numbers::push_integer;
use super::style::Format;
use crate::motif::Catalog;
use crate::options::Strand;
use crate::scan::{RawHit, Stretch};

/// Appends `record:start-end(strand)`.
pub fn push_place(
    record: &str,
    span: Range<u64>,
    strand: Strand,
    is_one_based: bool,
    out: &mut Vec<u8>,
) {
    push_text(Format::Fasta, record.as_bytes(), out);
    out.push(b':');
    push_integer(span.start + u64::from(is_one_based), out);
    out.push(b'-');
    push_integer(span.end, out);
    out.extend([b'(', strand.symbol() as u8, b')']);
}

pub fn push_header(
    record: &str,
    span: Range<u64>,
    strand: Strand,
    name: &str,
    is_one_based: bool,
    out: &mut Vec<u8>,
) {
    out.push(b'>');
    push_place(record, span, strand, is_one_based, out);
    out.push(b' ');
    push_text(Format::Fasta, name.as_bytes(), out);
    out.push(b'\n');
}

pub fn push_hit(hit: &RawHit, catalog: &Catalog, is_one_based: bool, out: &mut Vec<u8>) {
    let site = &hit.site;
    let motif = site.motif as usize;
    let [mut left, _, mut right] = hit.letters.map(|letters| letters.len() as u64);
    if hit.along != site.strand {
        std::mem::swap(&mut left, &mut right);
    }
    let name = catalog.motifs.get(motif).name;
    push_header(
        hit.record,
        site.start - left..site.end + right,
        site.strand,
        name,
        is_one_based,
        out,
    );
    let start = out.len();
    for stretch in [Stretch::Upstream, Stretch::Matched, Stretch::Downstream] {
        hit.push_stretch(stretch, catalog.is_rna[motif], out);
    }
    // Literal text could begin as a header does.
    if out[start] == b'>' {
        out.insert(start, b' ');
    }
    out.push(b'\n');
}
