//! Chooses a table's columns of patterns and of names, each by the first rule that gives an answer.

use foldhash::HashSet;

use super::Request;
use super::header::{content, holds_patterns};
use super::headings::{self, Closeness, Rank};
use super::likeness::{Judge, Likeness};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt, list_some};
use crate::input::grid::Row;

/// The first rows of a table.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub header: Option<&'a Row>,
    /// The rows below the header, or all.
    pub rows: &'a [Row],
    pub judge: Judge,
}

/// The column of patterns, and the reason for taking it.
pub struct Choice {
    pub column: usize,
    pub reason: &'static str,
}

/// Gives the columns that it cannot decide between: usually none or one.
type Rule = fn(Sample) -> Vec<usize>;

const PATTERN_RULES: [(&str, Rule); 6] = [
    ("its heading can mean nothing else", under_firm_heading),
    ("its heading stands above patterns", under_heading_above_patterns),
    ("another heading is that of the names", under_heading_beside_names),
    ("its cells look most like patterns", most_like_patterns),
    ("of its heading", under_any_heading),
    ("there is no other", only_column),
];

impl Sample<'_> {
    pub fn width(self) -> usize {
        content(self.rows).chain(self.header).map(Row::width).max().unwrap_or(0)
    }

    pub fn heading(&self, column: usize) -> &str {
        self.header.map_or("", |header| header.cell(column))
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        content(self.rows).map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    /// A column as messages call it.
    pub fn label(self, column: usize) -> String {
        match headings::bare(self.heading(column)) {
            "" => format!("column {}", column + 1),
            heading => format!("column {} '{}'", column + 1, excerpt(heading)),
        }
    }

    /// Whether most of a column's cells are sequences. Among proteins, so may the names seem.
    pub fn is_of_sequences(self, column: usize) -> bool {
        if self.judge.alphabet != Alphabet::Dna
            && headings::name_rank(self.heading(column)).is_some()
        {
            return false;
        }
        let is_sequence = |cell: &&str| self.judge.likeness(cell) == Likeness::Sequence;
        self.cells(column).filter(is_sequence).count() * 2 > self.cells(column).count()
    }

    /// The columns with the best pattern heading among those that `is_fit` allows.
    fn best_headed(self, is_fit: impl Fn(usize, Rank) -> bool) -> Vec<usize> {
        let rank = |column: usize| {
            headings::pattern_rank(self.heading(column), self.judge.kind)
                .filter(|&rank| is_fit(column, rank))
        };
        let ranks: Vec<Option<Rank>> = (0..self.header.map_or(0, Row::width)).map(rank).collect();
        let best = ranks.iter().flatten().min();
        (0..ranks.len())
            .filter(|&column| best.is_some() && ranks[column].as_ref() == best)
            .collect()
    }

    /// The column that the user named with `flag`.
    pub fn asked(self, flag: &str, asked: &str) -> Result<usize> {
        let column = headings::asked_column(asked, self.header.into_iter().flat_map(Row::cells));
        column.filter(|&column| column < self.width()).ok_or_else(|| {
            let known =
                list_some((0..self.width()).map(|column| self.label(column))).unwrap_or_default();
            Error::usage(format!("{flag}: there is no column '{}', only {known}", excerpt(asked)))
        })
    }
}

fn under_firm_heading(sample: Sample) -> Vec<usize> {
    sample.best_headed(|_, rank| rank.is_firm())
}

fn under_heading_above_patterns(sample: Sample) -> Vec<usize> {
    sample.best_headed(|column, _| holds_patterns(sample.rows, column, sample.judge))
}

fn under_heading_beside_names(sample: Sample) -> Vec<usize> {
    let has_names =
        (0..sample.width()).any(|column| headings::name_rank(sample.heading(column)).is_some());
    sample.best_headed(|column, rank| {
        let is_clear = rank.closeness == Closeness::Whole
            || sample.heading(column).to_lowercase().ends_with("sequence");
        has_names && is_clear && !rank.is_index()
    })
}

fn under_any_heading(sample: Sample) -> Vec<usize> {
    sample.best_headed(|_, _| true)
}

fn only_column(sample: Sample) -> Vec<usize> {
    if sample.width() == 1 { vec![0] } else { Vec::new() }
}

fn most_like_patterns(sample: Sample) -> Vec<usize> {
    let score = |column: usize| {
        let is_of_names = headings::name_rank(sample.heading(column)).is_some()
            && !sample.is_of_sequences(column);
        let cells =
            sample.cells(column).filter(|_| !is_of_names).map(|cell| sample.judge.likeness(cell));
        let like: Vec<Likeness> = cells.filter(|&likeness| likeness > Likeness::None).collect();
        (like.iter().copied().max().unwrap_or(Likeness::None), like.len())
    };
    let scores: Vec<(Likeness, usize)> = (0..sample.width()).map(score).collect();
    let Some(&best) = scores.iter().max().filter(|best| best.0 > Likeness::None) else {
        return Vec::new();
    };
    // Below a heading, mere codes must not take the place of its own bad cells.
    if best.0 == Likeness::Valid && !under_any_heading(sample).is_empty() {
        return Vec::new();
    }
    // Short bases against as many short codes, as in `CAT,RGC`, decide nothing.
    let is_rival = |column: &usize| {
        scores[*column] == best || (best.0 != Likeness::Sequence && scores[*column].1 >= best.1)
    };
    (0..scores.len()).filter(is_rival).collect()
}

pub fn choose_patterns(sample: Sample) -> Result<Choice> {
    let line = sample.header.or(content(sample.rows).next()).map_or(1, |row| row.line);
    for (reason, rule) in PATTERN_RULES {
        match rule(sample)[..] {
            [] => {}
            [column] => return Ok(Choice { column, reason }),
            ref several => {
                let labels = list_some(several.iter().map(|&column| sample.label(column)));
                return Err(Error::usage(format!(
                    "line {line}: several columns could hold the patterns: {}; choose with \
                     --motif-column, which may be repeated",
                    labels.unwrap_or_default()
                )));
            }
        }
    }
    Err(Error::usage(format!(
        "line {line}: no column holds valid {} patterns; name one with --motif-column, or set --alphabet",
        sample.judge.alphabet.name()
    )))
}

/// The column of names, given those of the patterns.
pub fn choose_names(sample: Sample, patterns: &[usize], request: Request) -> Result<Option<usize>> {
    if let Some(asked) = request.name_column {
        return sample.asked("--name-column", asked).map(Some);
    }
    let is_other =
        |column: &usize| !patterns.contains(column) && sample.cells(*column).next().is_some();
    let others: Vec<usize> = (0..sample.width()).filter(is_other).collect();
    let distinct = |column: usize| sample.cells(column).collect::<HashSet<_>>().len();
    let rows = content(sample.rows).count();

    // By heading; then words; then numbers, unless they are one of several measurements.
    let rank = |&column: &usize| {
        let heading = headings::name_rank(sample.heading(column));
        let heading = heading.filter(|rank| rank.closeness != Closeness::RunTogether);
        let has_words = sample.cells(column).any(|cell| cell.contains(char::is_alphabetic));
        let is_label =
            heading.is_some() || has_words || others.len() == 1 || distinct(column) == rows;
        (is_label && !sample.is_of_sequences(column)).then_some((
            heading.is_none(),
            heading,
            !has_words,
            column,
        ))
    };
    let mut ranked: Vec<_> = others.iter().filter_map(rank).collect();
    ranked.sort_unstable();
    let mut candidates = ranked.iter().map(|&(.., column)| column);
    let first = candidates.next();
    let is_constant = |column: usize| distinct(column) == 1 && sample.cells(column).count() == rows;
    if rows > 1 && first.is_some_and(is_constant) {
        return Ok(candidates.find(|&column| distinct(column) == rows).or(first));
    }
    Ok(first)
}
