//! A table as rows of cells, however it was saved: delimited text or a workbook.
//!
//! Only the first rows are held, for the caller to tell the layout from; the rest stream past.

mod delimited;
mod workbook;

pub use self::delimited::Delimiter;
use self::delimited::Splitter;
use super::text::Document;
use crate::error::Result;

/// The rows with content that [`Grid::read_head`] takes.
const HEAD_ROWS: usize = 1000;

/// Trimmed cells, of which the last is filled.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub line: u64,
    /// Whether it begins with `#`.
    pub is_comment: bool,
    text: String,
    ends: Vec<usize>,
}

impl Row {
    pub fn from_cells(line: u64, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut row = Self { line, ..Self::default() };
        cells.into_iter().for_each(|cell| row.push(cell.as_ref()));
        row.drop_empty_end();
        row
    }

    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// The cell in `column`; past the last, an empty one.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let start = if column == 0 { 0 } else { self.ends[column - 1] };
        &self.text[start..end]
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    /// The pieces of the cells that span several lines. Two stray quotes make one cell of all
    /// the rows between them.
    pub fn swallowed(&self, delimiter: Delimiter) -> impl Iterator<Item = &str> {
        let is_cut = move |symbol| symbol == '\n' || delimiter.symbol() == Some(symbol);
        let spanning = self.cells().filter(|cell| cell.contains('\n'));
        spanning.flat_map(move |cell| cell.split(is_cut).map(str::trim))
    }

    fn reset(&mut self, line: u64) {
        self.line = line;
        self.is_comment = false;
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    fn push(&mut self, cell: &str) {
        self.text.push_str(cell.trim());
        self.ends.push(self.text.len());
    }

    fn drop_empty_end(&mut self) {
        while self.width() > 0 && self.cell(self.width() - 1).is_empty() {
            self.ends.pop();
        }
    }
}

pub struct Grid {
    pub delimiter: Delimiter,
    /// The name of the workbook's sheet.
    pub sheet: Option<String>,
    warning: Option<String>,
    origin: Origin,
}

enum Origin {
    Text(Box<Splitter>),
    Workbook(std::vec::IntoIter<Row>),
}

impl Grid {
    pub fn new(document: Document) -> Result<Self> {
        match document {
            Document::Text(lines) => {
                let splitter = Splitter::new(*lines);
                let delimiter = splitter.delimiter;
                let origin = Origin::Text(Box::new(splitter));
                Ok(Self { delimiter, sheet: None, warning: None, origin })
            }
            Document::Workbook(bytes) => {
                let sheet = workbook::first_sheet(&bytes)?;
                Ok(Self {
                    delimiter: Delimiter::Workbook,
                    sheet: Some(sheet.name),
                    warning: sheet.warning,
                    origin: Origin::Workbook(sheet.rows.into_iter()),
                })
            }
        }
    }

    /// Takes the first rows.
    pub fn read_head(&mut self) -> Result<Vec<Row>> {
        let mut head = Vec::new();
        let mut row = Row::default();
        let mut with_content = 0;
        while with_content < HEAD_ROWS && self.read(&mut row)? {
            with_content += usize::from(!row.is_comment);
            head.push(row.clone());
        }
        Ok(head)
    }

    /// Puts the next row that has a filled cell in `row`; false at the end.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        match &mut self.origin {
            Origin::Text(splitter) => splitter.read(row),
            Origin::Workbook(rows) => Ok(rows.next().map(|next| *row = next).is_some()),
        }
    }

    /// Whether any line so far was read as Windows-1252.
    pub fn has_legacy_bytes(&self) -> bool {
        matches!(&self.origin, Origin::Text(splitter) if splitter.lines.has_legacy_bytes)
    }

    /// What is to be said of the file once its last row is read.
    pub fn warning(self) -> Option<String> {
        match self.origin {
            Origin::Text(splitter) => splitter.lines.warning().map(str::to_owned),
            Origin::Workbook(_) => self.warning,
        }
    }
}
