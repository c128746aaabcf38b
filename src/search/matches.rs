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

/// Which matches of each record are wanted. Engines may leave the others out, but need not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    #[default]
    Every,
    /// One of any motif.
    Any,
    /// For each motif, all those at its first start.
    First,
    Last,
    /// For each motif, the first with the fewest differences.
    Fewest,
    /// For each motif, the first with the highest sum.
    Highest,
}

impl Goal {
    /// Whether `found` leaves no later start of its record and motif wanted.
    #[inline]
    pub fn is_met_by(self, found: &Match) -> bool {
        matches!(self, Self::Any | Self::First) || (self == Self::Fewest && found.value == 0)
    }
}

/// The search gave up, as its range has too many matches to hold.
#[derive(Debug)]
pub struct Crowded;

#[derive(Default)]
pub struct Matches {
    pub list: Vec<Match>,
    pub goal: Goal,
    sorter: Sorter,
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
        self.list.len() >= MAX_MATCHES * 5 / 8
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

    pub(super) fn most_candidates(&self) -> usize {
        self.most_candidates
    }

    #[inline]
    pub(super) fn allow_candidates(&self, count: usize) -> Result<(), Crowded> {
        if count > self.most_candidates { Err(Crowded) } else { Ok(()) }
    }

    /// Sorts the matches from index `first` on. Of two for one row, the closer one stays.
    pub(super) fn order_from(&mut self, first: usize) {
        self.sorter.sort(&mut self.list[first..]);
        let mut kept = first;
        for at in first..self.list.len() {
            let one = self.list[at];
            if kept == first || self.list[kept - 1].row_order() != one.row_order() {
                self.list[kept] = one;
                kept += 1;
            } else if one.value < self.list[kept - 1].value {
                self.list[kept - 1] = one;
            }
        }
        self.list.truncate(kept);
    }

    /// Adds `others` among the matches from index `first` on, keeping their order.
    pub fn merge_from(&mut self, first: usize, others: &[Match]) {
        let needs_sorting = self.list.len() > first && !others.is_empty();
        self.list.extend_from_slice(others);
        if needs_sorting {
            self.order_from(first);
        }
    }
}

/// Sorts by dealing matches into about as many buckets by start, which takes linear time however
/// many engines and motifs they came from.
#[derive(Default)]
pub struct Sorter {
    bounds: Vec<u32>,
    copy: Vec<Match>,
}

impl Sorter {
    pub fn sort(&mut self, matches: &mut [Match]) {
        if matches.len() < 256
            || matches.len() > 4 * MAX_MATCHES
            || matches.is_sorted_by_key(Match::row_order)
        {
            return matches.sort_by_key(Match::row_order);
        }
        let (lowest, highest) = matches
            .iter()
            .fold((usize::MAX, 0), |(low, high), one| (low.min(one.start), high.max(one.start)));
        let shift = ((highest - lowest) / matches.len() / 2 + 1).next_power_of_two().ilog2();
        let bucket = |one: &Match| (one.start - lowest) >> shift;
        self.bounds.clear();
        self.bounds.resize(((highest - lowest) >> shift) + 2, 0);
        matches.iter().for_each(|one| self.bounds[bucket(one) + 1] += 1);
        let (mut total, mut fullest) = (0, 0);
        for bound in &mut self.bounds {
            fullest = fullest.max(*bound);
            total += *bound;
            *bound = total;
        }
        self.copy.clear();
        self.copy.extend_from_slice(matches);
        for one in &self.copy {
            let place = &mut self.bounds[bucket(one)];
            matches[*place as usize] = *one;
            *place += 1;
        }
        if fullest > 64 {
            return matches
                .chunk_by_mut(|a, b| bucket(a) == bucket(b))
                .for_each(|same| same.sort_by_key(Match::row_order));
        }
        for next in 1..matches.len() {
            let (one, mut at) = (matches[next], next);
            while at > 0 && matches[at - 1].row_order() > one.row_order() {
                matches[at] = matches[at - 1];
                at -= 1;
            }
            matches[at] = one;
        }
    }
}
