//! Motif lists and spreadsheet tables: finds which column holds the patterns and which the names.

mod cells;
#[cfg(test)]
mod tests;

use self::cells::Row;
use super::Motif;
use super::syntax::Pattern;
use crate::alphabet::{Alphabet, is_mostly_bases};
use crate::error::{Error, Result, excerpt};

/// Headings of the pattern column. Of several, as in `primer,sequence`, the earlier here wins.
const PATTERN_HEADINGS: [&str; 7] =
    ["sequence", "seq", "pattern", "motif", "site", "primer", "barcode"];
const NAME_HEADINGS: [&str; 2] = ["name", "id"];

/// How many rows are examined to choose the columns, and to find the header.
const SAMPLED_ROWS: usize = 1000;
const HEADER_ROWS: usize = 30;

const HEADER_ADVICE: &str = "add a header row that names one column 'sequence' and one 'name'";

struct Layout {
    first_row: usize,
    pattern: usize,
    name: Option<usize>,
}

struct Table<'a> {
    rows: &'a [Row],
    alphabet: Alphabet,
}

pub fn parse(text: &str, alphabet: Alphabet, warnings: &mut Vec<String>) -> Result<Vec<Motif>> {
    let delimiter = cells::find_delimiter(text);
    let rows = cells::split(text, delimiter);
    if alphabet == Alphabet::Text {
        // Any cell is a valid text, so only a header makes a table.
        let rows = rows.as_deref().unwrap_or_default();
        if !matches!(Table { rows, alphabet }.layout_from_header(), Ok(Some(_))) {
            let lines = cells::content_lines(text);
            return Ok(lines.map(|(line, text)| Motif::new("", text, line)).collect());
        }
    }
    let mut rows = rows?;
    if delimiter == ' ' && (Table { rows: &rows, alphabet }).has_spaced_patterns() {
        rows.iter_mut().for_each(|row| row.cells = vec![row.cells.join(" ")]);
    }
    if rows.is_empty() {
        return Ok(Vec::new());
    }

    let table = Table { rows: &rows, alphabet };
    let layout = match table.layout_from_header()? {
        Some(layout) => layout,
        None => table.layout_from_cells(warnings)?,
    };
    let body = &rows[layout.first_row..];
    let widest = rows[layout.first_row.saturating_sub(1)].cells.len();
    body.iter()
        .map(|row| {
            if delimiter == ' ' && table.is_cut_by_a_space(row, &layout, widest) {
                return Err(Error::usage(format!(
                    "line {}: the spaces leave the pattern unclear; separate the columns with \
                     commas or tabs",
                    row.line
                )));
            }
            let text = row.cell(layout.pattern);
            Ok(match layout.name {
                Some(column) => Motif::new(row.cell(column), text, row.line),
                None if alphabet == Alphabet::Text => Motif::new("", text, row.line),
                None => Motif::from_assignment(text, row.line),
            })
        })
        .collect()
}

/// The rank of the first of `headings` that `cell` is, or else (ranked lower) has as a word.
fn heading_rank(cell: &str, headings: &[&str]) -> Option<usize> {
    let cell = cell.to_lowercase();
    let is = |word: &str, heading: &str| word == heading || word.strip_suffix('s') == Some(heading);
    let as_word = |heading: &&str| cell.split(|c: char| !c.is_alphabetic()).any(|w| is(w, heading));
    let whole = headings.iter().position(|heading| is(&cell, heading));
    whole.or_else(|| Some(headings.len() + headings.iter().position(as_word)?))
}

impl Table<'_> {
    fn is_valid(&self, cell: &str) -> bool {
        let text = cell.split_once('=').map_or(cell, |(_, text)| text);
        Pattern::parse(text, self.alphabet).is_ok()
    }

    /// Also true of a pattern with a typo, which must be reported and not taken for a title.
    fn is_pattern_like(&self, cell: &str) -> bool {
        let letters = cell.bytes().filter(u8::is_ascii_alphabetic).count();
        self.is_valid(cell)
            || match self.alphabet {
                Alphabet::Dna => {
                    letters * 3 >= cell.len() * 2 && is_mostly_bases(cell.as_bytes(), 80)
                }
                _ => cell.contains(['[', '{']),
            }
    }

    fn sample(&self, from: usize) -> &[Row] {
        &self.rows[from..self.rows.len().min(from + SAMPLED_ROWS)]
    }

    fn width(&self) -> usize {
        self.sample(0).iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }

    fn patterns_in(&self, column: usize, from: usize) -> usize {
        self.sample(from).iter().filter(|row| self.is_pattern_like(row.cell(column))).count()
    }

    /// Whether the spaces stand inside patterns, as in `GAA TTC`, and not between columns.
    fn has_spaced_patterns(&self) -> bool {
        let is_heading = |row: &Row| {
            row.cells.len() == 1 && heading_rank(row.cell(0), &PATTERN_HEADINGS).is_some()
        };
        let is_grouped = |row: &Row| {
            let (last, groups) = (row.cells.last(), &row.cells[..row.cells.len() - 1]);
            let of = |size: usize| {
                groups.iter().all(|group| group.len() == size)
                    && last.is_some_and(|last| last.len() <= size)
            };
            let decorated = row.cell(0).starts_with('5') && self.is_valid(&row.cells.join(" "));
            let bases = row.filled().all(|cell| is_mostly_bases(cell.as_bytes(), 60));
            groups.is_empty() || decorated || (bases && (of(3) || of(10)))
        };
        self.rows.first().is_some_and(is_heading)
            && self.rows.iter().skip(1).all(|row| self.is_valid(&row.cells.join(" ")))
            || self.sample(0).iter().all(is_grouped)
    }

    /// Whether a row has more words than the row above the table's body, one of which could be
    /// part of its pattern.
    fn is_cut_by_a_space(&self, row: &Row, layout: &Layout, widest: usize) -> bool {
        row.cells.len() > widest.max(layout.pattern + 1)
            && layout.name != Some(layout.pattern + 1)
            && self.is_valid(row.cell(layout.pattern + 1))
    }

    fn layout_from_header(&self) -> Result<Option<Layout>> {
        let mut best: Option<(usize, usize, Vec<usize>)> = None;
        for (index, row) in self.rows.iter().enumerate().take(HEADER_ROWS) {
            let ranks = row.cells.iter().map(|cell| heading_rank(cell, &PATTERN_HEADINGS));
            for (column, rank) in ranks.enumerate() {
                let Some(rank) = rank.filter(|&rank| self.heads_patterns(index, column, rank))
                else {
                    continue;
                };
                match &mut best {
                    Some((top, at, columns)) if (*top, *at) == (rank, index) => {
                        columns.push(column)
                    }
                    Some((top, at, _)) if *top < rank && *at == index => {}
                    _ => best = Some((rank, index, vec![column])),
                }
            }
            let is_exact = best.as_ref().is_some_and(|(rank, ..)| *rank < PATTERN_HEADINGS.len());
            let is_data = |cell: &str| cell.len() > 3 && self.is_pattern_like(cell);
            if is_exact || row.filled().any(is_data) && self.alphabet != Alphabet::Protein {
                break;
            }
        }
        let Some((_, index, columns)) = best else { return Ok(None) };
        let (header, pattern) = (&self.rows[index], columns[0]);
        if columns.len() > 1 {
            return Err(Error::usage(format!(
                "line {}: several columns hold patterns; in the header, name just one 'sequence'",
                header.line
            )));
        }
        let ranked =
            (0..header.cells.len()).filter(|&column| column != pattern).filter_map(|column| {
                Some((heading_rank(header.cell(column), &NAME_HEADINGS)?, column))
            });
        let name = ranked.min().map(|(_, column)| column);
        let name = name.or_else(|| self.name_column(pattern, index + 1));
        Ok(Some(Layout { first_row: index + 1, pattern, name }))
    }

    /// Whether a cell with a heading's word is a heading, and not a name like `primer 1`.
    fn heads_patterns(&self, index: usize, column: usize, rank: usize) -> bool {
        let is_exact = rank < PATTERN_HEADINGS.len();
        let row = &self.rows[index];
        if self.alphabet == Alphabet::Text {
            return is_exact && index == 0;
        }
        let below = self.sample(index + 1).len();
        let holds_patterns = |column: usize| self.patterns_in(column, index + 1) * 2 > below;
        let beside_a_pattern = (0..row.cells.len()).any(|other| {
            other != column
                && self.is_valid(row.cell(other))
                && (below == 0 || holds_patterns(other))
        });
        if holds_patterns(column) {
            is_exact || !beside_a_pattern || self.alphabet == Alphabet::Dna
        } else {
            // With no column of patterns, believe the header, so that the bad one is reported.
            is_exact && !beside_a_pattern && !(0..self.width()).any(holds_patterns)
        }
    }

    fn layout_from_cells(&self, warnings: &mut Vec<String>) -> Result<Layout> {
        let counts: Vec<usize> = (0..self.width()).map(|c| self.patterns_in(c, 0)).collect();
        let most = counts.iter().copied().max().unwrap_or(0);
        let mut best = (0..counts.len()).filter(|&column| counts[column] == most);
        let pattern = best.next().unwrap_or(0);
        if best.next().is_some() {
            let line = self.rows[0].line;
            let cause = if most == 0 { "no column holds" } else { "several columns hold" };
            let alphabet = self.alphabet.name();
            return Err(Error::usage(format!(
                "line {line}: {cause} valid {alphabet} patterns; {HEADER_ADVICE}"
            )));
        }
        let first_motif = self.rows.iter().position(|row| self.is_pattern_like(row.cell(pattern)));
        let mut first_row = first_motif.unwrap_or(0);
        let filled = self.rows[first_row].filled().count();
        for (index, row) in self.rows[..first_row].iter().enumerate() {
            let cell = row.cell(pattern);
            let is_title = row.filled().count() != filled || cell.is_empty() || cell.contains(' ');
            let is_header = row
                .filled()
                .any(|cell| NAME_HEADINGS.iter().any(|heading| cell.eq_ignore_ascii_case(heading)));
            if is_title || is_header {
                continue;
            } else if cell.contains(char::is_uppercase) && !cell.contains(char::is_lowercase) {
                // Written like a pattern, so it is more likely a bad one than a heading.
                first_row = index;
                break;
            }
            let (line, cell) = (row.line, excerpt(cell));
            warnings
                .push(format!("line {line}: took '{cell}' for a heading, as it is not a pattern"));
        }
        Ok(Layout { first_row, pattern, name: self.name_column(pattern, first_row) })
    }

    /// The first other column with words in it, or else with anything.
    fn name_column(&self, pattern: usize, from: usize) -> Option<usize> {
        let first_with = |test: fn(&str) -> bool| {
            let has = |column: usize| self.sample(from).iter().any(|row| test(row.cell(column)));
            (0..self.width()).find(|&column| column != pattern && has(column))
        };
        first_with(|cell| cell.chars().any(char::is_alphabetic))
            .or_else(|| first_with(|cell| !cell.is_empty()))
    }
}
