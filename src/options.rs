//! The choices that a [`Builder`](crate::Builder) takes.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// The strand that a hit is on. `Plus` sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The sequence as written.
    Plus,
    /// Its reverse complement.
    Minus,
}

impl Strand {
    /// `+` or `-`.
    pub fn symbol(self) -> char {
        if self == Self::Plus { '+' } else { '-' }
    }

    pub(crate) fn opposite(self) -> Self {
        if self == Self::Plus { Self::Minus } else { Self::Plus }
    }
}

/// Which strands are searched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strands {
    /// The sequence as written.
    #[default]
    Forward,
    /// Its reverse complement only.
    Reverse,
    /// Both; a palindrome gives a hit on each.
    Both,
}

impl Strands {
    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Forward => "forward strand only",
            Self::Reverse => "reverse strand only",
            Self::Both => "both strands",
        }
    }

    pub(crate) fn each(self) -> impl Iterator<Item = Strand> {
        let plus = (self != Self::Reverse).then_some(Strand::Plus);
        plus.into_iter().chain((self != Self::Forward).then_some(Strand::Minus))
    }
}

/// Which one hit to keep for each record and motif, or for each record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Select {
    /// The first in row order.
    First,
    /// The last in row order.
    Last,
    /// The one with the fewest differences or the highest score; of equals, the first.
    Best,
    /// The record's best over all motifs, and none if two motifs tie for it.
    Unique,
}

/// The search algorithm. All find the same hits; all but `Auto` take plain motifs only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Whichever is expected to be fastest.
    #[default]
    Auto,
    /// Knuth-Morris-Pratt behind a vector filter.
    Kmp,
    /// Boyer-Moore, with the bad-character and good-suffix rules.
    BoyerMoore,
    /// A rolling hash, with every candidate verified.
    RabinKarp,
    /// Every motif compared at every position.
    Naive,
}

/// The letter frequencies that matrix scores and p-values are relative to.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// All letters alike.
    #[default]
    Uniform,
    /// FIMO's default, from the NCBI non-redundant database.
    Nrdb,
    /// Weights of A, C, G and T, or of the 20 amino acids by letter. They need not sum to one.
    Frequencies(Vec<f64>),
    /// A MEME background file.
    File(PathBuf),
    /// The frequencies in the inputs, which [`Builder::build_for`](crate::Builder::build_for) reads.
    Input,
    /// The frequencies that each matrix's MEME file lists.
    Motif,
}

impl Background {
    /// Reads the value of `--background`: a name, frequencies such as `0.3,0.2,0.2,0.3`, or a path.
    pub fn parse(model: impl AsRef<Path>) -> Result<Self> {
        let model = model.as_ref();
        let text = model.to_string_lossy();
        let frequency =
            |word: &str| word.trim().parse().ok().filter(|value: &f64| value.is_finite());
        Ok(match &*text {
            "uniform" => Self::Uniform,
            "input" => Self::Input,
            "nrdb" => Self::Nrdb,
            "motif" if !model.is_file() => Self::Motif,
            _ if model.is_file() || text.contains(['.', '/']) && !text.contains(',') => Self::File(model.to_owned()),
            _ => Self::Frequencies(text.split(',').map(frequency).collect::<Option<_>>().ok_or_else(|| {
                Error::usage(format!(
                    "--background: '{text}' is not uniform, input, nrdb, motif, four frequencies or a file"
                ))
            })?),
        })
    }
}

/// What a hit carries besides its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    #[default]
    Exact,
    Mismatches(usize),
    Edits(usize),
    Score,
}

/// The same stretch of every record. A negative position counts back from the record's end.
#[derive(Clone, Copy, Debug)]
pub struct Within {
    pub start: i64,
    pub end: Option<i64>,
}

impl Within {
    /// Clipped to a record of `length` letters.
    #[inline]
    pub fn positions(self, length: u64) -> Range<u64> {
        let place = |position: i64| match u64::try_from(position) {
            Ok(position) => position.min(length),
            Err(_) => length.saturating_sub(position.unsigned_abs()),
        };
        place(self.start)..self.end.map_or(length, place)
    }

    /// How far it counts back from a record's end.
    pub fn depth(self) -> u64 {
        self.start.min(self.end.unwrap_or(0)).min(0).unsigned_abs()
    }

    /// The most letters that it holds of any record, if there is a limit.
    pub fn width(self) -> Option<u64> {
        let start = self.start;
        let width = match self.end {
            None if start < 0 => start.saturating_neg(),
            Some(end) if (start < 0) == (end < 0) => end - start,
            Some(end) if start < 0 => end.min(start.saturating_neg()),
            _ => return None,
        };
        Some(width.max(0) as u64)
    }
}

impl std::fmt::Display for Within {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}:", self.start)?;
        self.end.map_or(Ok(()), |end| write!(out, "{end}"))
    }
}
