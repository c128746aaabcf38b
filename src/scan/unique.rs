//! `--select unique`: the best hit over all motifs, unless two motifs tie for it.

use super::found::HeldHit;
use crate::motif::matrix::scoring::Scale;
use crate::search::Match;

/// Scores of two matrices that are equal but for rounding are a tie.
const SAME_SCORE: f64 = 1e-9;

/// The best of the hits entered so far, each of which is known by a `T`.
pub struct Contest<T> {
    leader: Option<Leader<T>>,
}

struct Leader<T> {
    hit: T,
    motif: u32,
    merit: f64,
    is_tied: bool,
}

pub enum Verdict<T> {
    NoHit,
    Ambiguous,
    Assigned(T),
}

impl<T> Contest<T> {
    pub fn new() -> Self {
        Self { leader: None }
    }

    /// Hits must be entered in row order. `scales` are the matrices', if the motifs are such.
    #[inline]
    pub fn enter(&mut self, scales: &[Scale], hit: T, motif: u32, value: u32) {
        let merit =
            scales.get(motif as usize).map_or(-f64::from(value), |scale| scale.score(value));
        match &mut self.leader {
            Some(leader) if merit < leader.merit - SAME_SCORE => {}
            Some(leader) if merit <= leader.merit + SAME_SCORE => {
                leader.is_tied |= motif != leader.motif
            }
            _ => self.leader = Some(Leader { hit, motif, merit, is_tied: false }),
        }
    }

    #[inline]
    pub fn verdict(self) -> Verdict<T> {
        match self.leader {
            None => Verdict::NoHit,
            Some(leader) if leader.is_tied => Verdict::Ambiguous,
            Some(leader) => Verdict::Assigned(leader.hit),
        }
    }
}

/// Leaves at most one of a record's hits, the `earlier` and the `matches`. Returns whether it
/// leaves none because of a tie.
#[inline]
pub fn keep(scales: &[Scale], earlier: &mut Vec<HeldHit>, matches: &mut Vec<Match>) -> bool {
    if earlier.len() + matches.len() <= 1 {
        return false;
    }
    let mut contest = Contest::new();
    let held = earlier.iter().map(|hit| (hit.site.motif, hit.site.value));
    for (index, (motif, value)) in
        held.chain(matches.iter().map(|one| (one.motif, one.value))).enumerate()
    {
        contest.enter(scales, index, motif, value);
    }
    let winner = match contest.verdict() {
        Verdict::Assigned(index) => Some(index),
        Verdict::NoHit | Verdict::Ambiguous => None,
    };
    let mut indices = 0..;
    earlier.retain(|_| indices.next() == winner);
    matches.retain(|_| indices.next() == winner);
    winner.is_none()
}
