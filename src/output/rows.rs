//! One row for each hit, in each format.

use serde::Serialize;

use super::cells::{self, Escaped, push_text};
use super::numbers::{push_integer, push_pvalue, push_score};
use super::{Format, Style};
use crate::alphabet::Alphabet;
use crate::hit::Hit;
use crate::options::Measure;
use crate::scan::{RawHit, Stretch};
use crate::scanner::Scanner;

const LONGEST_BED_NAME: usize = 255;

#[derive(Default)]
pub struct Scratch {
    /// The file and record whose escaped name is in `record`.
    record_of: Option<(usize, u64)>,
    record: Escaped,
    cell: Vec<u8>,
}

pub struct RowWriter<'a> {
    scanner: &'a Scanner,
    style: &'a Style,
    motif_names: Escaped,

    details: Vec<Detail>,
}

#[derive(Serialize)]
struct JsonRow<'a> {
    record: &'a str,
    start: u64,
    end: u64,
    strand: char,
    motif: &'a str,
    matched: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    mismatches: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edits: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cigar: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pvalue: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upstream: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    downstream: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

/// The columns from `matched` on.
fn details(scanner: &Scanner, style: &Style) -> Vec<Detail> {
    let measured: &[Detail] = match scanner.catalog.measure {
        Measure::Exact => &[],
        Measure::Mismatches(_) => &[Detail::Mismatches],
        Measure::Edits(_) => &[Detail::Edits, Detail::Cigar],
        Measure::Score => &[Detail::Score, Detail::PValue],
    };
    let flanks: &[Detail] =
        if style.has_flanks { &[Detail::Upstream, Detail::Downstream] } else { &[] };
    [&[Detail::Matched], measured, flanks, style.files.as_ref().map(|_| Detail::File).as_slice()]
        .concat()
}

pub fn header(scanner: &Scanner, style: &Style) -> Vec<u8> {
    let mut columns = vec!["record", "start", "end", "strand", "motif"];
    columns.extend(details(scanner, style).into_iter().map(Detail::name));
    cells::header(style.format, &columns)
}

impl<'a> RowWriter<'a> {
    pub fn new(scanner: &'a Scanner, style: &'a Style) -> Self {
        let mut motif_names = Escaped::default();
        for name in scanner.motif_names() {
            let longest = if style.format == Format::Bed { LONGEST_BED_NAME } else { usize::MAX };
            let cut = (0..=name.len().min(longest)).rfind(|&at| name.is_char_boundary(at));
            motif_names
                .add(|out| push_text(style.format, &name.as_bytes()[..cut.unwrap_or(0)], out));
        }
        Self { scanner, style, motif_names, details: details(scanner, style) }
    }

    #[inline]
    pub fn write(&self, row: &RawHit, scratch: &mut Scratch, out: &mut Vec<u8>) {
        let (format, site) = (self.style.format, &row.site);
        if format == Format::Jsonl {
            return self.write_json(row, out);
        }
        if scratch.record_of.replace((site.input, site.record)) != Some((site.input, site.record)) {
            scratch.record.clear();
            scratch.record.add(|out| cells::push_record(format, row.record, out));
        }
        scratch.record.push(0, out);
        out.push(cells::separator(format));
        match format {
            Format::Bed => self.write_bed(row, out),
            Format::Gff3 => self.write_gff3(row, &mut scratch.cell, out),
            _ => self.write_table(row, &mut scratch.cell, out),
        }
        out.push(b'\n');
    }

    #[inline]
    fn write_span(&self, row: &RawHit, is_one_based: bool, out: &mut Vec<u8>) {
        for position in [row.site.start + u64::from(is_one_based), row.site.end] {
            push_integer(position, out);
            out.push(cells::separator(self.style.format));
        }
    }

    fn write_table(&self, row: &RawHit, cell: &mut Vec<u8>, out: &mut Vec<u8>) {
        let separator = cells::separator(self.style.format);
        self.write_span(row, self.style.is_one_based, out);
        out.extend([row.site.strand.symbol() as u8, separator]);
        self.motif_names.push(row.site.motif as usize, out);
        for &detail in &self.details {
            out.push(separator);
            self.write_detail(row, detail, cell, out);
        }
    }

    fn write_bed(&self, row: &RawHit, out: &mut Vec<u8>) {
        self.write_span(row, false, out);
        self.motif_names.push(row.site.motif as usize, out);
        out.push(b'\t');
        let score = match self.scanner.catalog.scorings.get(row.site.motif as usize) {
            Some(scoring) => {
                (-10.0 * scoring.pvalue(row.site.value).log10()).round().min(1000.0) as u64
            }
            None => row.site.value.into(),
        };
        push_integer(score, out);
        out.extend([b'\t', row.site.strand.symbol() as u8]);
    }

    fn write_gff3(&self, row: &RawHit, cell: &mut Vec<u8>, out: &mut Vec<u8>) {
        out.extend_from_slice(match self.scanner.settings.alphabet {
            Alphabet::Dna => b"motifscan\tnucleotide_motif\t",
            Alphabet::Protein => b"motifscan\tpolypeptide_motif\t",
            Alphabet::Text => b"motifscan\tsequence_motif\t",
        });
        self.write_span(row, true, out);
        match self.scanner.catalog.measure {
            Measure::Exact => out.push(b'.'),
            Measure::Score => self.write_detail(row, Detail::Score, cell, out),
            _ => push_integer(row.site.value.into(), out),
        }
        out.extend([b'\t', row.site.strand.symbol() as u8]);
        out.extend_from_slice(b"\t.\tName=");
        self.motif_names.push(row.site.motif as usize, out);
        for &detail in &self.details {
            let before = out.len();
            out.extend([b";", detail.name().as_bytes(), b"="].into_iter().flatten());
            let value = out.len();
            self.write_detail(row, detail, cell, out);
            // An attribute may not be empty, as a flank can be.
            out.truncate(if out.len() == value { before } else { out.len() });
        }
    }

    #[inline]
    fn write_detail(&self, row: &RawHit, detail: Detail, cell: &mut Vec<u8>, out: &mut Vec<u8>) {
        let (motif, value) = (row.site.motif as usize, row.site.value);
        let is_rna = self.scanner.catalog.is_rna[motif];
        cell.clear();
        match detail {
            Detail::Mismatches | Detail::Edits => return push_integer(value.into(), out),
            Detail::Score => {
                return push_score(self.scanner.catalog.scorings[motif].score(value), out);
            }
            Detail::PValue => {
                return push_pvalue(self.scanner.catalog.scorings[motif].pvalue(value), out);
            }
            Detail::Matched => row.push_stretch(Stretch::Matched, is_rna, cell),
            Detail::Upstream => row.push_stretch(Stretch::Upstream, is_rna, cell),
            Detail::Downstream => row.push_stretch(Stretch::Downstream, is_rna, cell),
            Detail::Cigar => row.push_cigar(cell),
            Detail::File => cell.extend_from_slice(self.file(row).unwrap_or_default().as_bytes()),
        }
        push_text(self.style.format, cell, out);
    }

    fn file(&self, row: &RawHit) -> Option<&str> {
        self.style.files.as_ref().map(|files| files[row.site.input].as_str())
    }

    fn write_json(&self, row: &RawHit, out: &mut Vec<u8>) {
        let (hit, measure) = (Hit::new(self.scanner, row), self.scanner.catalog.measure);
        let json = JsonRow {
            record: &hit.record,
            start: hit.start + u64::from(self.style.is_one_based),
            end: hit.end,
            strand: hit.strand.symbol(),
            motif: self.scanner.catalog.motifs.get(hit.motif).name,
            matched: &hit.matched,
            mismatches: matches!(measure, Measure::Mismatches(_)).then_some(hit.differences),
            edits: matches!(measure, Measure::Edits(_)).then_some(hit.differences),
            cigar: hit.cigar.as_deref(),
            score: hit.score,
            pvalue: hit.pvalue,
            upstream: self.style.has_flanks.then_some(&hit.upstream),
            downstream: self.style.has_flanks.then_some(&hit.downstream),
            file: self.file(row),
        };
        cells::push_json(&json, out);
    }
}

#[derive(Clone, Copy)]
enum Detail {
    Matched,
    Mismatches,
    Edits,
    Cigar,
    Score,
    PValue,
    Upstream,
    Downstream,
    File,
}

impl Detail {
    fn name(self) -> &'static str {
        match self {
            Self::Matched => "matched",
            Self::Mismatches => "mismatches",
            Self::Edits => "edits",
            Self::Cigar => "cigar",
            Self::Score => "score",
            Self::PValue => "pvalue",
            Self::Upstream => "upstream",
            Self::Downstream => "downstream",
            Self::File => "file",
        }
    }
}
