//! Compiled motifs, ready to scan any number of inputs.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use crate::error::{Error, Result};
use crate::hit::Hit;
use crate::input::Input;
use crate::motif::Motifs;
use crate::motif::matrix::scoring::Scoring;
use crate::options::{Measure, Strands};
use crate::scan::{self, Collector, RawHit, Settings, Sink, Totals};
use crate::search::Matcher;

/// How a motif file was read.
pub struct FileReading {
    pub path: String,
    /// Labels and values.
    pub facts: Vec<(&'static str, String)>,
}

/// Searches FASTA and FASTQ, plain or compressed, for a fixed set of motifs.
///
/// The callback gets the hits ordered by record, start, end, strand and motif, one at a time but
/// not on the calling thread. An error from it ends the scan.
pub struct Scanner {
    pub(crate) motifs: Motifs,
    /// For each motif, whether it was written with a U.
    pub(crate) is_rna: Vec<bool>,
    pub(crate) readings: Vec<FileReading>,
    /// One for each motif if they are matrices, else empty.
    pub(crate) scorings: Vec<Scoring>,
    pub(crate) background: Vec<f64>,
    pub(crate) matcher: Matcher,
    pub(crate) settings: Settings,
    pub(crate) measure: Measure,
    pub(crate) strands: Strands,
    /// The other options in force, as labels and values to show.
    pub(crate) options: Vec<(&'static str, String)>,
    pub(crate) warnings: Vec<String>,
}

impl Scanner {
    /// The motifs' names, in the order they were given.
    pub fn motif_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.motifs.iter().map(|motif| motif.name)
    }

    /// What the user should know about the motifs, such as a name used twice.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Scans a file, and returns the warnings about it.
    ///
    /// ```
    /// let scanner = motifscan::Scanner::builder().named_motif("EcoRI", "G^AATTC").build()?;
    /// let mut starts = Vec::new();
    /// scanner.scan_path("data/lambda.fa", |hit| Ok(starts.push(hit.start)))?;
    /// assert_eq!(starts, [21225, 26103, 31746, 39167, 44971]);
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn scan_path(
        &self,
        path: impl AsRef<Path>,
        on_hit: impl FnMut(Hit) -> io::Result<()> + Send,
    ) -> Result<Vec<String>> {
        self.scan(Input::path(path.as_ref())?, on_hit)
    }

    /// Scans a stream, and returns the warnings about it. A bare sequence is a record named `input`.
    ///
    /// ```
    /// let scanner = motifscan::Scanner::builder().motif("GATTACA").mismatches(1).build()?;
    /// let mut hits = Vec::new();
    /// scanner.scan_reader(&b"ccGATCACAgg"[..], |hit| Ok(hits.push(hit)))?;
    /// assert_eq!((hits[0].matched.as_str(), hits[0].differences), ("GATCACA", 1));
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn scan_reader(
        &self,
        reader: impl Read + Send,
        on_hit: impl FnMut(Hit) -> io::Result<()> + Send,
    ) -> Result<Vec<String>> {
        self.scan(Input::reader("input", reader), on_hit)
    }

    fn scan(
        &self,
        input: Input,
        on_hit: impl FnMut(Hit) -> io::Result<()> + Send,
    ) -> Result<Vec<String>> {
        let mut callback = Callback { on_hit, warnings: Vec::new() };
        self.run(vec![input], &Hits(self), &mut callback, Arc::default())?;
        Ok(callback.warnings)
    }

    pub(crate) fn run<S: Sink>(
        &self,
        inputs: Vec<Input>,
        sink: &S,
        collector: &mut dyn Collector<S::Batch>,
        bytes_read: Arc<AtomicU64>,
    ) -> Result<Totals> {
        scan::Scan { matcher: &self.matcher, settings: &self.settings, bytes_read }
            .run(inputs, sink, collector)
    }
}

impl std::fmt::Debug for Scanner {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Scanner")
            .field("motifs", &self.motifs.len())
            .finish_non_exhaustive()
    }
}

struct Hits<'a>(&'a Scanner);

impl Sink for Hits<'_> {
    /// The hits, and the bytes they hold.
    type Batch = (Vec<Hit>, usize);
    type Scratch = ();

    fn weight(part: &Self::Batch) -> usize {
        part.1
    }

    fn hit(&self, _: &mut (), (hits, weight): &mut Self::Batch, row: &RawHit) {
        hits.push(Hit::new(self.0, row));
        *weight += size_of::<Hit>()
            + row.record.len()
            + row.letters.iter().map(|letters| letters.len()).sum::<usize>();
    }
}

struct Callback<F> {
    on_hit: F,
    warnings: Vec<String>,
}

impl<F: FnMut(Hit) -> io::Result<()> + Send> Collector<(Vec<Hit>, usize)> for Callback<F> {
    fn collect(
        &mut self,
        (hits, weight): &mut (Vec<Hit>, usize),
    ) -> Result<std::ops::ControlFlow<()>> {
        *weight = 0;
        hits.drain(..)
            .try_for_each(&mut self.on_hit)
            .map_err(|error| Error::output("a hit", error))
            .map(std::ops::ControlFlow::Continue)
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }
}
