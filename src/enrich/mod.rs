//! `enrich`: which motifs are in more target sequences than chance would have it.
//!
//! The targets are scanned, and then the controls, each into counts of sequences with a hit.
//! Intervals and shuffles are inputs that are generated as they are read.

mod intervals;
mod rows;
mod shuffle;
mod statistics;
mod survey;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use self::intervals::{Intervals, Notes};
pub use self::rows::Enrichment;
use self::shuffle::Shuffler;
pub use self::survey::BINS;
use self::survey::Survey;
use crate::alphabet::Alphabet;
use crate::builder::Builder;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::results::Summary;
use crate::scan::regions::Regions;
use crate::scan::{Totals, lock};
use crate::scanner::Scanner;

/// The flags of a scan that apply.
pub const FLAGS: &[&str] = &[
    "motif",
    "motif-file",
    "regex",
    "regex-file",
    "motif-column",
    "name-column",
    "alphabet",
    "strand",
    "revcomp",
    "mismatches",
    "edits",
    "pam",
    "pam5",
    "match-ambiguous",
    "skip-masked",
    "regions",
    "within",
    "pwm",
    "pwm-id",
    "pvalue",
    "min-score",
    "background",
];

/// Tests each motif for being in more target sequences than control sequences.
///
/// ```
/// use motifscan::{Enrich, Input, Scanner};
///
/// let targets = Input::sequences([("a", "GATTACAC"), ("b", "CTGTAATC"), ("c", "GATTACAG")]);
/// let controls = Input::sequences([("x", "GATTCACA"), ("y", "CTGATATC"), ("z", "GATTAACG")]);
/// let (rows, _) = Enrich::new(Scanner::builder().motif("GATTACA")).test([targets], [controls])?;
/// assert_eq!((rows[0].targets_with_hit, rows[0].controls_with_hit), (3, 0));
/// assert!((rows[0].pvalue - 0.05).abs() < 1e-12);
/// # Ok::<(), motifscan::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Enrich {
    search: Builder,
    control_regions: Option<PathBuf>,
    seed: u64,
}

/// The outcome of a test, with what its report needs.
pub struct Tested {
    pub scanner: Scanner,
    pub rows: Vec<Enrichment>,
    pub totals: Totals,
    /// For each motif, the targets by where along them its hit lies; empty unless asked for.
    pub places: Vec<[u64; BINS]>,
    pub controls: String,
    pub warnings: Vec<String>,
}

impl Enrich {
    /// `search` has the motifs and what decides their hits. It searches both strands of DNA unless
    /// its strands are set, and with its `regions` each interval is a target.
    pub fn new(search: Builder) -> Self {
        Self { search, control_regions: None, seed: 0 }
    }

    /// Makes each interval of this BED file a control: of the control inputs, or else of the targets'.
    pub fn control_regions(self, path: impl Into<PathBuf>) -> Self {
        Self { control_regions: Some(path.into()), ..self }
    }

    /// Decides the shuffles. It is 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives a row for each motif, by p-value. With no controls and no control regions, each target
    /// is shuffled once, keeping its dinucleotide counts.
    pub fn test<'a>(
        &self,
        targets: impl IntoIterator<Item = Input<'a>>,
        controls: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<(Vec<Enrichment>, Summary)> {
        let tested =
            self.run(targets.into_iter().collect(), controls.into_iter().collect(), false)?;
        Ok((tested.rows, Summary::new(tested.totals, tested.warnings)))
    }

    pub(crate) fn run<'a>(
        &self,
        mut targets: Vec<Input<'a>>,
        mut controls: Vec<Input<'a>>,
        notes_places: bool,
    ) -> Result<Tested> {
        let mut search = self.search.for_subcommand("enrich", FLAGS)?;
        search.falls_back_on_best_words = true;
        let target_regions = search.regions.take();
        let mut scanner = search.build_for(&mut targets)?;
        let mut warnings = std::mem::take(&mut scanner.warnings);
        let is_shuffled = controls.is_empty() && self.control_regions.is_none();
        if is_shuffled && scanner.catalog.alphabet == Alphabet::Text {
            return Err(Error::usage("text is not shuffled; give --control or --control-regions"));
        }
        let described = self.describe_controls(&controls);
        if controls.is_empty() && !is_shuffled {
            controls = duplicates(&mut targets)?;
        }
        if let Some(path) = &target_regions {
            targets = cut_out(targets, path, &scanner, &mut warnings)?;
            scanner.options.push(("regions", path.display().to_string()));
        }
        if let Some(path) = &self.control_regions {
            controls = cut_out(controls, path, &scanner, &mut warnings)?;
        }
        let settings = &scanner.settings;
        let mut controls: Vec<Input> = controls;
        if is_shuffled {
            let mut seeds = fastrand::Rng::with_seed(self.seed);
            for copy in duplicates(&mut targets)? {
                let rng = seeds.fork();
                controls.push(copy.generating(move |input| Shuffler::open(input, settings, rng)));
            }
        }

        let mut of_targets = Survey::take(&scanner, targets, notes_places, "target")?;
        let of_controls = Survey::take(&scanner, controls, false, "control")?;
        warnings.append(&mut of_targets.warnings);
        if !is_shuffled {
            warnings.extend(of_controls.warnings.iter().cloned());
            warnings.extend(of_targets.describe_differences(&of_controls, settings.alphabet));
        }
        let rows = rows::compare(&scanner.catalog, &of_targets, &of_controls);
        Ok(Tested {
            scanner,
            rows,
            totals: of_targets.totals,
            places: of_targets.places,
            controls: described,
            warnings,
        })
    }

    fn describe_controls(&self, controls: &[Input]) -> String {
        let names: Vec<&str> = controls.iter().map(|input| input.name.as_str()).collect();
        match &self.control_regions {
            None if names.is_empty() => format!("shuffles of the targets, with seed {}", self.seed),
            None => names.join(", "),
            Some(path) if names.is_empty() => format!("the intervals of {}", path.display()),
            Some(path) => format!("the intervals of {} in {}", path.display(), names.join(", ")),
        }
    }
}

fn duplicates<'a>(inputs: &mut [Input]) -> Result<Vec<Input<'a>>> {
    inputs.iter_mut().map(|input| input.duplicate().map(|copy| copy as Input<'a>)).collect()
}

/// The intervals of a BED file in `inputs`, as records. They go to temporary files, so that a
/// genome is read only once.
fn cut_out<'a>(
    inputs: Vec<Input>,
    path: &Path,
    scanner: &Scanner,
    warnings: &mut Vec<String>,
) -> Result<Vec<Input<'a>>> {
    let regions = &Regions::read(path, true, warnings)?;
    let notes = &Mutex::new(Notes::new(regions));
    let cut = |input: Input| {
        let start = |input| Intervals::open(input, &scanner.settings, regions, notes);
        input.generating(start).duplicate().map(|copy| copy as Input<'a>)
    };
    let records = inputs.into_iter().map(cut).collect::<Result<_>>()?;
    warnings.extend(lock(notes).describe(regions, path));
    Ok(records)
}
