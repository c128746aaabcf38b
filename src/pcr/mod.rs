//! `pcr`: every product of every primer pair.
//!
//! The primers are the motifs of an ordinary scan of both strands. Its sink keeps the hits whose
//! 3′ ends match, and its collector pairs those that lie within one product's length.

mod pairing;
mod primers;
mod rows;
mod sink;
mod template;

use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;

use self::pairing::Pairing;
use self::primers::{Given, Primers};
use self::rows::{Counting, Listing};
pub use self::rows::{PairCount, Product};
use self::sink::PrimerSink;
use crate::builder::Builder;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::results::Summary;
use crate::results::table::{Listener, call_back, gather};
use crate::scan::Totals;
use crate::scanner::Scanner;

/// The flags of a scan that apply.
pub const FLAGS: &[&str] =
    &["mismatches", "match-ambiguous", "skip-masked", "circular", "motif-column", "name-column"];

const LONGEST_PRODUCT: u64 = 1_000_000;

/// Finds the products of primer pairs.
///
/// A product spans a forward and a reverse primer, each written 5′ to 3′, that face each other on
/// opposite strands without overlapping. Melting temperatures are not considered.
///
/// ```
/// use std::ops::ControlFlow;
/// use motifscan::{Input, Pcr, Scanner};
///
/// let pcr = Pcr::new(Scanner::builder().mismatches(1))
///     .pair("test", "GATGAGTTCGTGTCCGTACA", "GGTTATCGAAATCAGCCACA")
///     .exact_end(3);
/// let mut products = Vec::new();
/// pcr.scan([Input::path("data/lambda.fa")?], |product| {
///     products.push((product.start, product.end));
///     Ok(ControlFlow::Continue(()))
/// })?;
/// assert_eq!(products, [(7130, 7630)]);
/// # Ok::<(), motifscan::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Pcr {
    search: Builder,
    given: Vec<Given>,
    exact_end: usize,
    min_size: u64,
    max_size: u64,
    pub(crate) with_letters: bool,
}

impl Pcr {
    /// Starts with no primers. `search` has no motifs, and may set the mismatches in each primer,
    /// `circular`, `match_ambiguous`, `skip_masked`, the threads, and the columns of a sheet.
    pub fn new(search: Builder) -> Self {
        Self {
            search,
            given: Vec::new(),
            exact_end: 0,
            min_size: 0,
            max_size: 4000,
            with_letters: false,
        }
    }

    /// Adds a pair.
    pub fn pair(mut self, name: &str, forward: &str, reverse: &str) -> Self {
        self.given.push(Given::Pair {
            name: name.to_owned(),
            primers: [forward, reverse].map(str::to_owned),
        });
        self
    }

    /// Adds the pairs of a sheet of names, forward and reverse primers, or of a `primer.bed`.
    pub fn primers(mut self, path: impl Into<PathBuf>) -> Self {
        self.given.push(Given::Sheet(path.into()));
        self
    }

    /// Allows no mismatch in this many letters at each primer's 3′ end.
    pub fn exact_end(self, exact_end: usize) -> Self {
        Self { exact_end, ..self }
    }

    /// Sets the length of the shortest product.
    pub fn min_size(self, min_size: u64) -> Self {
        Self { min_size, ..self }
    }

    /// Sets the length of the longest product: 4,000 by default, and at most 1,000,000.
    pub fn max_size(self, max_size: u64) -> Self {
        Self { max_size, ..self }
    }

    /// Gives each product its [`letters`](Product::letters).
    pub fn with_letters(self, with_letters: bool) -> Self {
        Self { with_letters, ..self }
    }

    /// Passes on the products, ordered as hits are, until `on_product` breaks.
    pub fn scan<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        on_product: impl FnMut(&Product) -> io::Result<ControlFlow<()>> + Send,
    ) -> Result<Summary> {
        call_back(on_product, |listener| {
            self.compile()?.list(inputs.into_iter().collect(), listener)
        })
    }

    /// Counts the products of each pair over all the inputs.
    pub fn count<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<(Vec<PairCount>, Summary)> {
        gather(|listener| self.compile()?.count(inputs.into_iter().collect(), false, listener))
    }

    pub(crate) fn compile(&self) -> Result<Reaction<'_>> {
        if self.max_size > LONGEST_PRODUCT {
            return Err(Error::usage("--max-size is over the limit of 1,000,000 letters"));
        } else if self.min_size > self.max_size {
            return Err(Error::usage(format!(
                "--min-size is above --max-size, which is {}",
                self.max_size
            )));
        }
        let (primers, scanner) =
            Primers::compile(&self.given, self.search.for_subcommand("pcr", FLAGS)?)?;
        Ok(Reaction { pcr: self, primers, scanner })
    }
}

/// A [`Pcr`] with its primers compiled.
pub struct Reaction<'a> {
    pcr: &'a Pcr,
    primers: Primers,
    pub scanner: Scanner,
}

impl Reaction<'_> {
    pub fn list(&self, inputs: Vec<Input>, listener: &mut dyn Listener<Product>) -> Result<Totals> {
        let listing = Listing::new(&self.primers, &inputs, listener);
        self.run(inputs, listing, self.pcr.with_letters)
    }

    /// With `is_by_file`, each input has counts of its own.
    pub fn count(
        &self,
        inputs: Vec<Input>,
        is_by_file: bool,
        listener: &mut dyn Listener<PairCount>,
    ) -> Result<Totals> {
        let counting = Counting::new(&self.primers, &inputs, is_by_file, listener);
        self.run(inputs, counting, false)
    }

    fn run(
        &self,
        inputs: Vec<Input>,
        mut output: impl pairing::Output,
        with_letters: bool,
    ) -> Result<Totals> {
        let Self { pcr, primers, scanner } = self;
        scanner.warnings.iter().for_each(|warning| output.warn(warning.clone()));
        let sink = PrimerSink { scanner, primers, exact_end: pcr.exact_end, with_letters };
        let mut pairing =
            Pairing::new(primers, pcr.min_size..=pcr.max_size, scanner.settings.circular, output);
        let totals = scanner.start().run(inputs, &sink, &mut pairing)?;
        Ok(Totals { hits: pairing.finish()?, ..totals })
    }
}
