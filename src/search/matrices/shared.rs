//! The filter for collections of DNA matrices: one table of all the words that could be the
//! strictest stretch of a hit. One lookup for each letter of text serves every matrix in it.

use std::ops::Range;

use super::{COLUMNS, Columns, Model};
use crate::alphabet::Alphabet;
use crate::search::seeds::packed::code_table;
use crate::search::seeds::table::{KeyTable, Shape};
use crate::search::{Crowded, Engine, Matches, Scratch};
use crate::simd::Level;

const SHAPE: Shape = Shape { letters: 10, stride: 1 };

/// Bounds the table's memory; matrices that would pass it stay on the vector path.
const MOST_KEYS: usize = 4 << 20;

pub struct Shared {
    /// Each with the offset of its keys in a window.
    models: Vec<(Model, usize)>,
    table: KeyTable,
    columns: Columns,
    level: Level,
}

/// Each word that `positions` score within `budget`, unless there would be more than `most`.
/// Letters past the last position may be anything.
fn spell(positions: &[[u32; COLUMNS]], budget: u32, most: usize) -> Option<Vec<u32>> {
    let mut words = vec![(0, budget)];
    let mut longer = Vec::new();
    for depth in 0..SHAPE.letters {
        let shortfalls = positions.get(depth).map_or(&[0; 4][..], |position| &position[..4]);
        longer.clear();
        for &(word, left) in &words {
            for (code, &shortfall) in
                (0..).zip(shortfalls).filter(|&(_, &shortfall)| shortfall <= left)
            {
                longer.push((word | code << (2 * depth), left - shortfall));
            }
        }
        // Each position has a letter that costs nothing, so the list never shrinks.
        if longer.len() > most {
            return None;
        }
        std::mem::swap(&mut words, &mut longer);
    }
    Some(words.into_iter().map(|(word, _)| word).collect())
}

impl Shared {
    /// Takes each of `models` whose keys are at most `most_share` of all words.
    pub fn take_from(
        models: &mut Vec<Model>,
        most_share: impl Fn(&Model) -> f64,
        level: Level,
    ) -> Self {
        let mut taken = Vec::new();
        let mut keys = Vec::new();
        let mut total = 0;
        for model in std::mem::take(models) {
            let width = model.shortfalls.len();
            let strictness = |&offset: &usize| {
                (offset..width.min(offset + SHAPE.letters))
                    .map(|at| model.strictness(at, 4))
                    .sum::<u32>()
            };
            let offset =
                (0..=width.saturating_sub(SHAPE.letters)).max_by_key(strictness).unwrap_or(0);
            let most = (most_share(&model) * SHAPE.key_mask() as f64) as usize;
            match spell(&model.shortfalls[offset..], model.budget, most.min(MOST_KEYS - total)) {
                Some(words) => {
                    total += words.len();
                    keys.push(words);
                    taken.push((model, offset));
                }
                None => models.push(model),
            }
        }
        let table = KeyTable::build(SHAPE, taken.len(), total, &|add| {
            for (site, words) in (0..).zip(&keys) {
                add(&words.iter().map(|&word| word.into()).collect::<Vec<u64>>(), site);
            }
        });
        Self { models: taken, table, columns: Columns::new(Alphabet::Dna), level }
    }
}

impl Engine for Shared {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let scratch = &mut scratch.seeds;
        scratch.text.fill(self.level, text, &code_table(Alphabet::Dna));
        self.table.scan(self.level, &scratch.text, &mut scratch.table, |leads| {
            for lead in leads {
                let (model, offset) = &self.models[lead.site as usize];
                let start = (lead.position as usize).wrapping_sub(*offset);
                if starts.contains(&start) {
                    model.confirm(&self.columns, text, start, found)?;
                }
            }
            Ok(())
        })
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        for (model, _) in &self.models {
            note(
                model.motif,
                format!("exact scoring behind the shared table of {}-letter words", SHAPE.letters),
            );
        }
    }
}
