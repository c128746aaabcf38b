//! Shuffles that keep the count of each pair of neighbours, uniformly and in constant memory.
//!
//! Each run of residues is shuffled alone, and any other letter stays in its place. A run is an
//! Euler path through the graph whose edges are its pairs. A uniform one comes from a uniform tree
//! of last exits, drawn by Wilson's algorithm, with all other exits in random order. Only the
//! counts of the edges are needed, so a run is read and then dealt, and never held.

use fastrand::Rng;

use crate::error::Result;
use crate::input::{Fasta, Generator, Input, Walk};
use crate::scan::Settings;

const LONGEST_PIECE: u64 = 64 << 10;

/// One run of residues, which are numbered as the columns of a matrix.
struct Run {
    residues: usize,
    /// Row by row, how often each residue follows each; and each row's total.
    edges: Vec<u64>,
    exits: Vec<u64>,
    /// The exit that each residue takes when it has no other left.
    last_exits: Vec<usize>,
    /// The letters read, or those left to deal.
    length: u64,
    /// The first residue, or the next to deal.
    first: usize,
    last: usize,
}

impl Run {
    fn new(residues: usize) -> Self {
        Self {
            residues,
            edges: vec![0; residues * residues],
            exits: vec![0; residues],
            last_exits: vec![0; residues],
            length: 0,
            first: 0,
            last: 0,
        }
    }

    #[inline]
    fn push(&mut self, residue: usize) {
        if self.length == 0 {
            self.first = residue;
        } else {
            self.edges[self.last * self.residues + residue] += 1;
        }
        self.last = residue;
        self.length += 1;
    }

    /// The end of the exit with this rank among those of `from`.
    #[inline]
    fn exit(&self, from: usize, rank: u64) -> usize {
        let mut passed = 0;
        let is_passed = |count: &u64| {
            passed += count;
            usize::from(passed <= rank)
        };
        self.edges[from * self.residues..][..self.residues].iter().map(is_passed).sum()
    }

    /// Sets the last exits aside, after which it can be dealt.
    fn close(&mut self, rng: &mut Rng) {
        for (exits, row) in self.exits.iter_mut().zip(self.edges.chunks(self.residues)) {
            *exits = row.iter().sum();
        }
        let mut in_tree: u32 = 1 << self.last;
        for start in (0..self.residues).filter(|&residue| self.exits[residue] > 0) {
            // Overwriting an exit erases the loop that the walk has made since.
            let mut at = start;
            while in_tree >> at & 1 == 0 {
                self.last_exits[at] = self.exit(at, rng.u64(..self.exits[at]));
                at = self.last_exits[at];
            }
            at = start;
            while in_tree >> at & 1 == 0 {
                in_tree |= 1 << at;
                at = self.last_exits[at];
            }
        }
        for residue in (0..self.residues)
            .filter(|&residue| residue != self.last && in_tree >> residue & 1 == 1)
        {
            self.edges[residue * self.residues + self.last_exits[residue]] -= 1;
            self.exits[residue] -= 1;
        }
    }

    #[inline]
    fn deal(&mut self, rng: &mut Rng) -> usize {
        let at = self.first;
        self.length -= 1;
        if self.exits[at] == 0 {
            self.first = self.last_exits[at];
        } else {
            self.first = self.exit(at, rng.u64(..self.exits[at]));
            self.edges[at * self.residues + self.first] -= 1;
            self.exits[at] -= 1;
        }
        at
    }
}

pub struct Shuffler<'a> {
    walk: Walk<'a>,
    rng: Rng,
    /// The residues' letters, and each byte's residue.
    spelling: &'static [u8],
    residues: [Option<u8>; 256],
    /// The last step of the walk, and how much of it is taken.
    letters: Vec<u8>,
    taken: usize,
    ends_record: bool,
    run: Run,
    is_dealing: bool,
}

impl<'a> Shuffler<'a> {
    pub fn open(input: Input<'a>, settings: &Settings, rng: Rng) -> Result<Self> {
        let spelling = settings.alphabet.matrix_letters();
        let residue = |byte: usize| {
            let is_masked = settings.skip_masked && (byte as u8).is_ascii_lowercase();
            settings
                .alphabet
                .matrix_column(byte as u8)
                .filter(|_| !is_masked)
                .map(|column| column as u8)
        };
        Ok(Self {
            walk: settings.walk(input)?,
            rng,
            spelling,
            residues: std::array::from_fn(residue),
            letters: Vec::new(),
            taken: 0,
            ends_record: true,
            run: Run::new(spelling.len()),
            is_dealing: false,
        })
    }

    /// Adds the next letters to the run. If that ends it, it is closed; if there is none, the
    /// letters up to the next are passed on.
    fn take_letters(&mut self, fasta: &mut Fasta) {
        let letters = &self.letters[self.taken..];
        let residue = |letter: &u8| self.residues[usize::from(*letter)];
        for residue in letters.iter().map_while(residue) {
            self.run.push(residue.into());
            self.taken += 1;
        }
        let rest = &self.letters[self.taken..];
        if self.run.length == 0 {
            let others = rest.iter().take_while(|letter| residue(letter).is_none()).count();
            fasta.push_letters(&rest[..others]);
            self.taken += others;
        } else if !rest.is_empty() || self.ends_record {
            self.run.close(&mut self.rng);
            self.is_dealing = true;
        }
    }
}

impl Generator for Shuffler<'_> {
    fn generate(&mut self, fasta: &mut Fasta) -> Result<bool> {
        if self.is_dealing {
            let piece = 0..self.run.length.min(LONGEST_PIECE);
            let letters: Vec<u8> =
                piece.map(|_| self.spelling[self.run.deal(&mut self.rng)]).collect();
            fasta.push_letters(&letters);
            self.is_dealing = self.run.length > 0;
            return Ok(true);
        }
        if self.taken == self.letters.len() {
            let Some(step) = self.walk.step()? else { return Ok(false) };
            if self.ends_record {
                fasta.open_record("shuffle");
            }
            step.letters.clone_into(&mut self.letters);
            self.taken = 0;
            self.ends_record = step.ends_record;
        }
        self.take_letters(fasta);
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::alphabet::Alphabet;
    use crate::simd::Level;

    fn shuffled(records: &[Vec<u8>], chunk_size: usize) -> Vec<Vec<u8>> {
        let settings = &Settings { chunk_size, ..Settings::new(Alphabet::Dna, Level::Portable, 1) };
        let input = Input::sequences(records.iter().map(|letters| ("r", letters)));
        let input = input.generating(|input| Shuffler::open(input, settings, Rng::with_seed(1)));
        let mut walk = settings.walk(input).unwrap();
        let mut shuffles = vec![Vec::new()];
        while let Some(step) = walk.step().unwrap() {
            shuffles.last_mut().unwrap().extend(step.letters);
            shuffles.extend(step.ends_record.then(Vec::new));
        }
        shuffles.pop();
        shuffles
    }

    fn pairs(letters: &[u8]) -> Vec<Vec<u8>> {
        let mut pairs: Vec<_> = letters.windows(2).map(<[u8]>::to_ascii_uppercase).collect();
        pairs.sort();
        pairs
    }

    #[test]
    fn shuffles_keep_pairs_and_the_places_of_other_letters_at_any_chunk_size() {
        let mut rng = Rng::with_seed(1);
        let pools: [&[u8]; 4] = [b"ACGTacgt", b"AAAAAAAAAAAAAC", b"ACGTACGTACGTNR-", b"ANNN"];
        let record = |index: usize| {
            let length = if index < 2 { 100_000 } else { rng.usize(..300) };
            (0..length).map(|_| *rng.choice(pools[index % 4]).unwrap()).collect()
        };
        let records: Vec<Vec<u8>> = (0..60).map(record).collect();
        let shuffles = shuffled(&records, 1 << 18);
        assert!(shuffles == shuffled(&records, 37));
        assert_eq!(shuffles.len(), records.len());
        assert!(!shuffles[0].eq_ignore_ascii_case(&records[0]));
        for (record, shuffle) in records.iter().zip(&shuffles) {
            assert!(pairs(record) == pairs(shuffle));
            assert!(record.iter().zip(shuffle).all(|(a, b)| a == b || !b"NR-".contains(a)));
        }
    }

    #[test]
    fn every_sequence_with_those_pairs_is_as_likely() {
        const ROUNDS: usize = 30_000;
        let original = b"AGCAGACTAG";
        let spell =
            |number: usize| (0..8).map(|at| b"ACGT"[number >> (2 * at) & 3]).collect::<Vec<u8>>();
        let candidates = (0..1 << 16).map(|number| [b"A", &spell(number)[..], b"G"].concat());
        let mut counts: HashMap<Vec<u8>, f64> =
            candidates.filter(|one| pairs(one) == pairs(original)).map(|one| (one, 0.0)).collect();
        for shuffle in shuffled(&vec![original.to_vec(); ROUNDS], 1 << 18) {
            *counts.get_mut(&shuffle).unwrap() += 1.0;
        }
        let expected = ROUNDS as f64 / counts.len() as f64;
        let chi_square: f64 =
            counts.values().map(|count| (count - expected).powi(2) / expected).sum();
        let freedom = counts.len() as f64 - 1.0;
        assert!(
            freedom > 10.0 && chi_square < freedom + 4.0 * (2.0 * freedom).sqrt(),
            "{chi_square} {freedom}"
        );
    }
}
