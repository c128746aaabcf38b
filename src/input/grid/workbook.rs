//! The first sheet with content of an Excel or OpenDocument workbook.

use std::io::Cursor;
use std::panic::catch_unwind;

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

use super::Row;
use crate::error::{Error, Result, excerpt, list_some};

/// Cells further right are refused, as each row holds a place for all those before its last.
const MOST_COLUMNS: usize = 1000;

pub struct Sheet {
    pub name: String,
    pub rows: Vec<Row>,
    /// Names the other sheets that have content.
    pub warning: Option<String>,
}

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn first_sheet(bytes: &[u8]) -> Result<Sheet> {
    // A damaged file must be an error even where the parser did not foresee the damage.
    catch_unwind(|| read(bytes)).unwrap_or_else(|_| Err(damaged("its parts do not fit together")))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::malformed(format!("this workbook is damaged ({cause}); save it again, or as CSV"))
}

fn read(bytes: &[u8]) -> Result<Sheet> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        Error::malformed(
            "this is a Word document, a zip archive, or a locked or damaged workbook; \
             save it as plain text or CSV",
        )
    })?;
    let mut sheets = book.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    // What the user sees on opening the workbook comes first.
    sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);

    let mut first = Sheet { name: String::new(), rows: Vec::new(), warning: None };
    let mut others = Vec::new();
    for sheet in sheets {
        let rows = rows_of(&mut book, &sheet.name);
        if first.rows.is_empty() {
            first.rows = rows?;
            first.name = sheet.name;
        } else if !rows.is_ok_and(|rows| rows.is_empty()) {
            others.push(sheet.name);
        }
    }
    first.warning = list_some(&others)
        .map(|others| format!("only the sheet '{}' is read, not: {others}", excerpt(&first.name)));
    Ok(first)
}

fn rows_of(book: &mut Book, name: &str) -> Result<Vec<Row>> {
    let mut cells = filled_cells(book, name)?;
    cells.sort_by_key(|cell| (cell.row, cell.column));
    let mut rows = Vec::new();
    for cells in cells.chunk_by(|a, b| a.row == b.row) {
        let mut row = Row { line: cells[0].row as u64 + 1, ..Row::default() };
        for cell in cells {
            if cell.column >= MOST_COLUMNS {
                let error = Error::usage("a cell lies beyond the limit of 1,000 columns");
                return Err(error.on_line(row.line));
            }
            (row.width()..cell.column).for_each(|_| row.push(""));
            row.push(&cell.text);
        }
        row.is_comment = cells[0].text.starts_with('#');
        rows.push(row);
    }
    Ok(rows)
}

struct Cell {
    row: usize,
    column: usize,
    text: String,
}

fn filled_cells(book: &mut Book, name: &str) -> Result<Vec<Cell>> {
    let mut cells = Vec::new();
    let mut add = |row: usize, column: usize, value: &Data| {
        let text = value.to_string().trim().replace("\r\n", "\n");
        if !text.is_empty() {
            cells.push(Cell { row, column, text });
        }
    };
    // Reading cell by cell spares a rectangle that one far cell would make huge.
    if let Sheets::Xlsx(book) = book {
        let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            add(row as usize, column as usize, &cell.get_value().clone().into());
        }
    } else {
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            add(top as usize + row, left as usize + column, value);
        }
    }
    Ok(cells)
}
