//! Gathers motifs and options, and compiles them into a scanner.

mod background;
mod checks;
mod compile;
mod matrices;
mod patterns;
mod qvalues;
mod subcommands;

use std::path::PathBuf;

use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::input::Input;
use crate::motif::Kind;
use crate::motif::matrix::scoring::Threshold;
use crate::options::{Algorithm, Background, Measure, Select, Strands, Within};
use crate::scanner::Scanner;
use crate::search::costs::Filters;
use crate::simd::Level;

/// Matrices, as they were given.
#[derive(Clone, Debug)]
enum GivenMatrix {
    File(PathBuf),
    Numbers { id: String, positions: Vec<Vec<f64>> },
}

/// Patterns or regular expressions, as they were given.
#[derive(Clone, Debug)]
enum Given {
    Typed { name: String, text: String, kind: Kind },
    File { path: PathBuf, kind: Kind },
}

/// Choices that change the speed and never the hits, so that tests can force each path.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub level: Level,
    pub chunk_size: usize,
    pub filters: Filters,
    /// Not held to the number of cores.
    pub threads: usize,
}

/// Motifs and options for a [`Scanner`].
///
/// Each method is the command-line flag of the same name. Nothing is read or checked until
/// [`build`](Self::build).
///
/// ```
/// use motifscan::{Scanner, Strands};
///
/// let guide = Scanner::builder().motif("GAGTCCGAGCAGAAGAAGAA").pam("NGG");
/// assert!(guide.clone().mismatches(3).strands(Strands::Both).build().is_ok());
/// assert!(guide.mismatches(20).build().is_err());
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    sources: Vec<Given>,
    pub(crate) motif_columns: Vec<String>,
    pub(crate) name_column: Option<String>,
    matrices: Vec<GivenMatrix>,
    matrix_ids: Vec<String>,
    threshold: Option<Threshold>,
    /// Whether a matrix that cannot reach the p-value has its best-scoring words for hits.
    pub(crate) falls_back_on_best_words: bool,
    qvalue: Option<f64>,
    background: Option<Background>,
    alphabet: Option<Alphabet>,
    strands: Option<Strands>,
    defaults_to_both_strands: bool,
    pub(crate) measure: Measure,
    pam: Option<String>,
    pam5: Option<String>,
    match_ambiguous: bool,
    skip_masked: bool,
    circular: bool,
    pub(crate) regions: Option<PathBuf>,
    within: Option<Within>,
    with_region: bool,
    header_coords: bool,
    no_overlap: bool,
    select: Option<Select>,
    flank: usize,
    algorithm: Algorithm,
    threads: usize,
    pub(crate) tuning: Option<Tuning>,
}

impl Scanner {
    /// Starts with no motifs, for DNA, on the forward strand.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

impl Builder {
    /// Adds a pattern, in IUPAC letters with PROSITE syntax, named after itself.
    pub fn motif(self, pattern: &str) -> Self {
        self.named_motif("", pattern)
    }

    /// Adds a pattern with a name.
    pub fn named_motif(mut self, name: &str, pattern: &str) -> Self {
        self.sources.push(Given::Typed {
            name: name.to_owned(),
            text: pattern.to_owned(),
            kind: Kind::Pattern,
        });
        self
    }

    /// Adds the patterns of a FASTA file, list, table or workbook.
    pub fn motif_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.push(Given::File { path: path.into(), kind: Kind::Pattern });
        self
    }

    /// Adds the regular expressions of a file, which is read as [`motif_file`](Self::motif_file) reads one.
    pub fn regex_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.push(Given::File { path: path.into(), kind: Kind::Regex });
        self
    }

    /// Takes the motifs of tables from the column with this heading or 1-based number. Each call
    /// adds one; with several, motifs are named `NAME:COLUMN`.
    pub fn motif_column(mut self, column: &str) -> Self {
        self.motif_columns.push(column.to_owned());
        self
    }

    /// Takes the names in tables from the column with this heading or 1-based number.
    pub fn name_column(self, column: &str) -> Self {
        Self { name_column: Some(column.to_owned()), ..self }
    }

    /// Adds a regular expression; an empty name names it after itself.
    pub fn regex(mut self, name: &str, expression: &str) -> Self {
        self.sources.push(Given::Typed {
            name: name.to_owned(),
            text: expression.to_owned(),
            kind: Kind::Regex,
        });
        self
    }

    /// Adds the weight matrices of a MEME, JASPAR, HOMER or TRANSFAC file, or a bare table.
    pub fn pwm(mut self, path: impl Into<PathBuf>) -> Self {
        self.matrices.push(GivenMatrix::File(path.into()));
        self
    }

    /// Adds a weight matrix: for each position, the counts or frequencies of A, C, G and T, or of
    /// the 20 amino acids by letter.
    ///
    /// ```
    /// let counts = [[0.0, 0.0, 9.0, 1.0], [8.0, 1.0, 1.0, 0.0], [0.0, 0.0, 0.0, 10.0]];
    /// let scanner = motifscan::Scanner::builder().matrix("GAT", counts).min_score(4.0).build()?;
    /// let mut starts = Vec::new();
    /// scanner.scan_reader(&b"CCGATCC"[..], |hit| Ok(starts.push(hit.start)))?;
    /// assert_eq!(starts, [2]);
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn matrix(
        mut self,
        id: &str,
        positions: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Self {
        let positions = positions.into_iter().map(|cells| cells.as_ref().to_vec()).collect();
        self.matrices.push(GivenMatrix::Numbers { id: id.to_owned(), positions });
        self
    }

    /// Keeps the matrices with this id or name; each call adds one.
    pub fn pwm_id(mut self, id: &str) -> Self {
        self.matrix_ids.push(id.to_owned());
        self
    }

    /// Reports matrix hits with at most this p-value (1e-4 by default), instead of by score.
    pub fn pvalue(self, pvalue: f64) -> Self {
        Self { threshold: Some(Threshold::PValue(pvalue)), ..self }
    }

    /// Reports matrix hits with at least this score, instead of by p-value.
    pub fn min_score(self, bits: f64) -> Self {
        Self { threshold: Some(Threshold::Bits(bits)), ..self }
    }

    /// As [`min_score`](Self::min_score), with the score this many percent of the way from each
    /// matrix's lowest to its highest.
    pub fn min_score_percent(self, percent: f64) -> Self {
        Self { threshold: Some(Threshold::Percent(percent)), ..self }
    }

    /// Gives matrix hits their q-values, and keeps those with at most this one. The values hold for
    /// the inputs of [`build_for`](Self::build_for), scanned together.
    ///
    /// ```
    /// use motifscan::{Input, Scanner};
    ///
    /// let mut inputs = [Input::path("data/lambda.fa")?];
    /// let scanner = Scanner::builder().pwm("data/ctcf.jaspar").qvalue(0.4).build_for(&mut inputs)?;
    /// scanner.scan_path("data/lambda.fa", |hit| Ok(assert!(hit.qvalue.unwrap() <= 0.4)))?;
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn qvalue(self, qvalue: f64) -> Self {
        Self { qvalue: Some(qvalue), ..self }
    }

    /// Sets the background of matrix scores.
    pub fn background(self, background: Background) -> Self {
        Self { background: Some(background), ..self }
    }

    /// Sets the alphabet. The default is DNA, or that of the matrices.
    pub fn alphabet(self, alphabet: Alphabet) -> Self {
        Self { alphabet: Some(alphabet), ..self }
    }

    /// Sets the strands to search.
    pub fn strands(self, strands: Strands) -> Self {
        Self { strands: Some(strands), ..self }
    }

    /// Allows up to `limit` substitutions, instead of edits.
    pub fn mismatches(self, limit: usize) -> Self {
        Self { measure: Measure::Mismatches(limit), ..self }
    }

    /// Allows up to `limit` substitutions, insertions and deletions, instead of mismatches.
    pub fn edits(self, limit: usize) -> Self {
        Self { measure: Measure::Edits(limit), ..self }
    }

    /// Requires these letters, with no difference, right after each pattern.
    pub fn pam(self, letters: &str) -> Self {
        Self { pam: Some(letters.to_owned()), ..self }
    }

    /// Requires these letters, with no difference, right before each pattern.
    pub fn pam5(self, letters: &str) -> Self {
        Self { pam5: Some(letters.to_owned()), ..self }
    }

    /// Lets an ambiguous sequence letter match if any residue it may stand for is allowed.
    pub fn match_ambiguous(self, match_ambiguous: bool) -> Self {
        Self { match_ambiguous, ..self }
    }

    /// Reads lower-case sequence letters as N, or X in proteins.
    pub fn skip_masked(self, skip_masked: bool) -> Self {
        Self { skip_masked, ..self }
    }

    /// Lets hits cross the origin of each record.
    pub fn circular(self, circular: bool) -> Self {
        Self { circular, ..self }
    }

    /// Keeps only the hits that lie inside one interval of this BED file.
    pub fn regions(self, path: impl Into<PathBuf>) -> Self {
        Self { regions: Some(path.into()), ..self }
    }

    /// Keeps only the hits that lie inside these positions of each record, which count back from
    /// its end if they are negative. With no `end`, they run to the end.
    pub fn within(self, start: i64, end: Option<i64>) -> Self {
        Self { within: Some(Within { start, end }), ..self }
    }

    /// Passes on a hit once for each of the [`regions`](Self::regions) that holds it, with that
    /// one's name. Counts still have it once.
    pub fn with_region(self, with_region: bool) -> Self {
        Self { with_region, ..self }
    }

    /// Places the hits of records named like `chr1:1000-1200` on their chromosomes.
    pub fn header_coords(self, header_coords: bool) -> Self {
        Self { header_coords, ..self }
    }

    /// For each motif and strand, drops the hits that overlap an earlier one that was kept.
    pub fn no_overlap(self, no_overlap: bool) -> Self {
        Self { no_overlap, ..self }
    }

    /// Keeps one hit for each record and motif, or for each record.
    pub fn select(self, select: Select) -> Self {
        Self { select: Some(select), ..self }
    }

    /// Gives each hit up to this many letters on each side.
    pub fn flank(self, flank: usize) -> Self {
        Self { flank, ..self }
    }

    /// Sets the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets the number of threads. Zero, the default, is the cores that the process may use,
    /// and no more than those are started.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Reads the files, checks the options and compiles the motifs.
    pub fn build(&self) -> Result<Scanner> {
        self.compile(None)
    }

    /// As [`build`](Self::build), but reads `inputs` once for [`Background::Input`], and once for
    /// [`qvalue`](Self::qvalue). They can still be scanned: a stream is copied to a temporary file.
    ///
    /// ```
    /// use motifscan::{Background, Input, Scanner};
    ///
    /// let mut inputs = [Input::path("data/lambda.fa")?];
    /// let builder = Scanner::builder().pwm("data/ctcf.jaspar").background(Background::Input);
    /// let (counts, _) = builder.build_for(&mut inputs)?.count(inputs)?;
    /// assert!(counts[0].hits > 0);
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn build_for(&self, inputs: &mut [Input]) -> Result<Scanner> {
        self.compile(Some(inputs))
    }
}
