//! Undoes the cuts that are only spacing: runs of tabs, and spaces inside a pattern or a name.

use super::account::Account;
use super::header::content;
use super::headings;
use super::likeness::{Judge, Likeness};
use crate::alphabet::Alphabet;
use crate::error::excerpt;
use crate::input::grid::{Delimiter, Row};
use crate::motif::Kind;

/// What is done to each row of a table.
pub enum Mending {
    None,
    /// Tabs line the columns up, so empty cells mean nothing.
    TabRuns,
    Spaces(Spacing),
}

impl Mending {
    pub fn find(head: &[Row], delimiter: Delimiter, judge: Judge) -> Self {
        match delimiter {
            Delimiter::Tab if has_tab_runs(head) => Self::TabRuns,
            Delimiter::Spaces => Self::Spaces(Spacing::find(head, judge)),
            _ => Self::None,
        }
    }

    pub fn apply(&self, row: &mut Row, account: &mut Account) {
        let is_comment = row.is_comment;
        match self {
            Self::None => {}
            Self::TabRuns => *row = Row::from_cells(row.line, row.filled()),
            Self::Spaces(_) if is_comment => {
                *row = Row::from_cells(row.line, row.cells().filter(|&word| word != "#"));
            }
            Self::Spaces(spacing) => spacing.apply(row, account),
        }
        row.is_comment = is_comment;
    }
}

/// Whether all rows have as many filled cells, though not as many cells.
fn has_tab_runs(head: &[Row]) -> bool {
    let mut rows = content(head).filter(|row| row.filled().count() > 1);
    let Some(first) = rows.next() else { return false };
    rows.clone().all(|row| row.filled().count() == first.filled().count())
        && rows.any(|row| row.width() != first.width())
}

/// How the words of a sheet with no other delimiter make its cells.
pub struct Spacing {
    judge: Judge,
    /// The line of the first motif; the rows above are left in words.
    first_line: u64,
    /// The words of a header with a name heading, if all the first rows have as many.
    header_words: Option<usize>,
    /// Whether some motif's row has a word that is no pattern.
    has_names: bool,
    /// Whether each line is one pattern, whatever its words look like.
    is_list: bool,
    /// Whether names have any number of words, so that patterns are in no one column.
    gathers_names: bool,
    /// Whether the rows, or the header above them, have unequal numbers of further columns.
    is_ragged: bool,
}

impl Spacing {
    fn find(head: &[Row], judge: Judge) -> Self {
        let is_heading =
            |word: &str| headings::is_whole_heading(word, judge.kind) && !judge.is_likely(word);
        let is_motif = |row: &Row| {
            let has_heading = row.cells().all(is_heading);
            let is_like = |word: &str| judge.is_likely(word) || word.contains("??");
            !has_heading && (row.cells().any(is_like) || is_one_pattern(row, judge))
        };
        let first =
            head.iter().position(|row| !row.is_comment && is_motif(row)).unwrap_or(head.len());
        let (above, body) = head.split_at(first);
        let names_a_column = |row: &&Row| {
            row.width() > 1 && row.cells().any(|word| headings::name_rank(word).is_some())
        };
        let mut spacing = Self {
            judge,
            first_line: body.first().map_or(0, |row| row.line),
            header_words: content(above)
                .last()
                .filter(names_a_column)
                .map(Row::width)
                .filter(|&words| content(body).all(|row| row.width() == words)),
            has_names: content(body).any(|row| !is_one_pattern(row, judge)),
            is_list: false,
            gathers_names: false,
            is_ragged: false,
        };
        let rows: Vec<Vec<String>> = content(body).map(|row| spacing.join_parts(row)).collect();
        let is_headed =
            content(above).last().is_some_and(|row| row.width() == 1 && is_heading(row.cell(0)));
        spacing.is_list =
            !spacing.has_names && (is_headed || rows.iter().any(|cells| cells.len() == 1));
        let mut places = rows.iter().filter_map(|cells| spacing.pattern_place(cells));
        let first_place = places.next();
        spacing.gathers_names = places.any(|place| Some(place) != first_place);
        // A name of several words, and then its pattern, is plain enough.
        let ends_in_pattern =
            |cells: &Vec<String>| spacing.pattern_place(cells) == Some(cells.len() - 1);
        let header = content(above).last().filter(|row| {
            row.width() > 1
                && row.cells().any(|word| {
                    is_heading(word) && headings::pattern_rank(word, judge.kind).is_none()
                })
        });
        let widths: Vec<usize> = rows.iter().map(Vec::len).chain(header.map(Row::width)).collect();
        let is_unequal =
            widths.iter().any(|&width| width != widths[0]) && widths.iter().any(|&width| width > 2);
        spacing.is_ragged = is_unequal
            && !spacing.is_list
            && (header.is_some() || !rows.iter().all(ends_in_pattern));
        spacing
    }

    fn apply(&self, row: &mut Row, account: &mut Account) {
        if self.is_ragged && self.header_words.is_none() {
            account.warn_once("spaces", self.first_line, || {
                "the rows have unequal numbers of words, so the columns are a guess; separate them with commas or tabs".to_owned()
            });
        }
        let is_in_columns = Some(row.width()) == self.header_words;
        if row.line < self.first_line || is_in_columns || (row.width() == 1 && !self.gathers_names)
        {
            return;
        }
        let line = row.cells().collect::<Vec<_>>().join(" ");
        let mut cells = self.join_parts(row);
        if self.is_doubtful(row, &cells) {
            account.warn_once("spaces", row.line, || {
                let reading = if self.is_list || cells.len() == 1 { "one pattern" } else { "a name and a pattern" };
                format!("'{}' is read as {reading}; if that is wrong, separate the columns with commas or tabs", excerpt(&line))
            });
        }
        if self.is_list || (line.contains('=') && self.judge.compiles(&line) && !self.gathers_names)
        {
            cells = vec![line];
        } else if let Some(place) = self.pattern_place(&cells).filter(|_| self.gathers_names) {
            let name = cells.drain(..place).collect::<Vec<_>>().join(" ");
            cells.insert(0, name);
        }
        *row = Row::from_cells(row.line, cells);
    }

    /// Whether a row of valid words could as well be read the other way.
    fn is_doubtful(&self, row: &Row, cells: &[String]) -> bool {
        if row.width() == 1
            || row.cells().any(|word| word.contains('='))
            || !is_one_pattern(row, self.judge)
        {
            false
        } else if self.has_names {
            let is_bare_bases =
                |word: &str| self.judge.is_likely(word) && !word.contains(['(', '[', '{']);
            row.cells().all(is_bare_bases) && self.judge.alphabet == Alphabet::Dna
        } else {
            self.is_list && (cells.len() > 1 || may_begin_with_name(row))
        }
    }

    /// Where the cell most like a pattern is.
    fn pattern_place(&self, cells: &[String]) -> Option<usize> {
        let has = |likeness| move |cell: &String| self.judge.likeness(cell) == likeness;
        cells
            .iter()
            .position(has(Likeness::Sequence))
            .or(cells.iter().rposition(has(Likeness::Likely)))
    }

    /// The words of a row, with those that are parts of one pattern joined.
    fn join_parts(&self, row: &Row) -> Vec<String> {
        let keeps_words =
            self.judge.kind == Kind::Regex || (self.has_names && may_begin_with_name(row));
        let mut cells: Vec<String> = Vec::new();
        for (index, word) in row.cells().enumerate() {
            match cells.last_mut() {
                Some(last) if !keeps_words && self.continues(row, index) => {
                    last.push(' ');
                    last.push_str(word);
                }
                _ => cells.push(word.to_owned()),
            }
        }
        cells
    }

    /// Whether word `index` of a row belongs to the same pattern as the word before it.
    fn continues(&self, row: &Row, index: usize) -> bool {
        let before = row.cell(index - 1);
        let word = row.cell(index);
        let is_plain = |word: &str| word.bytes().all(|byte| byte.is_ascii_alphabetic());
        let is_unknown = |letter: u8| letter.eq_ignore_ascii_case(&self.judge.alphabet.unknown());
        let is_gap = |word: &str| {
            let letters = word.split('(').next().unwrap_or_default();
            word.len() > 1
                && !letters.is_empty()
                && letters.bytes().all(is_unknown)
                && self.judge.compiles(&format!("A{word}"))
        };
        // Codons and GenBank's tens may end in a shorter group.
        let is_group = self.judge.alphabet == Alphabet::Dna
            && matches!(before.len(), 3 | 10)
            && word.len() <= before.len()
            && self.is_part(before);
        if is_gap(before) && index > 1 {
            self.judge.compiles(word) || self.is_part(word)
        } else if is_gap(word) && index + 1 < row.width() {
            self.judge.compiles(before) || self.is_part(before)
        } else if is_plain(before) && is_plain(word) {
            let is_short = before.len().min(word.len()) < 6;
            (is_group && word.len() == 1 && "ACGTUNacgtun".contains(word))
                || (self.is_part(before) && self.is_part(word) && (is_short || is_group))
        } else {
            self.is_part(before) && self.is_part(word)
        }
    }

    /// Whether a word is more likely a stretch of a pattern than a name.
    fn is_part(&self, word: &str) -> bool {
        let is_end_label = word.len() > 1
            && word.len() <= 5
            && word.trim_matches('-').starts_with(['5', '3'])
            && word.contains(['\'', '’', '′']);
        let is_modification = word.starts_with('/') && word.ends_with('/');
        let has_brackets = word.contains(['(', '[', '{']);
        if is_end_label || is_modification || word == "-" {
            true
        } else if self.judge.alphabet == Alphabet::Dna {
            self.judge.is_likely(word)
                && (has_brackets
                    || word.len() >= 6
                    || self.judge.compiles(word)
                    || word.contains('?'))
        } else {
            self.judge.compiles(word) && (has_brackets || word.len() == 1)
        }
    }
}

/// Whether a row is valid as one pattern, and written as one.
fn is_one_pattern(row: &Row, judge: Judge) -> bool {
    let line = row.cells().collect::<Vec<_>>().join(" ");
    let is_written_so = |word: &str| {
        judge.is_likely(word)
            || !word.contains(|symbol: char| symbol.is_lowercase() && symbol != 'x')
    };
    judge.compiles(&line)
        && (row.width() == 1 || line.contains('=') || row.cells().all(is_written_so))
}

/// Whether a row is a short word and then a longer one, as in `GATA WGATAR`.
fn may_begin_with_name(row: &Row) -> bool {
    let first = row.cell(0);
    let second = row.cell(1);
    row.width() == 2
        && first.len() < 6
        && first.len() < second.len()
        && first.bytes().all(|byte| byte.is_ascii_alphabetic())
}
