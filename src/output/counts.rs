//! `--count` and `--count-by-record`.

use serde::Serialize;

use super::ledger::Ledger;
use super::numbers::push_integer;
use super::{Format, Mode, Style, cells};
use crate::error::Result;
use crate::scanner::Scanner;

/// Rows are handed on in pieces of about this size.
const PIECE: usize = 32 << 10;

type Emit<'e> = &'e mut dyn FnMut(&[u8]) -> Result<()>;

#[derive(Serialize)]
struct CountRow<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<&'a str>,
    motif: &'a str,
    hits: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    records: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

impl CountRow<'_> {
    fn write(&self, format: Format, out: &mut Vec<u8>) {
        if format == Format::Jsonl {
            return cells::push_json(self, out);
        }
        let separator = cells::separator(format);
        for name in self.record.into_iter().chain([self.motif]) {
            cells::push_text(format, name.as_bytes(), out);
            out.push(separator);
        }
        push_integer(self.hits, out);
        if let Some(records) = self.records {
            out.push(separator);
            push_integer(records, out);
        }
        if let Some(file) = self.file {
            out.push(separator);
            cells::push_text(format, file.as_bytes(), out);
        }
        out.push(b'\n');
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    hits_in_record: u64,
    hits: u64,
    records: u64,
}

pub struct Counter<'a> {
    scanner: &'a Scanner,
    style: &'a Style,
    tallies: Vec<Tally>,
    /// The current record, its name, and the motifs that have hits in it.
    record: (usize, u64),
    name: String,
    present: Vec<u32>,
    text: Vec<u8>,
}

impl<'a> Counter<'a> {
    pub fn new(scanner: &'a Scanner, style: &'a Style) -> Self {
        let tallies = vec![Tally::default(); scanner.catalog.motifs.len()];
        Self {
            scanner,
            style,
            tallies,
            record: (0, 0),
            name: String::new(),
            present: Vec::new(),
            text: Vec::new(),
        }
    }

    pub fn header(&self) -> Vec<u8> {
        let mut columns = match self.style.mode {
            Mode::CountByRecord => vec!["record", "motif", "hits"],
            _ => vec!["motif", "hits", "records"],
        };
        columns.extend(self.style.files.as_ref().map(|_| "file"));
        cells::header(self.style.format, &columns)
    }

    pub fn add(&mut self, ledger: &Ledger, emit: Emit) -> Result<()> {
        for entry in ledger.entries() {
            if entry.id != self.record {
                self.end_record(emit)?;
                self.end_files_before(entry.id.0, emit)?;
                self.record = entry.id;
            }
            if self.style.mode == Mode::CountByRecord {
                entry.name.clone_into(&mut self.name);
            }
            for mark in entry.marks {
                let tally = &mut self.tallies[mark.motif as usize];
                if tally.hits_in_record == 0 {
                    self.present.push(mark.motif);
                }
                tally.hits_in_record += 1;
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, emit: Emit) -> Result<()> {
        self.end_record(emit)?;
        match &self.style.files {
            Some(files) => self.end_files_before(files.len(), emit)?,
            None => self.write_totals(emit)?,
        }
        emit(&self.text)
    }

    fn end_record(&mut self, emit: Emit) -> Result<()> {
        let is_by_record = self.style.mode == Mode::CountByRecord;
        if is_by_record {
            self.present.sort_unstable();
        }
        for index in 0..self.present.len() {
            let motif = self.present[index] as usize;
            let tally = &mut self.tallies[motif];
            let hits = std::mem::take(&mut tally.hits_in_record);
            tally.hits += hits;
            tally.records += 1;
            if is_by_record {
                self.write_row(motif, hits, None, emit)?;
            }
        }
        self.present.clear();
        Ok(())
    }

    /// With a `file` column, each file has its own totals, even if it has no hits.
    fn end_files_before(&mut self, file: usize, emit: Emit) -> Result<()> {
        while self.style.files.is_some() && self.record.0 < file {
            self.write_totals(emit)?;
            self.record.0 += 1;
        }
        Ok(())
    }

    fn write_totals(&mut self, emit: Emit) -> Result<()> {
        if self.style.mode == Mode::Count {
            for motif in 0..self.tallies.len() {
                let tally = std::mem::take(&mut self.tallies[motif]);
                self.write_row(motif, tally.hits, Some(tally.records), emit)?;
            }
        }
        Ok(())
    }

    fn write_row(
        &mut self,
        motif: usize,
        hits: u64,
        records: Option<u64>,
        emit: Emit,
    ) -> Result<()> {
        let record = records.is_none().then_some(self.name.as_str());
        let file = self.style.files.as_ref().map(|files| files[self.record.0].as_str());
        CountRow {
            record,
            motif: self.scanner.catalog.motifs.get(motif).name,
            hits,
            records,
            file,
        }
        .write(self.style.format, &mut self.text);
        if self.text.len() >= PIECE {
            emit(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }
}
