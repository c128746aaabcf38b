//! Sets a hit's letters against the positions of its motif.

use std::collections::VecDeque;
use std::iter::repeat_n;

use crate::alphabet::{Alphabet, Class};
use crate::motif::Kind;
use crate::motif::matrix::scoring::Scoring;
use crate::motif::syntax::{Anchor, Element, Pattern};
use crate::options::Strand;
use crate::scan::RawHit;
use crate::scanner::Scanner;

/// How a letter stands to the motif.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// It is outside the hit.
    Context,
    Same,
    Pam,
    /// One of several that a pattern allows, or one that a matrix favours less than its best.
    Allowed,
    Any,
    Different,
    /// It is in the match of a regular expression, which has no positions.
    Expression,
}

pub struct Pairing {
    pub motif: u8,
    pub letter: u8,
    pub fit: Fit,
}

/// A mismatch in a PAM costs more than any hit has elsewhere.
const PAM_COST: i64 = 1 << 20;

pub struct Aligner<'a> {
    pub scanner: &'a Scanner,
}

impl Aligner<'_> {
    /// Appends a pairing for each of `letters`, which are the hit's along its strand, and for each
    /// position of the motif that has no letter.
    pub fn align(&self, hit: &RawHit, letters: &[u8], out: &mut Vec<Pairing>) {
        let index = hit.site.motif as usize;
        let motif = self.scanner.catalog.motifs.get(index);
        if let Some(scoring) = self.scanner.catalog.scorings.get(index) {
            self.align_matrix(scoring, motif.text, letters, out);
        } else if motif.kind == Kind::Pattern
            && let Ok(pattern) = Pattern::parse(motif.text, self.scanner.catalog.alphabet)
        {
            self.align_pattern(hit, pattern, letters, out);
        } else {
            out.extend(letters.iter().map(|&letter| Pairing {
                motif: b' ',
                letter,
                fit: Fit::Expression,
            }));
        }
    }

    fn align_matrix(
        &self,
        scoring: &Scoring,
        consensus: &str,
        letters: &[u8],
        out: &mut Vec<Pairing>,
    ) {
        for (position, (motif, &letter)) in consensus.bytes().zip(letters).enumerate() {
            let alphabet = self.scanner.catalog.alphabet;
            let column = alphabet.matrix_column(letter);
            let fit = if column == alphabet.matrix_column(motif) {
                Fit::Same
            } else if column.is_some_and(|column| scoring.favours(position, column)) {
                Fit::Allowed
            } else {
                Fit::Different
            };
            out.push(Pairing { motif, letter, fit });
        }
    }

    fn align_pattern(
        &self,
        hit: &RawHit,
        mut pattern: Pattern,
        letters: &[u8],
        out: &mut Vec<Pairing>,
    ) {
        let last = pattern.elements.len() - 1;
        for (anchor, index) in [(pattern.start, 0), (pattern.end, last)] {
            if anchor == Anchor::TiedOrElement {
                pattern.elements[index].min = 0;
            }
        }
        let pams = &self.scanner.catalog.pams;
        let strict = |&class: &Class| (Element { class, min: 1, max: 1 }, true);
        let core = pattern.elements.iter().map(|&element| (element, false));
        let elements: Vec<_> = pams
            .before
            .iter()
            .map(strict)
            .chain(core)
            .chain(pams.after.iter().map(strict))
            .collect();

        let counts = if hit.cigar.is_empty() {
            self.fill_gaps(&elements, letters)
        } else {
            elements.iter().map(|(element, _)| element.min as usize).collect()
        };
        let mut positions = (elements.iter().zip(counts))
            .flat_map(|(&(element, is_pam), count)| repeat_n((element.class, is_pam), count));
        let mut letters = letters.iter().copied();
        for operation in operations(hit, letters.len()) {
            let position = if operation == b'D' { None } else { positions.next() };
            let letter = if operation == b'I' { None } else { letters.next() };
            out.push(self.pair(
                position,
                letter,
                self.scanner.catalog.is_rna[hit.site.motif as usize],
            ));
        }
    }

    fn pair(&self, position: Option<(Class, bool)>, letter: Option<u8>, is_rna: bool) -> Pairing {
        let alphabet = self.scanner.catalog.alphabet;
        let motif = position.map_or(b'-', |(class, _)| match alphabet.spell(class).as_bytes() {
            b"T" if is_rna && alphabet == Alphabet::Dna => b'U',
            &[code] => code,
            // A choice of amino acids has no letter of its own.
            _ => b'+',
        });
        let fit = match position.zip(letter) {
            Some(((class, is_pam), letter)) if self.scanner.accepts(class, letter) => {
                if is_pam {
                    Fit::Pam
                } else if class == alphabet.any() {
                    Fit::Any
                } else if alphabet.is_single(class)
                    && self.scanner.catalog.rule.encode(letter) == class
                {
                    Fit::Same
                } else {
                    Fit::Allowed
                }
            }
            _ => Fit::Different,
        };
        Pairing { motif, letter: letter.unwrap_or(b'-'), fit }
    }

    /// How many of `letters` each element takes, so that the fewest differ.
    fn fill_gaps(&self, elements: &[(Element, bool)], letters: &[u8]) -> Vec<usize> {
        let mut counts: Vec<usize> =
            elements.iter().map(|(element, _)| element.min as usize).collect();
        let spare = letters.len().saturating_sub(counts.iter().sum());
        if spare == 0 {
            return counts;
        }
        // By the spare letters used so far: the least cost, and for each gap those used before it.
        let mut costs = vec![i64::MAX / 2; spare + 1];
        costs[0] = 0;
        let mut gaps: Vec<(usize, Vec<usize>)> = Vec::new();
        let mut offset = 0;
        for (index, &(element, is_pam)) in elements.iter().enumerate() {
            let least = element.min as usize;
            let mut sums = vec![0];
            for &letter in &letters[offset..offset + least + spare] {
                let cost = i64::from(!self.scanner.accepts(element.class, letter))
                    * if is_pam { PAM_COST } else { 1 };
                sums.push(sums[sums.len() - 1] + cost);
            }
            let before: Vec<i64> = costs.iter().zip(&sums).map(|(cost, sum)| cost - sum).collect();
            let choices = sliding_minima(&before, (element.max - element.min) as usize);
            costs = (0..=spare).map(|used| before[choices[used]] + sums[used + least]).collect();
            if element.max > element.min {
                gaps.push((index, choices));
            }
            offset += least;
        }
        let mut used = spare;
        for (index, choices) in gaps.iter().rev() {
            counts[*index] += used - choices[used];
            used = choices[used];
        }
        counts
    }
}

/// For each index, that of the least of the `values` at it and up to `reach` before.
fn sliding_minima(values: &[i64], reach: usize) -> Vec<usize> {
    let mut rising: VecDeque<usize> = VecDeque::new();
    let least_at = |index: usize| {
        while rising.back().is_some_and(|&last| values[last] >= values[index]) {
            rising.pop_back();
        }
        rising.push_back(index);
        if rising[0] + reach < index {
            rising.pop_front();
        }
        rising[0]
    };
    (0..values.len()).map(least_at).collect()
}

/// One CIGAR operation for each column, along the hit's strand.
fn operations(hit: &RawHit, length: usize) -> Vec<u8> {
    if hit.cigar.is_empty() {
        return vec![b'='; length];
    }
    let mut operations = Vec::new();
    let mut count = 0;
    for &byte in hit.cigar {
        if byte.is_ascii_digit() {
            count = 10 * count + usize::from(byte - b'0');
        } else {
            operations.extend(repeat_n(byte, std::mem::take(&mut count)));
        }
    }
    if hit.along == Strand::Minus {
        operations.reverse();
    }
    operations
}
