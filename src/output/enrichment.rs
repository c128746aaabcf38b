//! What `enrich` prints.

use super::Printer;
use super::listening::print_table;
use super::numbers::counted;
use super::report::{EnrichmentPage, USUAL_Q};
use super::run::{Printed, Report};
use super::style::Style;
use crate::enrich::{Enrich, Enrichment};
use crate::error::Result;
use crate::input::Input;
use crate::results::table::tell_all;

pub fn print_enrichment<'a>(
    enrich: &Enrich,
    targets: Vec<Input<'a>>,
    controls: Vec<Input<'a>>,
    style: &Style,
    report: Option<Report>,
    printer: &mut dyn Printer,
) -> Result<Printed> {
    let inputs: Vec<String> = targets.iter().map(|input| input.name.clone()).collect();
    let tested = enrich.run(targets, controls, report.is_some())?;
    tested.warnings.iter().for_each(|warning| printer.warn(warning));
    _ = print_table(Enrichment::columns(), style, printer, |listener| {
        tell_all(listener, &tested.rows)
    })?;

    let enriched = tested.rows.iter().filter(|row| row.qvalue <= USUAL_Q).count();
    let summary = format!(
        "{} of {} enriched at q ≤ {USUAL_Q}, in {} against {}",
        enriched,
        counted(tested.rows.len() as u64, "motif"),
        counted(tested.totals.records, "target"),
        counted(tested.rows.first().map_or(0, |row| row.controls), "control"),
    );
    let report = report.map(|Report { command }| {
        EnrichmentPage { tested: &tested, summary: &summary, command: &command, inputs: &inputs }
            .to_string()
    });
    Ok(Printed { summary, report })
}
