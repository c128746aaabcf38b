//! A hash table from words of packed text to numbered sites, behind a cache-sized bit filter.

use rayon::prelude::*;

use super::fetch;
use super::packed::{LONGEST_STEP, Packed};
use crate::search::Crowded;
use crate::simd::huge::HugeSlice;
use crate::simd::{Kernel, Level, Simd};

/// Samples are screened this many at a time.
const GROUP: usize = 256;

/// Each stage handles about this many items before the next, so that their cache misses overlap.
const BATCH: usize = 1024;

/// A bucket's entries are tested in blocks of this many, so that most take no branch.
const BLOCK: usize = 4;

/// Which words of the text are looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// Letters in a key.
    pub letters: usize,
    /// Letters from one sample to the next; one of [`Shape::STRIDES`].
    pub stride: usize,
}

impl Shape {
    pub const STRIDES: [usize; 5] = [1, 2, 4, 8, 16];

    pub fn key_mask(self) -> u64 {
        (1 << (2 * self.letters)) - 1
    }
}

/// A site whose key may be the word at a position.
#[derive(Clone, Copy, Default)]
pub struct Lead {
    pub position: u32,
    pub site: u32,
}

#[derive(Default)]
pub struct Scratch {
    passed: Vec<u32>,
    buckets: Vec<Bucket>,
    leads: Vec<Lead>,
}

struct Bucket {
    position: u32,
    tag: u32,
    entries: [u32; 2],
}

pub struct KeyTable {
    pub shape: Shape,
    key_mask: u64,
    split: Split,
    /// Each key sets three bits of one word, or one bit that is its own.
    filter: HugeSlice<u32>,
    /// Where each bucket's entries begin.
    bounds: HugeSlice<u32>,
    /// A site in the bits of the site mask, under more bits of its key's hash.
    entries: HugeSlice<u32>,
}

/// Lists the keys of every site to a callback.
pub type Keys<'a> = &'a (dyn Fn(&mut dyn FnMut(&[u64], u32)) + Sync);

/// How a key is hashed, and how the top bits of its hash are put to use.
#[derive(Clone, Copy)]
struct Split {
    multiplier: u64,
    word_bits: u32,
    /// Where in the hash the number of the first filter bit lies, and how far on the next.
    selector_shift: u32,
    selector_step: u32,
    bucket_bits: u32,
    site_mask: u32,
}

impl Split {
    fn new(key_mask: u64, sites: usize, keys: usize) -> Self {
        let bits_for = |count: usize| count.max(16).next_power_of_two().ilog2();
        let hashed = Self {
            multiplier: 0x9E37_79B9_7F4A_7C15,
            // At least 64 bits for a key up to 128 KiB, 32 up to 2 MiB, 16 up to 4 MiB, and then 8.
            word_bits: bits_for(keys * 2)
                .clamp(10, 15)
                .max(bits_for(keys).min(19))
                .max(bits_for(keys / 2).min(20))
                .max(bits_for(keys / 4))
                .min(22),
            selector_shift: 27,
            selector_step: 5,
            bucket_bits: bits_for(keys / 2).min(22),
            site_mask: (sites.next_power_of_two() - 1) as u32,
        };
        let key_bits = (u64::BITS - key_mask.leading_zeros()).max(10);
        if key_bits > hashed.word_bits + 5 {
            return hashed;
        }
        // A bit for every possible key takes less cache, and passes no other. An odd multiplier
        // at the top of the word permutes the keys.
        Self {
            multiplier: (hashed.multiplier >> (64 - key_bits) | 1) << (64 - key_bits),
            word_bits: key_bits - 5,
            selector_shift: 64 - key_bits,
            selector_step: 0,
            bucket_bits: bits_for(keys / 4).min(key_bits).min(hashed.bucket_bits),
            ..hashed
        }
    }

    #[inline(always)]
    fn hash(self, key: u64) -> u64 {
        key.wrapping_mul(self.multiplier)
    }

    /// The bits of a hash below those that choose its word of the filter.
    #[inline(always)]
    fn selector(self, hash: u64) -> u32 {
        (hash >> self.selector_shift) as u32
    }

    #[inline(always)]
    fn filter_bits(self, selector: u32) -> u32 {
        1u32.wrapping_shl(selector)
            | 1u32.wrapping_shl(selector >> self.selector_step)
            | 1u32.wrapping_shl(selector >> (2 * self.selector_step))
    }

    #[inline(always)]
    fn word(self, hash: u64) -> usize {
        (hash >> (64 - self.word_bits)) as usize
    }

    /// The bucket of a hash, and the tag that tells it from others there.
    #[inline(always)]
    fn bucket(self, hash: u64) -> (usize, u32) {
        let tag = (hash << self.bucket_bits >> 32) as u32 & !self.site_mask;
        ((hash >> (64 - self.bucket_bits)) as usize, tag)
    }
}

impl KeyTable {
    /// Builds the table from about `expected` keys. They are listed several times, which spares
    /// a copy of them all.
    pub fn build(shape: Shape, sites: usize, expected: usize, keys: Keys) -> Self {
        Self::build_masked(shape, shape.key_mask(), sites, expected, keys)
    }

    /// The same for keys that have only the bits of `key_mask`.
    pub fn build_masked(
        shape: Shape,
        key_mask: u64,
        sites: usize,
        expected: usize,
        keys: Keys,
    ) -> Self {
        let split = Split::new(key_mask, sites, expected);
        let mut filter = HugeSlice::filled(0, 1 << split.word_bits);
        let mut bounds = HugeSlice::filled(0, (1 << split.bucket_bits) + 1);
        // Each thread takes the hashes of one range, which have their own part of each array.
        let shards = 1 << rayon::current_num_threads().ilog2().min(3);
        let words = filter.len() / shards;
        let buckets = (bounds.len() - 1) / shards;
        let parts = filter.par_chunks_mut(words).zip(bounds.par_chunks_exact_mut(buckets));
        parts.enumerate().for_each(|(shard, (filter, bounds))| {
            in_batches(keys, split, shard, shards, |hash, _| {
                filter[split.word(hash) & (words - 1)] |= split.filter_bits(split.selector(hash));
                bounds[split.bucket(hash).0 & (buckets - 1)] += 1;
            });
        });
        let mut total = 0;
        for bound in bounds.iter_mut() {
            total += *bound;
            *bound = total;
        }

        let mut entries = HugeSlice::filled(0, total as usize + BLOCK);
        let mut parts = Vec::new();
        let mut rest = &mut entries[..];
        let mut first = 0;
        for bounds in bounds.chunks_exact_mut(buckets) {
            let end = bounds[buckets - 1];
            let own = std::mem::take(&mut rest);
            let (own, later) = own.split_at_mut((end - first) as usize);
            parts.push((bounds, own, first));
            rest = later;
            first = end;
        }
        parts.into_par_iter().enumerate().for_each(|(shard, (bounds, entries, first))| {
            in_batches(keys, split, shard, shards, |hash, site| {
                let (bucket, tag) = split.bucket(hash);
                let bound = &mut bounds[bucket & (buckets - 1)];
                *bound -= 1;
                entries[(*bound - first) as usize] = tag | site;
            });
        });
        Self { shape, key_mask, split, filter, bounds, entries }
    }

    /// The sites that may have `key`.
    pub fn sites(&self, key: u64) -> impl Iterator<Item = u32> {
        let (bucket, tag) = self.split.bucket(self.split.hash(key));
        let entries = &self.entries[self.bounds[bucket] as usize..self.bounds[bucket + 1] as usize];
        entries.iter().map(move |entry| entry ^ tag).filter(|&site| site <= self.split.site_mask)
    }

    /// Passes `follow`, in batches, a lead for each sample of the text and each site with its key.
    pub fn scan(
        &self,
        level: Level,
        text: &Packed,
        scratch: &mut Scratch,
        mut follow: impl FnMut(&[Lead]) -> Result<(), Crowded>,
    ) -> Result<(), Crowded> {
        let Scratch { passed, buckets, leads } = scratch;
        leads.resize(2 * BATCH, Lead::default());
        let mut next = 0;
        while next < text.letters {
            passed.clear();
            next = level.run(Screen { table: self, text, from: next, passed });
            buckets.clear();
            buckets.extend(passed.iter().map(|&position| {
                let key = text.word(position as usize) & self.key_mask;
                let (bucket, tag) = self.split.bucket(self.split.hash(key));
                Bucket { position, tag, entries: [self.bounds[bucket], self.bounds[bucket + 1]] }
            }));
            let first = |bucket: &Bucket| self.entries.get(bucket.entries[0] as usize).copied();
            fetch(buckets.iter().filter_map(first));

            let mut count = 0;
            for &Bucket { position, tag, entries: [from, to] } in buckets.iter() {
                let mut at = from as usize;
                loop {
                    for (index, entry) in (at..).zip(&self.entries[at..][..BLOCK]) {
                        leads[count] = Lead { position, site: entry ^ tag };
                        count += usize::from(
                            (index < to as usize) & (entry ^ tag <= self.split.site_mask),
                        );
                    }
                    if count + BLOCK > leads.len() {
                        follow(&leads[..std::mem::take(&mut count)])?;
                    }
                    at += BLOCK;
                    if at >= to as usize {
                        break;
                    }
                }
            }
            follow(&leads[..count])?;
        }
        Ok(())
    }
}

/// Hands `take` the hash and site of each key of one shard, many in a row so that its cache misses
/// overlap.
fn in_batches(
    keys: Keys,
    split: Split,
    shard: usize,
    shards: usize,
    mut take: impl FnMut(u64, u32),
) {
    let (mut batch, mut count) = ([(0, 0); BATCH], 0);
    keys(&mut |keys, site| {
        for hash in keys.iter().map(|&key| split.hash(key)) {
            batch[count] = (hash, site);
            count += usize::from(((hash >> 56) as usize * shards) >> 8 == shard);
            if count == BATCH {
                batch[..std::mem::take(&mut count)]
                    .iter()
                    .for_each(|&(hash, site)| take(hash, site));
            }
        }
    });
    batch[..count].iter().for_each(|&(hash, site)| take(hash, site));
}

/// Gathers a batch of the samples from `from` on that pass the filter; returns where it stopped.
struct Screen<'a> {
    table: &'a KeyTable,
    text: &'a Packed,
    from: usize,
    passed: &'a mut Vec<u32>,
}

impl Screen<'_> {
    #[inline(always)]
    fn with_stride<S: Simd, const STRIDE: usize>(self, simd: S) -> usize {
        const { assert!(GROUP * STRIDE <= LONGEST_STEP) };
        let filter = &*self.table.filter;
        let split = self.table.split;
        let key_mask = self.table.key_mask;
        let mut at = self.from;
        let (mut words, mut selectors, mut passes) = ([0; GROUP], [0; GROUP], [0; GROUP]);
        while at < self.text.letters && self.passed.len() < BATCH {
            // Loading and testing in separate loops keeps more loads in flight, and lets the
            // compiler vectorise the test.
            let bytes = &self.text.bytes[at / 4..][..GROUP * STRIDE / 4 + 8];
            for four in 0..GROUP / 4 {
                for sample in 0..4 {
                    let letter = sample * STRIDE;
                    let index = 4 * four + sample;
                    let word = bytes[four * STRIDE + letter / 4..]
                        .first_chunk()
                        .map_or(0, |word| u64::from_le_bytes(*word));
                    let hash = split.hash(word >> (letter % 4 * 2) & key_mask);
                    words[index] = filter[split.word(hash)];
                    selectors[index] = split.selector(hash);
                }
            }
            for index in 0..GROUP {
                passes[index] = u8::from(split.filter_bits(selectors[index]) & !words[index] == 0);
            }
            for first in (0..GROUP).step_by(64) {
                let mut mask = 0;
                for lane in (0..64).step_by(S::LANES) {
                    mask |= simd.equal(simd.load(&passes[first + lane..]), 1) << lane;
                }
                self.passed.extend((0..mask.count_ones()).map(|_| {
                    let index = first + mask.trailing_zeros() as usize;
                    mask &= mask - 1;
                    (at + index * STRIDE) as u32
                }));
            }
            at += GROUP * STRIDE;
        }
        at
    }
}

impl Kernel for Screen<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        match self.table.shape.stride {
            1 => self.with_stride::<S, 1>(simd),
            2 => self.with_stride::<S, 2>(simd),
            4 => self.with_stride::<S, 4>(simd),
            8 => self.with_stride::<S, 8>(simd),
            _ => self.with_stride::<S, 16>(simd),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_threads_builds_a_table_that_knows_each_key() {
        let key_of = |site: u32| u64::from(site) * 7919;
        for threads in [1, 2, 3, 8] {
            let build = || {
                KeyTable::build(Shape { letters: 16, stride: 1 }, 5000, 5000, &|add| {
                    (0..5000).for_each(|site| add(&[key_of(site)], site))
                })
            };
            let table = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(build);
            assert!((0..5000).all(|site| table.sites(key_of(site)).eq([site])), "{threads}");
        }
    }

    #[test]
    fn short_keys_each_have_a_filter_bit_of_their_own() {
        let split = Split::new(Shape { letters: 8, stride: 1 }.key_mask(), 100, 5000);
        let mut filter = vec![0; 1 << split.word_bits];
        for hash in (0..1 << 16).map(|key| split.hash(key)) {
            let bits = split.filter_bits(split.selector(hash));
            assert_eq!((bits.count_ones(), filter[split.word(hash)] & bits), (1, 0));
            filter[split.word(hash)] |= bits;
        }
    }
}
