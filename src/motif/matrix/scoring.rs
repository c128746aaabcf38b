//! FIMO's integer log-odds and their exact p-values.

use std::sync::OnceLock;

use super::Matrix;
use crate::simd::prefetch;

const PSEUDOCOUNT: f64 = 0.1;
const CELL_RANGE: f64 = 1000.0;

/// P-values above this are most of a table and seldom reported, so they are kept only on demand.
const USUAL_PVALUE: f64 = 0.01;

/// They are kept in this many parts, so that a few weak hits do not bring them all.
const PARTS: usize = 16;

/// Which windows are hits.
#[derive(Clone, Copy, Debug)]
pub enum Threshold {
    PValue(f64),
    Bits(f64),
    /// Of the way from a matrix's lowest score to its highest.
    Percent(f64),
}

impl Default for Threshold {
    fn default() -> Self {
        Self::PValue(1e-4)
    }
}

impl std::fmt::Display for Threshold {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::PValue(pvalue) => write!(out, "p ≤ {pvalue:e}"),
            Self::Bits(bits) => write!(out, "score ≥ {bits} bits"),
            Self::Percent(percent) => write!(out, "score ≥ {percent}% of its range"),
        }
    }
}

/// Whether a chance is within a limit, which it may equal but for rounding.
pub fn is_at_most(chance: f64, limit: f64) -> bool {
    chance <= limit * (1.0 + 1e-12)
}

/// Turns a matrix's sums into bits.
#[derive(Clone, Copy)]
pub struct Scale {
    per_bit: f64,
    /// The score of a sum of zero.
    zero_score: f64,
}

impl Scale {
    #[inline]
    pub fn score(self, sum: u32) -> f64 {
        f64::from(sum) / self.per_bit + self.zero_score
    }
}

/// A matrix ready to score windows. A window's *sum* is the total of its cells.
///
/// What each row needs comes first, in one cache line, as a collection's rows are of any matrix.
#[repr(C, align(64))]
pub struct Scoring {
    /// The least sum that is a hit; above `best_sum` if no window can be one.
    pub least_sum: u32,
    pub best_sum: u32,
    pub scale: Scale,
    /// The p-values of the hits with a usual one, from `best_sum` down.
    usual_pvalues: Box<[f64]>,
    /// The q-values of the hits, from `best_sum` down, if they were asked for.
    qvalues: Box<[f64]>,

    pub matrix: Matrix,
    /// For each position, the integer cell of each letter.
    pub cells: Vec<Vec<u32>>,
    pub best_pvalue: f64,
    /// The p-value of the weakest hit; zero if there can be none.
    pub worst_pvalue: f64,
    background: Vec<f64>,
    /// The p-values of all lower sums, from there on down.
    high_pvalues: [OnceLock<Box<[f64]>>; PARTS],
}

impl Scoring {
    pub fn new(matrix: Matrix, background: &[f64], threshold: Threshold) -> Self {
        let sites = matrix.sites;
        let log_odds = |(&frequency, &expected): (&f64, &f64)| {
            ((frequency * sites + PSEUDOCOUNT * expected) / (sites + PSEUDOCOUNT) / expected).log2()
        };
        let odds: Vec<Vec<f64>> = (matrix.positions.iter())
            .map(|position| position.iter().zip(background).map(log_odds).collect())
            .collect();
        let highest = odds.iter().flatten().copied().fold(f64::MIN, f64::max);
        let lowest = odds.iter().flatten().copied().fold(f64::MAX, f64::min);
        // A matrix equal to the background has no range to scale.
        let offset = if highest - lowest < 1e-9 { -1.0 } else { lowest.floor() };
        let scale = (CELL_RANGE / (highest - offset)).floor().max(1.0);
        let cells: Vec<Vec<u32>> = (odds.iter())
            .map(|position| {
                position.iter().map(|x| ((x - offset) * scale).round() as u32).collect()
            })
            .collect();

        let pvalues = pvalues(&cells, background);
        let mut scoring = Self {
            scale: Scale { per_bit: scale, zero_score: cells.len() as f64 * offset },
            matrix,
            cells,
            least_sum: 0,
            best_sum: pvalues.len() as u32 - 1,
            best_pvalue: pvalues[pvalues.len() - 1],
            worst_pvalue: 0.0,
            background: background.to_vec(),
            usual_pvalues: Box::default(),
            high_pvalues: Default::default(),
            qvalues: Box::default(),
        };
        let worst_sum: u32 = scoring.cells.iter().filter_map(|cells| cells.iter().min()).sum();
        let range = f64::from(scoring.best_sum - worst_sum);
        // The tolerances keep a threshold that equals a reachable value from missing it.
        let is_hit = |sum: &usize| match threshold {
            Threshold::PValue(limit) => is_at_most(pvalues[*sum], limit),
            Threshold::Bits(limit) => scoring.score(*sum as u32) >= limit - 1e-9,
            Threshold::Percent(limit) => {
                *sum as f64 >= f64::from(worst_sum) + range * limit / 100.0 - 1e-9
            }
        };
        let least_sum = (0..pvalues.len()).find(is_hit).unwrap_or(pvalues.len());
        scoring.least_sum = least_sum as u32;
        scoring.worst_pvalue = pvalues.get(least_sum).copied().unwrap_or(0.0);
        let first_usual = least_sum.max(pvalues.partition_point(|&pvalue| pvalue > USUAL_PVALUE));
        scoring.usual_pvalues = pvalues[first_usual..].iter().rev().copied().collect();
        scoring
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn is_reachable(&self) -> bool {
        self.least_sum <= self.best_sum
    }

    /// Whether a letter is at least as common at a position as in the background.
    pub fn favours(&self, position: usize, column: usize) -> bool {
        self.matrix.positions[position][column] >= self.background[column]
    }

    /// How many sums a hit can have.
    pub fn hit_sums(&self) -> usize {
        (self.best_sum + 1 - self.least_sum) as usize
    }

    /// Derives Benjamini–Hochberg q-values from the `hits` at each sum, from the best down, among
    /// so many `windows`. Sums whose q-value is over `limit` are hits no longer.
    pub fn set_qvalues(&mut self, hits: Vec<u64>, windows: u64, limit: f64) {
        let mut rank = 0;
        let rate = |(shortfall, hits): (usize, u64)| {
            rank += hits;
            if hits == 0 {
                return 1.0;
            }
            self.pvalue(self.best_sum - shortfall as u32) * windows as f64 / rank as f64
        };
        let mut qvalues: Vec<f64> = hits.into_iter().enumerate().map(rate).collect();
        let mut least = 1.0;
        for qvalue in qvalues.iter_mut().rev() {
            least = qvalue.min(least);
            *qvalue = least;
        }
        let kept = qvalues.partition_point(|&qvalue| is_at_most(qvalue, limit));
        if kept < qvalues.len() {
            let least_sum = self.best_sum + 1 - kept as u32;
            self.worst_pvalue = if kept == 0 { 0.0 } else { self.pvalue(least_sum) };
            self.least_sum = least_sum;
            qvalues.truncate(kept);
        }
        self.qvalues = qvalues.into();
    }

    /// The q-value of a hit's sum, if they were asked for.
    #[inline]
    pub fn qvalue(&self, sum: u32) -> Option<f64> {
        self.qvalues.get((self.best_sum - sum) as usize).copied()
    }

    /// The score in bits.
    pub fn score(&self, sum: u32) -> f64 {
        self.scale.score(sum)
    }

    /// The p-value of any sum.
    #[inline]
    pub fn pvalue(&self, sum: u32) -> f64 {
        match self.usual_pvalues.get((self.best_sum - sum) as usize) {
            Some(&pvalue) => pvalue,
            None => self.high_pvalue(sum),
        }
    }

    /// Starts loading the p-value and q-value of `sum`.
    #[inline]
    pub fn expect(&self, sum: u32) {
        for values in [&self.usual_pvalues, &self.qvalues] {
            values.get((self.best_sum - sum) as usize).inspect(|value| prefetch(*value));
        }
    }

    fn high_pvalue(&self, sum: u32) -> f64 {
        let sums = self.best_sum as usize + 1 - self.usual_pvalues.len();
        let part_length = sums.div_ceil(PARTS);
        let index = sums - 1 - sum as usize;
        let part = self.high_pvalues[index / part_length].get_or_init(|| {
            let all = pvalues(&self.cells, &self.background);
            let first = index - index % part_length;
            all[..sums - first].iter().rev().take(part_length).copied().collect()
        });
        part[index % part_length]
    }

    /// The most frequent letter of each position.
    pub fn consensus(&self) -> String {
        let letters = self.matrix.alphabet.matrix_letters();
        let commonest = |position: &Vec<f64>| {
            let best = position.iter().zip(letters).rev().max_by(|a, b| a.0.total_cmp(b.0));
            best.map_or('?', |(_, &letter)| char::from(letter))
        };
        self.matrix.positions.iter().map(commonest).collect()
    }
}

/// P(sum ≥ S) for every S up to the best, for letters drawn from `background`.
fn pvalues(cells: &[Vec<u32>], background: &[f64]) -> Vec<f64> {
    let mut chances = vec![1.0];
    let mut next = Vec::new();
    for position in cells {
        let highest = position.iter().copied().max().unwrap_or(0) as usize;
        next.clear();
        next.resize(chances.len() + highest, 0.0);
        for (&cell, &frequency) in position.iter().zip(background) {
            for (total, chance) in next[cell as usize..].iter_mut().zip(&chances) {
                *total += chance * frequency;
            }
        }
        std::mem::swap(&mut chances, &mut next);
    }
    let mut tail = 0.0;
    for chance in chances.iter_mut().rev() {
        tail += *chance;
        *chance = f64::min(tail, 1.0);
    }
    chances
}
