//! The filter for collections of DNA matrices: one table of all the words that could be the
//! strictest stretch of a hit. One lookup for each letter of text serves every matrix in it.

use std::ops::Range;

use rayon::prelude::*;

use super::{COLUMNS, Columns, Model};
use crate::alphabet::Alphabet;
use crate::options::Strand;
use crate::search::seeds::packed::{Packed, code_table};
use crate::search::{Crowded, Engine, Match, Matches, Scratch};
use crate::simd::huge::HugeSlice;
use crate::simd::{Level, prefetch};

/// The letters of a word, each of which has its own list in the table.
const WORD: usize = 10;
const WORDS: usize = 1 << (2 * WORD);

/// The letters around a word that are weighed before a window is scored exactly.
const WEIGHED: usize = 16;

/// Bounds the table's memory; matrices that would pass it stay on the vector path.
const MOST_KEYS: usize = 6 << 20;

/// Positions are looked up this many at a time. The lists of the next batch, and the bounds of the
/// one after, are on their way from memory while this one's leads are weighed.
const BATCH: usize = 32;

/// A list is copied in blocks of this many entries, so that most take one move and no branch.
const BLOCK: usize = 8;

pub struct Shared {
    members: Vec<Member>,
    /// The shortfalls of all members: for each position, of A, C, G, T and any other letter.
    shortfalls: Vec<[u16; 5]>,
    /// Where each word's list begins, and the lists of members.
    bounds: HugeSlice<u32>,
    lists: HugeSlice<u16>,
    columns: Columns,
    level: Level,
}

struct Member {
    /// The scaled shortfall of each pair of the weighed letters.
    pairs: [[u8; 16]; WEIGHED / 2],
    /// How far into a window its word and its weighed letters begin.
    word_start: u16,
    weighed_start: u16,
    budget: u32,
    best_sum: u32,
    motif: u32,
    strand: Strand,
    positions: Range<u32>,
}

/// Each word that `positions` score within `budget`, unless there would be more than `most`.
/// Letters past the last position may be anything.
fn spell(positions: &[[u32; COLUMNS]], budget: u32, most: usize) -> Option<Vec<u32>> {
    let mut words = vec![(0, budget)];
    let mut longer = Vec::new();
    for depth in 0..WORD {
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
    Some(words.iter().map(|&(word, _)| word).collect())
}

/// The start, among `starts`, of the `letters` positions that take most from the budget.
fn strictest(model: &Model, letters: usize, starts: Range<usize>) -> usize {
    let width = model.shortfalls.len();
    let strictness = |&start: &usize| {
        (start..width.min(start + letters)).map(|at| model.strictness(at, 4)).sum::<u32>()
    };
    let last = width.saturating_sub(letters);
    starts
        .clone()
        .filter(|&start| start <= last)
        .max_by_key(strictness)
        .unwrap_or(starts.start.min(last))
}

impl Member {
    fn new(model: &Model, word_start: usize, first_position: usize) -> Self {
        let weighed_start =
            strictest(model, WEIGHED, word_start.saturating_sub(WEIGHED - WORD)..word_start + 1);
        let shortfall = |at: usize, code: usize| {
            model.shortfalls.get(weighed_start + at).map_or(0, |position| position[code])
        };
        let pair = |pair: usize| {
            std::array::from_fn(|codes| {
                model.scaled(shortfall(2 * pair, codes & 3) + shortfall(2 * pair + 1, codes >> 2))
            })
        };
        Self {
            pairs: std::array::from_fn(pair),
            word_start: word_start as u16,
            weighed_start: weighed_start as u16,
            budget: model.budget,
            best_sum: model.best_sum,
            motif: model.motif,
            strand: model.strand,
            positions: first_position as u32..(first_position + model.shortfalls.len()) as u32,
        }
    }

    /// False only if the window at `start` is no hit.
    #[inline(always)]
    fn may_hit(&self, text: &Packed, start: usize) -> bool {
        let word = text.word(start.wrapping_add(self.weighed_start.into())) as usize;
        let entries = self
            .pairs
            .iter()
            .enumerate()
            .map(|(pair, entries)| u32::from(entries[word >> (4 * pair) & 15]));
        entries.sum::<u32>() < u8::MAX.into()
    }
}

impl Shared {
    /// Takes each of `models` whose words are at most `most_share` of all; `None` if none is.
    pub fn take_from(
        models: &mut Vec<Model>,
        most_share: impl Fn(&Model) -> f64 + Sync,
        level: Level,
    ) -> Option<Self> {
        let words_of = |model: &Model| {
            let start = strictest(model, WORD, 0..model.shortfalls.len());
            let words = spell(
                &model.shortfalls[start..],
                model.budget,
                (most_share(model) * WORDS as f64) as usize,
            );
            words.filter(|_| model.budget < u16::MAX.into()).map(|words| (start, words))
        };
        // The words are spelled twice, in groups, which spares a copy of them all.
        const GROUP: usize = 32;
        let mut bounds = HugeSlice::filled(0u32, WORDS + 1);
        let (mut taken, mut left, mut total) = (Vec::new(), Vec::new(), 0);
        let mut all = std::mem::take(models).into_iter().peekable();
        while all.peek().is_some() {
            let group: Vec<Model> = all.by_ref().take(GROUP).collect();
            let spelled: Vec<_> = group.par_iter().map(words_of).collect();
            for (model, spelled) in group.into_iter().zip(spelled) {
                match spelled {
                    Some((_, words))
                        if total + words.len() <= MOST_KEYS && taken.len() < u16::MAX.into() =>
                    {
                        total += words.len();
                        words.iter().for_each(|&word| bounds[word as usize] += 1);
                        taken.push(model);
                    }
                    _ => left.push(model),
                }
            }
        }
        *models = left;
        if taken.is_empty() {
            return None;
        }
        (1..=WORDS).for_each(|word| bounds[word] += bounds[word - 1]);

        let mut shared = Self {
            members: Vec::new(),
            shortfalls: Vec::new(),
            bounds,
            lists: HugeSlice::filled(0, total + BLOCK),
            columns: Columns::new(Alphabet::Dna),
            level,
        };
        for group in taken.chunks(GROUP) {
            let spelled: Vec<_> = group.par_iter().filter_map(words_of).collect();
            for (model, (word_start, words)) in group.iter().zip(spelled) {
                shared.add(model, word_start, &words);
            }
        }
        Some(shared)
    }

    /// Puts a model at the front of its words' lists, whose bounds begin at their ends.
    fn add(&mut self, model: &Model, word_start: usize, words: &[u32]) {
        for &word in words {
            self.bounds[word as usize] -= 1;
            self.lists[self.bounds[word as usize] as usize] = self.members.len() as u16;
        }
        self.members.push(Member::new(model, word_start, self.shortfalls.len()));
        let narrow =
            |position: &[u32; COLUMNS]| std::array::from_fn(|column| position[column] as u16);
        self.shortfalls.extend(model.shortfalls.iter().map(narrow));
    }

    /// Scores the window at `start` and reports it if it is a hit.
    #[inline]
    fn confirm(
        &self,
        member: &Member,
        text: &[u8],
        start: usize,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let positions =
            &self.shortfalls[member.positions.start as usize..member.positions.end as usize];
        let Some(window) = text.get(start..start + positions.len()) else { return Ok(()) };
        let cell = |(position, &letter): (&[u16; 5], &u8)| {
            u32::from(position[usize::from(self.columns.0[usize::from(letter)].min(4))])
        };
        let shortfall: u32 = positions.iter().zip(window).map(cell).sum();
        if shortfall > member.budget {
            return Ok(());
        }
        found.push(Match::new(
            start,
            start + window.len(),
            member.motif,
            member.strand,
            member.best_sum - shortfall,
        ))
    }
}

/// One thread's buffers: a position and a member for each lead.
#[derive(Default)]
pub struct Leads {
    positions: Vec<u32>,
    members: Vec<u16>,
}

impl Engine for Shared {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let packed = &mut scratch.seeds.text;
        packed.fill(self.level, text, &code_table(Alphabet::Dna));
        let Leads { positions, members } = &mut scratch.matrices.leads;
        let (bounds, all_lists) = (&*self.bounds, &*self.lists);
        let word = |at: usize| packed.word(at) as usize % WORDS;
        let mut next_lists = [(0, 0); BATCH];
        let find_lists = |first: usize, lists: &mut [(usize, usize); BATCH]| {
            for (at, list) in (first..).zip(lists) {
                prefetch(&bounds[word(at + BATCH)]);
                let word = word(at);
                *list = (bounds[word] as usize, bounds[word + 1] as usize);
                prefetch(&all_lists[list.0]);
                prefetch(&all_lists[list.1.max(list.0 + BLOCK - 1)]);
            }
        };
        find_lists(starts.start, &mut next_lists);
        for first in (starts.start..text.len()).step_by(BATCH) {
            let lists = next_lists;
            find_lists(first + BATCH, &mut next_lists);
            let room = lists.iter().map(|(from, to)| to - from).sum::<usize>() + BLOCK;
            positions.resize(positions.len().max(room), 0);
            members.resize(members.len().max(room), 0);

            let mut count = 0;
            for (at, &(from, to)) in (first as u32..).zip(&lists) {
                let mut copied = 0;
                loop {
                    positions[count + copied..][..BLOCK].fill(at);
                    members[count + copied..][..BLOCK]
                        .copy_from_slice(&all_lists[from + copied..][..BLOCK]);
                    copied += BLOCK;
                    if copied >= to - from {
                        break;
                    }
                }
                count += to - from;
            }

            let mut passed = 0;
            for lead in 0..count {
                let member = &self.members[usize::from(members[lead])];
                let start = positions[lead].wrapping_sub(member.word_start.into());
                positions[passed] = start;
                members[passed] = members[lead];
                passed += usize::from(member.may_hit(packed, start as usize));
            }
            for (&start, &member) in positions.iter().zip(&members[..passed]) {
                if starts.contains(&(start as usize)) {
                    self.confirm(&self.members[usize::from(member)], text, start as usize, found)?;
                }
            }
        }
        Ok(())
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        for member in &self.members {
            note(
                member.motif,
                format!("exact scoring behind the shared table of {WORD}-letter words"),
            );
        }
    }
}
