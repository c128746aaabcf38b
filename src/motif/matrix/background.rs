//! Background letter frequencies.

use super::number;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};

/// The MEME Suite's frequencies of the NCBI non-redundant database, FIMO's default.
const NRDB_BASES: [f64; 4] = [0.281774, 0.222020, 0.228876, 0.267330];
const NRDB_AMINO_ACIDS: [f64; 20] = [
    0.073164, 0.018163, 0.051739, 0.062340, 0.040283, 0.069328, 0.022428, 0.056282, 0.058493,
    0.091712, 0.023067, 0.046077, 0.050674, 0.040755, 0.051897, 0.073802, 0.059411, 0.064362,
    0.013341, 0.032682,
];

/// FIMO adds this to each frequency, so that none is zero.
const FLOOR: f64 = 5e-7;

pub fn nrdb(alphabet: Alphabet) -> Vec<f64> {
    if alphabet == Alphabet::Dna { NRDB_BASES.to_vec() } else { NRDB_AMINO_ACIDS.to_vec() }
}

/// Reads the single-letter frequencies of a MEME background file.
pub fn parse_file(text: &str, alphabet: Alphabet) -> Result<Vec<f64>> {
    let letters = alphabet.matrix_letters();
    let mut frequencies = vec![None; letters.len()];
    for (line, text) in (1..).zip(text.lines()) {
        let fault = |cause: &str| Error::usage(format!("line {line}: {cause}"));
        let words: Vec<&str> =
            text.split('#').next().unwrap_or_default().split_whitespace().collect();
        for pair in words.chunks(2) {
            let value = pair.get(1).and_then(|word| number(word));
            let value = value.ok_or_else(|| fault("expected a letter and its frequency"))?;
            // Longer words belong to higher orders, which FIMO ignores too.
            if let &[letter] = pair[0].as_bytes() {
                let column = alphabet.matrix_column(letter);
                let column = column.ok_or_else(|| fault("this letter is not in the matrices"))?;
                frequencies[column] = Some(value);
            }
        }
    }
    let missing = |&letter: &u8| Error::usage(format!("no frequency for {}", char::from(letter)));
    frequencies
        .into_iter()
        .zip(letters)
        .map(|(value, letter)| value.ok_or_else(|| missing(letter)))
        .collect()
}

/// Turns weights into the background that scores use.
pub fn prepare(weights: &[f64], alphabet: Alphabet, both_strands: bool) -> Result<Vec<f64>> {
    let letters = alphabet.matrix_letters().len();
    let total = weights.iter().sum::<f64>();
    if weights.len() != letters || weights.iter().any(|&w| w < 0.0) || !total.is_normal() {
        return Err(Error::usage(format!(
            "the background needs {letters} frequencies, none negative and not all zero"
        )));
    }
    let frequency = |column: usize| {
        let partner = if both_strands { letters - 1 - column } else { column };
        let share = (weights[column] / total + weights[partner] / total) / 2.0;
        (share + FLOOR) / (1.0 + FLOOR * letters as f64)
    };
    Ok((0..letters).map(frequency).collect())
}
