//! The motifs that are nothing but residues, which the engines for large sets take from their
//! texts. They need no needles.

use std::sync::Arc;

use rayon::prelude::*;

use super::costs::Filters;
use super::lookup::Lookup;
use super::panel::{LONGEST, Panel};
use super::{Criteria, Engine};
use crate::alphabet::Alphabet;
use crate::motif::{Kind, Motifs};
use crate::options::Strands;
use crate::simd::Level;

#[derive(Default)]
pub struct Plain {
    pub(super) engines: Vec<Box<dyn Engine>>,
    /// The length of each motif that they have, and zero for any other.
    lengths: Vec<u8>,
}

impl Plain {
    /// Takes the motifs that its engines serve best. `width` is the most letters that are searched
    /// in a record, if there is a limit.
    pub fn new(
        motifs: &Arc<Motifs>,
        criteria: Criteria,
        strands: Strands,
        width: Option<u64>,
        level: Level,
        filters: Filters,
    ) -> Self {
        let Criteria { rule, indels, .. } = criteria;
        if indels || rule.lenient || rule.alphabet == Alphabet::Text {
            return Self::default();
        }
        let plain_length = |index: usize| {
            let motif = motifs.get(index);
            let is_plain = motif.kind == Kind::Pattern
                && motif.text.len() <= LONGEST
                && motif.text.bytes().all(|letter| rule.is_residue(letter));
            if is_plain { motif.text.len() as u8 } else { 0 }
        };
        let mut lengths: Vec<u8> = (0..motifs.len()).into_par_iter().map(plain_length).collect();

        // Each engine sets the lengths of the motifs that it takes to zero.
        let mut left = lengths.clone();
        let mut engines: Vec<Box<dyn Engine>> = Vec::new();
        if let Some(width) = width.filter(|_| rule.alphabet == Alphabet::Dna) {
            for lookup in Lookup::take(motifs, &mut left, criteria, strands, width, level, filters)
            {
                engines.push(Box::new(lookup));
            }
        }
        if let Some(panel) = Panel::take(motifs, &mut left, criteria, strands, level, filters) {
            engines.push(Box::new(panel));
        }
        lengths.iter_mut().zip(left).for_each(|(length, left)| *length -= left);
        Self { engines, lengths }
    }

    pub fn has(&self, motif: usize) -> bool {
        self.lengths.get(motif).is_some_and(|&length| length > 0)
    }

    /// The most letters that a match covers.
    pub fn span(&self) -> usize {
        self.lengths.iter().copied().max().unwrap_or(0).into()
    }
}
