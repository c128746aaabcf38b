//! What outputs know of the motifs, to make sense of a hit's numbers.

use std::sync::Arc;

use super::Motifs;
use super::matrix::scoring::Scoring;
use super::syntax::Pams;
use crate::alphabet::{Alphabet, Rule};
use crate::options::{Measure, Strands};

pub struct Catalog {
    /// Shared with a panel, which compares candidates with their texts.
    pub motifs: Arc<Motifs>,
    /// For each motif, whether it was written with a U.
    pub is_rna: Vec<bool>,
    /// One for each motif if they are matrices, else empty.
    pub scorings: Vec<Scoring>,
    pub has_qvalues: bool,
    pub alphabet: Alphabet,
    pub rule: Rule,
    pub pams: Pams,
    pub strands: Strands,
    pub measure: Measure,
}

impl Catalog {
    /// A matrix's second name; empty for any other motif.
    #[inline]
    pub fn alt_name(&self, motif: usize) -> &str {
        self.scorings.get(motif).map_or("", |scoring| &scoring.matrix.name)
    }
}
