//! One row for each hit, in any format.

use super::cells::{self, Escaped, push_text};
use super::columns::{self, Column, Values};
use super::numbers::push_integer;
use super::pretty::Pretty;
use super::style::{Format, Style};
use super::table::Table;
use super::{Out, Output, fasta};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::options::Measure;
use crate::scan::{RawHit, Sink};
use crate::scanner::Scanner;
use crate::search::Match;

const LONGEST_BED_NAME: usize = 255;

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
    pretty: Pretty<'a>,
}

impl<'a> Rows<'a> {
    pub fn new(scanner: &'a Scanner, style: &Style, inputs: &'a [String]) -> Self {
        let catalog = &scanner.catalog;
        let format = style.format;
        let longest = if format == Format::Bed { LONGEST_BED_NAME } else { usize::MAX };
        let mut values = Values {
            catalog,
            is_one_based: style.is_one_based,
            motif_names: Escaped::default(),
            input_names: Escaped::default(),
        };
        for name in catalog.motifs.iter().map(|motif| motif.name) {
            let cut = (0..=name.len().min(longest)).rfind(|&at| name.is_char_boundary(at));
            values
                .motif_names
                .add(|out| push_text(format, &name.as_bytes()[..cut.unwrap_or(0)], out));
        }
        for name in inputs {
            values.input_names.add(|out| push_text(format, name.as_bytes(), out));
        }
        let columns = columns::of(catalog, style);
        let table = Table::new(format, columns.iter().map(|&(name, _)| name));
        Self { format, columns, table, values, pretty: Pretty::new(scanner, style, inputs) }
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
        self.values.motif_names.push(site.motif as usize, out);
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
        let mut push = |column: Column, out: &mut Vec<u8>| {
            self.values
                .cell(column, hit, &scratch.record, &mut scratch.spare)
                .push(Format::Gff3, out);
        };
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
                    let cell = self.values.cell(column, hit, &scratch.record, &mut scratch.spare);
                    self.table.push_cell(index, cell, out);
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
