//! The vector filter for a few needles of any kind: bit planes, eight positions to a byte.
//!
//! A tile of text is cut into eight stripes. Each class of the needles gets a plane, in which bit
//! `b` of byte `row` is set if the class *rejects* letter `row` of stripe `b`. Looking `j` letters
//! ahead is then a load `j` bytes on, and one operation tests eight starts in every lane.
//!
//! The cost grows with the number of needles and does not depend on the text.

mod chain;
mod count;
mod program;
mod tile;
mod transpose;

use std::ops::Range;

pub use self::program::cost;
use self::program::{PlaneSet, Program};
use super::confirm::Method;
use super::needle::Needle;
use super::query::Query;
use super::{Criteria, Crowded, Engine, Matches};
use crate::simd::{Kernel, Level, MAX_LANES, Simd, aligned};

/// Kernels take this many vectors at a time, which shares their loop and bounds checks.
const UNROLL: usize = 4;
const ROW_GROUP: usize = UNROLL * MAX_LANES;

/// Keeps a few planes in L1. An odd multiple, so that stripes do not share cache sets.
const USUAL_ROWS: usize = 11 * ROW_GROUP;

/// A gapped needle that spans more is wide.
const WIDE_SPAN: usize = 1000;

#[derive(Default)]
pub struct Scratch {
    planes: Vec<u8>,
    states: Vec<u8>,
    padded: Vec<u8>,
    survivors: Survivors,
    pub candidates: Vec<Vec<u32>>,
}

/// The rows of a tile at which a needle may start, with one bit for each such stripe.
#[derive(Default)]
struct Survivors(Vec<(u32, u8)>);

impl Survivors {
    /// Notes the clear bits of `rejected`, whose first lane is `row`.
    #[inline(always)]
    fn note<S: Simd>(&mut self, simd: S, rejected: S::Vector, row: usize) {
        let mut lanes = simd.equal(rejected, 0xFF) ^ simd.all_lanes();
        let mut bytes = [0; MAX_LANES];
        simd.store(rejected, &mut bytes);
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            self.0.push(((row + lane) as u32, !bytes[lane]));
            lanes &= lanes - 1;
        }
    }

    /// Appends their positions in ascending order, for a tile of `rows` rows at `origin`.
    #[inline(always)]
    fn drain_into(&mut self, origin: usize, rows: usize, positions: &mut Vec<u32>) {
        let mut stripes = self.0.iter().fold(0, |all, &(_, stripes)| all | stripes);
        while stripes != 0 {
            let stripe = stripes.trailing_zeros();
            let first = (origin + stripe as usize * rows) as u32;
            let mut kept = positions.len();
            positions.resize(kept + self.0.len(), 0);
            for &(row, alive) in &self.0 {
                positions[kept] = first + row;
                kept += usize::from(alive >> stripe & 1);
            }
            positions.truncate(kept);
            stripes &= stripes - 1;
        }
        self.0.clear();
    }
}

pub struct Planes {
    criteria: Criteria,
    level: Level,
    needles: Vec<(Needle, Program)>,
    /// One for each four classes.
    tables: Vec<transpose::Rejections>,
    rows: usize,
    /// The rows past a tile's last that the programs read.
    overlap: usize,
    /// The furthest into a needle that a program begins.
    deepest: usize,
}

impl Planes {
    /// Needles with wide gaps get an engine of their own, so that the rest keep small planes.
    pub fn engines(needles: Vec<Needle>, criteria: Criteria, level: Level) -> Vec<Self> {
        let (wide, narrow) =
            needles.into_iter().partition(|n| n.is_gapped() && n.span() > WIDE_SPAN);
        let groups = [narrow, wide].into_iter().filter(|group: &Vec<Needle>| !group.is_empty());
        groups.map(|group| Self::new(group, criteria, level)).collect()
    }

    pub fn new(needles: Vec<Needle>, criteria: Criteria, level: Level) -> Self {
        let mut set = PlaneSet::new(criteria.rule);
        let programs: Vec<_> =
            needles.iter().map(|n| Program::new(n, criteria, level.lanes(), &mut set)).collect();
        let furthest =
            |measure: fn(&Program) -> usize| programs.iter().map(measure).max().unwrap_or(0);
        let overlap = furthest(|program| program.reach).next_multiple_of(MAX_LANES);
        Self {
            criteria,
            level,
            tables: set.tables(),
            rows: USUAL_ROWS.max(overlap.next_multiple_of(ROW_GROUP)),
            overlap,
            deepest: furthest(|program| program.depth),
            needles: needles.into_iter().zip(programs).collect(),
        }
    }
}

impl Planes {
    /// Leaves in `scratch` each needle's candidates among the starts in `range`, unless there are
    /// more than `most` in all.
    pub fn filter(
        &self,
        text: &[u8],
        range: Range<usize>,
        scratch: &mut Scratch,
        most: usize,
    ) -> Result<(), Crowded> {
        let lists = &mut scratch.candidates;
        lists.resize(lists.len().max(self.needles.len()), Vec::new());
        // The edit chain reports a position `limit` after its row, so it cannot see the first few.
        let lag = if self.criteria.indels { self.criteria.limit as u32 } else { 0 };
        for list in &mut lists[..self.needles.len()] {
            // Otherwise each list would in time keep the size of its densest stretch.
            list.shrink_to(1024.max(2 * list.len()));
            list.clear();
            list.extend(0..lag);
        }
        let positions = range.start..text.len().min(range.end + self.deepest);
        self.level.run(Filter { engine: self, text, positions, lag, scratch, most })?;

        for ((_, program), list) in self.needles.iter().zip(&mut scratch.candidates) {
            let depth = program.depth as u32;
            if depth == 0 && lag == 0 {
                list.truncate(list.partition_point(|&start| (start as usize) < range.end));
                continue;
            }
            list.retain_mut(|position| {
                let fits = *position + lag >= depth;
                *position = position.saturating_sub(depth);
                fits && range.contains(&(*position as usize))
            });
        }
        Ok(())
    }
}

impl Engine for Planes {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut super::Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let search = Query { criteria: self.criteria, text, starts };
        self.filter(text, search.candidate_range(), &mut scratch.planes, found.most_candidates())?;
        for ((needle, _), list) in self.needles.iter().zip(&scratch.planes.candidates) {
            if !list.is_empty() {
                let method = Method::choose(needle, self.criteria);
                search.confirm(needle, method, list, &mut scratch.confirm, found)?;
            }
        }
        Ok(())
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        for (needle, program) in &self.needles {
            let method = Method::choose(needle, self.criteria).name();
            note(needle.motif, format!("{method} behind {}", program.name()));
        }
    }
}

/// Runs every program over every tile of `positions`.
struct Filter<'a> {
    engine: &'a Planes,
    text: &'a [u8],
    positions: Range<usize>,
    lag: u32,
    scratch: &'a mut Scratch,
    most: usize,
}

impl Kernel for Filter<'_> {
    type Output = Result<(), Crowded>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { engine, text, positions, lag, scratch, most } = self;
        let stride = engine.rows + engine.overlap;
        // Plane zero is the class that rejects nothing.
        let planes = aligned(&mut scratch.planes, stride * (1 + 4 * engine.tables.len()));
        planes[..stride].fill(0);
        let mut origin = positions.start;
        let mut gathered = 0;
        while origin < positions.end {
            let rows =
                (positions.end - origin).div_ceil(8).next_multiple_of(ROW_GROUP).min(engine.rows);
            let needed = 8 * rows + engine.overlap;
            let tile = text.get(origin..origin + needed).unwrap_or_else(|| {
                scratch.padded.clear();
                scratch.padded.extend_from_slice(&text[origin..]);
                scratch.padded.resize(needed, 0);
                &scratch.padded
            });
            for (table, four) in
                engine.tables.iter().zip(planes[stride..].chunks_exact_mut(4 * stride))
            {
                transpose::four_planes(simd, tile, rows, rows + engine.overlap, table, four);
            }
            let tile = tile::Tile { planes, stride, rows };
            for ((_, program), list) in engine.needles.iter().zip(&mut scratch.candidates) {
                program.run(simd, &tile, &mut scratch.states, &mut scratch.survivors);
                if !scratch.survivors.0.is_empty() {
                    let before = list.len();
                    scratch.survivors.drain_into(origin + lag as usize, rows, list);
                    gathered += list.len() - before;
                    if gathered > most {
                        return Err(Crowded);
                    }
                }
            }
            origin += 8 * rows;
        }
        Ok(())
    }
}
