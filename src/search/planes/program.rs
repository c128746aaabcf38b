//! Chooses which letters of a needle the planes test: just enough to make false candidates rare.

use std::ops::Range;

use foldhash::HashMap;

use super::tile::{Probe, Step, Tile};
use super::transpose::Rejections;
use super::{Survivors, WIDE_SPAN, chain, count};
use crate::alphabet::{Alphabet, Class, Rule};
use crate::search::Criteria;
use crate::search::needle::Needle;
use crate::simd::Simd;

/// Below this share of starts, one more probe costs more than the candidates it removes.
const RARE: f64 = 2e-5;

/// A longer optional repeat of a class is filtered as if it allowed any letter.
const MOST_OPTIONAL_LETTERS: u32 = 16;

/// The classes that need a plane.
pub struct PlaneSet {
    rule: Rule,
    classes: Vec<Class>,
    planes: HashMap<Class, u32>,
}

impl PlaneSet {
    pub fn new(rule: Rule) -> Self {
        Self { rule, classes: Vec::new(), planes: [(rule.alphabet.any(), 0)].into_iter().collect() }
    }

    fn probe(&mut self, class: Class, offset: usize) -> Probe {
        let plane = *self.planes.entry(class).or_insert_with(|| {
            self.classes.push(class);
            self.classes.len() as u32
        });
        Probe { plane, offset: offset as u32 }
    }

    /// Bytes that share their low five bits share an entry, which rejects only if it rejects all.
    pub fn tables(&self) -> Vec<Rejections> {
        let table = |four: &[Class]| {
            let mut table = [0x0F; 32];
            for (bit, &class) in four.iter().enumerate() {
                for letter in (0..=u8::MAX).filter(|&letter| self.rule.accepts(class, letter)) {
                    table[usize::from(letter & 31)] &= !(1 << bit);
                }
            }
            let folded: [u8; 16] = std::array::from_fn(|index| table[index] & table[index + 16]);
            let is_kept =
                |letter: &u8| folded[usize::from(letter & 15)] == table[usize::from(letter & 31)];
            if self.rule.alphabet == Alphabet::Dna && b"ACGT".iter().all(is_kept) {
                Rejections::ByFourBits(folded)
            } else {
                Rejections::ByFiveBits(table)
            }
        };
        self.classes.chunks(4).map(table).collect()
    }
}

/// The share of random starts that pass the letters added so far, by number of differences.
struct PassRate {
    criteria: Criteria,
    shares: Vec<f64>,
    letters: usize,
}

impl PassRate {
    fn new(criteria: Criteria) -> Self {
        let mut shares = vec![0.0; criteria.limit + 1];
        shares[0] = 1.0;
        Self { criteria, shares, letters: 0 }
    }

    fn add(&mut self, class: Class) {
        let chance = self.criteria.rule.chance(class);
        // Indels give a letter about that many more ways to differ.
        let differs = (1.0 - chance) * if self.criteria.indels { 2.0 } else { 1.0 };
        let mut fewer = 0.0;
        for share in &mut self.shares {
            let before = *share;
            *share = before * chance + fewer * differs;
            fewer = before;
        }
        self.letters += 1;
    }

    fn widen(&mut self, ways: u32) {
        let ways = f64::from(ways).min(1.0 / self.total());
        self.shares.iter_mut().for_each(|share| *share *= ways);
    }

    fn total(&self) -> f64 {
        self.shares.iter().sum::<f64>().min(1.0)
    }

    fn is_enough(&self) -> bool {
        self.total() < RARE || self.is_full()
    }

    fn is_full(&self) -> bool {
        self.letters >= window_length(self.criteria)
    }
}

fn window_length(criteria: Criteria) -> usize {
    64 + 4 * criteria.limit
}

/// The stretch of a long needle with the most varied letters, which fewest repeats will pass.
fn best_window(classes: &[Class], criteria: Criteria) -> Range<usize> {
    let length = window_length(criteria).min(classes.len());
    let variety = |&start: &usize| {
        let informative =
            |pair: &&[Class]| pair.iter().all(|&class| criteria.rule.chance(class) < 1.0);
        let mut pairs: Vec<_> =
            classes[start..start + length].windows(2).filter(informative).collect();
        pairs.sort_unstable();
        pairs.chunk_by(|a, b| a == b).map(|same| same.len().min(2)).sum::<usize>()
    };
    let last = classes.len() - length;
    let start = (0..last).step_by(length / 4 + 1).chain([last]).max_by_key(variety).unwrap_or(0);
    start..start + length
}

enum Kind {
    Count(Vec<Probe>),
    Edits(Vec<Probe>),
    Gapped(chain::Gapped),
}

pub struct Program {
    kind: Kind,
    limit: usize,
    /// How far into the needle the tested letters begin.
    pub depth: usize,
    /// The rows past a tile's last that it reads.
    pub reach: usize,
}

impl Program {
    pub fn new(needle: &Needle, criteria: Criteria, lanes: usize, set: &mut PlaneSet) -> Self {
        if needle.is_gapped() {
            return Self::gapped(needle, criteria, set);
        }
        let limit = criteria.limit;
        let window = best_window(&needle.classes, criteria);
        let classes = &needle.classes[window.clone()];
        let mut order: Vec<usize> = (0..classes.len()).collect();
        if !criteria.indels {
            // Strict classes first, then the letters that break a repeat, then one of each class.
            order.retain(|&at| criteria.rule.chance(classes[at]) < 1.0);
            order.sort_by_cached_key(|&at| {
                let earlier = classes[..at].iter().filter(|&&class| class == classes[at]).count();
                let pairs = classes[at.saturating_sub(1)..classes.len().min(at + 2)].windows(2);
                let copies =
                    pairs.map(|pair| classes.windows(2).filter(|&other| other == pair).count());
                (classes[at].count_ones(), copies.min(), earlier)
            });
        }
        let group = if limit > 0 && !criteria.indels { 4 } else { 1 };
        let mut rate = PassRate::new(criteria);
        let mut probes = Vec::new();
        for at in order {
            if probes.len() % group == 0 && rate.is_enough() {
                break;
            }
            rate.add(classes[at]);
            probes.push(set.probe(classes[at], at));
        }
        if criteria.indels
            && probe_cycles(needle, criteria, lanes) * probes.len() as f64 > myers_cycles(needle)
        {
            probes.clear();
        }
        probes.resize(probes.len().next_multiple_of(group), Probe { plane: 0, offset: 0 });
        let reach = probes.iter().map(|probe| probe.offset as usize).max().unwrap_or(0);
        let (kind, reach) = if criteria.indels {
            (Kind::Edits(probes), reach + limit + chain::margin(2 * limit))
        } else {
            (Kind::Count(probes), reach)
        };
        Self { kind, limit, depth: window.start, reach }
    }

    fn gapped(needle: &Needle, criteria: Criteria, set: &mut PlaneSet) -> Self {
        let mut rate = PassRate::new(criteria);
        let mut steps = Vec::new();
        let mut offset = 0;
        // A false candidate costs a walk over the whole span, so wide gaps earn every letter.
        let is_wide = needle.span() > WIDE_SPAN;
        let is_enough = |rate: &PassRate| if is_wide { rate.is_full() } else { rate.is_enough() };
        for element in &needle.elements {
            let is_informative = criteria.rule.chance(element.class) < 1.0;
            for at in offset..offset + element.min as usize {
                if is_informative && !is_enough(&rate) {
                    rate.add(element.class);
                    steps.push(Step::Letter(set.probe(element.class, at)));
                }
            }
            offset += element.min as usize;
            if is_enough(&rate) {
                break;
            }
            let optional = element.max - element.min;
            rate.widen(optional + 1);
            if is_informative && optional <= MOST_OPTIONAL_LETTERS {
                steps.extend(
                    (0..optional).map(|_| Step::Optional(set.probe(element.class, offset))),
                );
            } else {
                // Skips of 1, 2, 4, … letters and the remainder add up to every length.
                let mut covered = 0;
                while covered < optional {
                    let letters = (covered + 1).min(optional - covered);
                    steps.push(Step::Skip(letters as usize));
                    covered += letters;
                }
            }
        }
        while steps.pop_if(|step| !matches!(step, Step::Letter(_))).is_some() {}
        let mut slack = 0;
        let mut furthest = 0;
        for step in &steps {
            match *step {
                Step::Letter(probe) => furthest = probe.offset as usize,
                Step::Optional(_) => slack += 1,
                Step::Skip(letters) => slack += letters,
            }
        }
        let reach = furthest + chain::margin(slack);
        Self {
            kind: Kind::Gapped(chain::Gapped { steps, slack }),
            limit: criteria.limit,
            depth: 0,
            reach,
        }
    }

    pub fn name(&self) -> &'static str {
        match &self.kind {
            Kind::Edits(probes) if probes.is_empty() => "no filter",
            Kind::Count(_) if self.limit == 0 => "a vector filter",
            Kind::Count(_) => "bit-sliced mismatch counters",
            Kind::Edits(_) => "a bit-parallel edit filter",
            Kind::Gapped(_) => "a bit-parallel gap filter",
        }
    }

    #[inline(always)]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        tile: &Tile,
        states: &mut Vec<u8>,
        survivors: &mut Survivors,
    ) {
        let limit = self.limit;
        match &self.kind {
            Kind::Count(probes) => match limit {
                0 => count::exact(simd, tile, probes, survivors),
                1..4 => count::mismatches::<S, 2>(simd, tile, probes, limit, survivors),
                4..16 => count::mismatches::<S, 4>(simd, tile, probes, limit, survivors),
                _ => count::mismatches::<S, 10>(simd, tile, probes, limit, survivors),
            },
            Kind::Edits(probes) => chain::edits(simd, tile, probes, limit, states, survivors),
            Kind::Gapped(gapped) => chain::gapped(simd, tile, gapped, limit, states, survivors),
        }
    }
}

/// Estimated cycles for each letter of text that the planes spend on `needle`.
pub fn cost(needle: &Needle, criteria: Criteria, lanes: usize) -> f64 {
    let mut rate = PassRate::new(criteria);
    for &class in needle.classes.iter().filter(|&&class| criteria.rule.chance(class) < 1.0) {
        if !rate.is_enough() {
            rate.add(class);
        }
    }
    let cycles = rate.letters.max(4) as f64 * probe_cycles(needle, criteria, lanes);
    if criteria.indels { cycles.min(myers_cycles(needle)) } else { cycles }
}

/// The cycles that one probe spends on a letter of text.
fn probe_cycles(needle: &Needle, criteria: Criteria, lanes: usize) -> f64 {
    let per_vector = match criteria.limit {
        limit if criteria.indels || needle.is_gapped() => 3.0 * (limit + 1) as f64,
        0 => 1.0,
        _ => 1.4,
    };
    per_vector / (8 * lanes) as f64
}

/// What a letter costs with no filter at all, which is the cheaper way with very many edits.
fn myers_cycles(needle: &Needle) -> f64 {
    15.0 + 6.0 * needle.classes.len().div_ceil(64) as f64
}
