//! Kernels for needles of fixed length, whose positions can be tested in any order.

use super::tile::{Probe, Tile};
use super::{Survivors, UNROLL};
use crate::simd::{MAX_LANES, Simd};

#[inline(always)]
fn note_any<S: Simd>(
    simd: S,
    rejected: [S::Vector; UNROLL],
    row: usize,
    survivors: &mut Survivors,
) {
    let [a, b, c, d] = rejected;
    if !simd.all_ones(simd.and(simd.and(a, b), simd.and(c, d))) {
        for (index, vector) in rejected.into_iter().enumerate() {
            survivors.note(simd, vector, row + index * S::LANES);
        }
    }
}

/// Passes the starts at which no probe rejects its letter.
#[inline(always)]
pub fn exact<S: Simd>(simd: S, tile: &Tile, probes: &[Probe], survivors: &mut Survivors) {
    // With so little to do for each vector, narrow ones are taken twice as many at a time.
    let groups = if S::LANES < MAX_LANES { 2 } else { 1 };
    let step = groups * UNROLL * S::LANES;
    for row in (0..tile.rows).step_by(step) {
        let mut rejected = [[simd.splat(0); UNROLL]; 2];
        for &probe in probes {
            let bits = tile.read(probe, row, step);
            for (index, vector) in rejected[..groups].as_flattened_mut().iter_mut().enumerate() {
                *vector = simd.or(*vector, simd.load(&bits[index * S::LANES..]));
            }
        }
        note_any(simd, rejected[0], row, survivors);
        if groups == 2 {
            note_any(simd, rejected[1], row + step / 2, survivors);
        }
    }
}

/// Adds `a` and `b` to `sum`, bit by bit, and returns the carries.
#[inline(always)]
fn add<S: Simd>(simd: S, sum: &mut S::Vector, a: S::Vector, b: S::Vector) -> S::Vector {
    let differ = simd.xor(a, b);
    let carries = simd.select(differ, *sum, a);
    *sum = simd.xor(*sum, differ);
    carries
}

/// Passes the starts at which at most `limit` probes reject their letter.
///
/// Each start has a counter of `BITS` bits, one in each vector, preset to overflow past `limit`.
/// Probes come in fours, which carry-save adders take in three steps.
#[inline(always)]
pub fn mismatches<S: Simd, const BITS: usize>(
    simd: S,
    tile: &Tile,
    probes: &[Probe],
    limit: usize,
    survivors: &mut Survivors,
) {
    let mut preset = [simd.splat(0); BITS];
    for (bit, vector) in preset.iter_mut().enumerate() {
        *vector = simd.splat(if limit >> bit & 1 == 0 { 0xFF } else { 0 });
    }
    for row in (0..tile.rows).step_by(UNROLL * S::LANES) {
        let mut counters = [preset; UNROLL];
        let mut rejected = [simd.splat(0); UNROLL];
        for four in probes.as_chunks::<4>().0 {
            let read = |index: usize| tile.read(four[index], row, UNROLL * S::LANES);
            let a = read(0);
            let b = read(1);
            let c = read(2);
            let d = read(3);
            for (index, (counter, overflow)) in counters.iter_mut().zip(&mut rejected).enumerate() {
                let at = index * S::LANES;
                let twos = add(simd, &mut counter[0], simd.load(&a[at..]), simd.load(&b[at..]));
                let more = add(simd, &mut counter[0], simd.load(&c[at..]), simd.load(&d[at..]));
                let mut carries = add(simd, &mut counter[1], twos, more);
                for bit in &mut counter[2..] {
                    let next = simd.and(*bit, carries);
                    *bit = simd.xor(*bit, carries);
                    carries = next;
                }
                *overflow = simd.or(*overflow, carries);
            }
        }
        note_any(simd, rejected, row, survivors);
    }
}
