//! What `variants` prints.

use super::Printer;
use super::listening::print_table;
use super::run::Printed;
use super::style::{Mode, Style};
use super::summary::of_subcommand;
use crate::error::Result;
use crate::input::Input;
use crate::variants::{Effect, EffectCount, Variants};

pub fn print_effects(
    variants: &Variants,
    mut genome: Vec<Input>,
    style: &Style,
    printer: &mut dyn Printer,
) -> Result<Printed> {
    let comparison = variants.compile(&mut genome)?;
    let totals = if style.mode == Mode::Count {
        print_table(EffectCount::columns(), style, printer, |listener| {
            comparison.count(genome, listener)
        })?
    } else {
        let columns = Effect::columns(comparison.scanner.catalog.measure);
        print_table(columns, style, printer, |listener| comparison.list(genome, listener))?
    };
    Ok(Printed { summary: of_subcommand("effect", totals), report: None })
}
