//! Kernels for needles whose letters can shift: gaps and indels.
//!
//! Both run an automaton from the needle's last letter to its first. For each number of
//! differences a state array has a bit set where the letters so far *cannot* begin. Bits past the
//! computed rows stay clear, which can only add candidates.

use super::Survivors;
use super::tile::{Probe, Step, Tile};
use crate::simd::{MAX_LANES, Simd, aligned};

/// The rows that the states need, so that `slack` shifts leave the tile's own rows exact.
pub fn margin(slack: usize) -> usize {
    slack.next_multiple_of(MAX_LANES)
}

#[inline(always)]
fn note_all<S: Simd>(simd: S, rejected: &[u8], survivors: &mut Survivors) {
    for (index, bytes) in rejected.chunks_exact(S::LANES).enumerate() {
        let vector = simd.load(bytes);
        if !simd.all_ones(vector) {
            survivors.note(simd, vector, index * S::LANES);
        }
    }
}

/// The steps through a needle of variable length.
pub struct Gapped {
    pub steps: Vec<Step>,
    /// How many letters longer than its shortest they allow it to be.
    pub slack: usize,
}

/// Passes the starts from which the steps can be taken with at most `limit` mismatches.
#[inline(always)]
pub fn gapped<S: Simd>(
    simd: S,
    tile: &Tile,
    gapped: &Gapped,
    limit: usize,
    states: &mut Vec<u8>,
    survivors: &mut Survivors,
) {
    let &Gapped { ref steps, slack } = gapped;
    let length = tile.rows + margin(slack);
    let stride = length + margin(slack) + MAX_LANES;
    // The first array stands for fewer than no mismatches, which nothing achieves.
    let states = aligned(states, stride * (limit + 2));
    states[..stride].fill(0xFF);
    states[stride..].fill(0);
    for &step in steps.iter().rev() {
        for level in (0..=limit).rev() {
            let (fewer, state) = states[level * stride..][..2 * stride].split_at_mut(stride);
            match step {
                Step::Letter(probe) => {
                    let inputs = tile
                        .read(probe, 0, length)
                        .chunks_exact(S::LANES)
                        .zip(fewer.chunks_exact(S::LANES));
                    for (bytes, (miss, fewer)) in state.chunks_exact_mut(S::LANES).zip(inputs) {
                        let unmatched = simd.or(simd.load(bytes), simd.load(miss));
                        simd.store(simd.and(unmatched, simd.load(fewer)), bytes);
                    }
                }
                Step::Optional(probe) => {
                    let misses = tile.read(probe, 0, length);
                    for row in (0..length).step_by(S::LANES) {
                        let unmatched =
                            simd.or(simd.load(&state[row + 1..]), simd.load(&misses[row..]));
                        let untaken = simd.and(unmatched, simd.load(&fewer[row + 1..]));
                        simd.store(simd.and(simd.load(&state[row..]), untaken), &mut state[row..]);
                    }
                }
                Step::Skip(letters) => {
                    for row in (0..length).step_by(S::LANES) {
                        let later = simd.load(&state[row + letters..]);
                        simd.store(simd.and(simd.load(&state[row..]), later), &mut state[row..]);
                    }
                }
            }
        }
    }
    note_all(simd, &states[(limit + 1) * stride..][..tile.rows], survivors);
}

/// Passes each row such that `probes` align with at most `limit` edits from `limit` letters on.
///
/// The array for `d` edits is kept `d` rows early, so that every transition looks forward.
#[inline(always)]
pub fn edits<S: Simd>(
    simd: S,
    tile: &Tile,
    probes: &[Probe],
    limit: usize,
    states: &mut Vec<u8>,
    survivors: &mut Survivors,
) {
    let length = tile.rows + margin(2 * limit);
    let stride = length + MAX_LANES;
    let states = aligned(states, 2 * stride * (limit + 1));
    states.fill(0);
    let (mut old, mut new) = states.split_at_mut(stride * (limit + 1));
    for (taken, &probe) in probes.iter().rev().enumerate() {
        let inputs =
            old.chunks_exact(S::LANES).zip(tile.read(probe, 0, length).chunks_exact(S::LANES));
        for (bytes, (state, miss)) in new.chunks_exact_mut(S::LANES).zip(inputs) {
            simd.store(simd.or(simd.load(state), simd.load(miss)), bytes);
        }
        // With more edits than letters anything aligns, so those arrays stay clear.
        for level in 1..=limit.min(taken) {
            let (done, target) = new.split_at_mut(level * stride);
            let fewer = (level - 1) * stride;
            let same = &old[level * stride..][..length];
            let misses = tile.read(probe, level, length);
            let inserted = &old[fewer..][..length];
            let substituted = &old[fewer + 1..][..length];
            let deleted = &done[fewer + 2..][..length];
            let target = &mut target[..length];
            let mut row = 0;
            while row + S::LANES <= length {
                let at = row..row + S::LANES;
                let unmatched =
                    simd.or(simd.load(&same[at.clone()]), simd.load(&misses[at.clone()]));
                let gaps =
                    simd.and(simd.load(&inserted[at.clone()]), simd.load(&deleted[at.clone()]));
                let edited = simd.and(gaps, simd.load(&substituted[at.clone()]));
                simd.store(simd.and(unmatched, edited), &mut target[at]);
                row += S::LANES;
            }
        }
        std::mem::swap(&mut old, &mut new);
    }
    note_all(simd, &old[limit * stride..][..tile.rows], survivors);
}
