//! Primer pairs in a sheet: in two columns, or one primer a row and paired by name.

use foldhash::HashMap;

use super::columns::Sample;
use super::{Request, headings};
use crate::error::{Error, Result, excerpt, list_some};
use crate::input::grid::Row;
use crate::motif::Motifs;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Forward,
    Reverse,
}

impl Role {
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Reverse];

    pub fn name(self) -> &'static str {
        if self == Self::Forward { "forward" } else { "reverse" }
    }

    fn of_word(word: &str) -> Option<Self> {
        match &*word.to_ascii_lowercase() {
            "forward" | "fwd" | "fw" | "f" | "left" | "sense" => Some(Self::Forward),
            "reverse" | "rev" | "rv" | "r" | "right" | "antisense" => Some(Self::Reverse),
            _ => None,
        }
    }

    fn of_heading(cell: &str) -> Option<Self> {
        let by_word = cell.split(|symbol: char| !symbol.is_alphabetic()).find_map(Self::of_word);
        let lower = cell.to_ascii_lowercase();
        let run_together = Self::BOTH.into_iter().find(|role| lower.contains(role.name()));
        by_word.or(run_together).filter(|_| headings::name_rank(cell).is_none())
    }
}

/// The index of a row above all sequences that has a heading for each primer of a pair.
pub fn find_header(head: &[Row], request: Request) -> Option<usize> {
    let has_sequence =
        |row: &Row| row.cells().any(|cell| request.judge().is_plainly_sequence(cell));
    let first_pair = head.iter().position(|row| !row.is_comment && has_sequence(row))?;
    let heads =
        |row: &Row, role: Role| row.cells().any(|cell| Role::of_heading(cell) == Some(role));
    let is_header = |row: &Row| {
        Role::BOTH.into_iter().all(|role| heads(row, role))
            && row.width() >= head[first_pair].width()
            && !has_sequence(row)
    };
    head[..first_pair].iter().rposition(is_header).filter(|_| request.reads_pairs)
}

/// The columns of the forward and the reverse primers, and why. `None` if one column has them all.
pub fn choose_columns(sample: Sample) -> Result<Option<([usize; 2], &'static str)>> {
    let of_sequences: Vec<usize> =
        (0..sample.width()).filter(|&column| sample.is_of_sequences(column)).collect();
    let headed = |role: Role| {
        let is_headed = |column: &usize| Role::of_heading(sample.heading(*column)) == Some(role);
        let mut columns: Vec<usize> = (0..sample.width()).filter(is_headed).collect();
        if columns.iter().any(|column| of_sequences.contains(column)) {
            columns.retain(|column| of_sequences.contains(column));
        }
        columns
    };
    let [forward, reverse] = Role::BOTH.map(headed);
    Ok(match (&forward[..], &reverse[..], &of_sequences[..]) {
        (&[forward], &[reverse], _) => Some(([forward, reverse], "of their headings")),
        (_, _, [] | [_]) => None,
        (_, _, &[first, second]) if forward.contains(&second) || reverse.contains(&first) => {
            Some(([second, first], "of a heading"))
        }
        (_, _, &[first, second]) => {
            Some(([first, second], "they are the two columns of sequences"))
        }
        _ => {
            let labels = list_some(of_sequences.iter().map(|&column| sample.label(column)));
            return Err(Error::usage(format!(
                "several columns could hold the primers: {}; give --motif-column for the forward, \
                 and again for the reverse",
                labels.unwrap_or_default()
            )));
        }
    })
}

/// The primers that face each other: each forward one is paired with each reverse one.
#[derive(Clone, Debug)]
pub struct Pair {
    pub name: String,
    /// By role, their numbers among the motifs.
    pub primers: [Vec<usize>; 2],
}

/// Pairs the motifs of a sheet with two columns, which are named `NAME:forward` and `NAME:reverse`.
pub fn pair_by_row(motifs: &Motifs) -> Vec<Pair> {
    let pair = |first: usize| {
        let name = motifs.get(first).name;
        let name = name.rsplit_once(':').map_or(name, |(name, _)| name).to_owned();
        Pair { name, primers: [vec![first], vec![first + 1]] }
    };
    (0..motifs.len()).step_by(2).map(pair).collect()
}

/// The amplicon and role in a name like `nCoV_7_LEFT_alt2` or `actin-R`.
fn split_name(name: &str) -> Option<(&str, Role)> {
    name.rmatch_indices(['_', '-', '.', ' ']).find_map(|(at, _)| {
        let word = name[at + 1..].split(|symbol: char| !symbol.is_alphabetic()).next()?;
        Some((&name[..at], Role::of_word(word)?))
    })
}

/// Pairs motifs that are one primer each by their names.
pub fn pair_by_name(motifs: &Motifs) -> Result<Vec<Pair>> {
    let mut pairs: Vec<Pair> = Vec::new();
    let mut numbers: HashMap<&str, usize> = HashMap::default();
    for (number, motif) in motifs.iter().enumerate() {
        let (name, role) = split_name(motif.name).ok_or_else(|| {
            let cause = format!(
                "primer '{}' is in no pair; give a column of forward and one of reverse primers, \
                 or names that end in _LEFT and _RIGHT",
                excerpt(motif.name)
            );
            Error::usage(cause).on_line(motif.line)
        })?;
        let index = *numbers.entry(name).or_insert(pairs.len());
        if index == pairs.len() {
            pairs.push(Pair { name: name.to_owned(), primers: Default::default() });
        }
        pairs[index].primers[role as usize].push(number);
    }
    for Pair { name, primers } in &pairs {
        if let Some(role) = Role::BOTH.into_iter().find(|&role| primers[role as usize].is_empty()) {
            let line = motifs.get(primers.concat()[0]).line;
            let cause = format!("'{}' has no {} primer", excerpt(name), role.name());
            return Err(Error::usage(cause).on_line(line));
        }
    }
    Ok(pairs)
}
