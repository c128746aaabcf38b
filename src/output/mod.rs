//! What a run writes: rows, counts or filtered records, and the report.

mod bgzf;
mod cells;
mod counts;
pub mod destination;
pub mod explain;
mod ledger;
mod numbers;
mod records;
pub mod report;
mod rows;
#[cfg(unix)]
mod signals;
mod staging;

use self::counts::Counter;
use self::destination::Destination;
use self::ledger::Ledger;
use self::report::Tallies;
use self::rows::RowWriter;
use crate::error::{Error, Result};
use crate::input::RecordFormat;
use crate::scan::{Needs, RawHit, Record, Sink};
use crate::scanner::Scanner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Csv,
    Tsv,
    Bed,
    Gff3,
    Jsonl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Rows,
    Count,
    CountByRecord,
    /// The records that have a hit, or those that have none.
    Filter {
        invert: bool,
    },
}

/// The checked choices of what to write.
#[derive(Clone)]
pub struct Style {
    pub mode: Mode,
    pub format: Format,
    pub has_header: bool,
    pub is_one_based: bool,
    pub has_flanks: bool,
    /// The names of the inputs, if there is a `file` column.
    pub files: Option<Vec<String>>,
}

/// What one thread has made of a stretch of input.
#[derive(Default)]
pub struct Batch {
    text: Vec<u8>,
    rows: rows::Scratch,
    ledger: Ledger,
    /// The format of the filtered records in `text`, and their file.
    filtered: Option<(RecordFormat, usize)>,
}

impl Batch {
    pub fn has_text(&self) -> bool {
        !self.text.is_empty()
    }
}

/// The half of the output that runs on every thread.
pub struct Formatter<'a> {
    scanner: &'a Scanner,
    mode: Mode,
    rows: RowWriter<'a>,
    has_report: bool,
}

impl<'a> Formatter<'a> {
    pub fn new(scanner: &'a Scanner, style: &'a Style, has_report: bool) -> Self {
        Self { scanner, mode: style.mode, rows: RowWriter::new(scanner, style), has_report }
    }
}

impl Sink for Formatter<'_> {
    type Batch = Batch;
    type Scratch = ();

    #[inline]
    fn weight(part: &Batch) -> usize {
        part.text.len() + part.ledger.weight()
    }

    #[inline]
    fn hit(&self, _: &mut (), part: &mut Batch, row: &RawHit) {
        if self.mode == Mode::Rows {
            self.rows.write(row, &mut part.rows, &mut part.text);
        }
        if self.has_report || matches!(self.mode, Mode::Count | Mode::CountByRecord) {
            part.ledger.add_hit(row);
        }
    }

    fn needs(&self) -> Needs {
        match self.mode {
            Mode::Filter { .. } => Needs::WholeRecords,
            _ if self.has_report => Needs::RecordEnds,
            _ => Needs::Hits,
        }
    }

    fn record(&self, part: &mut Batch, record: &Record) {
        if self.mode == (Mode::Filter { invert: !record.has_hit }) {
            records::write(record, self.scanner.settings.alphabet, &mut part.text);
            part.filtered = Some((record.format, record.input));
        }
        if self.has_report {
            part.ledger.add_end(record);
        }
    }
}

/// The half of the output that takes the parts in order.
pub struct Writer<'a> {
    destination: Destination,
    /// Held back until there is something to write, so that a refused input prints nothing.
    header: Vec<u8>,
    counter: Option<Counter<'a>>,
    filtered: Option<RecordFormat>,
    pub tallies: Option<Tallies<'a>>,
}

impl<'a> Writer<'a> {
    pub fn new(
        scanner: &'a Scanner,
        style: &'a Style,
        destination: Destination,
        has_report: bool,
    ) -> Self {
        let counter = matches!(style.mode, Mode::Count | Mode::CountByRecord)
            .then(|| Counter::new(scanner, style));
        let header = match &counter {
            _ if !style.has_header || matches!(style.mode, Mode::Filter { .. }) => Vec::new(),
            Some(counter) => counter.header(),
            None => rows::header(scanner, style),
        };
        Self {
            destination,
            header,
            counter,
            filtered: None,
            tallies: has_report.then(|| Tallies::new(scanner)),
        }
    }

    /// Writes `part` and empties it. `file_name` names an input by its number.
    pub fn write(&mut self, part: &mut Batch, file_name: impl Fn(usize) -> &'a str) -> Result<()> {
        if let Some((format, file)) = part.filtered.take()
            && *self.filtered.get_or_insert(format) != format
        {
            return Err(Error::input(
                file_name(file),
                "--filter cannot write FASTA and FASTQ to one output; filter them separately",
            ));
        }
        let mut emit = |text: &[u8]| emit(&mut self.destination, &mut self.header, text);
        if !part.text.is_empty() {
            emit(&part.text)?;
        }
        if let Some(counter) = &mut self.counter {
            counter.add(&part.ledger, &mut emit)?;
        }
        if let Some(tallies) = &mut self.tallies {
            tallies.add(&part.ledger);
        }
        part.text.clear();
        part.ledger.clear();
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        self.destination.flush()
    }

    /// Writes what only the end of the input decides.
    pub fn finish(mut self) -> Result<Destination> {
        let mut emit = |text: &[u8]| emit(&mut self.destination, &mut self.header, text);
        emit(&[])?;
        if let Some(counter) = &mut self.counter {
            counter.finish(&mut emit)?;
        }
        Ok(self.destination)
    }
}

fn emit(destination: &mut Destination, header: &mut Vec<u8>, text: &[u8]) -> Result<()> {
    if !header.is_empty() {
        destination.write(&std::mem::take(header))?;
    }
    destination.write(text)
}
