//! Looks whole words up, for plain DNA motifs that have only a few starts in each record.
//!
//! A word with k mismatches agrees with its motif in one of k + 1 sets of positions, so there is a
//! table for each set. The sets are interleaved, as real barcodes are often two halves drawn from
//! short lists. A start costs about two cache misses for each table, however many motifs there are.

use std::ops::Range;

use rayon::prelude::*;

use super::costs::Filters;
use super::seeds::packed::LOW_BITS;
use super::{Criteria, Crowded, Engine, Match, Matches, Scratch};
use crate::alphabet::{Alphabet, SEPARATOR};
use crate::motif::Motifs;
use crate::options::{Strand, Strands};
use crate::simd::huge::HugeSlice;
use crate::simd::{Kernel, Level, Simd, prefetch};

/// A word holds two bits for each letter, the last letter lowest.
const LONGEST: usize = 32;

/// With more starts in a record, a filter that skips most of them is cheaper.
const MOST_STARTS: u64 = 8;

/// Fewer motifs of one length are as well left to the general engines.
const FEWEST: usize = 16;

/// A set of fewer positions would send each word through too many of the motifs.
const FEWEST_POSITIONS: usize = 3;

/// Words are looked up this many at a time, so that their cache misses overlap.
const BATCH: usize = 32;

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Entry {
    word: u64,
    /// The motif, above one bit for the minus strand.
    site: u32,
}

/// The motifs by the letters at one set of positions.
struct Table {
    mask: u64,
    bucket_bits: u32,
    /// Where each bucket's entries begin.
    bounds: HugeSlice<u32>,
    entries: HugeSlice<Entry>,
}

/// The motifs of one length.
pub struct Lookup {
    length: usize,
    limit: usize,
    tables: Vec<Table>,
    /// For each byte, the code of its base; or 4, for any other letter.
    codes: [u8; 256],
    level: Level,
}

/// The letters at one start.
#[derive(Clone, Copy, Default)]
struct Word {
    start: usize,
    codes: u64,
    /// The low bit of each letter that is no base, and so differs from every motif.
    unknown: u64,
}

impl Table {
    fn new(mask: u64, all: &[Entry]) -> Self {
        let bucket_bits = (all.len() / 2).max(2).ilog2().min(mask.count_ones() + 2);
        let mut table = Self {
            mask,
            bucket_bits,
            bounds: HugeSlice::filled(0, (1 << bucket_bits) + 1),
            entries: HugeSlice::filled(Entry::default(), all.len() + 1),
        };
        for entry in all {
            let bucket = table.bucket(entry.word);
            table.bounds[bucket] += 1;
        }
        (1..table.bounds.len()).for_each(|bucket| table.bounds[bucket] += table.bounds[bucket - 1]);
        for batch in all.chunks(BATCH) {
            let mut places = [0; BATCH];
            for (place, entry) in places.iter_mut().zip(batch) {
                let bucket = table.bucket(entry.word);
                table.bounds[bucket] -= 1;
                *place = table.bounds[bucket] as usize;
            }
            places.iter().zip(batch).for_each(|(&place, entry)| table.entries[place] = *entry);
        }
        table
    }

    #[inline(always)]
    fn bucket(&self, word: u64) -> usize {
        ((word & self.mask).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - self.bucket_bits)) as usize
    }

    #[inline(always)]
    fn places(&self, word: u64) -> Range<usize> {
        let bucket = self.bucket(word);
        self.bounds[bucket] as usize..self.bounds[bucket + 1] as usize
    }
}

impl Lookup {
    /// One for each length that suits a search of `width` letters in each record. Sets the
    /// `lengths` of their motifs to zero.
    pub fn take(
        motifs: &Motifs,
        lengths: &mut [u8],
        criteria: Criteria,
        strands: Strands,
        width: u64,
        level: Level,
        filters: Filters,
    ) -> Vec<Self> {
        let limit = criteria.limit;
        let mut counts = [0; 256];
        lengths.iter().for_each(|&length| counts[usize::from(length)] += 1);
        let is_suited = |&length: &usize| match filters {
            Filters::Panel => counts[length] > 0 && length > limit && width < 4 * LONGEST as u64,
            Filters::Planes | Filters::Seeds => false,
            Filters::Cheapest => {
                counts[length] >= FEWEST
                    && length >= FEWEST_POSITIONS * (limit + 1)
                    && width < length as u64 + MOST_STARTS
            }
        };
        let of_length = |length: usize| {
            let mut members = Vec::with_capacity(counts[length]);
            for (motif, own) in
                (0..).zip(&mut *lengths).filter(|(_, own)| usize::from(**own) == length)
            {
                members.push(motif);
                *own = 0;
            }
            Self::new(motifs, &members, length, limit, strands, level)
        };
        (1..=LONGEST).filter(is_suited).map(of_length).collect()
    }

    fn new(
        motifs: &Motifs,
        members: &[u32],
        length: usize,
        limit: usize,
        strands: Strands,
        level: Level,
    ) -> Self {
        let codes =
            std::array::from_fn(|byte| Alphabet::Dna.matrix_column(byte as u8).unwrap_or(4) as u8);
        let entry = |motif: u32, strand: Strand| {
            let bases = motifs
                .get(motif as usize)
                .text
                .bytes()
                .map(|letter| u64::from(codes[usize::from(letter)]));
            // The codes of A, C, G and T count up, so a complement is an inverse.
            let word = match strand {
                Strand::Plus => bases.fold(0, |word, code| word << 2 | code),
                Strand::Minus => bases.rev().fold(0, |word, code| word << 2 | code ^ 3),
            };
            Entry { word, site: motif << 1 | strand as u32 }
        };
        let mut all = Vec::new();
        for strand in strands.each() {
            all.par_extend(members.par_iter().map(|&motif| entry(motif, strand)));
        }
        let table = |set: usize| {
            let mask = (set..length).step_by(limit + 1).map(|position| 3 << (2 * position)).sum();
            Table::new(mask, &all)
        };
        Self {
            length,
            limit,
            tables: (0..=limit).into_par_iter().map(table).collect(),
            codes,
            level,
        }
    }

    #[inline(always)]
    fn look_up(&self, words: &[Word], found: &mut Matches) -> Result<(), Crowded> {
        for table in &self.tables {
            words.iter().for_each(|word| prefetch(&table.bounds[table.bucket(word.codes)]));
        }
        for (set, table) in self.tables.iter().enumerate() {
            for word in words {
                let places = table.places(word.codes);
                (places.start..=places.end)
                    .step_by(5)
                    .take(16)
                    .for_each(|place| prefetch(&table.entries[place]));
            }
            for word in words.iter().filter(|word| word.unknown & table.mask == 0) {
                for &Entry { word: motif, site } in &table.entries[table.places(word.codes)] {
                    let unequal = motif ^ word.codes;
                    let places = (unequal | unequal >> 1) & LOW_BITS | word.unknown;
                    // The first set in which they agree reports the match.
                    if places.count_ones() as usize <= self.limit
                        && self.tables.iter().position(|table| places & table.mask == 0)
                            == Some(set)
                    {
                        let strand = if site & 1 == 0 { Strand::Plus } else { Strand::Minus };
                        let end = word.start + self.length;
                        found.push(Match::new(
                            word.start,
                            end,
                            site >> 1,
                            strand,
                            places.count_ones(),
                        ))?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// A kernel for the sake of `popcnt`.
struct Search<'a> {
    lookup: &'a Lookup,
    text: &'a [u8],
    starts: Range<usize>,
    found: &'a mut Matches,
}

impl Kernel for Search<'_> {
    type Output = Result<(), Crowded>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Self::Output {
        let Self { lookup, text, starts, found } = self;
        let mask = u64::MAX >> (64 - 2 * lookup.length);
        let mut words = [Word::default(); BATCH];
        let mut count = 0;
        let mut word = Word { start: starts.start, ..Word::default() };
        let letters = &text[starts.start..text.len().min(starts.end + lookup.length - 1)];
        for (at, &letter) in (starts.start..).zip(letters) {
            let code = u64::from(lookup.codes[usize::from(letter)]);
            word.codes = word.codes << 2 | code & 3;
            word.unknown = word.unknown << 2 | code >> 2;
            if letter == SEPARATOR {
                word.start = at + 1;
            } else if at + 1 - word.start == lookup.length {
                words[count] = Word {
                    start: word.start,
                    codes: word.codes & mask,
                    unknown: word.unknown & mask,
                };
                word.start += 1;
                count += 1;
                if count == BATCH {
                    lookup.look_up(&words, found)?;
                    count = 0;
                }
            }
        }
        lookup.look_up(&words[..count], found)
    }
}

impl Engine for Lookup {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        _: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        self.level.run(Search { lookup: self, text, starts, found })
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        let entries = &self.tables[0].entries;
        for entry in &entries[..entries.len() - 1] {
            note(entry.site >> 1, "a lookup of the whole word at each start".to_owned());
        }
    }
}
