//! Rabin-Karp for large panels: the rolling 2-bit word of the text is looked up in a table of
//! seeds from all the needles, and every candidate is verified.
//!
//! The cost hardly grows with the panel while the seeds are long enough to be rare.

mod lanes;
pub mod packed;
pub mod pieces;
mod popularity;
mod sketch;
pub mod table;

use std::num::NonZeroU16;
use std::ops::Range;

use rayon::prelude::*;

use self::lanes::{LANES, Lanes, Masks};
use self::packed::{LOW_BITS, Packed, WORD_LETTERS};
use self::pieces::Seeding;
use self::popularity::Popularity;
use self::sketch::Sketch;
use self::table::{KeyTable, Lead, Shape};
use super::confirm::{LONGEST_COMPARED, Method};
use super::needle::Needle;
use super::query::Query;
use super::{Criteria, Crowded, Engine, Matches};
use crate::simd::{Kernel, Level, Simd};

/// From this many edits on, leads are checked in [`lanes`] instead of by their sketch.
const MANY_EDITS: usize = 4;

/// Loads `values` with no branch between them, so that their cache misses overlap instead of
/// stalling the code that needs them one by one.
#[inline(always)]
pub fn fetch(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}

#[derive(Default)]
pub struct Scratch {
    pub text: Packed,
    pub table: table::Scratch,
    ambiguous: Packed,
    /// A needle's number above a start.
    candidates: Vec<u64>,
    starts: Vec<u32>,
}

/// A piece of a needle. It has one site in the table for each offset within the stride.
#[repr(align(32))]
struct Seed {
    sketch: Sketch,
    needle: u32,
    /// Where the seed begins in the needle, and how far into the sketch that is.
    offset: u32,
    lead_in: u8,
    length: u8,
    errors: u8,
}

/// The seeds of one shape.
struct Index {
    table: KeyTable,
    seeds: Vec<Seed>,
    /// With many edits, the letters of each seed's sketch.
    masks: Vec<Masks>,
}

/// How a needle is seeded.
#[derive(Clone, Copy)]
pub struct Assignment {
    /// An index into the plan's shapes.
    pub shape: u8,
    pub pieces: NonZeroU16,
    pub keys: f32,
}

pub struct Seeds {
    criteria: Criteria,
    level: Level,
    needles: Vec<Needle>,
    indexes: Vec<Index>,
}

impl Seeds {
    pub fn new(
        needles: Vec<Needle>,
        shapes: &[Shape],
        plan: &[Assignment],
        criteria: Criteria,
        level: Level,
    ) -> Self {
        let popularity = Popularity::new(&needles, criteria.rule.alphabet);
        let build = |(number, &shape)| {
            Index::new(&needles, plan, number, Seeding { criteria, shape }, &popularity)
        };
        let indexes =
            (0..).zip(shapes).map(build).filter(|index| !index.seeds.is_empty()).collect();
        Self { criteria, level, indexes, needles }
    }

    fn method(&self, needle: &Needle) -> Method {
        match Method::choose(needle, self.criteria) {
            Method::Kmp if needle.classes.len() <= LONGEST_COMPARED => Method::Compare,
            method => method,
        }
    }
}

impl Index {
    fn new(
        needles: &[Needle],
        plan: &[Assignment],
        shape_number: u8,
        seeding: Seeding,
        popularity: &Popularity,
    ) -> Self {
        let shape = seeding.shape;
        let assigned =
            || plan.par_iter().enumerate().filter(|(_, plan)| plan.shape == shape_number);
        let expected: usize = assigned().map(|(_, plan)| plan.keys as usize).sum();
        let seeds_of = |(number, plan): (usize, &Assignment)| {
            let classes = &needles[number].classes;
            seeding.split(&needles[number], plan.pieces.get().into()).map(move |piece| {
                let length = seeding.window(piece.errors).min(piece.letters.len());
                let offset =
                    piece.letters.start + popularity.best_window(&classes[piece.letters], length);
                let sketched = offset.min(classes.len().saturating_sub(WORD_LETTERS));
                Seed {
                    sketch: Sketch::new(&classes[sketched..], seeding.criteria.rule.alphabet),
                    needle: number as u32,
                    offset: offset as u32,
                    lead_in: (offset - sketched) as u8,
                    length: length as u8,
                    errors: piece.errors as u8,
                }
            })
        };
        let seeds: Vec<Seed> = assigned().flat_map_iter(seeds_of).collect();
        let table = KeyTable::build(shape, seeds.len() * shape.stride, expected, &|add| {
            let mut keys = Vec::new();
            for (number, seed) in seeds.iter().enumerate() {
                for phase in 0..shape.stride {
                    let site = (number * shape.stride + phase) as u32;
                    let only_key =
                        seed.sketch.key(usize::from(seed.lead_in) + phase, shape.key_mask());
                    let is_inside = phase + shape.letters <= seed.length.into();
                    if let Some(key) = only_key.filter(|_| seed.errors == 0 && is_inside) {
                        add(&[key], site);
                    } else {
                        let classes =
                            &needles[seed.needle as usize].classes[seed.offset as usize..];
                        seeding.spell(
                            &classes[phase..seed.length.into()],
                            seed.errors.into(),
                            &mut keys,
                        );
                        add(&keys, site);
                    }
                }
            }
        });
        let Criteria { rule, limit, indels } = seeding.criteria;
        let masks_of = |seed: &Seed| {
            let sketched = seed.offset as usize - usize::from(seed.lead_in);
            Masks::new(&needles[seed.needle as usize].classes[sketched..], rule.alphabet)
        };
        let has_masks = indels && (MANY_EDITS..WORD_LETTERS / 2).contains(&limit) && !rule.lenient;
        let masks = if has_masks { seeds.iter().map(masks_of).collect() } else { Vec::new() };
        Self { table, seeds, masks }
    }

    /// With lenient matching, looks up every spelling of the samples that hold ambiguous letters.
    fn scan_ambiguous(
        &self,
        text: &Packed,
        ambiguous: &Packed,
        mut follow: impl FnMut(&[Lead]) -> Result<(), Crowded>,
    ) -> Result<(), Crowded> {
        let shape = self.table.shape;
        let sites = self.seeds.len() * shape.stride;
        let mut leads = Vec::new();
        for at in (0..text.letters).step_by(shape.stride) {
            let open = ambiguous.word(at) & shape.key_mask();
            if open == 0 {
                continue;
            }
            let lead = |site: u32| Lead { position: at as u32, site };
            leads.clear();
            if 1 << (2 * (open & LOW_BITS).count_ones()) > sites as u64 {
                leads.extend((0..sites as u32).map(lead));
            } else {
                let fixed = text.word(at) & shape.key_mask() & !open;
                let fillings =
                    std::iter::successors(Some(open), |&bits| Some(bits.checked_sub(1)? & open));
                leads.extend(fillings.flat_map(|bits| self.table.sites(fixed | bits)).map(lead));
            }
            follow(&leads)?;
        }
        Ok(())
    }
}

/// Turns the leads whose sketch fits into candidates. A kernel for the sake of `popcnt`.
struct Follow<'a> {
    index: &'a Index,
    leads: &'a [Lead],
    search: &'a Query<'a>,
    text: &'a Packed,
    ambiguous: Option<&'a Packed>,
    candidates: &'a mut Vec<u64>,
}

impl Kernel for Follow<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let criteria = self.search.criteria;
        let range = self.search.candidate_range();
        let slack = if criteria.indels { criteria.limit as isize } else { 0 };
        let stride = self.index.table.shape.stride;
        let seed_of =
            |lead: &Lead| &self.index.seeds[lead.site as usize >> stride.trailing_zeros()];
        fetch(self.leads.iter().map(|lead| seed_of(lead).needle));
        let mut lanes = Lanes::default();
        for leads in self.leads.chunks(LANES) {
            let mut candidates = [0; LANES];
            lanes.count = 0;
            for lead in leads {
                let seed = seed_of(lead);
                let at = lead.position as isize - (lead.site as usize & (stride - 1)) as isize;
                let start = at - seed.offset as isize;
                let sketched = at - isize::from(seed.lead_in);
                let candidate = u64::from(seed.needle) << 32 | start.max(0) as u64;
                if start + slack < range.start as isize || start >= range.end as isize {
                    continue;
                }
                if let Some(masks) =
                    self.index.masks.get(lead.site as usize >> stride.trailing_zeros())
                {
                    candidates[lanes.count] = candidate;
                    lanes.push(masks, (sketched - slack).max(0) as usize);
                } else if seed.sketch.fits(self.text, self.ambiguous, sketched, criteria) {
                    self.candidates.push(candidate);
                }
            }
            if lanes.count > 0 {
                let distances = lanes.distances(self.text, 2 * criteria.limit);
                let close =
                    (0..lanes.count).filter(|&lane| distances[lane] as usize <= criteria.limit);
                self.candidates.extend(close.map(|lane| candidates[lane]));
            }
        }
    }
}

impl Engine for Seeds {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut super::Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let search = Query { criteria: self.criteria, text, starts };
        let Scratch { text: packed, table, ambiguous, candidates, starts } = &mut scratch.seeds;
        let rule = self.criteria.rule;
        packed.fill(self.level, text, &packed::code_table(rule.alphabet));
        if rule.lenient {
            ambiguous.fill(self.level, text, &packed::ambiguity_table(rule.alphabet));
        }
        let ambiguous = Some(&*ambiguous).filter(|_| rule.lenient);

        candidates.clear();
        for index in &self.indexes {
            let mut follow = |leads: &[Lead]| {
                self.level.run(Follow {
                    index,
                    leads,
                    search: &search,
                    text: packed,
                    ambiguous,
                    candidates,
                });
                found.allow_candidates(candidates.len())
            };
            index.table.scan(self.level, packed, table, &mut follow)?;
            if let Some(ambiguous) = ambiguous {
                index.scan_ambiguous(packed, ambiguous, follow)?;
            }
        }

        candidates.sort_unstable();
        candidates.dedup();
        let needle_of = |candidate: &u64| &self.needles[(candidate >> 32) as usize];
        fetch(
            candidates
                .iter()
                .map(needle_of)
                .map(|needle| needle.motif ^ needle.classes.len() as u32),
        );
        let ends = |needle: &Needle| needle.classes[0] ^ needle.classes[needle.classes.len() - 1];
        fetch(candidates.iter().map(needle_of).map(ends));
        for same in candidates.chunk_by(|a, b| a >> 32 == b >> 32) {
            let needle = needle_of(&same[0]);
            starts.clear();
            starts.extend(same.iter().map(|&candidate| candidate as u32));
            search.confirm(needle, self.method(needle), starts, &mut scratch.confirm, found)?;
        }
        Ok(())
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        for index in &self.indexes {
            let Shape { letters, stride } = index.table.shape;
            for seed in &index.seeds {
                let needle = &self.needles[seed.needle as usize];
                let method = self.method(needle).name();
                note(
                    needle.motif,
                    format!("rabin-karp on {letters}-letter seeds, stride {stride}, then {method}"),
                );
            }
        }
    }
}
