//! What the program prints: rows, counts or filtered records, and the report.

mod by_record;
mod by_region;
mod cells;
mod count_table;
mod counts;
mod effects;
mod enrichment;
pub mod explain;
mod fasta;
mod listening;
mod numbers;
mod pairs;
mod pretty;
mod products;
mod records;
mod report;
mod rows;
mod run;
mod style;
mod summary;
mod table;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use self::by_record::ByRecord;
use self::by_region::ByRegion;
use self::counts::Counts;
pub use self::effects::print_effects;
pub use self::enrichment::print_enrichment;
pub use self::pairs::print_pairs;
pub use self::products::print_products;
use self::records::Filter;
use self::rows::Rows;
use self::run::Run;
pub use self::run::{Printed, Report};
pub use self::style::{Format, Mode, Style};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::scan::Sink;
use crate::scanner::Scanner;

/// Where the text and the warnings of a scan go.
pub trait Printer: Send {
    fn write(&mut self, text: &[u8]) -> Result<()>;

    /// Passes on whatever is buffered, as no more may come for a while.
    fn flush(&mut self) -> Result<()>;

    fn warn(&mut self, warning: &str);
}

/// How far a scan has come, in bytes of its inputs.
pub struct Progress {
    pub read: Arc<AtomicU64>,
    /// Unknown if any input is a pipe.
    pub total: Option<u64>,
}

impl Progress {
    /// Watches `inputs`, which will be read `passes` times.
    pub fn watch(inputs: &mut [Input], passes: u64) -> Self {
        let read = Arc::default();
        inputs.iter_mut().for_each(|input| input.bytes_read = Arc::clone(&read));
        Self { read, total: inputs.iter().map(|input| Some(passes * input.size?)).sum() }
    }
}

/// Scans `inputs`, and prints what `style` asks for.
pub fn print(
    scanner: &Scanner,
    inputs: Vec<Input>,
    style: &Style,
    report: Option<Report>,
    printer: &mut dyn Printer,
) -> Result<Printed> {
    let catalog = &scanner.catalog;
    let names: Vec<String> = inputs.iter().map(|input| input.name.clone()).collect();
    let run = Run { scanner, inputs, names: &names, style, report };
    match style.mode {
        Mode::Rows => run.print(&Rows::new(scanner, style, &names), printer),
        Mode::Count => run.print(&Counts::new(catalog, style, &names), printer),
        Mode::CountByRecord => run.print(&ByRecord::new(catalog, style, &names), printer),
        Mode::CountByRegion => {
            let regions = scanner.settings.named_regions();
            let regions =
                regions.ok_or_else(|| Error::usage("--count-by-region needs --regions"))?;
            run.print(&ByRegion::new(catalog, &regions.listing, style, &names), printer)
        }
        Mode::Filter { invert } => {
            run.print(&Filter { invert, alphabet: catalog.alphabet, inputs: &names }, printer)
        }
    }
}

/// A sink whose batches become text.
trait Output: Sink {
    /// What it must remember from batch to batch.
    type State: Send;

    fn begin(&self) -> Self::State;

    fn header(&self) -> Vec<u8>;

    /// Takes the batches in input order, leaving each empty.
    fn write(&self, state: &mut Self::State, batch: &mut Self::Batch, out: &mut Out) -> Result<()>;

    /// Writes what only the end of the input decides.
    fn finish(&self, _state: &mut Self::State, _out: &mut Out) -> Result<()> {
        Ok(())
    }
}

/// A printer, and the header that goes before its first text.
struct Out<'a> {
    printer: &'a mut dyn Printer,
    /// Held back until there is something to write, so that a refused input prints nothing.
    header: Vec<u8>,
}

impl Out<'_> {
    /// Writes and empties `text`.
    fn write(&mut self, text: &mut Vec<u8>) -> Result<()> {
        if !text.is_empty() {
            self.write_header()?;
            self.printer.write(text)?;
            text.clear();
        }
        Ok(())
    }

    #[inline]
    fn write_if_plenty(&mut self, text: &mut Vec<u8>) -> Result<()> {
        if text.len() < 256 << 10 { Ok(()) } else { self.write(text) }
    }

    fn write_header(&mut self) -> Result<()> {
        if self.header.is_empty() {
            Ok(())
        } else {
            self.printer.write(&std::mem::take(&mut self.header))
        }
    }
}
