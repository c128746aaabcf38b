//! One row for each hit, in any format.

use super::cells::{self, Escaped, push_text};
use super::numbers::push_integer;
use super::pretty::Pretty;
use super::style::{Format, Style};
use super::table::{Table, push_value};
use super::{Out, Output, fasta};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::options::Measure;
use crate::results::columns::{self, Column, Values};
use crate::scan::{RawHit, Sink};
use crate::scanner::Scanner;
use crate::search::Match;

/// A name cut to the 255 bytes that BED allows.
pub fn bed_name(name: &str) -> &str {
    let end = (0..=name.len().min(255)).rfind(|&at| name.is_char_boundary(at));
    &name[..end.unwrap_or(0)]
}

#[derive(Default)]
pub struct Scratch {
    /// The input and record whose escaped name is in `record`.
    record_of: Option<(usize, u64)>,
    record: Escaped,
    spare: Vec<u8>,
}

pub struct Rows<'a> {
    format: Format,
    columns: Vec<(&'static str, Column)>,
    table: Table,
    values: Values<'a>,
    /// Escaped once, as they are in row after row.
    motif_names: Escaped,
    input_names: Escaped,
    pretty: Pretty<'a>,
}

impl<'a> Rows<'a> {
    pub fn new(scanner: &'a Scanner, style: &Style, inputs: &'a [String]) -> Self {
        let catalog = &scanner.catalog;
        let format = style.format;
        let mut motif_names = Escaped::default();
        for motif in catalog.motifs.iter() {
            let name = if format == Format::Bed { bed_name(motif.name) } else { motif.name };
            motif_names.add(|out| push_text(format, name.as_bytes(), out));
        }
        let mut input_names = Escaped::default();
        for name in inputs {
            input_names.add(|out| push_text(format, name.as_bytes(), out));
        }
        let columns = if format == Format::Fimo {
            columns::FIMO.to_vec()
        } else {
            columns::of(catalog, style.layout)
        };
        Self {
            format,
            table: Table::new(format, columns.iter().map(|&(name, _)| name)),
            columns,
            values: Values { catalog, is_one_based: style.layout.is_one_based, inputs },
            motif_names,
            input_names,
            pretty: Pretty::new(scanner, style, inputs),
        }
    }

    #[inline(always)]
    fn push_value(&self, column: Column, hit: &RawHit, scratch: &mut Scratch, out: &mut Vec<u8>) {
        match column {
            Column::Record => scratch.record.push(0, out),
            Column::Motif => self.motif_names.push(hit.site.motif as usize, out),
            Column::File => self.input_names.push(hit.site.input, out),
            _ => push_value(self.values.cell(column, hit, &mut scratch.spare), self.format, out),
        }
    }

    #[inline]
    fn push_bed(&self, hit: &RawHit, record: &Escaped, out: &mut Vec<u8>) {
        let site = &hit.site;
        record.push(0, out);
        for position in [site.start, site.end] {
            out.push(b'\t');
            push_integer(position, out);
        }
        out.push(b'\t');
        self.motif_names.push(site.motif as usize, out);
        out.push(b'\t');
        let score = match self.values.catalog.scorings.get(site.motif as usize) {
            Some(scoring) => {
                (-10.0 * scoring.pvalue(site.value).log10()).round().min(1000.0) as u64
            }
            None => site.value.into(),
        };
        push_integer(score, out);
        out.extend([b'\t', site.strand.symbol() as u8, b'\n']);
    }

    fn push_gff3(&self, hit: &RawHit, scratch: &mut Scratch, out: &mut Vec<u8>) {
        let catalog = self.values.catalog;
        let mut push =
            |column: Column, out: &mut Vec<u8>| self.push_value(column, hit, scratch, out);
        push(Column::Record, out);
        out.extend_from_slice(match catalog.alphabet {
            Alphabet::Dna => b"\tmotifscan\tnucleotide_motif\t",
            Alphabet::Protein => b"\tmotifscan\tpolypeptide_motif\t",
            Alphabet::Text => b"\tmotifscan\tsequence_motif\t",
        });
        for position in [hit.site.start + 1, hit.site.end] {
            push_integer(position, out);
            out.push(b'\t');
        }
        match catalog.measure {
            Measure::Exact => out.push(b'.'),
            Measure::Score => push(Column::Score, out),
            Measure::Mismatches(_) | Measure::Edits(_) => push(Column::Differences, out),
        }
        out.extend([b'\t', hit.site.strand.symbol() as u8]);
        out.extend_from_slice(b"\t.\tName=");
        push(Column::Motif, out);
        for &(name, column) in
            self.columns.iter().skip_while(|(_, column)| *column != Column::Matched)
        {
            let before = out.len();
            out.extend([b";", name.as_bytes(), b"="].into_iter().flatten());
            let value = out.len();
            push(column, out);
            // An attribute may not be empty, as a flank can be.
            if out.len() == value {
                out.truncate(before);
            }
        }
        out.push(b'\n');
    }
}

impl Sink for Rows<'_> {
    type Batch = Vec<u8>;
    type Scratch = Scratch;

    #[inline]
    fn weight(text: &Vec<u8>) -> usize {
        text.len()
    }

    fn wants_regions(&self) -> bool {
        true
    }

    /// The p-values of a collection are too many for the cache.
    #[inline]
    fn expect(&self, one: &Match) {
        if let Some(scoring) = self.values.catalog.scorings.get(one.motif as usize) {
            scoring.expect(one.value);
        }
    }

    #[inline]
    fn hit(&self, scratch: &mut Scratch, out: &mut Vec<u8>, hit: &RawHit) {
        let record = (hit.site.input, hit.site.record);
        if scratch.record_of.replace(record) != Some(record) {
            scratch.record.clear();
            scratch.record.add(|out| cells::push_record(self.format, hit.record, out));
        }
        match self.format {
            Format::Bed => self.push_bed(hit, &scratch.record, out),
            Format::Gff3 => self.push_gff3(hit, scratch, out),
            Format::Fasta => {
                fasta::push_hit(hit, self.values.catalog, self.values.is_one_based, out)
            }
            Format::Pretty => self.pretty.push_hit(hit, out),
            Format::Csv | Format::Tsv | Format::Jsonl | Format::Fimo => {
                for (index, &(_, column)) in self.columns.iter().enumerate() {
                    self.table.push_cell(
                        index,
                        |out| self.push_value(column, hit, scratch, out),
                        out,
                    );
                }
            }
        }
    }
}

impl Output for Rows<'_> {
    type State = ();

    fn begin(&self) {}

    fn header(&self) -> Vec<u8> {
        match self.format {
            Format::Bed | Format::Fasta | Format::Pretty => Vec::new(),
            Format::Gff3 => b"##gff-version 3\n".to_vec(),
            Format::Csv | Format::Tsv | Format::Jsonl | Format::Fimo => self.table.header(),
        }
    }

    fn write(&self, _: &mut (), text: &mut Vec<u8>, out: &mut Out) -> Result<()> {
        out.write(text)
    }
}
