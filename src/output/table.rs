//! CSV, TSV and JSON lines, all written from one list of columns.

use super::cells::push_text;
use super::numbers::{push_integer, push_pvalue, push_score};
use super::style::Format;
use crate::results::table::Cell;

#[inline(always)]
pub fn push_value(cell: Cell, format: Format, out: &mut Vec<u8>) {
    let is_json = format == Format::Jsonl;
    match cell {
        Cell::Text(text) => push_text(format, text, out),
        Cell::Strand(strand) if is_json => out.extend([b'"', strand.symbol() as u8, b'"']),
        Cell::Strand(strand) => out.push(strand.symbol() as u8),
        Cell::Integer(value) => push_integer(value, out),
        Cell::Score(value) | Cell::PValue(value) if is_json => {
            // Writing a number to memory cannot fail.
            _ = serde_json::to_writer(out, &value);
        }
        Cell::Score(score) => push_score(score, out),
        Cell::PValue(pvalue) => push_pvalue(pvalue, out),
        Cell::Missing if is_json => out.extend_from_slice(b"null"),
        Cell::Missing => {}
    }
}

pub struct Table {
    format: Format,
    separator: u8,
    columns: Vec<&'static str>,
}

impl Table {
    pub fn new(format: Format, columns: impl IntoIterator<Item = &'static str>) -> Self {
        let separator =
            if matches!(format, Format::Tsv | Format::Fimo | Format::Bed) { b'\t' } else { b',' };
        Self { format, separator, columns: columns.into_iter().collect() }
    }

    pub fn header(&self) -> Vec<u8> {
        if matches!(self.format, Format::Jsonl | Format::Bed) {
            return Vec::new();
        }
        (self.columns.join(&char::from(self.separator).to_string()) + "\n").into_bytes()
    }

    /// Appends the cell of column `index`, as `push` writes it. The last column ends the row.
    #[inline(always)]
    pub fn push_cell(&self, index: usize, push: impl FnOnce(&mut Vec<u8>), out: &mut Vec<u8>) {
        if self.format == Format::Jsonl {
            out.extend_from_slice(if index == 0 { b"{\"" } else { b"\"" });
            out.extend_from_slice(self.columns[index].as_bytes());
            out.extend_from_slice(b"\":");
        }
        push(out);
        if index + 1 < self.columns.len() {
            out.push(self.separator);
        } else if self.format == Format::Jsonl {
            out.extend_from_slice(b"}\n");
        } else {
            out.push(b'\n');
        }
    }

    #[inline]
    pub fn push_row<'c>(&self, cells: impl IntoIterator<Item = Cell<'c>>, out: &mut Vec<u8>) {
        for (index, cell) in cells.into_iter().enumerate() {
            self.push_cell(index, |out| push_value(cell, self.format, out), out);
        }
    }
}
