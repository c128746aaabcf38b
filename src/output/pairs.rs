//! `--paired`: counts of pairs, or the pairs with a hit or without.

use super::counts::Counts;
use super::records::MIXED_FORMATS;
use super::report::{Mark, Tallies};
use super::run::{Printed, Report};
use super::style::{Mode, Style};
use super::summary::Summary;
use super::{Out, Output, Printer};
use crate::error::{Error, Result};
use crate::input::{Input, RecordFormat};
use crate::results::counts::Counter;
use crate::scan::Site;
use crate::scan::mates::{Mate, PairCollector, Wanted};
use crate::scanner::Scanner;

/// Scans two inputs of mates or one interleaved. Second mates go to `second`, if there is one.
pub fn print_pairs<'p>(
    scanner: &Scanner,
    inputs: Vec<Input>,
    style: &Style,
    report: Option<Report>,
    printer: &'p mut dyn Printer,
    second: Option<&'p mut dyn Printer>,
) -> Result<Printed> {
    let names: Vec<String> = inputs.iter().map(|input| input.name.clone()).collect();
    let counts = Counts::new(&scanner.catalog, style, &names);
    let mut counted = (style.mode == Mode::Count).then(|| counts.begin());
    let wanted = Wanted { hits: counted.is_some() || report.is_some(), texts: counted.is_none() };
    let mut writer = PairWriter {
        mode: style.mode,
        printer,
        second,
        counter: counted.as_mut().map(|state| &mut state.counter),
        tallies: report.as_ref().map(|_| Tallies::new(&scanner.catalog)),
    };
    let totals = scanner.start().run_paired(inputs, wanted, &mut writer)?;

    let PairWriter { printer, tallies, .. } = writer;
    if let Some(state) = &mut counted {
        let header = if style.has_header { counts.header() } else { Vec::new() };
        counts.finish(state, &mut Out { printer, header })?;
    }
    let summary = Summary { scanner, totals, unit: "pair", ignores_hits: !wanted.hits };
    Ok(Printed::new(&summary, &names, report.zip(tallies)))
}

struct PairWriter<'a, 'c, 'p> {
    mode: Mode,
    printer: &'p mut dyn Printer,
    second: Option<&'p mut dyn Printer>,
    counter: Option<&'c mut Counter>,
    /// These lay all mates over one another, as they do reads.
    tallies: Option<Tallies<'a>>,
}

impl PairCollector for PairWriter<'_, '_, '_> {
    fn hit(&mut self, pair: u64, site: &Site) {
        let Site { start, motif, value, strand, .. } = *site;
        if let Some(counter) = &mut self.counter {
            counter.add_hits(motif as usize, pair, 1);
        }
        if let Some(tallies) = &mut self.tallies {
            tallies.add_mark(&Mark { start, motif, value, strand }, RecordFormat::Fastq);
        }
    }

    #[inline]
    fn end_pair(&mut self, [first, second]: &[Mate; 2], has_hit: bool) -> Result<()> {
        if let Some(tallies) = &mut self.tallies {
            tallies.add_read(first.length().max(second.length()));
        }
        if self.mode != (Mode::Filter { invert: !has_hit }) {
            return Ok(());
        }
        if self.second.is_none() && first.format() != second.format() {
            return Err(Error::malformed(MIXED_FORMATS));
        }
        self.printer.write(first.text())?;
        self.second.as_mut().unwrap_or(&mut self.printer).write(second.text())
    }

    fn flush(&mut self) -> Result<()> {
        self.printer.flush()?;
        self.second.as_mut().map_or(Ok(()), |second| second.flush())
    }

    fn warn(&mut self, warning: String) {
        self.printer.warn(&warning);
    }
}
