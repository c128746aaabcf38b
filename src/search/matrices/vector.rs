//! The filter for a few matrices: shortfalls summed in saturating bytes, a window to a lane.
//!
//! DNA is looked up two letters at a time. The cost grows with the matrices' total width.

use std::cmp::Reverse;
use std::ops::Range;

use super::choice::Windows;
use super::{Columns, Model};
use crate::alphabet::{Alphabet, SEPARATOR};
use crate::search::seeds::packed::code_table;
use crate::search::{Crowded, Engine, Goal, Matches};
use crate::simd::{Kernel, Level, MAX_LANES, Simd};

const UNROLL: usize = 4;
/// Starts handled at a time, so that their indices stay in L1 for all the matrices.
const TILE: usize = 8192;
/// The least strict positions of a wider matrix are left to exact scoring.
const MOST_LOOKUPS: usize = 24;
/// Once no more than this share of random windows is left, a test for any is cheaper than going on.
const FEW_LEFT: f32 = 5e-4;

/// The scaled shortfall of the letter, or pair of letters, `offset` into a window.
struct Lookup {
    offset: usize,
    entries: [u8; 32],
}

#[derive(Default)]
pub struct Scratch {
    indices: Vec<u8>,
    /// One model's sums over a tile, and the tile's starts by record.
    bounds: Vec<u8>,
    records: Vec<Range<usize>>,
}

struct Filter {
    model: Model,
    /// The strictest first.
    lookups: Vec<Lookup>,
    /// How many of them nearly all windows fail.
    screening: usize,
}

pub struct Vectorised {
    filters: Vec<Filter>,
    alphabet: Alphabet,
    columns: Columns,
    widest: usize,
    level: Level,
}

/// Estimated cycles for each letter of DNA.
pub fn cost(model: &Model, lanes: usize) -> f64 {
    let per_lookup = if lanes > 8 { 0.8 / lanes as f64 } else { 1.0 };
    model.shortfalls.len().div_ceil(2).min(MOST_LOOKUPS) as f64 * per_lookup
}

fn lookups(model: &Model, alphabet: Alphabet) -> Vec<Lookup> {
    let together = if alphabet == Alphabet::Dna { 2 } else { 1 };
    let lookup = |(index, positions): (usize, &[[u32; super::COLUMNS]])| {
        let entry = |entry: usize| match alphabet {
            Alphabet::Dna => {
                positions[0][entry & 3] + positions.get(1).map_or(0, |next| next[entry >> 2 & 3])
            }
            _ => alphabet
                .matrix_column(b'@' + entry as u8)
                .map_or(u32::MAX, |column| positions[0][column]),
        };
        Lookup {
            offset: index * together,
            entries: std::array::from_fn(|index| model.scaled(entry(index))),
        }
    };
    let mut lookups: Vec<Lookup> =
        model.shortfalls.chunks(together).enumerate().map(lookup).collect();
    lookups.sort_by_cached_key(|lookup| {
        Reverse(lookup.entries.iter().map(|&e| u32::from(e)).sum::<u32>())
    });
    lookups.truncate(MOST_LOOKUPS);
    lookups
}

/// How many lookups of letter pairs it takes to leave few random windows, or else all of them.
fn screening(lookups: &[Lookup]) -> usize {
    // The share of windows with each sum that has not saturated.
    let mut shares = [0.0; u8::MAX as usize];
    shares[0] = 1.0;
    for (taken, lookup) in (1..).zip(lookups) {
        let before = std::mem::replace(&mut shares, [0.0; u8::MAX as usize]);
        for &entry in &lookup.entries[..16] {
            for (share, earlier) in shares[entry.into()..].iter_mut().zip(&before) {
                *share += earlier / 16.0;
            }
        }
        if shares.iter().sum::<f32>() <= FEW_LEFT {
            return taken;
        }
    }
    lookups.len()
}

impl Vectorised {
    pub fn new(models: Vec<Model>, alphabet: Alphabet, level: Level) -> Self {
        let widest = models.iter().map(|model| model.shortfalls.len()).max().unwrap_or(0);
        let prepare = |model: Model| {
            let lookups = lookups(&model, alphabet);
            let screening =
                if alphabet == Alphabet::Dna { screening(&lookups) } else { lookups.len() };
            Filter { model, lookups, screening }
        };
        let filters = models.into_iter().map(prepare).collect();
        Self { filters, alphabet, columns: Columns::new(alphabet), widest, level }
    }
}

impl Engine for Vectorised {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut crate::search::Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        self.level.run(Scan {
            engine: self,
            text,
            starts,
            scratch: &mut scratch.matrices.vector,
            found,
        })
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        for Filter { model, .. } in &self.filters {
            note(model.motif, "exact scoring behind a vector bound".to_owned());
        }
    }
}

struct Scan<'a> {
    engine: &'a Vectorised,
    text: &'a [u8],
    starts: Range<usize>,
    scratch: &'a mut Scratch,
    found: &'a mut Matches,
}

impl Scan<'_> {
    #[inline(always)]
    fn scan<S: Simd, const PAIRS: bool>(self, simd: S) -> Result<(), Crowded> {
        let Self { engine, text, starts, scratch, found } = self;
        let Scratch { indices, bounds, records } = scratch;
        let codes = simd.table(&code_table(engine.alphabet));
        for origin in starts.clone().step_by(TILE) {
            let count = TILE.min(starts.end - origin);
            let needed =
                (count + engine.widest).next_multiple_of(UNROLL * MAX_LANES) + UNROLL * MAX_LANES;
            indices.clear();
            indices.extend_from_slice(&text[origin..text.len().min(origin + needed)]);
            indices.resize(needed + 1, 0);
            if PAIRS {
                for at in (0..needed).step_by(S::LANES) {
                    let first = simd.lookup(codes, simd.load(&indices[at..]));
                    let second = simd.lookup(codes, simd.load(&indices[at + 1..]));
                    // Codes have two bits, so none is shifted into the next byte.
                    simd.store(simd.or(first, simd.shift_up(second, 2)), &mut indices[at..]);
                }
            }
            if found.goal != Goal::Every {
                bounds.resize(needed, 0);
                records.clear();
                for end in
                    memchr::memchr_iter(SEPARATOR, &text[origin..origin + count]).chain([count])
                {
                    records.push(records.last().map_or(0, |last| last.end + 1).min(end)..end);
                }
            }
            let zeros = [simd.splat(0); UNROLL];
            for Filter { model, lookups, screening } in &engine.filters {
                if found.goal != Goal::Every && model.is_lax {
                    for at in (0..count).step_by(UNROLL * S::LANES) {
                        let sums = add::<S, PAIRS>(simd, zeros, lookups, &indices[at..]);
                        for (index, vector) in sums.into_iter().enumerate() {
                            simd.store(vector, &mut bounds[at + index * S::LANES..]);
                        }
                    }
                    for record in records.iter() {
                        // The last starts of a record leave no room for a window.
                        let overhang =
                            if record.end < count { model.shortfalls.len() - 1 } else { 0 };
                        let bounds = &bounds
                            [record.start..record.end.saturating_sub(overhang).max(record.start)];
                        let windows = Windows {
                            model,
                            columns: &engine.columns,
                            text,
                            first_start: origin + record.start,
                            bounds,
                        };
                        windows.choose(found.goal).map_or(Ok(()), |one| found.push(one))?;
                    }
                    continue;
                }
                let (strictest, rest) = lookups.split_at(*screening);
                for at in (0..count).step_by(UNROLL * S::LANES) {
                    let sums = add::<S, PAIRS>(simd, zeros, strictest, &indices[at..]);
                    let [a, b, c, d] = sums;
                    if simd.all_ones(simd.and(simd.and(a, b), simd.and(c, d))) {
                        continue;
                    }
                    let sums = add::<S, PAIRS>(simd, sums, rest, &indices[at..]);
                    for (index, vector) in sums.into_iter().enumerate() {
                        let mut lanes = simd.equal(vector, u8::MAX) ^ simd.all_lanes();
                        while lanes != 0 {
                            let start =
                                origin + at + index * S::LANES + lanes.trailing_zeros() as usize;
                            if start < starts.end
                                && let Some(one) = model.score(&engine.columns, text, start)
                            {
                                found.push(one)?;
                            }
                            lanes &= lanes - 1;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn add<S: Simd, const PAIRS: bool>(
    simd: S,
    mut sums: [S::Vector; UNROLL],
    lookups: &[Lookup],
    indices: &[u8],
) -> [S::Vector; UNROLL] {
    for lookup in lookups {
        let indices = &indices[lookup.offset..][..UNROLL * S::LANES];
        for (index, sum) in sums.iter_mut().enumerate() {
            let vector = simd.load(&indices[index * S::LANES..]);
            let entries = if PAIRS {
                simd.lookup_small(&lookup.entries.as_chunks().0[0], vector)
            } else {
                simd.lookup(simd.table(&lookup.entries), vector)
            };
            *sum = simd.add_saturating(*sum, entries);
        }
    }
    sums
}

impl Kernel for Scan<'_> {
    type Output = Result<(), Crowded>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        match self.engine.alphabet {
            Alphabet::Dna => self.scan::<S, true>(simd),
            _ => self.scan::<S, false>(simd),
        }
    }
}
