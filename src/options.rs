//! The choices that a [`Builder`](crate::Builder) takes.

use std::path::PathBuf;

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

/// Which one hit to keep for each record and motif.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Select {
    /// The first in row order.
    First,
    /// The last in row order.
    Last,
    /// The one with the fewest differences or the highest score; of equals, the first.
    Best,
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

/// What a hit carries besides its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    #[default]
    Exact,
    Mismatches(usize),
    Edits(usize),
    Score,
}
