//! Cuts lines of text into cells.

use std::io::{Cursor, SeekFrom};

use super::Row;
use crate::error::{Error, Result};
use crate::input::text::{Lines, is_aside};

/// A quoted cell with more lines than this is taken for a stray quote.
const MOST_QUOTED_LINES: usize = 100;

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Comma,
    Semicolon,
    Tab,
    /// Any run of white space.
    Spaces,
    Workbook,
}

impl Delimiter {
    pub fn symbol(self) -> Option<char> {
        match self {
            Self::Comma => Some(','),
            Self::Semicolon => Some(';'),
            Self::Tab => Some('\t'),
            Self::Spaces => Some(' '),
            Self::Workbook => None,
        }
    }

    /// The tab, semicolon or comma that most lines have, or that the last has below a long title.
    fn find<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        let lines = lines.filter(|line| !is_aside(line));
        let sample: Vec<String> = lines.take(200).map(outside_quotes_and_brackets).collect();
        let has =
            |line: &String, delimiter: Self| line.chars().any(|c| Some(c) == delimiter.symbol());
        let lines_with = |delimiter| sample.iter().filter(|line| has(line, delimiter)).count();
        // Of equals the last wins: commas turn up inside cells more often than tabs do.
        let choices = [Self::Comma, Self::Semicolon, Self::Tab].into_iter();
        let best = choices.max_by_key(|&delimiter| lines_with(delimiter)).unwrap_or(Self::Tab);
        let is_in_last = sample.last().is_some_and(|line| has(line, best));
        if lines_with(best) * 2 > sample.len() || is_in_last { best } else { Self::Spaces }
    }
}

/// What is left of a line without its quoted text and its repeats, such as `(2,5)` and `{2,5}`.
fn outside_quotes_and_brackets(line: &str) -> String {
    let unquoted: String = line.trim_matches(' ').split('"').step_by(2).collect();
    let mut pieces = unquoted.split(',');
    let mut last = pieces.next().unwrap_or_default();
    let mut kept = last.to_owned();
    for piece in pieces {
        if !is_cut_repeat(last, piece) {
            kept.push(',');
        }
        kept.push_str(piece);
        last = piece;
    }
    kept
}

/// Whether the delimiter between two pieces of a line stands inside a repeat.
fn is_cut_repeat(before: &str, after: &str) -> bool {
    let is_count = |symbol: char| symbol.is_ascii_digit() || symbol == ' ' || symbol == ',';
    let opened = before.trim_end_matches(is_count);
    let closed = after.trim_start_matches(is_count);
    (opened.ends_with('(') && closed.starts_with(')'))
        || (opened.ends_with('{') && closed.starts_with('}'))
}

pub struct Splitter {
    pub lines: Lines,
    pub delimiter: Delimiter,
    line: String,
    /// Reads the rows that have quotes, one at a time.
    quoted: csv::Reader<Cursor<Vec<u8>>>,
    record: csv::StringRecord,
}

impl Splitter {
    pub fn new(lines: Lines) -> Self {
        let delimiter = Delimiter::find(lines.head());
        let quoted = csv::ReaderBuilder::new()
            .delimiter(delimiter.symbol().unwrap_or(' ') as u8)
            .has_headers(false)
            .flexible(true)
            .from_reader(Cursor::default());
        Self { lines, delimiter, line: String::new(), quoted, record: csv::StringRecord::new() }
    }

    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        while let Some(number) = self.lines.next(&mut self.line)? {
            row.reset(number);
            if !self.line.is_empty()
                && self.line.bytes().fold(true, |all, byte| all & byte.is_ascii_uppercase())
            {
                // The lines of a long list need no closer look.
                row.push(&self.line);
                return Ok(true);
            }
            let is_comment = self.line.trim_start().starts_with('#');
            // Excel's line that names the delimiter.
            if self.line.starts_with("sep=") && self.line.trim_end().len() <= 5 {
                continue;
            } else if self.line.contains('"') && !is_comment {
                self.parse_quoted().map_err(|error| error.on_line(number))?;
                fill(row, self.record.iter().map(unquote), self.delimiter);
            } else if let Some(symbol) = self.delimiter.symbol().filter(|&symbol| symbol != ' ') {
                fill(row, self.line.split(symbol), self.delimiter);
            } else {
                fill(row, self.line.split_whitespace(), self.delimiter);
            }
            let Some(first) = row.filled().next() else { continue };
            row.is_comment = is_comment || first.starts_with("# ");
            return Ok(true);
        }
        Ok(false)
    }

    /// Parses the current line, and as many more as its quotes take in.
    fn parse_quoted(&mut self) -> Result<()> {
        self.quoted.get_mut().get_mut().clear();
        for _ in 0..MOST_QUOTED_LINES {
            if self.delimiter == Delimiter::Spaces {
                self.line = self.line.replace(char::is_whitespace, " ");
            }
            let text = self.quoted.get_mut().get_mut();
            text.extend_from_slice(self.line.as_bytes());
            // The second line end is left unread unless a quote is open.
            text.extend_from_slice(b"\n\n");
            let length = text.len() as u64;
            self.quoted.seek_raw(SeekFrom::Start(0), csv::Position::new()).map_err(Error::usage)?;
            self.quoted.read_record(&mut self.record).map_err(Error::usage)?;
            if self.quoted.position().byte() < length {
                return Ok(());
            }
            self.quoted.get_mut().get_mut().pop();
            if self.lines.next(&mut self.line)?.is_none() {
                break;
            }
        }
        Err(Error::usage("a quote is never closed, or closed only 100 lines or more below"))
    }
}

/// The csv crate takes a quote after a space for text.
fn unquote(cell: &str) -> &str {
    let inside = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.unwrap_or(cell)
}

/// Makes `pieces` the cells of `row`, mending any repeat that the delimiter cut in two.
#[inline]
fn fill<'a>(row: &mut Row, pieces: impl Iterator<Item = &'a str>, delimiter: Delimiter) {
    let mut last = "";
    for piece in pieces {
        if delimiter == Delimiter::Spaces && piece.is_empty() {
            continue;
        }
        if !last.is_empty() && is_cut_repeat(last, piece) {
            row.ends.pop();
            row.text.extend(delimiter.symbol());
        }
        row.push(piece);
        last = piece;
    }
    row.drop_empty_end();
}
