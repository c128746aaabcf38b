//! The filter for a few matrices: shortfalls summed in saturating bytes, a window to a lane.
//!
//! DNA is looked up two letters at a time. The cost grows with the matrices' total width.

use std::cmp::Reverse;
use std::ops::Range;

use super::choice::Windows;
use super::{Columns, Model};
use crate::alphabet::{Alphabet, SEPARATOR};
use crate::search::{Crowded, Engine, Goal, Matches};
use crate::simd::{Kernel, Level, MAX_LANES, Simd, aligned};

/// Vectors taken at a time, which share each lookup's table and bounds check.
const UNROLL: usize = 8;
/// Starts handled at a time, so that their indices stay in L1 for all the matrices.
const TILE: usize = 8192;
/// The least strict positions of a wider matrix are left to exact scoring.
const MOST_LOOKUPS: usize = 24;
/// Once this few of the windows taken at a time are left on average, testing for any beats going on.
const FEW_LEFT: f32 = 0.1;

/// The scaled shortfall of the letter, or pair of letters, `offset` into a window.
struct Lookup {
    offset: usize,
    entries: [u8; 32],
}

#[derive(Default)]
pub struct Scratch {
    /// A tile's letters, where the text ends too soon to be read in place; and their pairs.
    padded: Vec<u8>,
    pairs: Vec<u8>,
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
fn screening(lookups: &[Lookup], lanes: usize) -> usize {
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
        if shares.iter().sum::<f32>() * (UNROLL * lanes) as f32 <= FEW_LEFT {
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
            let screening = if alphabet == Alphabet::Dna {
                screening(&lookups, level.lanes())
            } else {
                lookups.len()
            };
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
        let Scratch { padded, pairs, bounds, records } = scratch;
        for origin in starts.clone().step_by(TILE) {
            let count = TILE.min(starts.end - origin);
            let needed =
                (count + engine.widest).next_multiple_of(UNROLL * MAX_LANES) + UNROLL * MAX_LANES;
            let letters = text.get(origin..=origin + needed).unwrap_or_else(|| {
                padded.clear();
                padded.extend_from_slice(&text[origin..]);
                padded.resize(needed + 1, 0);
                padded
            });
            let indices = if PAIRS { pair_up(simd, letters, pairs) } else { letters };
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
                    let mut common_bits = simd.splat(u8::MAX);
                    for sum in sums {
                        common_bits = simd.and(common_bits, sum);
                    }
                    if simd.all_ones(common_bits) {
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

/// The index of each letter with the next. Any will do for a letter that has no score.
#[inline(always)]
fn pair_up<'a, S: Simd>(simd: S, letters: &[u8], pairs: &'a mut Vec<u8>) -> &'a [u8] {
    // The low four bits tell the bases apart, in either case.
    let mut first_codes = [0; 16];
    for &letter in b"ACGTU" {
        let column = Alphabet::Dna.matrix_column(letter).unwrap_or(0);
        first_codes[usize::from(letter & 0x0F)] = column as u8;
    }
    let second_codes = first_codes.map(|code| code << 2);
    let low_bits = simd.splat(0x0F);
    let pairs = aligned(pairs, letters.len() - 1);
    let neighbours = letters.chunks_exact(S::LANES).zip(letters[1..].chunks_exact(S::LANES));
    for (pair, (first, second)) in pairs.chunks_exact_mut(S::LANES).zip(neighbours) {
        let first = simd.lookup_small(&first_codes, simd.and(simd.load(first), low_bits));
        let second = simd.lookup_small(&second_codes, simd.and(simd.load(second), low_bits));
        simd.store(simd.or(first, second), pair);
    }
    pairs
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
