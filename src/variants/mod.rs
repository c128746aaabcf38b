//! `variants`: which sites each variant destroys, creates or changes.
//!
//! The genome streams past once. Each allele becomes a short generated record with both of its
//! sides, and the sink of an ordinary scan compares their hits.

mod alleles;
mod compare;
mod genome;
mod rows;
mod store;

use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;

use self::alleles::{Alleles, Notes};
use self::compare::Comparer;
pub use self::rows::{Allele, Change, Effect, EffectCount};
use self::store::Store;
use crate::alphabet::Alphabet;
use crate::builder::Builder;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::options::Measure;
use crate::results::Summary;
use crate::results::table::{Listener, call_back, gather, tell_all};
use crate::scan::{Collector, Totals, lock};
use crate::scanner::Scanner;

/// The flags of a scan that apply.
pub const FLAGS: &[&str] = &[
    "motif",
    "motif-file",
    "motif-column",
    "name-column",
    "strand",
    "revcomp",
    "mismatches",
    "pam",
    "pam5",
    "match-ambiguous",
    "skip-masked",
    "pwm",
    "pwm-id",
    "pvalue",
    "min-score",
    "background",
];

/// Finds the sites that the variants of a VCF file destroy, create or change.
///
/// ```
/// use std::ops::ControlFlow;
/// use motifscan::{Change, Input, Scanner, Variants};
///
/// let variants = Variants::new(Scanner::builder().named_motif("EcoRI", "GAATTC"), "data/lambda.vcf");
/// let mut effects = Vec::new();
/// variants.scan([Input::path("data/lambda.fa")?], |effect| {
///     effects.push((effect.position, effect.change));
///     Ok(ControlFlow::Continue(()))
/// })?;
/// assert!(effects.contains(&(21228, Change::Lost)));
/// # Ok::<(), motifscan::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Variants {
    search: Builder,
    vcf: PathBuf,
}

impl Variants {
    /// `search` has the patterns or matrices and what decides their hits, with no edits, anchors or
    /// regular expressions. It searches both strands unless its strands are set.
    pub fn new(search: Builder, vcf: impl Into<PathBuf>) -> Self {
        Self { search, vcf: vcf.into() }
    }

    /// Passes on the effects by the genome's records, position, the VCF's order and motif, until
    /// `on_effect` breaks.
    pub fn scan<'a>(
        &self,
        genome: impl IntoIterator<Item = Input<'a>>,
        on_effect: impl FnMut(&Effect) -> io::Result<ControlFlow<()>> + Send,
    ) -> Result<Summary> {
        let mut genome: Vec<Input> = genome.into_iter().collect();
        let comparison = self.compile(&mut genome)?;
        call_back(on_effect, |listener| comparison.list(genome, listener))
    }

    /// Counts the effects on each motif.
    pub fn count<'a>(
        &self,
        genome: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<(Vec<EffectCount>, Summary)> {
        let mut genome: Vec<Input> = genome.into_iter().collect();
        let comparison = self.compile(&mut genome)?;
        gather(|listener| comparison.count(genome, listener))
    }

    pub(crate) fn compile(&self, genome: &mut [Input]) -> Result<Comparison> {
        let refuse = |what: &str, reason: &str| {
            Err(Error::usage(format!("{what} cannot be used with variants, as {reason}")))
        };
        if self.search.has_regexes() {
            return refuse("--regex", "its matches depend on letters any distance from an allele");
        } else if matches!(self.search.measure, Measure::Edits(_)) {
            return refuse(
                "--edits",
                "an edit could undo the very indel that is tested; use --mismatches",
            );
        }
        let mut scanner = self.search.for_subcommand("variants", FLAGS)?.build_for(genome)?;
        if scanner.matcher.needs_context {
            return refuse("an anchor", "only the letters around each allele are searched");
        } else if scanner.catalog.alphabet != Alphabet::Dna {
            return refuse("a protein matrix", "alleles are DNA");
        }
        let store = Store::read(&self.vcf, &mut scanner.warnings)?;
        Ok(Comparison { scanner, store })
    }
}

/// [`Variants`] with the motifs compiled and the VCF file read.
pub struct Comparison {
    pub scanner: Scanner,
    store: Store,
}

impl Comparison {
    pub fn list(&self, genome: Vec<Input>, listener: &mut dyn Listener<Effect>) -> Result<Totals> {
        self.run(genome, true, listener)
    }

    pub fn count(
        &self,
        genome: Vec<Input>,
        listener: &mut dyn Listener<EffectCount>,
    ) -> Result<Totals> {
        let motifs = &self.scanner.catalog.motifs;
        let mut counting = Counting { counts: vec![[0; 3]; motifs.len()], listener };
        let totals = self.run(genome, false, &mut counting)?;
        let rows = motifs.iter().zip(counting.counts).map(|(motif, [lost, gained, changed])| {
            EffectCount { motif: motif.name.to_owned(), lost, gained, changed }
        });
        tell_all(listener, rows).map(|_| totals)
    }

    fn run(
        &self,
        genome: Vec<Input>,
        is_detailed: bool,
        listener: &mut dyn Listener<Effect>,
    ) -> Result<Totals> {
        let Self { scanner, store } = self;
        scanner.warnings.iter().for_each(|warning| listener.warn(warning.clone()));
        let notes =
            &Mutex::new(Notes { is_seen: vec![false; store.record_count()], ..Notes::default() });
        let alleles = genome.into_iter().map(|input| {
            let input: Input = input;
            input.generating(|input| {
                Ok(Alleles::new(scanner.settings.walk(input)?, store, notes, scanner.matcher.ahead))
            })
        });
        let mut telling = Telling { listener, notes, effects: 0, has_had_enough: false };
        scanner.start().run(
            alleles.collect(),
            &Comparer { scanner, store, is_detailed },
            &mut telling,
        )?;

        let notes = lock(notes);
        if !telling.has_had_enough
            && let Some(warning) = store.check_records(&notes.is_seen)?
        {
            telling.listener.warn(warning);
        }
        Ok(Totals { hits: telling.effects, ..notes.totals })
    }
}

struct Telling<'a> {
    listener: &'a mut dyn Listener<Effect>,
    notes: &'a Mutex<Notes>,
    effects: u64,
    has_had_enough: bool,
}

impl Collector<Vec<Effect>> for Telling<'_> {
    fn collect(&mut self, batch: &mut Vec<Effect>) -> Result<ControlFlow<()>> {
        let warnings = std::mem::take(&mut lock(self.notes).warnings);
        warnings.into_iter().for_each(|warning| self.listener.warn(warning));
        self.effects += batch.len() as u64;
        let flow = tell_all(self.listener, batch.drain(..))?;
        self.has_had_enough = flow.is_break();
        Ok(flow)
    }

    /// These would be of the generated records; the genome's own come through the notes.
    fn warn(&mut self, _: String) {}
}

struct Counting<'a> {
    /// For each motif and change.
    counts: Vec<[u64; 3]>,
    listener: &'a mut dyn Listener<EffectCount>,
}

impl Listener<Effect> for Counting<'_> {
    fn row(&mut self, effect: &Effect) -> Result<ControlFlow<()>> {
        self.counts[effect.index][effect.change as usize] += 1;
        Ok(ControlFlow::Continue(()))
    }

    fn warn(&mut self, warning: String) {
        self.listener.warn(warning);
    }
}
