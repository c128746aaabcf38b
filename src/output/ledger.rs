//! Hits as numbers, for the outputs that total them instead of printing them.

use std::ops::Range;

use crate::input::RecordFormat;
use crate::options::Strand;
use crate::scan::{RawHit, Record};

pub struct Mark {
    pub start: u64,
    pub motif: u32,
    pub value: u32,
    pub strand: Strand,
}

struct Page {
    id: (usize, u64),
    format: RecordFormat,
    name: Range<usize>,
    marks: Range<usize>,
    length: Option<u64>,
}

/// Some of the hits of one record. The rest are in the entries right before and after.
pub struct Entry<'a> {
    /// The numbers of the file and of the record in it.
    pub id: (usize, u64),
    pub format: RecordFormat,
    pub name: &'a str,
    pub marks: &'a [Mark],
    /// The length of a FASTA record, with its last entry.
    pub length: Option<u64>,
}

#[derive(Default)]
pub struct Ledger {
    pages: Vec<Page>,
    names: String,
    marks: Vec<Mark>,
    /// The longest FASTQ read, if there was any.
    pub longest_read: Option<u64>,
}

impl Ledger {
    #[inline]
    pub fn weight(&self) -> usize {
        size_of_val(&*self.pages) + self.names.len() + size_of_val(&*self.marks)
    }

    pub fn clear(&mut self) {
        self.pages.clear();
        self.names.clear();
        self.marks.clear();
        self.longest_read = None;
    }

    #[inline]
    fn page(&mut self, id: (usize, u64), format: RecordFormat, name: &str) -> &mut Page {
        if self.pages.last().is_none_or(|page| page.id != id) {
            let (from, marks) = (self.names.len(), self.marks.len()..self.marks.len());
            self.names.push_str(name);
            self.pages.push(Page { id, format, name: from..self.names.len(), marks, length: None });
        }
        let last = self.pages.len() - 1;
        &mut self.pages[last]
    }

    #[inline]
    pub fn add_hit(&mut self, row: &RawHit) {
        let site = &row.site;
        self.page((site.input, site.record), row.format, row.record).marks.end += 1;
        self.marks.push(Mark {
            start: site.start,
            motif: site.motif,
            value: site.value,
            strand: site.strand,
        });
    }

    pub fn add_end(&mut self, record: &Record) {
        match record.format {
            RecordFormat::Fastq => self.longest_read = self.longest_read.max(Some(record.length)),
            RecordFormat::Fasta => {
                self.page((record.input, record.number), record.format, &record.name()).length =
                    Some(record.length)
            }
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.pages.iter().map(|page| Entry {
            id: page.id,
            format: page.format,
            name: &self.names[page.name.clone()],
            marks: &self.marks[page.marks.clone()],
            length: page.length,
        })
    }
}
