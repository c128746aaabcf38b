//! CSV, TSV and JSON lines, all written from one list of columns.

use super::cells::{Escaped, push_text};
use super::numbers::{push_integer, push_pvalue, push_score};
use super::style::Format;

/// One value of a row. Each format has its own way of writing each kind.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Text(&'a [u8]),
    /// One of some texts that are already escaped for the format.
    Ready(&'a Escaped, usize),
    /// A character that needs no escaping.
    Symbol(u8),
    Integer(u64),
    Score(f64),
    PValue(f64),
}

impl Cell<'_> {
    #[inline(always)]
    pub fn push(self, format: Format, out: &mut Vec<u8>) {
        let is_json = format == Format::Jsonl;
        match self {
            Self::Text(text) => push_text(format, text, out),
            Self::Ready(texts, index) => texts.push(index, out),
            Self::Symbol(symbol) if is_json => out.extend([b'"', symbol, b'"']),
            Self::Symbol(symbol) => out.push(symbol),
            Self::Integer(value) => push_integer(value, out),
            Self::Score(value) | Self::PValue(value) if is_json => {
                // Writing a number to memory cannot fail.
                _ = serde_json::to_writer(out, &value);
            }
            Self::Score(score) => push_score(score, out),
            Self::PValue(pvalue) => push_pvalue(pvalue, out),
        }
    }
}

pub struct Table {
    format: Format,
    separator: u8,
    columns: Vec<&'static str>,
}

impl Table {
    pub fn new(format: Format, columns: impl IntoIterator<Item = &'static str>) -> Self {
        let separator = if matches!(format, Format::Tsv | Format::Fimo) { b'\t' } else { b',' };
        Self { format, separator, columns: columns.into_iter().collect() }
    }

    pub fn header(&self) -> Vec<u8> {
        if self.format == Format::Jsonl {
            return Vec::new();
        }
        (self.columns.join(&char::from(self.separator).to_string()) + "\n").into_bytes()
    }

    /// Appends the cell of column `index`. The last column ends the row.
    #[inline(always)]
    pub fn push_cell(&self, index: usize, cell: Cell, out: &mut Vec<u8>) {
        if self.format == Format::Jsonl {
            out.extend_from_slice(if index == 0 { b"{\"" } else { b"\"" });
            out.extend_from_slice(self.columns[index].as_bytes());
            out.extend_from_slice(b"\":");
        }
        cell.push(self.format, out);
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
            self.push_cell(index, cell, out);
        }
    }
}
