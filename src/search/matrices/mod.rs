//! Weight matrices. Both filters bound how far a window falls short of the best possible score,
//! rounding in the window's favour, and every candidate is then scored exactly.

mod choice;
mod shared;
mod vector;

use super::costs::{Filters, SAMPLE_CYCLES};
use super::{Engine, Match};
use crate::alphabet::Alphabet;
use crate::motif::matrix::scoring::Scoring;
use crate::options::{Strand, Strands};
use crate::simd::Level;

/// Columns of a position: the alphabet's letters, then one for all that have no score.
const COLUMNS: usize = 21;
const UNSCORED: u8 = COLUMNS as u8 - 1;

/// The cycles that the shared table spends on a lead, with its share of building the table.
const LEAD_CYCLES: f64 = 20.0;

#[derive(Default)]
pub struct Scratch {
    leads: shared::Leads,
    vector: vector::Scratch,
}

/// One matrix on one strand.
struct Model {
    /// For each position and letter, how far its cell is below the position's best.
    shortfalls: Vec<[u32; COLUMNS]>,
    /// The most that a hit may fall short in all.
    budget: u32,
    best_sum: u32,
    /// Whether a record of ordinary length is likely to have many hits.
    is_lax: bool,
    motif: u32,
    strand: Strand,
}

/// The column of each byte.
struct Columns([u8; 256]);

impl Columns {
    fn new(alphabet: Alphabet) -> Self {
        let column = |byte: usize| alphabet.matrix_column(byte as u8).map_or(UNSCORED, |c| c as u8);
        Self(std::array::from_fn(column))
    }
}

impl Model {
    fn new(scoring: &Scoring, motif: u32, strand: Strand) -> Self {
        let budget = scoring.best_sum - scoring.least_sum;
        let position = |cells: &Vec<u32>| {
            let best = cells.iter().copied().max().unwrap_or(0);
            let mut shortfalls = [budget + 1; COLUMNS];
            shortfalls.iter_mut().zip(cells).for_each(|(shortfall, cell)| *shortfall = best - cell);
            if strand == Strand::Minus {
                shortfalls[..4].reverse();
            }
            shortfalls
        };
        let mut shortfalls: Vec<_> = scoring.cells.iter().map(position).collect();
        if strand == Strand::Minus {
            shortfalls.reverse();
        }
        let is_lax = scoring.worst_pvalue > 0.005;
        Self { shortfalls, budget, best_sum: scoring.best_sum, is_lax, motif, strand }
    }

    /// A shortfall as a byte. Rounded down, those of a hit sum to at most 254.
    #[inline]
    fn scaled(&self, shortfall: u32) -> u8 {
        if shortfall > self.budget { u8::MAX } else { (shortfall * 254 / self.budget.max(1)) as u8 }
    }

    /// How much position `at` takes from the budget, summed over `letters` letters.
    fn strictness(&self, at: usize, letters: usize) -> u32 {
        self.shortfalls[at][..letters].iter().map(|&shortfall| shortfall.min(self.budget + 1)).sum()
    }

    /// The window at `start`, if it is a hit.
    #[inline]
    fn score(&self, columns: &Columns, text: &[u8], start: usize) -> Option<Match> {
        let end = start + self.shortfalls.len();
        let window = text.get(start..end)?;
        let cell = |(position, &letter): (&[u32; COLUMNS], &u8)| {
            position[usize::from(columns.0[usize::from(letter)])]
        };
        let shortfall: u32 = self.shortfalls.iter().zip(window).map(cell).sum();
        (shortfall <= self.budget)
            .then(|| Match::new(start, end, self.motif, self.strand, self.best_sum - shortfall))
    }
}

pub fn engines(
    scorings: &[Scoring],
    alphabet: Alphabet,
    strands: Strands,
    level: Level,
    filters: Filters,
) -> Vec<Box<dyn Engine>> {
    let reachable = (0..).zip(scorings).filter(|(_, scoring)| scoring.is_reachable());
    let mut models: Vec<Model> = reachable
        .flat_map(|(motif, scoring)| {
            strands.each().map(move |strand| Model::new(scoring, motif, strand))
        })
        .collect();

    let lanes = level.lanes();
    let total: f64 = models.iter().map(|model| vector::cost(model, lanes)).sum();
    let mut engines: Vec<Box<dyn Engine>> = Vec::new();
    let may_share = match filters {
        Filters::Cheapest => total > 6.0 * SAMPLE_CYCLES,
        forced => forced == Filters::Seeds,
    };
    if may_share && alphabet == Alphabet::Dna {
        // A matrix joins the table if its leads cost less than scanning for it would.
        let most_share = |model: &Model| match filters {
            Filters::Seeds => 0.05,
            _ => vector::cost(model, lanes) / LEAD_CYCLES,
        };
        if let Some(shared) = shared::Shared::take_from(&mut models, most_share, level) {
            engines.push(Box::new(shared));
        }
    }
    if !models.is_empty() {
        engines.push(Box::new(vector::Vectorised::new(models, alphabet, level)));
    }
    engines
}
