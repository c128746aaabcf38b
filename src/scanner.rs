//! Compiled motifs, ready to scan any number of inputs.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;

use crate::alphabet::Class;
use crate::error::Result;
use crate::input::Input;
use crate::motif::Catalog;
use crate::results::batch::{Batch, BatchSink, Callback};
use crate::results::counts::{Count, CountSink, Counter};
use crate::results::{Hit, Summary};
use crate::scan::mates::Wanted;
use crate::scan::{Scan, Settings};
use crate::search::Matcher;

/// Labels and values, to show how a scanner was set up.
pub type Facts = Vec<(&'static str, String)>;

/// Searches sequence files, plain or compressed, for a fixed set of motifs.
///
/// A callback gets the hits ordered by input, record, start, end, strand and motif. It is called
/// by one thread at a time, which need not be the calling thread. An error from it ends the scan.
pub struct Scanner {
    pub(crate) catalog: Catalog,
    pub(crate) matcher: Matcher,
    pub(crate) settings: Settings,
    /// The options that decide the hits.
    pub(crate) options: Facts,
    /// Each motif file, and how it was read.
    pub(crate) files: Vec<(String, Facts)>,
    pub(crate) warnings: Vec<String>,
}

impl Scanner {
    /// The motifs' names, in the order they were given.
    pub fn motif_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.catalog.motifs.iter().map(|motif| motif.name)
    }

    /// What the user should know about the motifs, such as a name used twice.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Scans several inputs, passing on the hits in batches that borrow their text.
    ///
    /// A batch comes for every stretch of input, and may be empty. The scan ends early if
    /// `on_batch` breaks.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use motifscan::{Input, Scanner};
    ///
    /// let scanner = Scanner::builder().motif("GATTACA").build()?;
    /// let inputs = [Input::path("data/barcodes.fa")?, Input::path("data/lambda.fa")?];
    /// let mut first = None;
    /// scanner.scan(inputs, |batch| {
    ///     first = batch.iter().next().map(|hit| (hit.input, hit.start));
    ///     Ok(if first.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    /// })?;
    /// assert_eq!(first, Some((1, 11843)));
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn scan<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        on_batch: impl FnMut(&Batch) -> io::Result<ControlFlow<()>> + Send,
    ) -> Result<Summary> {
        let mut callback = Callback { on_batch, warnings: Vec::new() };
        let totals = self.start().run(
            inputs.into_iter().collect(),
            &BatchSink(&self.catalog),
            &mut callback,
        )?;
        Ok(Summary::new(totals, callback.warnings))
    }

    /// Counts the hits of each motif over all the inputs.
    ///
    /// ```
    /// let scanner = motifscan::Scanner::builder().motif_file("data/barcodes.fa").edits(1).build()?;
    /// let (counts, summary) = scanner.count([motifscan::Input::path("data/reads.fq")?])?;
    /// assert_eq!(counts.iter().map(|count| count.records).collect::<Vec<_>>(), [30, 17, 13, 0]);
    /// assert_eq!(summary.records, 60);
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn count<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<(Vec<Count>, Summary)> {
        let mut counter = Counter::new(self.catalog.motifs.len());
        let totals = self.start().run(inputs.into_iter().collect(), &CountSink, &mut counter)?;
        Ok((counter.take().collect(), Summary::new(totals, counter.warnings)))
    }

    /// Counts in pairs of reads: those of two inputs, or of one that is interleaved.
    ///
    /// A count's `records` are the pairs with a hit in either mate. Mates whose names differ,
    /// beyond `/1` and `/2`, are an error.
    ///
    /// ```
    /// use motifscan::{Input, Scanner};
    ///
    /// let first = Input::sequences([("a/1", "GATTACA"), ("b/1", "CCCC")]);
    /// let second = Input::sequences([("a/2", "GATTACA"), ("b/2", "GATTACA")]);
    /// let scanner = Scanner::builder().motif("GATTACA").build()?;
    /// let (counts, _) = scanner.count_pairs([first, second])?;
    /// assert_eq!((counts[0].hits, counts[0].records), (3, 2));
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn count_pairs<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<(Vec<Count>, Summary)> {
        let mut counter = Counter::new(self.catalog.motifs.len());
        let wanted = Wanted { hits: true, texts: false };
        let totals = self.start().run_paired(inputs.into_iter().collect(), wanted, &mut counter)?;
        Ok((counter.take().collect(), Summary::new(totals, counter.warnings)))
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
        self.scan_one(Input::path(path)?, on_hit)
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
        self.scan_one(Input::reader("input", reader), on_hit)
    }

    fn scan_one(
        &self,
        input: Input,
        mut on_hit: impl FnMut(Hit) -> io::Result<()> + Send,
    ) -> Result<Vec<String>> {
        let summary = self.scan([input], |batch| {
            batch.iter().try_for_each(|hit| on_hit(hit.into()))?;
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(summary.warnings)
    }

    /// Whether the search lets `letter` stand at a position that allows `class`.
    pub(crate) fn accepts(&self, class: Class, letter: u8) -> bool {
        let is_masked = self.settings.skip_masked && letter.is_ascii_lowercase();
        self.catalog
            .rule
            .accepts(class, if is_masked { self.catalog.alphabet.unknown() } else { letter })
    }

    pub(crate) fn start(&self) -> Scan<'_> {
        Scan { matcher: &self.matcher, settings: &self.settings }
    }
}

impl std::fmt::Debug for Scanner {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let motifs = self.catalog.motifs.len();
        formatter.debug_struct("Scanner").field("motifs", &motifs).finish_non_exhaustive()
    }
}
