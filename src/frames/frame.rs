//! Rows held column by column, in Arrow's layout.

use super::texts::Texts;
use crate::error::{Error, Result};
use crate::results::table::{Cell, CellKind};

/// Some rows of a table that the program would print.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// In the program's order, and all of one length.
    pub columns: Vec<FrameColumn>,
    /// How many rows there are.
    pub rows: usize,
}

/// One column of a [`Frame`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameColumn {
    /// Its heading.
    pub name: &'static str,
    /// One for each row.
    pub values: Values,
    /// The rows whose cell is empty, and whose value means nothing.
    pub missing: Vec<usize>,
}

/// The values of a [`FrameColumn`].
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Names and letters.
    Text(Texts),
    /// Positions and counts.
    Integer(Vec<i64>),
    /// Scores and chances.
    Real(Vec<f64>),
}

impl Frame {
    pub(super) fn new(
        columns: impl IntoIterator<Item = (&'static str, CellKind)>,
        room: usize,
    ) -> Self {
        let column = |(name, kind)| {
            let values = match kind {
                CellKind::Text => Values::Text(Texts::with_capacity(room)),
                CellKind::Integer => Values::Integer(Vec::with_capacity(room)),
                CellKind::Real => Values::Real(Vec::with_capacity(room)),
            };
            FrameColumn { name, values, missing: Vec::new() }
        };
        Self { columns: columns.into_iter().map(column).collect(), rows: 0 }
    }

    /// Gives back the room that it did not need.
    pub(super) fn finish(mut self) -> Result<Self> {
        for column in &mut self.columns {
            match &mut column.values {
                Values::Text(texts) if !texts.fits_arrow() => {
                    let place = format!("column {}", column.name);
                    return Err(Error::input(place, "a cell of 2 GiB is too long for a table"));
                }
                Values::Text(texts) => texts.shrink_to_fit(),
                Values::Integer(values) => values.shrink_to_fit(),
                Values::Real(values) => values.shrink_to_fit(),
            }
        }
        Ok(self)
    }
}

impl FrameColumn {
    /// Appends the cell of `row`, and returns about how many bytes it takes.
    #[inline(always)]
    pub(super) fn push(&mut self, row: usize, cell: Cell) -> usize {
        if matches!(cell, Cell::Missing) {
            self.missing.push(row);
        }
        match (&mut self.values, cell) {
            (Values::Text(texts), Cell::Text(text)) => return texts.push(text),
            (Values::Text(texts), Cell::Strand(strand)) => {
                return texts.push(&[strand.symbol() as u8]);
            }
            (Values::Text(texts), _) => return texts.push(b""),
            (Values::Integer(values), Cell::Integer(value)) => values.push(value as i64),
            (Values::Integer(values), _) => values.push(0),
            (Values::Real(values), Cell::Score(value) | Cell::PValue(value)) => values.push(value),
            (Values::Real(values), _) => values.push(0.0),
        }
        size_of::<i64>()
    }
}
