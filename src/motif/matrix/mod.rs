//! Weight matrices: their file formats and their statistics.

pub mod background;
mod grid;
mod meme;
pub mod scoring;
#[cfg(test)]
mod tests;
mod transfac;

use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};

/// The p-value table takes time that grows with the square of the width.
const MAX_WIDTH: usize = 1000;

/// The number of sites assumed behind a matrix of frequencies, as in FIMO.
const DEFAULT_SITES: f64 = 20.0;

/// Letter frequencies at each position of a motif.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    pub id: String,
    pub name: String,
    pub alphabet: Alphabet,
    /// For each position, frequencies that sum to one, in the alphabet's column order.
    pub positions: Vec<Vec<f64>>,
    pub sites: f64,
}

/// A matrix as its file has it, not yet checked.
#[derive(Default)]
struct Draft {
    id: String,
    name: String,
    line: usize,
    /// The layout that the format expects, for messages.
    layout: &'static str,
    positions: Vec<Vec<f64>>,
    sites: Option<f64>,
}

impl Draft {
    fn fault(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        let id = excerpt(&self.id);
        Error::usage(format!("line {line}: matrix {id}: {cause}; expected {}", self.layout))
    }

    fn finish(mut self, alphabet: Alphabet) -> Result<Matrix> {
        let fault = |cause: String| Err(self.fault(self.line, cause));
        let (width, letters) = (self.positions.len(), alphabet.matrix_letters().len());
        if width == 0 {
            return fault("it has no numbers".to_owned());
        } else if width > MAX_WIDTH {
            return fault(format!("it has {width} positions, over the limit of 1,000"));
        }
        let mut total = 0.0;
        for (number, cells) in (1..).zip(&self.positions) {
            let sum: f64 = cells.iter().sum();
            if cells.len() != letters {
                return fault(format!(
                    "position {number} has {} numbers, not {letters}",
                    cells.len()
                ));
            } else if cells.iter().any(|&cell| cell < 0.0) {
                return fault(format!(
                    "position {number} is negative, but log-odds cannot be read"
                ));
            } else if !(1e-9..1e15).contains(&sum) {
                return fault(format!("position {number} sums to {sum}"));
            }
            total += sum;
        }
        for cells in &mut self.positions {
            let sum: f64 = cells.iter().sum();
            cells.iter_mut().for_each(|cell| *cell /= sum);
        }
        // Rounded frequencies sum to about one; anything more is counts.
        let counted = Some(total / width as f64).filter(|&mean| mean > 1.1);
        let sites = self.sites.filter(|&sites| sites > 0.0).or(counted).unwrap_or(DEFAULT_SITES);
        Ok(Matrix { id: self.id, name: self.name, alphabet, positions: self.positions, sites })
    }
}

/// Reads every matrix in `text`. One with no id of its own is called `fallback_id`.
pub fn parse(text: &str, fallback_id: &str) -> Result<Vec<Matrix>> {
    let lines: Vec<(usize, &str)> = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
        .collect();
    let has_line = |test: fn(&str) -> bool| lines.iter().any(|(_, line)| test(line));
    let matrices = if has_line(meme::is_marker) {
        meme::parse(&lines)?
    } else if has_line(transfac::is_marker) {
        transfac::parse(&lines, fallback_id)?
    } else {
        grid::parse(&lines, fallback_id)?
    };
    if matrices.is_empty() {
        return Err(Error::usage("no matrices in this file"));
    }
    Ok(matrices)
}

fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.is_finite())
}

/// The words as numbers, or what is wrong with them.
fn numbers<'a>(words: impl IntoIterator<Item = &'a str>) -> std::result::Result<Vec<f64>, String> {
    let read = |word| number(word).ok_or_else(|| format!("'{}' is not a number", excerpt(word)));
    words.into_iter().map(read).collect()
}

/// Where A, C, G and T stand among four labels, if the labels are those letters.
fn base_order(labels: &[&str]) -> Option<[usize; 4]> {
    let mut order = [None; 4];
    for (index, label) in labels.iter().enumerate() {
        let &[letter] = label.as_bytes() else { return None };
        order[Alphabet::Dna.matrix_column(letter)?] = Some(index);
    }
    Some([order[0]?, order[1]?, order[2]?, order[3]?]).filter(|_| labels.len() == 4)
}
