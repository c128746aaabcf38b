//! Hits as numbers, on their way to the report.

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

struct Listed {
    id: (usize, u64),
    format: RecordFormat,
    name: Range<usize>,
    marks: Range<usize>,
    length: Option<u64>,
}

/// Some of the hits of one record. The rest are in the entries right before and after.
pub struct Entry<'a> {
    /// The numbers of the input and of the record in it.
    pub id: (usize, u64),
    pub format: RecordFormat,
    pub marks: &'a [Mark],
    /// The name and length of a FASTA record come with its last entry.
    pub name: &'a str,
    pub length: Option<u64>,
}

#[derive(Default)]
pub struct Marks {
    listed: Vec<Listed>,
    names: String,
    marks: Vec<Mark>,
    /// The longest FASTQ read, if there was any.
    pub longest_read: Option<u64>,
}

impl Marks {
    #[inline]
    pub fn weight(&self) -> usize {
        size_of_val(&*self.listed) + self.names.len() + size_of_val(&*self.marks)
    }

    pub fn clear(&mut self) {
        self.listed.clear();
        self.names.clear();
        self.marks.clear();
        self.longest_read = None;
    }

    #[inline]
    fn record(&mut self, id: (usize, u64), format: RecordFormat) -> &mut Listed {
        if self.listed.last().is_none_or(|record| record.id != id) {
            let marks = self.marks.len()..self.marks.len();
            self.listed.push(Listed { id, format, name: 0..0, marks, length: None });
        }
        let last = self.listed.len() - 1;
        &mut self.listed[last]
    }

    #[inline]
    pub fn add_hit(&mut self, hit: &RawHit) {
        let site = &hit.site;
        self.record((site.input, site.record), hit.format).marks.end += 1;
        self.marks.push(Mark {
            start: hit.offset,
            motif: site.motif,
            value: site.value,
            strand: hit.along,
        });
    }

    pub fn add_end(&mut self, record: &Record) {
        match record.format {
            RecordFormat::Fastq => self.longest_read = self.longest_read.max(Some(record.length)),
            RecordFormat::Fasta => {
                let first = self.names.len();
                self.names.push_str(&record.name());
                let name = first..self.names.len();
                let listed = self.record((record.input, record.number), record.format);
                listed.name = name;
                listed.length = Some(record.length);
            }
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.listed.iter().map(|record| Entry {
            id: record.id,
            format: record.format,
            name: &self.names[record.name.clone()],
            marks: &self.marks[record.marks.clone()],
            length: record.length,
        })
    }
}
