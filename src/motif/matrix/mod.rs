//! Weight matrices: their file formats and their statistics.

pub mod background;
mod grid;
mod meme;
pub mod scoring;
#[cfg(test)]
mod tests;
mod transfac;

pub use self::meme::background_lines;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::input::is_markup;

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

/// One entry of a matrix file. A bad one matters only if it is used.
pub struct Parsed {
    pub id: String,
    pub name: String,
    /// `None` for an entry that its database has left empty.
    pub matrix: Result<Option<Matrix>>,
    /// A guess that was made in reading it.
    pub doubt: Option<&'static str>,
}

/// A line that is neither empty nor a comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: u64,
    text: &'a str,
}

/// A matrix as its file has it, not yet checked.
#[derive(Default)]
struct Draft {
    id: String,
    name: String,
    line: u64,
    /// The layout that the format expects, for messages.
    layout: &'static str,
    positions: Vec<Vec<f64>>,
    sites: Option<f64>,
    may_be_empty: bool,
    doubt: Option<&'static str>,
}

impl Draft {
    fn fault(&self, line: u64, cause: impl std::fmt::Display) -> Error {
        let id = excerpt(&self.id);
        let error = Error::usage(format!("matrix {id}: {cause}; expected {}", self.layout));
        // A matrix given as numbers is on no line.
        if line == 0 { error } else { error.on_line(line) }
    }

    /// Checks the positions, given the alphabet or what went wrong in reading them.
    fn finish(mut self, alphabet: Result<Alphabet>) -> Parsed {
        let matrix = alphabet.and_then(|alphabet| {
            if self.positions.is_empty() && self.may_be_empty {
                self.doubt = Some("the entry has no numbers, and is not searched");
                return Ok(None);
            }
            self.check(alphabet).map_err(|cause| self.fault(self.line, cause))?;
            Ok(Some(self.normalise(alphabet)))
        });
        Parsed { id: self.id, name: self.name, matrix, doubt: self.doubt }
    }

    fn check(&self, alphabet: Alphabet) -> std::result::Result<(), String> {
        let width = self.positions.len();
        let letters = alphabet.matrix_letters().len();
        if width == 0 {
            return Err("it has no numbers".to_owned());
        } else if width > MAX_WIDTH {
            return Err(format!("it has {width} positions, over the limit of 1,000"));
        }
        for (number, cells) in (1..).zip(&self.positions) {
            let sum: f64 = cells.iter().sum();
            if cells.len() != letters {
                return Err(format!(
                    "position {number} has {} numbers, not {letters}",
                    cells.len()
                ));
            } else if cells.iter().any(|&cell| cell < 0.0) {
                return Err(format!("position {number} is negative, but log-odds cannot be read"));
            } else if !(1e-9..1e15).contains(&sum) {
                return Err(format!("position {number} sums to {sum}"));
            }
        }
        Ok(())
    }

    fn normalise(&mut self, alphabet: Alphabet) -> Matrix {
        let mut positions = std::mem::take(&mut self.positions);
        let totals: Vec<f64> = positions.iter().map(|cells| cells.iter().sum()).collect();
        let are_frequencies = positions.iter().flatten().all(|&cell| cell <= 1.0)
            && positions.iter().flatten().any(|cell| cell.fract() != 0.0);
        let is_near_one = |total: &f64| (total - 1.0).abs() < 0.05;
        let lowest = totals.iter().copied().fold(f64::MAX, f64::min);
        let highest = totals.iter().copied().fold(f64::MIN, f64::max);
        let mostly_one =
            totals.iter().filter(|total| is_near_one(total)).count() * 2 > totals.len();
        if (are_frequencies || mostly_one) && highest > 1.2 * lowest {
            self.doubt = Some(
                "the frequencies' totals differ widely between positions, and each is scaled to one; is the table transposed, or a cell wrong?",
            );
        }
        for (cells, total) in positions.iter_mut().zip(&totals) {
            cells.iter_mut().for_each(|cell| *cell /= total);
        }
        // Rounded frequencies sum to about one; anything more is counts.
        let counted =
            Some(totals.iter().sum::<f64>() / totals.len() as f64).filter(|&mean| mean > 1.1);
        let sites = self.sites.filter(|&sites| sites > 0.0).or(counted).unwrap_or(DEFAULT_SITES);
        Matrix { id: self.id.clone(), name: self.name.clone(), alphabet, positions, sites }
    }
}

/// Reads every matrix in `text`. One with no id of its own is called `fallback_id`.
pub fn parse(text: &str, fallback_id: &str) -> Result<Vec<Parsed>> {
    let lines: Vec<Line> = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
        .map(|(number, text)| Line { number, text })
        .collect();
    let has_line = |test: fn(&str) -> bool| lines.iter().any(|line| test(line.text));
    let matrices = if lines.first().is_some_and(|line| is_markup(line.text.as_bytes())) {
        return Err(Error::usage(
            "this is XML or HTML; give the text file that was written with it, such as meme.txt or streme.txt",
        ));
    } else if has_line(meme::is_marker) {
        meme::parse(&lines)?
    } else if has_line(transfac::is_marker) {
        transfac::parse(&lines, fallback_id)
    } else {
        grid::parse(&lines, fallback_id)
    };
    if matrices.is_empty() {
        return Err(Error::usage("no matrices in this file"));
    }
    Ok(matrices)
}

/// A matrix given as numbers: for each position, those of 4 bases or 20 amino acids.
pub fn from_numbers(id: &str, positions: Vec<Vec<f64>>) -> Parsed {
    let is_protein = positions.first().is_some_and(|cells| cells.len() == 20);
    let layout = "for each position, the counts or frequencies of A, C, G and T";
    let draft = Draft { id: id.to_owned(), layout, positions, ..Draft::default() };
    draft.finish(Ok(if is_protein { Alphabet::Protein } else { Alphabet::Dna }))
}

/// Whether these first lines of a file hold a matrix.
pub fn is_start_of_matrices(lines: &[&str]) -> bool {
    let is_wide =
        |parsed: &Parsed| matches!(&parsed.matrix, Ok(Some(matrix)) if matrix.positions.len() > 1);
    lines.iter().any(|line| line.starts_with("MEME version"))
        || parse(&lines.join("\n"), "").is_ok_and(|matrices| matrices.iter().any(is_wide))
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
