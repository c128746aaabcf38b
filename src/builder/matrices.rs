//! Compiles weight matrices against their background and threshold.

use rayon::prelude::*;

use super::{Builder, Compiled, LetterCounter, Tuning, list_some};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::input::{stem_of, text};
use crate::motif::Motif;
use crate::motif::matrix::scoring::Scoring;
use crate::motif::matrix::{self, Matrix, background};
use crate::options::{Background, Strands};
use crate::scanner::Entry;

impl Builder {
    pub(super) fn compile_matrices(
        &self,
        tuning: Tuning,
        counter: Option<LetterCounter>,
        warnings: &mut Vec<String>,
    ) -> Result<Compiled> {
        let matrices = self.read_matrices()?;
        let alphabet = self.alphabet.unwrap_or(matrices[0].alphabet);
        if let Some(other) = matrices.iter().find(|matrix| matrix.alphabet != alphabet) {
            let (id, its, ours) = (excerpt(&other.id), other.alphabet.name(), alphabet.name());
            return Err(Error::usage(format!(
                "matrix {id} is for {its}, but the alphabet is {ours}"
            )));
        }
        self.check_alphabet(alphabet)?;

        let weights = self.background_weights(alphabet, counter)?;
        let background = background::prepare(&weights, alphabet, self.strands == Strands::Both)?;
        let threshold = self.threshold.unwrap_or_default();
        let (scorings, matcher) = self.in_parallel(matrices.len(), || {
            let score = |matrix| Scoring::new(matrix, &background, threshold);
            let scorings: Vec<Scoring> = matrices.into_par_iter().map(score).collect();
            let matcher = self.planner(alphabet, tuning).matrices(&scorings, self.strands);
            (scorings, matcher)
        })?;
        let unreachable = scorings.iter().filter(|scoring| !scoring.is_reachable());
        warnings.extend(list_some(unreachable.map(|scoring| scoring.matrix.id.as_str())).map(|ids| {
            format!("too short or too weak to reach {threshold}, so never reported: {ids}; --explain shows what each can reach")
        }));

        let entry = |scoring: &Scoring| Entry {
            motif: Motif::new(&scoring.matrix.id, &scoring.consensus(), 0),
            is_regex: false,
            is_rna: false,
        };

        Ok(Compiled {
            alphabet,
            motifs: scorings.iter().map(entry).collect(),
            scorings,
            background,
            matcher,
        })
    }

    /// The chosen matrices; at least one.
    fn read_matrices(&self) -> Result<Vec<Matrix>> {
        let mut matrices = Vec::new();
        for path in &self.matrix_files {
            let parsed = matrix::parse(&text::read(path)?, &stem_of(path));
            for parsed in parsed.map_err(|error| error.at(path.display()))? {
                matrices.extend(parsed.matrix.map_err(|error| error.at(path.display()))?);
            }
        }
        let is_called = |matrix: &Matrix, id: &String| matrix.id == *id || matrix.name == *id;
        if let Some(id) =
            self.matrix_ids.iter().find(|id| !matrices.iter().any(|matrix| is_called(matrix, id)))
        {
            let lower = id.to_lowercase();
            let labels =
                matrices.iter().flat_map(|matrix| [matrix.id.as_str(), matrix.name.as_str()]);
            let similar =
                list_some(labels.filter(|label| label.to_lowercase().starts_with(&lower)));
            let hint = similar.map(|labels| format!("; similar: {labels}")).unwrap_or_default();
            return Err(Error::usage(format!(
                "--pwm-id: no matrix has the id or name '{}'{hint}",
                excerpt(id)
            )));
        }
        matrices.retain(|matrix| {
            self.matrix_ids.is_empty() || self.matrix_ids.iter().any(|id| is_called(matrix, id))
        });
        Ok(matrices)
    }

    fn background_weights(
        &self,
        alphabet: Alphabet,
        counter: Option<LetterCounter>,
    ) -> Result<Vec<f64>> {
        let uniform = vec![1.0; alphabet.matrix_letters().len()];
        if let Some(counter) = counter {
            let mut weights = vec![0.0; uniform.len()];
            for (letter, count) in (0..=u8::MAX).zip(counter(alphabet)?) {
                let is_masked = self.skip_masked && letter.is_ascii_lowercase();
                if let Some(column) = alphabet.matrix_column(letter).filter(|_| !is_masked) {
                    weights[column] += count as f64;
                }
            }
            // With no letters there is nothing to score, and any background will do.
            return Ok(if weights.iter().any(|&weight| weight > 0.0) { weights } else { uniform });
        }
        match self.background.as_ref().unwrap_or(&Background::Uniform) {
            Background::Uniform => Ok(uniform),
            Background::Nrdb => Ok(background::nrdb(alphabet)),
            Background::Frequencies(weights) => Ok(weights.clone()),
            Background::File(path) => background::parse_file(&text::read(path)?, alphabet)
                .map_err(|error| error.at(path.display())),
        }
    }
}
