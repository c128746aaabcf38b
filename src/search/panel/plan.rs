//! Decides which motifs a panel takes, and groups them into tables by length.

use super::codes::{Codes, LONGEST};
use crate::search::costs::{Filters, LEAD_CYCLES, SAMPLE_CYCLES};
use crate::search::seeds::table::Shape;

/// Fewer motifs than this are as well left to the general engines.
const FEWEST_OF_DNA: usize = 2000;
const FEWEST_OF_PROTEIN: usize = 50;

/// A length of DNA motif that would cost more cycles for each letter of text is left to the
/// general seeds, whose keys may hold differences.
const MOST_CYCLES: f64 = 2.0;

/// Unless there are so many that those would not fit in memory.
const MOST_GENERAL_SEEDS: f64 = 2e6;

/// Cycles for each letter of text that one more key adds, in building time and in cache misses at
/// each sample.
const KEY_CYCLES: f64 = 2e-7;
const KEY_CYCLES_PER_SAMPLE: f64 = 1e-6;

/// One table: the motifs whose pieces have a length in this range, and its keys in letters.
pub struct Group {
    pub pieces: std::ops::RangeInclusive<usize>,
    pub shape: Shape,
    /// Whether the motifs are not cut into pieces, and the keys leave out every fourth letter. Of
    /// the four keys at a motif's first four letters, one then misses any one mismatch.
    pub is_spaced: bool,
}

pub const PERIOD: usize = 4;

/// The bits of a word that a spaced key has.
pub const SPACED_BITS: u64 = 0x3F3F_3F3F_3F3F_3F3F;

/// The group for the DNA motifs with one mismatch whose halves would lead nowhere too often, as
/// those of a CRISPR library do. `seeds` has the halves of each length, and loses those taken.
fn spaced_group(seeds: &mut [f64], codes: Codes, is_forced: bool) -> Option<Group> {
    let cycles =
        |keys: f64, letters: usize| keys * codes.coincidence().powi(letters as i32) * LEAD_CYCLES;
    let span = |half: usize| 2 * half + 1 - PERIOD;
    let is_costly =
        |half: usize| if is_forced { half <= 10 } else { cycles(seeds[half], half) > MOST_CYCLES };
    let last = (0..=12).rfind(|&half| is_costly(half))?;
    let first = (PERIOD..=last).find(|&first| {
        let halves: f64 = seeds[first..=last].iter().sum();
        let is_cheap = cycles(2.0 * halves, span(first) - span(first) / PERIOD) <= MOST_CYCLES;
        seeds[first] > 0.0 && (is_cheap || halves >= MOST_GENERAL_SEEDS)
    })?;
    seeds[first..=last].fill(0.0);
    Some(Group {
        pieces: first..=last,
        shape: Shape { letters: span(first), stride: 1 },
        is_spaced: true,
    })
}

/// `counts` has the number of plain motifs of each length, once for each strand searched.
pub fn groups(
    counts: &[usize; LONGEST + 1],
    codes: Codes,
    limit: usize,
    filters: Filters,
) -> Vec<Group> {
    let fewest = if codes.width == 1 { FEWEST_OF_DNA } else { FEWEST_OF_PROTEIN };
    let is_forced = filters == Filters::Panel;
    if !is_forced && (filters != Filters::Cheapest || counts.iter().sum::<usize>() < fewest) {
        return Vec::new();
    }
    // A hit holds one of its limit + 1 pieces intact.
    let longest = codes.word_letters();
    let mut seeds = vec![0.0; longest + 1];
    for (length, &count) in counts.iter().enumerate() {
        seeds[(length / (limit + 1)).min(longest)] += (count * (limit + 1)) as f64;
    }
    let may_be_spaced = codes.width == 1 && limit == 1;
    let spaced = may_be_spaced.then(|| spaced_group(&mut seeds, codes, is_forced)).flatten();
    let is_unfit = |piece: usize| {
        let cycles = seeds[piece] * codes.coincidence().powi(piece as i32) * LEAD_CYCLES;
        let is_short = piece * codes.width < 6;
        let is_costly = codes.width == 1
            && limit > 0
            && cycles > MOST_CYCLES
            && seeds[piece] < MOST_GENERAL_SEEDS;
        piece == 0 || (!is_forced && (is_short || is_costly))
    };
    let shortest = (0..=longest).rfind(|&piece| is_unfit(piece)).map_or(1, |unfit| unfit + 1);

    // The cheapest way to serve all pieces from each length on: its cost and its first group.
    let mut best: Vec<(f64, Option<Group>)> = (0..=longest + 1).map(|_| (0.0, None)).collect();
    for first in (shortest..=longest).rev() {
        best[first].0 = if seeds[first] == 0.0 { best[first + 1].0 } else { f64::INFINITY };
        for last in (first..=longest).filter(|_| seeds[first] > 0.0) {
            let (cycles, shape) = cheapest_shape(first, seeds[first..=last].iter().sum(), codes);
            if cycles + best[last + 1].0 < best[first].0 {
                let pieces = first..=if last == longest { LONGEST } else { last };
                best[first] =
                    (cycles + best[last + 1].0, Some(Group { pieces, shape, is_spaced: false }));
            }
        }
    }
    let mut groups: Vec<Group> = Vec::new();
    for group in best.into_iter().filter_map(|(_, group)| group) {
        if groups.last().is_none_or(|last| last.pieces.end() < group.pieces.start()) {
            groups.push(group);
        }
    }
    spaced.into_iter().chain(groups).collect()
}

/// The shape for `seeds` pieces of at least `piece` letters, and its cycles for each letter of text.
fn cheapest_shape(piece: usize, seeds: f64, codes: Codes) -> (f64, Shape) {
    let strides =
        Shape::STRIDES.into_iter().filter(|&stride| stride <= piece && stride * codes.width <= 16);
    let offers = strides.map(|stride| {
        // Longer keys than this would only narrow the choice of a seed's place.
        let letters = (piece + 1 - stride).min(18 / codes.width);
        let keys = seeds * stride as f64;
        let per_sample = SAMPLE_CYCLES
            + keys
                * (KEY_CYCLES_PER_SAMPLE + codes.coincidence().powi(letters as i32) * LEAD_CYCLES);
        (0.1 + per_sample / stride as f64 + keys * KEY_CYCLES, Shape { letters, stride })
    });
    offers.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, Shape { letters: piece, stride: 1 }))
}
