//! Regular expressions: leftmost matches that do not overlap, along each strand.
//!
//! Where an expression has telling [`prefixes`], the planes find them and its automaton is tried
//! only there. Long records are split between windows at [`cuts`]. The cost is linear in the text,
//! as for the regex crate: an expression whose attempts read too much goes back to plain search.

mod cuts;
mod expression;
mod prefixes;
mod translate;

use std::ops::Range;

use self::cuts::Prober;
use self::expression::{Caches, Expression};
use super::matches::Sorter;
use super::needle::{Compiler, Needle};
use super::planes::{self, Planes};
use super::{Criteria, Match};
use crate::alphabet::{Alphabet, Rule, SEPARATOR};
use crate::error::Result;
use crate::motif::syntax::Pams;
use crate::options::{Strand, Strands};
use crate::simd::Level;

/// The starts that are filtered at a time, and the most letters that a prefix reads past one.
const STEP: usize = 1 << 16;
const REACH: usize = 1000;

pub struct Regexes {
    alphabet: Alphabet,
    level: Level,
    sides: Vec<Side>,
}

/// The expressions of one strand.
struct Side {
    strand: Strand,
    expressions: Vec<Expression>,
    /// Their prefixes, until the filter is made of them.
    needles: Vec<Needle>,
    filter: Option<Planes>,
}

#[derive(Default)]
pub struct Scratch {
    reversed: Vec<u8>,
    separators: Vec<usize>,
    /// For each strand and expression.
    progress: [Vec<Progress>; 2],
    starts: Vec<u32>,
    sorter: Sorter,
}

/// How far one expression has come in the text.
#[derive(Default)]
struct Progress {
    caches: Caches,
    /// Where the next match may start.
    next: usize,
    /// The letters that attempts may still read; `None` leaves the rest to plain search.
    allowance: Option<usize>,
}

/// A text as one strand reads it.
struct Along<'a> {
    letters: &'a [u8],
    separators: &'a [usize],
    span: Range<usize>,
}

impl Along<'_> {
    /// The letters between the separators around `at`.
    fn record_at(&self, at: usize) -> Range<usize> {
        let index = self.separators.partition_point(|&separator| separator < at);
        let start = index.checked_sub(1).map_or(0, |before| self.separators[before] + 1);
        start..self.separators.get(index).copied().unwrap_or(self.letters.len())
    }
}

impl Default for Regexes {
    fn default() -> Self {
        Self { alphabet: Alphabet::Dna, level: Level::Portable, sides: Vec::new() }
    }
}

impl Regexes {
    pub fn new(alphabet: Alphabet, strands: Strands, level: Level) -> Self {
        let side =
            |strand| Side { strand, expressions: Vec::new(), needles: Vec::new(), filter: None };
        Self { alphabet, level, sides: strands.each().map(side).collect() }
    }

    /// Compiles `text`, and returns whether it holds a literal U.
    pub fn add(&mut self, motif: u32, text: &str) -> Result<bool> {
        let alphabet = self.alphabet;
        let (tree, is_rna) = translate::parse(text, alphabet)?;
        let compiler = Compiler {
            alphabet,
            strands: Strands::Forward,
            pams: &Pams::default(),
            merge_palindromes: false,
        };
        for side in &mut self.sides {
            let tree = if alphabet == Alphabet::Dna {
                translate::for_strand(&tree, side.strand)
            } else {
                tree.clone()
            };
            let mut expression = Expression::new(motif, &tree)?;
            let first = side.needles.len();
            for prefix in prefixes::of(&tree, Rule::new(alphabet, false)).unwrap_or_default() {
                compiler.compile(&prefix, motif, &mut side.needles);
            }
            expression.needles = first..side.needles.len();
            side.expressions.push(expression);
        }
        Ok(is_rna)
    }

    /// Must follow the last [`Self::add`].
    pub fn finish(&mut self) {
        let criteria = Criteria { rule: Rule::new(self.alphabet, false), limit: 0, indels: false };
        for side in self.sides.iter_mut().filter(|side| !side.needles.is_empty()) {
            side.filter =
                Some(Planes::new(std::mem::take(&mut side.needles), criteria, self.level));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.sides.iter().all(|side| side.expressions.is_empty())
    }

    /// A place in `within`, near its end, that no match of any expression crosses.
    pub(super) fn find_cut(
        &self,
        text: &[u8],
        within: Range<usize>,
        masked: Option<u8>,
    ) -> Option<usize> {
        /// Bounds the time that the other threads wait, to about a millisecond.
        const MOST_EFFORT: usize = 200_000;
        let read = |&letter: &u8| masked.filter(|_| letter.is_ascii_lowercase()).unwrap_or(letter);
        let mut prober = Prober::default();
        // Places further back are tried with a longer look, which shows more to be safe.
        for attempt in 0..200 {
            let look = 8 << (attempt / 3).min(9);
            let at =
                within.end.checked_sub(look + 128 + 37 * attempt).filter(|&at| at > within.start);
            let at = at.unwrap_or(within.end.saturating_sub(attempt).max(within.start + 1));
            let (left, right) = text.split_at(at);
            let is_safe = |side: &Side, prober: &mut Prober| {
                side.expressions.iter().all(|Expression { nfa, .. }| match side.strand {
                    Strand::Plus => prober.is_safe(
                        nfa,
                        left[at.saturating_sub(look)..].iter().map(read),
                        right.iter().map(read),
                    ),
                    Strand::Minus => prober.is_safe(
                        nfa,
                        right.iter().take(look).rev().map(read),
                        left.iter().rev().map(read),
                    ),
                })
            };
            if self.sides.iter().all(|side| is_safe(side, &mut prober)) {
                return Some(at);
            } else if prober.effort > MOST_EFFORT * self.sides[0].expressions.len()
                || attempt >= within.len()
            {
                break;
            }
        }
        None
    }

    /// Appends the matches in `span` of `text`, in row order.
    pub(super) fn find(
        &self,
        text: &[u8],
        span: Range<usize>,
        scratch: &mut Scratch,
        planes: &mut planes::Scratch,
        found: &mut Vec<Match>,
    ) {
        let Scratch { reversed, separators, progress, starts, sorter } = scratch;
        for side in self.sides.iter().filter(|side| !side.expressions.is_empty()) {
            let is_minus = side.strand == Strand::Minus;
            let turn = |span: Range<usize>| {
                if is_minus { text.len() - span.end..text.len() - span.start } else { span }
            };
            if is_minus {
                reversed.resize(text.len(), 0);
                self.level.run(Reverse { text, reversed });
            }
            let letters = if is_minus { &reversed[..] } else { text };
            separators.clear();
            separators.extend(memchr::memchr_iter(SEPARATOR, letters));
            let along = Along { letters, separators, span: turn(span.clone()) };
            let progress = &mut progress[side.strand as usize];
            progress.resize_with(side.expressions.len(), Progress::default);
            side.find(&along, progress, planes, starts, |motif, span| {
                let Range { start, end } = turn(span);
                found.push(Match::new(start, end, motif, side.strand, 0));
            });
        }
        sorter.sort(found);
    }

    pub(super) fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        for expression in self.sides.iter().flat_map(|side| &side.expressions) {
            let way = if expression.needles.is_empty() {
                "regex"
            } else {
                "regex behind a vector filter"
            };
            note(expression.motif, way.to_owned());
        }
    }
}

/// A kernel, so that the compiler reverses with the level's vectors.
struct Reverse<'a> {
    text: &'a [u8],
    reversed: &'a mut [u8],
}

impl crate::simd::Kernel for Reverse<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: crate::simd::Simd>(self, _: S) {
        for (target, &letter) in self.reversed.iter_mut().zip(self.text.iter().rev()) {
            *target = letter;
        }
    }
}

impl Side {
    fn find(
        &self,
        along: &Along,
        progress: &mut [Progress],
        planes: &mut planes::Scratch,
        starts: &mut Vec<u32>,
        mut report: impl FnMut(u32, Range<usize>),
    ) {
        for (expression, progress) in self.expressions.iter().zip(&mut *progress) {
            progress.next = along.span.start;
            progress.allowance =
                Some(4 * along.span.len() + REACH).filter(|_| !expression.needles.is_empty());
        }
        if let Some(filter) = &self.filter {
            for origin in along.span.clone().step_by(STEP) {
                let count = STEP.min(along.span.end - origin);
                let near = &along.letters[origin..along.letters.len().min(origin + count + REACH)];
                // With no limit on candidates it cannot give up.
                _ = filter.filter(near, 0..count, planes, usize::MAX);
                for (expression, progress) in self.expressions.iter().zip(&mut *progress) {
                    starts.clear();
                    starts.extend(planes.candidates[expression.needles.clone()].iter().flatten());
                    starts.sort();
                    starts.dedup();
                    let starts = starts.iter().map(|&start| origin + start as usize);
                    try_starts(expression, along, starts, progress, &mut report);
                }
            }
        }
        for (expression, progress) in self.expressions.iter().zip(progress) {
            while progress.allowance.is_none() && progress.next < along.span.end {
                let record = along.record_at(progress.next);
                let span =
                    progress.next - record.start..record.end.min(along.span.end) - record.start;
                expression.search(
                    &along.letters[record.clone()],
                    span,
                    &mut progress.caches,
                    |found| {
                        report(
                            expression.motif,
                            record.start + found.start..record.start + found.end,
                        );
                    },
                );
                progress.next = record.end + 1;
            }
        }
    }
}

/// Tries `expression` at each of the ascending `starts` that no earlier match covers.
fn try_starts(
    expression: &Expression,
    along: &Along,
    starts: impl Iterator<Item = usize>,
    progress: &mut Progress,
    report: &mut impl FnMut(u32, Range<usize>),
) {
    let mut record = 0..0;
    for start in starts {
        let Some(allowance) = progress.allowance else { return };
        if start < progress.next {
            continue;
        } else if start >= record.end {
            record = along.record_at(start);
        }
        let span = start - record.start..record.end.min(along.span.end) - record.start;
        progress.next = start;
        let attempt =
            expression.attempt(&along.letters[record.clone()], span, &mut progress.caches);
        progress.allowance =
            attempt.as_ref().and_then(|attempt| allowance.checked_sub(attempt.letters_read));
        if let Some(end) = attempt
            .and_then(|attempt| attempt.end)
            .map(|end| record.start + end)
            .filter(|&end| end > start)
        {
            report(expression.motif, start..end);
            progress.next = end;
        }
    }
}
