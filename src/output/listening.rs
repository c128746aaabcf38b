//! Prints the rows of a subcommand.

use std::ops::ControlFlow;

use super::style::Style;
use super::table::Table;
use super::{Out, Printer};
use crate::error::Result;
use crate::results::table::{Columns, Listener};

struct Printing<'p, F> {
    push_row: F,
    text: Vec<u8>,
    out: Out<'p>,
}

impl<R, F: Fn(&R, &mut Vec<u8>) + Send> Listener<R> for Printing<'_, F> {
    fn row(&mut self, row: &R) -> Result<ControlFlow<()>> {
        (self.push_row)(row, &mut self.text);
        self.out.write(&mut self.text).map(ControlFlow::Continue)
    }

    fn flush(&mut self) -> Result<()> {
        self.out.printer.flush()
    }

    fn warn(&mut self, warning: String) {
        self.out.printer.warn(&warning);
    }
}

/// Prints `header`, and each row of `run` as `push_row` writes it.
pub fn print_rows<R, T>(
    header: Vec<u8>,
    push_row: impl Fn(&R, &mut Vec<u8>) + Send,
    printer: &mut dyn Printer,
    run: impl FnOnce(&mut dyn Listener<R>) -> Result<T>,
) -> Result<T> {
    let mut printing = Printing { push_row, text: Vec::new(), out: Out { printer, header } };
    let outcome = run(&mut printing)?;
    printing.out.write_header()?;
    Ok(outcome)
}

/// Prints the rows of `run` as a table.
pub fn print_table<R, T>(
    columns: Columns<R>,
    style: &Style,
    printer: &mut dyn Printer,
    run: impl FnOnce(&mut dyn Listener<R>) -> Result<T>,
) -> Result<T> {
    let table = Table::new(style.format, columns.iter().map(|&(name, _)| name));
    let header = if style.has_header { table.header() } else { Vec::new() };
    let push_row = |row: &R, text: &mut Vec<u8>| {
        table.push_row(columns.iter().map(|(_, getter)| getter.cell(row)), text)
    };
    print_rows(header, push_row, printer, run)
}
