//! A hash table from words of packed text to numbered sites, behind a cache-sized bit filter.

use super::packed::Packed;
use crate::search::Crowded;
use crate::simd::{Kernel, Level, Simd};

/// Samples are screened this many at a time, into one bit mask.
const GROUP: usize = 32;

/// Each stage handles about this many items before the next, so that their cache misses overlap.
const BATCH: usize = 1024;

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

pub struct Table {
    pub shape: Shape,
    /// Each key sets two bits of one word.
    filter: Box<[u64]>,
    filter_shift: u32,
    /// Where each bucket's entries begin.
    bounds: Box<[u32]>,
    bucket_bits: u32,
    /// A site in the bits of `site_mask`, under more bits of its key's hash.
    entries: Box<[u32]>,
    site_mask: u32,
}

#[inline(always)]
fn hash(key: u64) -> u64 {
    key.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// The two bits, modulo 64, that a hash sets in its word of the filter.
#[inline(always)]
fn filter_bits(hash: u64) -> [u32; 2] {
    [(hash >> 28) as u32, (hash >> 34) as u32]
}

impl Table {
    /// Builds the table from the pairs of key and site that `each` lists, about `expected` of
    /// them. `each` is called twice, which spares a copy of them all.
    pub fn build(
        shape: Shape,
        sites: usize,
        expected: usize,
        each: impl Fn(&mut dyn FnMut(&[u64], u32)),
    ) -> Self {
        let bits_for = |count: usize| count.max(2).next_power_of_two().ilog2();
        // Generous while it fits L1 or L2, then 16 bits or more for a key.
        let word_bits = bits_for(expected * 2).clamp(9, 14).max(bits_for(expected / 4)).min(21);
        let bucket_bits = bits_for(expected / 2).min(22);
        let mut table = Self {
            shape,
            filter: vec![0; 1 << word_bits].into(),
            filter_shift: 64 - word_bits,
            bounds: vec![0; (1 << bucket_bits) + 1].into(),
            bucket_bits,
            entries: Box::default(),
            site_mask: (sites.next_power_of_two() - 1) as u32,
        };
        in_batches(&each, |batch| {
            for &(hash, _) in batch {
                let [first, second] = filter_bits(hash).map(|bit| 1u64.wrapping_shl(bit));
                table.filter[(hash >> table.filter_shift) as usize] |= first | second;
                table.bounds[table.locate(hash).0] += 1;
            }
        });
        let mut total = 0;
        for bound in &mut table.bounds {
            total += *bound;
            *bound = total;
        }
        table.entries = vec![0; total as usize].into();
        in_batches(&each, |batch| {
            for &(hash, site) in batch {
                let (bucket, tag) = table.locate(hash);
                table.bounds[bucket] -= 1;
                table.entries[table.bounds[bucket] as usize] = tag | site;
            }
        });
        table
    }

    /// The bucket of a hash, and the tag that tells it from others there.
    #[inline(always)]
    fn locate(&self, hash: u64) -> (usize, u32) {
        let tag = (hash << self.bucket_bits >> 32) as u32 & !self.site_mask;
        ((hash >> (64 - self.bucket_bits)) as usize, tag)
    }

    /// The sites that may have `key`.
    pub fn sites(&self, key: u64) -> impl Iterator<Item = u32> {
        let (bucket, tag) = self.locate(hash(key));
        let entries = &self.entries[self.bounds[bucket] as usize..self.bounds[bucket + 1] as usize];
        entries.iter().map(move |entry| entry ^ tag).filter(|&site| site <= self.site_mask)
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
                let (bucket, tag) =
                    self.locate(hash(text.word(position as usize) & self.shape.key_mask()));
                Bucket { position, tag, entries: [self.bounds[bucket], self.bounds[bucket + 1]] }
            }));
            // Loading each bucket's first entry here, with no branch between, fetches many at once.
            let firsts =
                buckets.iter().filter_map(|bucket| self.entries.get(bucket.entries[0] as usize));
            std::hint::black_box(firsts.fold(0, |all, entry| all ^ entry));

            let mut count = 0;
            for &Bucket { position, tag, entries: [from, to] } in buckets.iter() {
                for entry in &self.entries[from as usize..to as usize] {
                    leads[count] = Lead { position, site: entry ^ tag };
                    count += usize::from(entry ^ tag <= self.site_mask);
                    if count == leads.len() {
                        follow(&leads[..std::mem::take(&mut count)])?;
                    }
                }
            }
            follow(&leads[..count])?;
        }
        Ok(())
    }
}

/// Hands the hashed pairs of `each` to `take` many at a time, so that its cache misses overlap.
fn in_batches(each: &impl Fn(&mut dyn FnMut(&[u64], u32)), mut take: impl FnMut(&[(u64, u32)])) {
    let mut batch = Vec::with_capacity(2 * BATCH);
    each(&mut |keys, site| {
        batch.extend(keys.iter().map(|&key| (hash(key), site)));
        if batch.len() >= BATCH {
            take(&batch);
            batch.clear();
        }
    });
    take(&batch);
}

/// Gathers a batch of the samples from `from` on that pass the filter, and returns where it stopped.
///
/// The code is scalar; it is a kernel for the sake of the wider levels' shift instructions.
struct Screen<'a> {
    table: &'a Table,
    text: &'a Packed,
    from: usize,
    passed: &'a mut Vec<u32>,
}

impl Screen<'_> {
    #[inline(always)]
    fn with_stride<const STRIDE: usize>(self) -> usize {
        let (filter, shift) = (&*self.table.filter, self.table.filter_shift);
        let (key_mask, mut at) = (self.table.shape.key_mask(), self.from);
        assert!(!filter.is_empty());
        while at < self.text.letters && self.passed.len() < BATCH {
            let bytes = &self.text.bytes[at / 4..][..GROUP * STRIDE / 4 + 8];
            let mut passes = 0u64;
            for four in (0..GROUP / 4).rev() {
                let bytes = &bytes[four * STRIDE..];
                for letter in [3 * STRIDE, 2 * STRIDE, STRIDE, 0] {
                    let word =
                        bytes[letter / 4..].first_chunk().map_or(0, |b| u64::from_le_bytes(*b));
                    let hash = hash(word >> (letter % 4 * 2) & key_mask);
                    let bits = filter[(hash >> shift) as usize & (filter.len() - 1)];
                    let [first, second] = filter_bits(hash);
                    passes =
                        passes * 2 + (bits.wrapping_shr(first) & bits.wrapping_shr(second) & 1);
                }
            }
            while passes != 0 {
                self.passed.push((at + passes.trailing_zeros() as usize * STRIDE) as u32);
                passes &= passes - 1;
            }
            at += GROUP * STRIDE;
        }
        at
    }
}

impl Kernel for Screen<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> usize {
        match self.table.shape.stride {
            1 => self.with_stride::<1>(),
            2 => self.with_stride::<2>(),
            4 => self.with_stride::<4>(),
            8 => self.with_stride::<8>(),
            _ => self.with_stride::<16>(),
        }
    }
}
