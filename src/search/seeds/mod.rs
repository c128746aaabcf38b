//! Rabin-Karp for large panels: the rolling 2-bit word of the text is looked up in a table of
//! seeds from all the needles, and every candidate is verified.
//!
//! The cost hardly grows with the panel while the seeds are long enough to be rare.

pub mod packed;
pub mod pieces;
mod popularity;
mod sketch;
pub mod table;

use std::ops::Range;

use self::packed::{LOW_BITS, Packed, WORD_LETTERS};
use self::pieces::Seeding;
use self::popularity::Popularity;
use self::sketch::Sketch;
use self::table::{Lead, Shape, Table};
use super::confirm::{Confirmer, Method};
use super::needle::Needle;
use super::{Criteria, Crowded, Engine, Matches};
use crate::simd::{Kernel, Level, Simd};

/// Plain needles up to this long are compared directly, which spares them a KMP table.
const LONGEST_COMPARED: usize = 64;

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
    table: Table,
    seeds: Vec<Seed>,
}

/// Which shape a needle is seeded with, and in how many pieces.
#[derive(Clone, Copy)]
pub struct Assignment {
    pub shape: Shape,
    pub pieces: u32,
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
        plan: &[Assignment],
        criteria: Criteria,
        level: Level,
    ) -> Self {
        let mut shapes = Vec::new();
        for assignment in plan {
            if !shapes.contains(&assignment.shape) {
                shapes.push(assignment.shape);
            }
        }
        let mut popularity = Popularity::new(&needles, criteria.rule.alphabet);
        let build =
            |shape| Index::new(&needles, plan, Seeding { criteria, shape }, &mut popularity);
        Self { criteria, level, indexes: shapes.into_iter().map(build).collect(), needles }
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
        seeding: Seeding,
        popularity: &mut Popularity,
    ) -> Self {
        let (shape, mut seeds, mut expected) = (seeding.shape, Vec::new(), 0.0);
        let assigned = needles.iter().zip(plan).enumerate();
        for (number, (needle, assignment)) in assigned.filter(|(_, (_, a))| a.shape == shape) {
            expected += f64::from(assignment.keys);
            for piece in seeding.split(needle, assignment.pieces as usize) {
                let length = seeding.window(piece.errors).min(piece.letters.len());
                let offset = piece.letters.start
                    + popularity.best_window(&needle.classes[piece.letters], length);
                let sketched = offset.min(needle.classes.len().saturating_sub(WORD_LETTERS));
                seeds.push(Seed {
                    sketch: Sketch::new(
                        &needle.classes[sketched..],
                        seeding.criteria.rule.alphabet,
                    ),
                    needle: number as u32,
                    offset: offset as u32,
                    lead_in: (offset - sketched) as u8,
                    length: length as u8,
                    errors: piece.errors as u8,
                });
            }
        }
        let table = Table::build(shape, seeds.len() * shape.stride, expected as usize, |add| {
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
                        keys.clear();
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
        Self { table, seeds }
    }

    /// With lenient matching, looks up every spelling of the samples that hold ambiguous letters.
    fn scan_ambiguous(
        &self,
        text: &Packed,
        ambiguous: &Packed,
        mut follow: impl FnMut(&[Lead]) -> Result<(), Crowded>,
    ) -> Result<(), Crowded> {
        let shape = self.table.shape;
        let (sites, mut leads) = (self.seeds.len() * shape.stride, Vec::new());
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
    search: &'a Confirmer<'a>,
    text: &'a Packed,
    ambiguous: Option<&'a Packed>,
    candidates: &'a mut Vec<u64>,
}

impl Kernel for Follow<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let (criteria, range) = (self.search.criteria, self.search.candidate_range());
        let slack = if criteria.indels { criteria.limit as isize } else { 0 };
        let stride = self.index.table.shape.stride;
        for lead in self.leads {
            let seed = &self.index.seeds[lead.site as usize >> stride.trailing_zeros()];
            let at = lead.position as isize - (lead.site as usize & (stride - 1)) as isize;
            let start = at - seed.offset as isize;
            if seed.sketch.fits(self.text, self.ambiguous, at - isize::from(seed.lead_in), criteria)
                && start + slack >= range.start as isize
                && start < range.end as isize
            {
                self.candidates.push(u64::from(seed.needle) << 32 | start.max(0) as u64);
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
        let search = Confirmer { criteria: self.criteria, text, starts };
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
        for same in candidates.chunk_by(|a, b| a >> 32 == b >> 32) {
            let needle = &self.needles[(same[0] >> 32) as usize];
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
