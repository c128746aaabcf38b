//! Runs a scan into one output, and into the report beside it.

use std::ops::ControlFlow;

use super::report::{Marks, Page, Tallies};
use super::style::Style;
use super::summary::Summary;
use super::{Out, Output, Printer};
use crate::error::Result;
use crate::input::Input;
use crate::scan::{Collector, Needs, RawHit, Record, Sink};
use crate::scanner::Scanner;
use crate::search::Match;

/// The wish for a report.
pub struct Report {
    /// The command line that it shows.
    pub command: String,
}

/// What is left to show of a scan.
pub struct Printed {
    /// The totals, in one line.
    pub summary: String,
    /// The report's HTML.
    pub report: Option<String>,
}

impl Printed {
    pub(super) fn new(
        summary: &Summary,
        inputs: &[String],
        report: Option<(Report, Tallies)>,
    ) -> Self {
        let report = report.map(|(Report { command }, tallies)| {
            Page { tallies: &tallies, summary, command: &command, inputs }.to_string()
        });
        Self { summary: summary.to_string(), report }
    }
}

pub struct Run<'a, 'i> {
    pub scanner: &'a Scanner,
    pub inputs: Vec<Input<'i>>,
    pub names: &'a [String],
    pub style: &'a Style,
    pub report: Option<Report>,
}

impl Run<'_, '_> {
    pub(super) fn print<O: Output>(self, output: &O, printer: &mut dyn Printer) -> Result<Printed> {
        let Self { scanner, names, report, .. } = self;
        let header = if self.style.has_header { output.header() } else { Vec::new() };
        let mut writer = Writer {
            output,
            state: output.begin(),
            out: Out { printer, header },
            tallies: report.as_ref().map(|_| Tallies::new(&scanner.catalog)),
        };

        let sink = Reported { output, has_report: report.is_some() };
        let totals = scanner.start().run(self.inputs, &sink, &mut writer)?;
        writer.out.write_header()?;
        output.finish(&mut writer.state, &mut writer.out)?;

        let summary =
            Summary { scanner, totals, unit: "record", ignores_hits: sink.ignores_hits() };
        Ok(Printed::new(&summary, names, report.zip(writer.tallies)))
    }
}

/// An output's sink, with the report's marks beside its batch.
struct Reported<'a, O> {
    output: &'a O,
    has_report: bool,
}

impl<O: Output> Sink for Reported<'_, O> {
    type Batch = (O::Batch, Marks);
    type Scratch = O::Scratch;

    #[inline]
    fn weight((batch, marks): &Self::Batch) -> usize {
        O::weight(batch) + marks.weight()
    }

    #[inline]
    fn hit(&self, scratch: &mut O::Scratch, (batch, marks): &mut Self::Batch, hit: &RawHit) {
        self.output.hit(scratch, batch, hit);
        if self.has_report && !hit.region.is_some_and(|region| region.is_repeat) {
            marks.add_hit(hit);
        }
    }

    #[inline]
    fn expect(&self, one: &Match) {
        self.output.expect(one);
    }

    fn wants_regions(&self) -> bool {
        self.output.wants_regions()
    }

    fn ignores_hits(&self) -> bool {
        self.output.ignores_hits() && !self.has_report
    }

    #[inline]
    fn needs(&self) -> Needs {
        self.output.needs().max(if self.has_report { Needs::RecordEnds } else { Needs::Hits })
    }

    #[inline]
    fn record(&self, scratch: &mut O::Scratch, (batch, marks): &mut Self::Batch, record: &Record) {
        self.output.record(scratch, batch, record);
        if self.has_report {
            marks.add_end(record);
        }
    }
}

struct Writer<'a, 'p, O: Output> {
    output: &'a O,
    state: O::State,
    out: Out<'p>,
    tallies: Option<Tallies<'a>>,
}

impl<O: Output> Collector<(O::Batch, Marks)> for Writer<'_, '_, O> {
    fn collect(&mut self, (batch, marks): &mut (O::Batch, Marks)) -> Result<ControlFlow<()>> {
        self.output.write(&mut self.state, batch, &mut self.out)?;
        if let Some(tallies) = &mut self.tallies {
            tallies.add(marks);
            marks.clear();
        }
        Ok(ControlFlow::Continue(()))
    }

    fn flush(&mut self) -> Result<()> {
        self.out.printer.flush()
    }

    fn warn(&mut self, warning: String) {
        self.out.printer.warn(&warning);
    }
}
