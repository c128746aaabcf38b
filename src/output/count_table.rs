//! A table of counts, with the optional columns that all of them end in.

use super::style::Style;
use super::table::Table;
use crate::motif::Catalog;
use crate::results::table::Cell;

pub struct CountTable<'a> {
    table: Table,
    catalog: &'a Catalog,
    has_alt_name: bool,
    /// The names of the inputs, if there is a `file` column.
    files: Option<&'a [String]>,
}

impl<'a> CountTable<'a> {
    pub fn new(
        columns: [&'static str; 3],
        catalog: &'a Catalog,
        style: &Style,
        inputs: &'a [String],
    ) -> Self {
        let optional = [
            style.layout.has_alt_name.then_some("alt_name"),
            style.layout.has_file.then_some("file"),
        ];
        Self {
            table: Table::new(
                style.format,
                columns.into_iter().chain(optional.into_iter().flatten()),
            ),
            catalog,
            has_alt_name: style.layout.has_alt_name,
            files: style.layout.has_file.then_some(inputs),
        }
    }

    pub fn header(&self) -> Vec<u8> {
        self.table.header()
    }

    #[inline]
    pub fn name(&self, motif: usize) -> Cell<'a> {
        Cell::Text(self.catalog.motifs.get(motif).name.as_bytes())
    }

    /// Appends a row about `motif` in `input`, which begins with `cells`.
    #[inline]
    pub fn push_row(&self, cells: [Cell; 3], motif: usize, input: usize, out: &mut Vec<u8>) {
        let alt_name = self.has_alt_name.then(|| self.catalog.alt_name(motif));
        let file = self.files.map(|names| names[input].as_str());
        let optional = alt_name.into_iter().chain(file).map(|text| Cell::Text(text.as_bytes()));
        self.table.push_row(cells.into_iter().chain(optional), out);
    }
}
