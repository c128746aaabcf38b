//! The matches that engines report, with a bound on how many are held at once.

use crate::options::Strand;

/// The most matches, and the most unconfirmed candidates, that one search may gather.
const MAX_MATCHES: usize = 1 << 16;
const MAX_CANDIDATES: usize = 1 << 19;

/// A span of the searched text.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub start: usize,
    pub end: usize,
    pub motif: u32,
    pub strand: Strand,
    /// The number of differences, or a matrix's sum of cells.
    pub value: u32,
    /// One more than the index of the alignment; zero if it has no differences to show.
    pub alignment: u32,
}

impl Match {
    pub fn new(start: usize, end: usize, motif: u32, strand: Strand, value: u32) -> Self {
        Self { start, end, motif, strand, value, alignment: 0 }
    }

    /// Start, length, strand and motif, packed so that a sort compares them in one step.
    #[inline]
    pub fn row_order(&self) -> u128 {
        // No text has 2⁴⁸ letters, and there are fewer than 2³¹ motifs.
        let span = (self.start as u128) << 48 | (self.end - self.start) as u128;
        span << 32 | u128::from((self.strand as u32) << 31 | self.motif)
    }
}

/// The search gave up, as its range has too many matches to hold.
#[derive(Debug)]
pub struct Crowded;

#[derive(Default)]
pub struct Matches {
    pub list: Vec<Match>,
    /// CIGAR strings, each ended by a space.
    cigars: Vec<u8>,
    most_matches: usize,
    most_candidates: usize,
}

impl Matches {
    pub fn clear(&mut self) {
        self.list.clear();
        self.cigars.clear();
    }

    /// Whether enough are gathered that they should be passed on before searching further.
    pub fn is_plenty(&self) -> bool {
        self.list.len() >= MAX_MATCHES / 4
    }

    /// The CIGAR of a match with edits, else nothing.
    pub fn cigar(&self, found: &Match) -> &[u8] {
        let Some(at) = found.alignment.checked_sub(1) else { return &[] };
        self.cigars[at as usize..].split(|&byte| byte == b' ').next().unwrap_or_default()
    }

    /// Starts a search over `starts` positions with `context` letters before them, and returns the
    /// index of its first match.
    pub(super) fn begin(&mut self, starts: usize, context: usize) -> usize {
        // One start cannot be split, and splitting sheds none of the context's candidates.
        let scale = if starts <= context / 2 { 4 } else { 1 };
        if starts <= 1 {
            self.most_matches = usize::MAX;
            self.most_candidates = usize::MAX;
        } else {
            self.most_matches = self.list.len() + scale * MAX_MATCHES;
            self.most_candidates = scale * MAX_CANDIDATES;
        }
        self.list.len()
    }

    #[inline]
    pub(super) fn push(&mut self, found: Match) -> Result<(), Crowded> {
        self.list.push(found);
        if self.list.len() > self.most_matches { Err(Crowded) } else { Ok(()) }
    }

    pub(super) fn push_aligned(&mut self, found: Match, cigar: &[u8]) -> Result<(), Crowded> {
        let alignment = self.cigars.len() as u32 + 1;
        self.cigars.extend_from_slice(cigar);
        self.cigars.push(b' ');
        self.push(Match { alignment, ..found })
    }

    #[inline]
    pub(super) fn allow_candidates(&self, count: usize) -> Result<(), Crowded> {
        if count > self.most_candidates { Err(Crowded) } else { Ok(()) }
    }

    /// Sorts the matches from index `first` on. Of two for one row, the closer one stays.
    pub(super) fn order_from(&mut self, first: usize) {
        // Engines report sorted runs, which the stable sort merges.
        self.list[first..].sort_by_key(Match::row_order);
        self.list.dedup_by(|later, kept| {
            let is_same = later.row_order() == kept.row_order();
            if is_same && later.value < kept.value {
                *kept = *later;
            }
            is_same
        });
    }
}
