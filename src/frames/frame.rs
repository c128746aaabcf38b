//! Rows held column by column, in Arrow's layout.

use crate::input::to_text;
use crate::results::table::{Cell, CellKind};

/// The bytes that a cell of text is first given room for.
const USUAL_TEXT: usize = 16;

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
    /// Row `i` is `bytes[offsets[i]..offsets[i + 1]]`, which is UTF-8.
    Text {
        /// One more than there are rows.
        offsets: Vec<i32>,
        /// The texts, one after another.
        bytes: Vec<u8>,
    },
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
                CellKind::Text => {
                    let mut offsets = Vec::with_capacity(room + 1);
                    offsets.push(0);
                    Values::Text { offsets, bytes: Vec::with_capacity(USUAL_TEXT * room) }
                }
                CellKind::Integer => Values::Integer(Vec::with_capacity(room)),
                CellKind::Real => Values::Real(Vec::with_capacity(room)),
            };
            FrameColumn { name, values, missing: Vec::new() }
        };
        Self { columns: columns.into_iter().map(column).collect(), rows: 0 }
    }

    /// Makes its texts UTF-8, and gives back the room that it did not need.
    pub(super) fn finish(mut self) -> Self {
        for column in &mut self.columns {
            match &mut column.values {
                Values::Text { offsets, bytes } => {
                    if !bytes.is_ascii() {
                        *bytes = decode(offsets, bytes);
                    }
                    offsets.shrink_to_fit();
                    bytes.shrink_to_fit();
                }
                Values::Integer(values) => values.shrink_to_fit(),
                Values::Real(values) => values.shrink_to_fit(),
            }
        }
        self
    }
}

/// A single match of 2 GiB gives an offset that no reader will accept.
#[inline]
fn offset_after(bytes: &[u8]) -> i32 {
    i32::try_from(bytes.len()).unwrap_or(-1)
}

/// Reads each cell as text, and moves the offsets to match.
fn decode(offsets: &mut [i32], bytes: &[u8]) -> Vec<u8> {
    let mut decoded = Vec::with_capacity(bytes.len());
    let mut start = 0;
    for offset in &mut offsets[1..] {
        let Ok(end) = usize::try_from(*offset) else { break };
        decoded.extend_from_slice(to_text(&bytes[start..end]).as_bytes());
        *offset = offset_after(&decoded);
        start = end;
    }
    decoded
}

impl FrameColumn {
    /// Appends the cell of `row`, and returns about how many bytes it takes.
    #[inline(always)]
    pub(super) fn push(&mut self, row: usize, cell: Cell) -> usize {
        if matches!(cell, Cell::Missing) {
            self.missing.push(row);
        }
        match (&mut self.values, cell) {
            (Values::Text { offsets, bytes }, _) => {
                let start = bytes.len();
                match cell {
                    Cell::Text(text) => bytes.extend_from_slice(text),
                    Cell::Strand(strand) => bytes.push(strand.symbol() as u8),
                    _ => {}
                }
                offsets.push(offset_after(bytes));
                return size_of::<i32>() + bytes.len() - start;
            }
            (Values::Integer(values), Cell::Integer(value)) => values.push(value as i64),
            (Values::Integer(values), _) => values.push(0),
            (Values::Real(values), Cell::Score(value) | Cell::PValue(value)) => values.push(value),
            (Values::Real(values), _) => values.push(0.0),
        }
        size_of::<i64>()
    }
}
