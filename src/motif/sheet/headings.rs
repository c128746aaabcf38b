//! The words that head a sheet's columns.

use crate::motif::Kind;

/// The headings of patterns, in two tiers; of several in one header, the earlier wins.
const PATTERNS: [&[&str]; 2] = [
    &["regex", "sequence", "seq", "pattern", "motif", "site", "primer", "barcode"],
    &["guide", "sgrna", "spacer", "index", "oligo", "probe", "adapter", "peptide"],
];

/// These head nothing but patterns. The others, such as `primer`, often head the names.
const FIRM: usize = 4;

const NAMES: [&str; 2] = ["name", "id"];

/// These mark a row as a header, and choose no column.
const OTHERS: [&str; 17] = [
    "accession",
    "amplicon",
    "assay",
    "consensus",
    "description",
    "enzyme",
    "factor",
    "forward",
    "gene",
    "identifier",
    "kmer",
    "label",
    "recognition",
    "reverse",
    "sample",
    "tag",
    "target",
];

/// How a cell holds a heading; closer is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Closeness {
    /// `Sequence`
    Whole,
    /// `Primer sequence`
    Word,
    /// `BarcodeSequence`
    RunTogether,
}

/// How well a cell heads a column; less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    tier: usize,
    pub closeness: Closeness,
    position: usize,
}

impl Rank {
    /// Whether the cell can head nothing but patterns.
    pub fn is_firm(self) -> bool {
        self.tier == 0 && self.closeness == Closeness::Whole && self.position < FIRM
    }

    /// Whether the cell is `index`, which is as often a row number.
    pub fn is_index(self) -> bool {
        PATTERNS[self.tier][self.position] == "index"
    }
}

/// A heading without the `#` that may open its row.
pub fn bare(cell: &str) -> &str {
    cell.trim_start_matches('#').trim_start()
}

fn closeness(cell: &str, heading: &str) -> Option<Closeness> {
    // Nor `NAME=PATTERN` nor `S-E-Q-x-[RK]` is a heading.
    if cell.len() > 200 || cell.contains(['=', '{']) || cell.contains("-x") {
        return None;
    }
    let cell = bare(cell).to_lowercase();
    let singular = |word: &'_ str| word.strip_suffix('s').unwrap_or(word).to_owned();
    let mut words = cell.split(|symbol: char| !symbol.is_alphabetic()).map(singular);
    if singular(&cell) == heading {
        Some(Closeness::Whole)
    } else if words.clone().any(|word| word == heading) {
        Some(Closeness::Word)
    } else if words
        .any(|word| word.ends_with(heading) || (heading.len() > 4 && word.starts_with(heading)))
    {
        Some(Closeness::RunTogether)
    } else {
        None
    }
}

fn best_rank(cell: &str, tier: usize, headings: &[&str]) -> Option<Rank> {
    let rank = |(position, heading): (usize, &&str)| {
        Some(Rank { tier, closeness: closeness(cell, heading)?, position })
    };
    headings.iter().enumerate().filter_map(rank).min()
}

/// How well a cell heads patterns. `Primer name` does not.
pub fn pattern_rank(cell: &str, kind: Kind) -> Option<Rank> {
    let ranks = (0..).zip(PATTERNS).filter_map(|(tier, headings)| best_rank(cell, tier, headings));
    let is_regex = |rank: &Rank| rank.tier == 0 && rank.position == 0;
    let best = ranks.filter(|rank| kind == Kind::Regex || !is_regex(rank)).min();
    best.filter(|_| name_rank(cell).is_none())
}

/// How well a cell heads names.
pub fn name_rank(cell: &str) -> Option<Rank> {
    // Many words end in `id`.
    let is_plain = |rank: &Rank| {
        rank.closeness != Closeness::RunTogether || rank.position == 0 || bare(cell).ends_with("ID")
    };
    best_rank(cell, 0, &NAMES).filter(is_plain)
}

/// Whether a cell is all one heading word, of any kind of column.
pub fn is_whole_heading(cell: &str, kind: Kind) -> bool {
    let is_whole = |rank: Option<Rank>| rank.is_some_and(|rank| rank.closeness == Closeness::Whole);
    is_whole(pattern_rank(cell, kind))
        || is_whole(name_rank(cell))
        || is_whole(best_rank(cell, 0, &OTHERS))
}

/// The column that the user named, by its heading in any case or by its number from one.
pub fn asked_column<'a>(asked: &str, header: impl Iterator<Item = &'a str>) -> Option<usize> {
    let lower = bare(asked).to_lowercase();
    let by_heading =
        header.map(bare).position(|cell| !cell.is_empty() && cell.to_lowercase() == lower);
    asked.parse::<usize>().ok().map_or(by_heading, |number| number.checked_sub(1))
}
