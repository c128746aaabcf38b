//! Rabin-Karp for large panels of plain motifs, exact or with mismatches.
//!
//! No motif becomes a needle. Each piece of one is a 16-byte seed, made on all threads, and a
//! candidate that its word does not settle is compared with the motif's own text. Motifs with
//! codes, gaps, anchors, PAMs or edits go to [`seeds`](super::seeds), whose table this shares.

mod codes;
mod index;
mod plan;

use std::ops::Range;
use std::sync::Arc;

use self::codes::Codes;
pub use self::codes::LONGEST;
use self::index::{Index, Indexer, Seed};
use super::costs::Filters;
use super::seeds::fetch;
use super::seeds::packed::Packed;
use super::seeds::table::{Lead, Shape};
use super::{Criteria, Crowded, Engine, Match, Matches, Scratch};
use crate::alphabet::{SEPARATOR, complement_class};
use crate::motif::Motifs;
use crate::options::{Strand, Strands};
use crate::simd::{Kernel, Level, Simd};

pub struct Panel {
    motifs: Arc<Motifs>,
    codes: Codes,
    criteria: Criteria,
    level: Level,
    indexes: Vec<Index>,
    /// For each byte, whether it is one residue.
    is_residue: [bool; 256],
}

impl Panel {
    /// Takes the motifs that it serves best, and sets their `lengths` to zero, as those of the
    /// motifs that are not plain are. `None` if it takes none.
    pub fn take(
        motifs: &Arc<Motifs>,
        lengths: &mut [u8],
        criteria: Criteria,
        strands: Strands,
        level: Level,
        filters: Filters,
    ) -> Option<Self> {
        let Criteria { rule, limit, .. } = criteria;
        let mut counts = [0; LONGEST + 1];
        lengths.iter().for_each(|&length| counts[usize::from(length)] += 1);
        counts = counts.map(|count| count * strands.each().count());
        counts[0] = 0;
        let codes = Codes::new(rule.alphabet);
        let groups = plan::groups(&counts, codes, limit, filters);
        if groups.is_empty() {
            return None;
        }

        let indexer = Indexer::new(motifs, lengths, codes, strands, limit);
        let mut indexes = Vec::new();
        for group in &groups {
            let is_member: [bool; LONGEST + 1] =
                std::array::from_fn(|length| group.pieces.contains(&(length / (limit + 1))));
            let members: Vec<u32> = (0..)
                .zip(&*lengths)
                .filter(|&(_, &length)| is_member[usize::from(length)])
                .map(|(motif, _)| motif)
                .collect();
            members.iter().for_each(|&motif| lengths[motif as usize] = 0);
            indexes.push(indexer.index(group, &members));
        }
        let is_residue = std::array::from_fn(|byte| rule.is_residue(byte as u8));
        Some(Self { motifs: Arc::clone(motifs), codes, criteria, level, indexes, is_residue })
    }

    /// The mismatches between `window` and the seed's motif, whose word has `in_word` of them.
    #[inline]
    fn mismatches(&self, seed: &Seed, window: &[u8], in_word: usize) -> Option<usize> {
        let is_all_in_word = self.codes.width == 1 && window.len() <= self.codes.word_letters();
        if is_all_in_word
            && window.iter().fold(true, |all, &letter| all & self.is_residue[usize::from(letter)])
        {
            return Some(in_word);
        }
        let rule = self.criteria.rule;
        let motif =
            self.motifs.get(seed.motif as usize).text.bytes().map(|letter| rule.encode(letter));
        let differs = |&(class, &letter): &(u32, &u8)| rule.encode(letter) != class;
        let count = match seed.strand {
            Strand::Plus => motif.zip(window).filter(differs).count(),
            Strand::Minus => motif.rev().map(complement_class).zip(window).filter(differs).count(),
        };
        (count <= self.criteria.limit && (count == 0 || !window.contains(&SEPARATOR)))
            .then_some(count)
    }
}

/// Turns leads into matches. A kernel for the sake of `popcnt`.
struct Follow<'a> {
    panel: &'a Panel,
    index: &'a Index,
    leads: &'a [Lead],
    text: &'a [u8],
    packed: &'a Packed,
    starts: &'a Range<usize>,
    found: &'a mut Matches,
}

impl Kernel for Follow<'_> {
    type Output = Result<(), Crowded>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Self::Output {
        let Self { panel, index, leads, text, packed, starts, found } = self;
        let codes = &panel.codes;
        let phases = index.phases;
        let mut last_found = None;
        let word_letters = codes.word_letters();
        let seed_of = |lead: &Lead| &index.seeds[lead.site as usize >> phases.trailing_zeros()];
        fetch(leads.iter().map(|lead| seed_of(lead).motif));
        for lead in leads {
            let seed = seed_of(lead);
            let into_motif = usize::from(seed.key_start) + (lead.site as usize & (phases - 1));
            let start = (lead.position as usize >> (codes.width / 2)).wrapping_sub(into_motif);
            let candidate = Some((start, seed.motif, seed.strand));
            if !starts.contains(&start) || candidate == last_found {
                continue;
            }
            let length = usize::from(seed.length);
            let word = packed.word((start + usize::from(seed.word_start)) * codes.width);
            let in_word = codes.differences(word, seed.word, length.min(word_letters));
            if in_word <= panel.criteria.limit
                && let Some(window) = text.get(start..start + length)
                && let Some(count) = panel.mismatches(seed, window, in_word)
            {
                last_found = candidate;
                found.push(Match::new(
                    start,
                    start + length,
                    seed.motif,
                    seed.strand,
                    count as u32,
                ))?;
            }
        }
        Ok(())
    }
}

impl Engine for Panel {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let scratch = &mut scratch.seeds;
        self.codes.pack_text(self.level, text, &mut scratch.text);
        let packed = &scratch.text;
        for index in &self.indexes {
            index.table.scan(self.level, packed, &mut scratch.table, |leads| {
                self.level.run(Follow {
                    panel: self,
                    index,
                    leads,
                    text,
                    packed,
                    starts: &starts,
                    found,
                })
            })?;
        }
        Ok(())
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        for index in &self.indexes {
            let Shape { letters, stride } = index.shape;
            let way = format!(
                "rabin-karp on packed {letters}-letter seeds, stride {stride}, then direct comparison"
            );
            index.seeds.iter().for_each(|seed| note(seed.motif, way.clone()));
        }
    }
}
