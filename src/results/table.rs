//! Rows as tables: each column is declared once, and every format follows from that.

use std::borrow::Borrow;
use std::io;
use std::ops::ControlFlow;

use super::Summary;
use crate::error::{Error, Result};
use crate::options::Strand;
use crate::scan::Totals;

/// One value of a row. Each format has its own way of writing each kind.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Text(&'a [u8]),
    Strand(Strand),
    Integer(u64),
    Score(f64),
    PValue(f64),
    Missing,
}

/// What all the cells of a column hold, for formats that have types.
#[derive(Clone, Copy)]
pub enum CellKind {
    Text,
    Integer,
    Real,
}

/// How to get the cells of a column from rows of type `R`.
pub enum Getter<R> {
    Text(fn(&R) -> Option<&str>),
    Strand(fn(&R) -> Option<Strand>),
    Integer(fn(&R) -> Option<u64>),
    Score(fn(&R) -> Option<f64>),
    PValue(fn(&R) -> Option<f64>),
}

/// The columns of a table with their names, in order.
pub type Columns<R> = Vec<(&'static str, Getter<R>)>;

impl<R> Getter<R> {
    pub fn kind(&self) -> CellKind {
        match self {
            Self::Text(_) | Self::Strand(_) => CellKind::Text,
            Self::Integer(_) => CellKind::Integer,
            Self::Score(_) | Self::PValue(_) => CellKind::Real,
        }
    }

    pub fn cell<'r>(&self, row: &'r R) -> Cell<'r> {
        let cell = match self {
            Self::Text(get) => get(row).map(|text| Cell::Text(text.as_bytes())),
            Self::Strand(get) => get(row).map(Cell::Strand),
            Self::Integer(get) => get(row).map(Cell::Integer),
            Self::Score(get) => get(row).map(Cell::Score),
            Self::PValue(get) => get(row).map(Cell::PValue),
        };
        cell.unwrap_or(Cell::Missing)
    }
}

/// Takes the rows of a subcommand in order, and its warnings as they come.
pub trait Listener<R>: Send {
    fn row(&mut self, row: &R) -> Result<ControlFlow<()>>;

    /// Passes on whatever it has buffered, as no more may come for a while.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    fn warn(&mut self, warning: String);
}

/// Tells `listener` all of `rows`, unless it has had enough.
pub fn tell_all<R>(
    listener: &mut dyn Listener<R>,
    rows: impl IntoIterator<Item = impl Borrow<R>>,
) -> Result<ControlFlow<()>> {
    for row in rows {
        if listener.row(row.borrow())?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}

struct Callback<F> {
    on_row: F,
    warnings: Vec<String>,
}

impl<R, F: FnMut(&R) -> io::Result<ControlFlow<()>> + Send> Listener<R> for Callback<F> {
    fn row(&mut self, row: &R) -> Result<ControlFlow<()>> {
        (self.on_row)(row).map_err(|error| Error::output("a row", error))
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }
}

/// Hands the rows of `run` to a caller's callback.
pub fn call_back<R>(
    on_row: impl FnMut(&R) -> io::Result<ControlFlow<()>> + Send,
    run: impl FnOnce(&mut dyn Listener<R>) -> Result<Totals>,
) -> Result<Summary> {
    let mut callback = Callback { on_row, warnings: Vec::new() };
    let totals = run(&mut callback)?;
    Ok(Summary::new(totals, callback.warnings))
}

/// Gathers the rows of `run`.
pub fn gather<R: Clone + Send>(
    run: impl FnOnce(&mut dyn Listener<R>) -> Result<Totals>,
) -> Result<(Vec<R>, Summary)> {
    let mut rows = Vec::new();
    let keep = |row: &R| {
        rows.push(row.clone());
        Ok(ControlFlow::Continue(()))
    };
    let summary = call_back(keep, run)?;
    Ok((rows, summary))
}
