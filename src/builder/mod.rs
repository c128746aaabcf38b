//! Gathers motifs and options, and compiles them into a scanner.

mod checks;
mod matrices;
mod patterns;

use std::path::PathBuf;

use foldhash::HashSet;

use crate::alphabet::{Alphabet, Rule};
use crate::error::{Result, list_some};
use crate::motif::matrix::scoring::{Scoring, Threshold};
use crate::motif::{Kind, Motifs};
use crate::options::Measure;
use crate::options::{Algorithm, Background, Select, Strands};
use crate::scan::regions::Regions;
use crate::scan::{CHUNK_SIZE, Settings, thread_count, thread_pool};
use crate::scanner::{FileReading, Scanner};
use crate::search::costs::Filters;
use crate::search::planner::Planner;
use crate::search::{Criteria, Matcher};
use crate::simd::Level;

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
    motif_columns: Vec<String>,
    name_column: Option<String>,
    matrix_files: Vec<PathBuf>,
    matrix_ids: Vec<String>,
    threshold: Option<Threshold>,
    background: Option<Background>,
    alphabet: Option<Alphabet>,
    strands: Strands,
    measure: Measure,
    pam: Option<String>,
    pam5: Option<String>,
    match_ambiguous: bool,
    skip_masked: bool,
    circular: bool,
    regions: Option<PathBuf>,
    no_overlap: bool,
    select: Option<Select>,
    flank: usize,
    algorithm: Algorithm,
    threads: usize,
    pub(crate) tuning: Option<Tuning>,
}

/// The part of a scanner that depends on the kind of motif.
struct Compiled {
    alphabet: Alphabet,
    motifs: Motifs,
    is_rna: Vec<bool>,
    readings: Vec<FileReading>,
    scorings: Vec<Scoring>,
    background: Vec<f64>,
    matcher: Matcher,
}

/// Counts each byte of the input's sequences, for a background estimated from them.
pub type LetterCounter<'a> = &'a mut dyn FnMut(Alphabet) -> Result<[u64; 256]>;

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

    /// Adds a regular expression; an empty name names it after itself. Records are then held whole.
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
        self.matrix_files.push(path.into());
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
        Self { strands, ..self }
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

    /// For each motif and strand, drops the hits that overlap an earlier one that was kept.
    pub fn no_overlap(self, no_overlap: bool) -> Self {
        Self { no_overlap, ..self }
    }

    /// Keeps one hit for each record and motif.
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

    /// Sets the number of threads. Zero, the default, is the cores that the process may use.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Reads the files, checks the options and compiles the motifs.
    pub fn build(&self) -> Result<Scanner> {
        self.build_with(None)
    }

    /// With a `counter`, the background of matrices is estimated from its counts.
    pub(crate) fn build_with(&self, counter: Option<LetterCounter>) -> Result<Scanner> {
        self.check_combination(counter.is_some())?;
        let tuning = match self.tuning {
            Some(tuning) => tuning,
            None => Tuning {
                level: Level::from_environment()?,
                chunk_size: CHUNK_SIZE,
                filters: Filters::Cheapest,
            },
        };
        let (mut warnings, is_scored) = (Vec::new(), !self.matrix_files.is_empty());
        let Compiled { alphabet, motifs, is_rna, readings, scorings, background, matcher } =
            match is_scored {
                true => self.compile_matrices(tuning, counter, &mut warnings)?,
                false => self.compile_patterns(tuning, &mut warnings)?,
            };
        warnings.extend(describe_shared_names(&motifs));
        let settings = Settings {
            skip_masked: self.skip_masked,
            circular: self.circular,
            regions: self
                .regions
                .as_deref()
                .map(|path| Regions::read(path, &mut warnings))
                .transpose()?,
            no_overlap: self.no_overlap,
            select: self.select,
            is_scored,
            flank: self.flank,
            chunk_size: tuning.chunk_size,
            ..Settings::new(alphabet, tuning.level, self.threads)
        };
        let measure = if is_scored { Measure::Score } else { self.measure };
        Ok(Scanner {
            motifs,
            is_rna,
            readings,
            scorings,
            background,
            matcher,
            settings,
            measure,
            strands: self.strands,
            options: self.describe_options(),
            warnings,
        })
    }

    fn describe_options(&self) -> Vec<(&'static str, String)> {
        let switch = |is_on: bool| is_on.then(|| "yes".to_owned());
        let options = [
            (
                "threshold",
                (!self.matrix_files.is_empty())
                    .then(|| self.threshold.unwrap_or_default().to_string()),
            ),
            ("pam", self.pam.clone()),
            ("pam5", self.pam5.clone()),
            ("match ambiguous", switch(self.match_ambiguous)),
            ("skip masked", switch(self.skip_masked)),
            ("circular", switch(self.circular)),
            ("regions", self.regions.as_ref().map(|path| path.display().to_string())),
            ("no overlap", switch(self.no_overlap)),
            ("select", self.select.map(|select| format!("{select:?}").to_lowercase())),
        ];
        options.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
    }

    /// Runs `work` with threads enough for its parallel iterators, given how many motifs it has.
    fn in_parallel<T: Send>(&self, motifs: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
        // Compiling is too short a task to repay starting more.
        let threads = thread_count(self.threads).min(8).min(1 + motifs / 100);
        Ok(thread_pool(threads)?.install(work))
    }

    fn planner(&self, alphabet: Alphabet, tuning: Tuning) -> Planner {
        let (limit, indels) = match self.measure {
            Measure::Mismatches(limit) => (limit, false),
            Measure::Edits(limit) => (limit, limit > 0),
            Measure::Exact | Measure::Score => (0, false),
        };
        let criteria = Criteria { rule: Rule::new(alphabet, self.match_ambiguous), limit, indels };
        Planner { criteria, level: tuning.level, filters: tuning.filters }
    }
}

fn describe_shared_names(motifs: &Motifs) -> Option<String> {
    let mut seen = HashSet::with_capacity_and_hasher(motifs.len(), Default::default());
    let mut shared = HashSet::default();
    let names = motifs.iter().map(|motif| motif.name);
    let names = list_some(names.filter(|&name| !seen.insert(name) && shared.insert(name)))?;
    Some(format!("several motifs share a name, and all are searched: {names}"))
}
