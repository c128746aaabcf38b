//! Cuts the text of a motif table into rows of cells.

use crate::error::{Error, Result};
use crate::motif::split_outside_parentheses;

pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with('#')
}

/// The lines that are neither empty nor comments, with their numbers.
pub fn content_lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line))
}

/// The tab, semicolon or comma that most lines have, or else a space.
pub fn find_delimiter(text: &str) -> char {
    let sample: Vec<String> = content_lines(text)
        .take(200)
        .map(|(_, line)| line.trim_matches(' ').split('"').step_by(2).collect())
        .collect();
    let lines_with = |delimiter: char| {
        let has = |line: &&String| split_outside_parentheses(line, delimiter).nth(1).is_some();
        sample.iter().filter(has).count()
    };
    // Of equals the last wins: commas turn up inside cells more often than tabs do.
    let best = [',', ';', '\t'].into_iter().max_by_key(|&delimiter| lines_with(delimiter));
    let in_last_line = |delimiter: char| sample.last().is_some_and(|line| line.contains(delimiter));
    best.filter(|&delimiter| {
        let count = lines_with(delimiter);
        count * 2 > sample.len() || (count > 0 && in_last_line(delimiter))
    })
    .unwrap_or(' ')
}

/// The rows that hold anything, with cells trimmed.
pub fn split(text: &str, delimiter: char) -> Result<Vec<Row>> {
    // Comments are emptied first, so that a quote in one opens no cell.
    let mut tidy = String::with_capacity(text.len());
    for line in text.lines() {
        if !is_blank(line) && !line.starts_with("sep=") {
            let spaced = |c: char| if delimiter == ' ' && c.is_whitespace() { ' ' } else { c };
            tidy.extend(line.chars().map(spaced));
        }
        // The csv crate would give a row the number of an empty line before it.
        tidy.push_str(" \n");
        if line.ends_with('"') {
            tidy.remove(tidy.len() - 2);
        }
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter as u8)
        .has_headers(false)
        .flexible(true)
        .from_reader(tidy.as_bytes());

    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(Error::usage)?;
        let line = record.position().map_or(0, csv::Position::line);
        // Such a cell would swallow the motifs below it.
        if record.iter().any(|cell| cell.contains('\n')) && reader_ran_out(&tidy, &record) {
            return Err(Error::usage(format!("line {line}: a quote is never closed")));
        }
        let row = Row { line, cells: rejoin_repeats(&record, delimiter) };
        if row.filled().next().is_some_and(|first| !first.starts_with("# ")) {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// Whether `record` ends inside quotes, at the end of the text.
fn reader_ran_out(text: &str, record: &csv::StringRecord) -> bool {
    let last_cell = record.iter().next_back().unwrap_or_default();
    last_cell.ends_with('\n') && text.replace("\"\"", "\"").ends_with(last_cell)
}

/// Mends an unquoted `N(2,5)` that the delimiter cut in two.
fn rejoin_repeats(record: &csv::StringRecord, delimiter: char) -> Vec<String> {
    let mut cells: Vec<String> = Vec::with_capacity(record.len());
    for cell in record.iter().filter(|cell| delimiter != ' ' || !cell.is_empty()) {
        let cell = cell.trim();
        let is_count = |text: &str| text.bytes().all(|b| b.is_ascii_digit() || b" ,".contains(&b));
        let closes = cell.split_once(')').is_some_and(|(inside, _)| is_count(inside));
        let opens = |last: &str| last.rsplit_once('(').is_some_and(|(_, inside)| is_count(inside));
        match cells.last_mut() {
            Some(last) if closes && opens(last) => {
                last.extend([delimiter].into_iter().chain(cell.chars()))
            }
            // The csv crate takes a quote after a space for text.
            _ => {
                let unquoted = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                cells.push(unquoted.unwrap_or(cell).to_owned());
            }
        }
    }
    cells
}
