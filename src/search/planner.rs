//! Picks the engines, from estimates of the cycles that each would spend on a letter of text.
//!
//! Planes cost a little for each needle. A seed table costs a pass over the text and very little
//! for each needle. Tables are opened greedily, while they save more than they cost.

use std::num::NonZeroU16;

use super::boyer_moore::BoyerMoore;
use super::confirm::Method;
use super::costs::{Filters, LEAD_CYCLES, SAMPLE_CYCLES};
use super::naive::Naive;
use super::needle::Needle;
use super::plain::Plain;
use super::planes::{self, Planes};
use super::regexes::Regexes;
use super::seeds::pieces::Seeding;
use super::seeds::table::Shape;
use super::seeds::{Assignment, Seeds};
use super::{Criteria, Engine, Matcher, edits, matrices};
use crate::motif::matrix::scoring::Scoring;
use crate::options::{Algorithm, Strands};
use crate::simd::Level;

/// Cycles for each letter of text that one more key adds, in cache misses at each sample and in
/// building time spread over 100 million letters.
const KEY_CYCLES_PER_SAMPLE: f64 = 1e-6;
const KEY_CYCLES: f64 = 2e-7;

/// The chance that two letters of real sequence are equal.
const COINCIDENCE: f64 = 0.27;

const SAMPLED_NEEDLES: usize = 64;

pub struct Planner {
    pub criteria: Criteria,
    pub level: Level,
    pub filters: Filters,
}

impl Planner {
    pub fn patterns(
        &self,
        plain: Plain,
        needles: Vec<Needle>,
        regexes: Regexes,
        algorithm: Algorithm,
        motifs: usize,
    ) -> Matcher {
        let Criteria { rule, limit, indels } = self.criteria;
        let span = needles.iter().map(Needle::span).fold(plain.span(), usize::max);
        let context = edits::context(span, limit);
        // An anchor looks past a match, for a stop and then the separator.
        let (mut behind, mut ahead) = if indels { (context, context) } else { (1, span + 2) };
        if !regexes.is_empty() {
            // A word boundary looks at one whole character on each side.
            behind = behind.max(4);
            ahead = ahead.max(4);
        }
        let needs_context = indels || needles.iter().any(|needle| needle.anchored != [false; 2]);
        let mut engines: Vec<Box<dyn Engine>> = match algorithm {
            _ if needles.is_empty() => Vec::new(),
            Algorithm::Auto if self.favours_skipping(&needles) => {
                vec![Box::new(BoyerMoore::new(needles, rule))]
            }
            Algorithm::Auto => self.filtered(needles, self.filters),
            Algorithm::Kmp => self.filtered(needles, Filters::Planes),
            Algorithm::RabinKarp => self.filtered(needles, Filters::Seeds),
            Algorithm::BoyerMoore => vec![Box::new(BoyerMoore::new(needles, rule))],
            Algorithm::Naive => vec![Box::new(Naive { needles, rule })],
        };
        engines.extend(plain.engines);
        Matcher { engines, regexes, behind, ahead, needs_context, motifs }
    }

    pub fn matrices(&self, scorings: &[Scoring], strands: Strands) -> Matcher {
        let alphabet = self.criteria.rule.alphabet;
        Matcher {
            engines: matrices::engines(scorings, alphabet, strands, self.level, self.filters),
            regexes: Regexes::default(),
            behind: 1,
            needs_context: false,
            motifs: scorings.len(),
            ahead: scorings.iter().map(Scoring::width).max().unwrap_or(0) + 1,
        }
    }

    /// Boyer-Moore measures faster only without vector instructions, for a long motif or two.
    fn favours_skipping(&self, needles: &[Needle]) -> bool {
        let is_long_and_plain = |needle: &Needle| {
            Method::choose(needle, self.criteria) == Method::Kmp
                && needle.classes.len() >= 100 * needles.len()
        };
        self.filters == Filters::Cheapest
            && matches!(self.level, Level::Portable)
            && needles.len() <= 4
            && needles.iter().all(is_long_and_plain)
    }

    fn filtered(&self, mut needles: Vec<Needle>, filters: Filters) -> Vec<Box<dyn Engine>> {
        let Plan { shapes, assignments } = self.plan_within_memory(&needles, filters);
        let mut each = assignments.iter();
        let is_unseeded = |_: &mut Needle| each.next().is_some_and(Option::is_none);
        let unseeded: Vec<Needle> = needles.extract_if(.., is_unseeded).collect();

        let mut engines: Vec<Box<dyn Engine>> = Vec::new();
        for planes in Planes::engines(unseeded, self.criteria, self.level) {
            engines.push(Box::new(planes));
        }
        if !needles.is_empty() {
            let assignments: Vec<Assignment> = assignments.into_iter().flatten().collect();
            engines.push(Box::new(Seeds::new(
                needles,
                &shapes,
                &assignments,
                self.criteria,
                self.level,
            )));
        }
        engines
    }

    /// Raises the price of a key until the tables fit their share of memory, at 4 bytes a key.
    fn plan_within_memory(&self, needles: &[Needle], filters: Filters) -> Plan {
        let most_keys = (2e6 + 90.0 * needles.len() as f64).min(1e9);
        let mut key_cycles = KEY_CYCLES;
        loop {
            let plan = self.plan(needles, filters, key_cycles);
            if plan.assignments.iter().flatten().map(|one| f64::from(one.keys)).sum::<f64>()
                <= most_keys
            {
                return plan;
            }
            key_cycles *= 4.0;
        }
    }

    fn plan(&self, needles: &[Needle], filters: Filters, key_cycles: f64) -> Plan {
        let lanes = self.level.lanes();
        let unseeded_cost = |needle: &Needle| match filters {
            Filters::Cheapest => planes::cost(needle, self.criteria, lanes),
            Filters::Planes | Filters::Panel => 0.0,
            Filters::Seeds => 1e3,
        };
        let mut costs: Vec<f64> = map_alike(needles, unseeded_cost).collect();
        let mut plan = Plan { shapes: Vec::new(), assignments: vec![None; needles.len()] };
        let mut shapes: Vec<Shape> = (1..=16)
            .chain([18, 20, 22, 24, 28])
            .flat_map(|letters| Shape::STRIDES.map(|stride| Shape { letters, stride }))
            .collect();
        loop {
            let total: f64 = costs.iter().sum();
            let pass_cycles = |shape: Shape| 0.1 + SAMPLE_CYCLES / shape.stride as f64;
            shapes.retain(|&shape| pass_cycles(shape) < total);
            let sample = sample_by_cost(&costs, total);
            let saving = |shape: Shape| {
                let share_saved = |&index: &usize| {
                    let offer = self.offer(&needles[index], shape, key_cycles);
                    offer.map_or(0.0, |offer| (1.0 - offer.cost / costs[index]).max(0.0))
                };
                let mean_share = sample.iter().map(share_saved).sum::<f64>() / sample.len() as f64;
                total * mean_share - pass_cycles(shape)
            };
            let savings = shapes.iter().map(|&shape| saving(shape)).enumerate();
            let best = savings.filter(|&(_, saved)| saved > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((best, _)) = best else { return plan };

            let shape = shapes.swap_remove(best);
            let number = plan.shapes.len() as u8;
            plan.shapes.push(shape);
            let offers = map_alike(needles, |needle| self.offer(needle, shape, key_cycles));
            for ((cost, assignment), offer) in
                costs.iter_mut().zip(&mut plan.assignments).zip(offers)
            {
                if let Some(offer) = offer.filter(|offer| offer.cost < *cost) {
                    *cost = offer.cost;
                    *assignment = Some(Assignment {
                        shape: number,
                        pieces: offer.pieces,
                        keys: offer.keys as f32,
                    });
                }
            }
        }
    }

    /// What `needle` would cost in a table of `shape`.
    fn offer(&self, needle: &Needle, shape: Shape, key_cycles: f64) -> Option<Offer> {
        let criteria = self.criteria;
        let (pieces, keys) = Seeding { criteria, shape }.best_split(needle)?;
        let mut lead_cycles = LEAD_CYCLES;
        if criteria.indels {
            lead_cycles += 12.0 * criteria.limit as f64;
        } else if needle.is_gapped()
            && needle.classes.len() < shape.letters + 6 + 2 * criteria.limit
        {
            // So short a prefix leaves the sketch nothing to reject.
            lead_cycles += 100.0 + 4.0 * needle.span() as f64;
        }
        let per_sample =
            COINCIDENCE.powi(shape.letters as i32) * lead_cycles + KEY_CYCLES_PER_SAMPLE;
        // Keys with differences in them take longer to spell.
        let building = key_cycles * if pieces <= criteria.limit { 3.0 } else { 1.0 };
        let cost = keys * (per_sample / shape.stride as f64 + building);
        Some(Offer { cost, pieces: NonZeroU16::new(pieces as u16)?, keys })
    }
}

/// The seed tables to build, and each needle's place in them; `None` leaves it to the planes.
struct Plan {
    shapes: Vec<Shape>,
    assignments: Vec<Option<Assignment>>,
}

#[derive(Clone, Copy)]
struct Offer {
    cost: f64,
    pieces: NonZeroU16,
    keys: f64,
}

/// Applies `estimate` to each needle, but once only to literal needles of one length in a row.
fn map_alike<T: Clone>(
    needles: &[Needle],
    estimate: impl Fn(&Needle) -> T,
) -> impl Iterator<Item = T> {
    let are_alike =
        |a: &Needle, b: &Needle| a.is_literal && b.is_literal && a.classes.len() == b.classes.len();
    needles
        .chunk_by(are_alike)
        .flat_map(move |alike| std::iter::repeat_n(estimate(&alike[0]), alike.len()))
}

/// Evenly spaced shares of the total cost, as the needles that they fall on.
fn sample_by_cost(costs: &[f64], total: f64) -> Vec<usize> {
    let mut sample = Vec::new();
    let mut sum = 0.0;
    for (index, cost) in costs.iter().enumerate() {
        sum += cost;
        while (sample.len() as f64 + 0.5) * total < sum * SAMPLED_NEEDLES as f64 {
            sample.push(index);
        }
    }
    sample
}
