//! The table of one group of a panel's motifs.

use rayon::prelude::*;

use super::codes::{Codes, PackedMotif};
use super::plan::{Group, PERIOD, SPACED_BITS};
use crate::motif::Motifs;
use crate::options::{Strand, Strands};
use crate::search::seeds::packed::LOW_BITS;
use crate::search::seeds::table::{KeyTable, Shape};
use crate::simd::huge::HugeSlice;

const SAMPLED_MOTIFS: usize = 2048;

/// One piece of one motif on one strand: all that most candidates need to be ruled out.
#[derive(Clone, Copy)]
pub struct Seed {
    /// The motif's codes from `word_start` on.
    pub word: u64,
    pub motif: u32,
    pub strand: Strand,
    pub length: u8,
    /// Where in the motif the word and the keys begin.
    pub word_start: u8,
    pub key_start: u8,
}

pub struct Index {
    /// In letters; the table's own shape is in two-bit places.
    pub shape: Shape,
    pub table: KeyTable,
    /// How many keys a seed has, at consecutive letters. Each is a site in the table.
    pub phases: usize,
    pub seeds: HugeSlice<Seed>,
}

/// What all the tables of a panel are made from.
pub struct Indexer<'a> {
    motifs: &'a Motifs,
    codes: Codes,
    strands: Strands,
    pieces: usize,
    /// How often each 16 bits of codes occur in a sample of the motifs.
    popularity: Vec<u8>,
}

impl<'a> Indexer<'a> {
    /// `lengths` has zero for each motif that is not plain.
    pub fn new(
        motifs: &'a Motifs,
        lengths: &[u8],
        codes: Codes,
        strands: Strands,
        limit: usize,
    ) -> Self {
        let mut popularity = vec![0u8; 1 << 16];
        for (motif, &length) in
            lengths.iter().enumerate().step_by(lengths.len() / SAMPLED_MOTIFS + 1)
        {
            for strand in strands.each().filter(|_| length > 0) {
                let packed =
                    codes.pack_motif(motifs.get(motif).text.as_bytes(), strand == Strand::Minus);
                for at in
                    (0..(usize::from(length) * codes.width).saturating_sub(7)).step_by(codes.width)
                {
                    let count = &mut popularity[packed.word(at) as u16 as usize];
                    *count = count.saturating_add(1);
                }
            }
        }
        Self { motifs, codes, strands, pieces: limit + 1, popularity }
    }

    pub fn index(&self, group: &Group, members: &[u32]) -> Index {
        let Shape { letters, stride } = group.shape;
        let width = self.codes.width;
        let blank = Seed {
            word: 0,
            motif: 0,
            strand: Strand::Plus,
            length: 0,
            word_start: 0,
            key_start: 0,
        };
        let phases = if group.is_spaced { PERIOD } else { stride };
        let pieces = if group.is_spaced { 1 } else { self.pieces };
        let each = self.strands.each().count() * pieces;
        let mut seeds = HugeSlice::filled(blank, members.len() * each);
        seeds
            .par_chunks_mut(each)
            .zip(members)
            .for_each(|(seeds, &motif)| self.fill(seeds, motif, pieces, letters + phases - 1));

        let shape = Shape { letters: letters * width, stride: stride * width };
        let key_mask = shape.key_mask() & if group.is_spaced { SPACED_BITS } else { u64::MAX };
        let sites = seeds.len() * phases;
        let table = KeyTable::build_masked(shape, key_mask, sites, sites, &|add| {
            for (number, seed) in seeds.iter().enumerate() {
                let lead_in = usize::from(seed.key_start - seed.word_start);
                for phase in 0..phases {
                    let key = seed.word >> (2 * width * (lead_in + phase)) & key_mask;
                    add(&[key], (number * phases + phase) as u32);
                }
            }
        });
        Index { shape: group.shape, table, phases, seeds }
    }

    /// Makes the seeds of `motif`, whose keys draw on `window` letters each.
    fn fill(&self, seeds: &mut [Seed], motif: u32, pieces: usize, window: usize) {
        let text = self.motifs.get(motif as usize).text.as_bytes();
        let last_word = text.len().saturating_sub(self.codes.word_letters());
        for (strand, seeds) in self.strands.each().zip(seeds.chunks_mut(pieces)) {
            let packed = self.codes.pack_motif(text, strand == Strand::Minus);
            for (piece, seed) in seeds.iter_mut().enumerate() {
                let first = text.len() * piece / pieces;
                let last = text.len() * (piece + 1) / pieces - window;
                let choices = (first..last).step_by(((last - first) / 7).max(2)).chain([last]);
                let key_start = choices
                    .min_by_key(|&start| self.commonness(&packed, start, window))
                    .unwrap_or(first);
                let word_start = key_start.min(last_word);
                *seed = Seed {
                    word: packed.word(word_start * self.codes.width),
                    motif,
                    strand,
                    length: text.len() as u8,
                    word_start: word_start as u8,
                    key_start: key_start as u8,
                };
            }
        }
    }

    /// Steers seeds away from an adapter that the whole panel shares, which would send every read
    /// that has it through every motif, and from the letters that genomes repeat.
    #[inline]
    fn commonness(&self, packed: &PackedMotif, start: usize, window: usize) -> u32 {
        let places = window * self.codes.width;
        let word = packed.word(start * self.codes.width);
        let grams = (0..places.saturating_sub(7)).step_by(4);
        let shared: u32 = grams
            .map(|at| u32::from(self.popularity[(word >> (2 * at)) as u16 as usize] / 8))
            .sum();
        let inside = LOW_BITS & ((1 << (2 * places)) - 1);
        let two_back = word ^ word >> 4;
        let repeated = !(two_back | two_back >> 1) & inside >> 4;
        let weak_bases = if self.codes.width == 1 { !(word ^ word >> 1) & inside } else { 0 };
        4 * shared + (repeated << 1 | weak_bases).count_ones()
    }
}
