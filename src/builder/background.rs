//! Finds the letter frequencies that the matrices are scored against.

use super::{Builder, Tuning};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::input::text::Lines;
use crate::motif::matrix::background;
use crate::options::{Background, Strands};
use crate::scan::Settings;
use crate::scan::composition::count_letters;

/// A matrix file, or one matrix given as numbers.
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// The lines that give its own background, if it has any.
    pub background: Option<String>,
}

impl Builder {
    /// The background for the matrices of each of `sources`.
    pub(super) fn backgrounds(
        &self,
        sources: &[Source],
        alphabet: Alphabet,
        tuning: Tuning,
        inputs: Option<&mut [Input]>,
    ) -> Result<Vec<Vec<f64>>> {
        let prepare = |weights: &[f64]| {
            background::prepare(weights, alphabet, self.strands_of(alphabet) == Strands::Both)
        };
        let weights = match self.background.as_ref().unwrap_or(&Background::Uniform) {
            Background::Uniform => vec![1.0; alphabet.matrix_letters().len()],
            Background::Nrdb => background::nrdb(alphabet),
            Background::Frequencies(weights) => weights.clone(),
            Background::File(path) => Lines::open(path)
                .and_then(|mut lines| background::parse_file(&lines.read_all()?, alphabet))
                .map_err(|error| error.at(path.display()))?,
            Background::Input => {
                let missing = "a background from the input needs the inputs; use build_for";
                self.count_residues(alphabet, tuning, inputs.ok_or_else(|| Error::usage(missing))?)?
            }
            Background::Motif => {
                let own = |source: &Source| {
                    let missing = "--background motif needs a MEME file that lists its \
                                   'Background letter frequencies'; choose another background";
                    let lines = source.background.as_ref().ok_or_else(|| Error::usage(missing))?;
                    prepare(&background::parse_file(lines, alphabet)?)
                };
                let named = |source| own(source).map_err(|error| error.at(&source.name));
                return sources.iter().map(named).collect();
            }
        };
        Ok(vec![prepare(&weights)?; sources.len()])
    }

    /// How often each of the matrices' letters occurs on the strand that is searched.
    fn count_residues(
        &self,
        alphabet: Alphabet,
        tuning: Tuning,
        inputs: &mut [Input],
    ) -> Result<Vec<f64>> {
        let copies = inputs.iter_mut().map(Input::duplicate).collect::<Result<_>>()?;
        let counts = count_letters(&Settings::new(alphabet, tuning.level, self.threads), copies)?;
        let mut weights = vec![0.0; alphabet.matrix_letters().len()];
        for (letter, count) in (0..=u8::MAX).zip(counts) {
            let is_masked = self.skip_masked && letter.is_ascii_lowercase();
            if let Some(column) = alphabet.matrix_column(letter).filter(|_| !is_masked) {
                weights[column] += count as f64;
            }
        }
        if self.strands_of(alphabet) == Strands::Reverse {
            // The columns A, C, G, T read backwards are their complements.
            weights.reverse();
        }
        // With no letters there is nothing to score, and any background will do.
        if weights.iter().all(|&weight| weight == 0.0) {
            weights.fill(1.0);
        }
        Ok(weights)
    }
}
