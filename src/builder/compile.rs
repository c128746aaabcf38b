//! Turns a builder into a scanner.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::HashSet;
use rayon::prelude::*;

use super::{Builder, Tuning};
use crate::alphabet::{Alphabet, Rule};
use crate::error::{Result, list_some};
use crate::input::Input;
use crate::motif::{Catalog, Kind, Motif, Motifs};
use crate::options::Measure;
use crate::scan::regions::Regions;
use crate::scan::{CHUNK_SIZE, Settings, thread_count, thread_pool};
use crate::scanner::{Facts, Scanner};
use crate::search::costs::Filters;
use crate::search::planner::Planner;
use crate::search::{Criteria, Matcher};
use crate::simd::Level;

/// The part of a scanner that depends on the kind of motif.
pub struct Compiled {
    pub catalog: Catalog,
    pub files: Vec<(String, Facts)>,
    /// One for all matrices, unless their files each bring their own.
    pub backgrounds: Vec<Vec<f64>>,
    pub matcher: Matcher,
}

impl Builder {
    pub(super) fn compile(&self, mut inputs: Option<&mut [Input]>) -> Result<Scanner> {
        self.check_combination()?;
        let tuning = match self.tuning {
            Some(tuning) => tuning,
            None => Tuning {
                level: Level::from_environment()?,
                chunk_size: CHUNK_SIZE,
                filters: Filters::Cheapest,
                threads: thread_count(self.threads),
            },
        };
        let mut warnings = Vec::new();
        let Compiled { catalog, files, backgrounds, matcher } = if self.matrices.is_empty() {
            self.compile_patterns(tuning, &mut warnings)?
        } else {
            self.compile_matrices(tuning, inputs.as_deref_mut(), &mut warnings)?
        };
        warnings.extend(
            self.in_parallel(catalog.motifs.len() / 100, || {
                describe_shared_names(&catalog.motifs)
            })?,
        );
        warnings.extend(self.describe_too_long(&catalog.motifs));
        let regions = self
            .regions
            .as_deref()
            .map(|path| Regions::read(path, self.with_region, &mut warnings));
        let settings = Settings {
            skip_masked: self.skip_masked,
            circular: self.circular,
            regions: regions.transpose()?.map(Arc::new),
            within: self.within,
            with_region: self.with_region,
            header_coords: self.header_coords,
            no_overlap: self.no_overlap,
            select: self.select,
            scales: catalog.scorings.iter().map(|scoring| scoring.scale).collect(),
            flank: self.flank,
            chunk_size: tuning.chunk_size,
            threads: tuning.threads,
            ..Settings::new(catalog.alphabet, tuning.level, self.threads)
        };
        let options = self.describe_options(&catalog, &backgrounds);
        let mut scanner = Scanner { catalog, matcher, settings, options, files, warnings };
        if let Some(limit) = self.qvalue {
            self.control_discoveries(&mut scanner, limit, tuning, inputs)?;
        }
        Ok(scanner)
    }

    /// The warning about motifs of plain letters that `--within` leaves no room for.
    fn describe_too_long(&self, motifs: &Motifs) -> Option<String> {
        let within = self.within?;
        let deletions = if let Measure::Edits(limit) = self.measure { limit } else { 0 };
        let room = within.width()?.saturating_add(deletions as u64);
        let pams: usize =
            self.pam.iter().chain(&self.pam5).filter(|pam| is_letters(pam)).map(String::len).sum();
        let is_too_long = |motif: &Motif| {
            (motif.text.len() + pams) as u64 > room
                && motif.kind != Kind::Regex
                && is_letters(motif.text)
        };
        let names = list_some(motifs.iter().filter(is_too_long).map(|motif| motif.name))?;
        Some(format!("too long for --within {within}, so never reported: {names}"))
    }

    fn describe_options(&self, catalog: &Catalog, backgrounds: &[Vec<f64>]) -> Facts {
        let mut facts = vec![
            ("alphabet", catalog.alphabet.name().to_owned()),
            ("strands", catalog.strands.describe().to_owned()),
        ];
        match catalog.measure {
            Measure::Exact => facts.push(("differences", "none".to_owned())),
            Measure::Mismatches(limit) => facts.push(("mismatches", format!("up to {limit}"))),
            Measure::Edits(limit) => facts.push(("edits", format!("up to {limit}"))),
            Measure::Score => {
                let spell =
                    |(&letter, share): (&u8, &f64)| format!("{} {share:.6}", char::from(letter));
                for background in backgrounds {
                    let shares = catalog.alphabet.matrix_letters().iter().zip(background);
                    facts.push(("background", shares.map(spell).collect::<Vec<_>>().join(", ")));
                }
                facts.push(("threshold", self.threshold.unwrap_or_default().to_string()));
            }
        }
        let switch = |is_on: bool| is_on.then(|| "yes".to_owned());
        let optional = [
            ("q-values", self.qvalue.map(|limit| format!("q ≤ {limit}"))),
            ("pam", self.pam.clone()),
            ("pam5", self.pam5.clone()),
            ("match ambiguous", switch(self.match_ambiguous)),
            ("skip masked", switch(self.skip_masked)),
            ("circular", switch(self.circular)),
            ("regions", self.regions.as_ref().map(|path| path.display().to_string())),
            ("within", self.within.map(|within| within.to_string())),
            ("header coords", switch(self.header_coords)),
            ("no overlap", switch(self.no_overlap)),
            ("select", self.select.map(|select| format!("{select:?}").to_lowercase())),
        ];
        facts.extend(optional.into_iter().filter_map(|(label, value)| Some((label, value?))));
        facts
    }

    /// Runs `work` with threads enough for its parallel iterators, given how many motifs it has.
    pub(super) fn in_parallel<T: Send>(
        &self,
        motifs: usize,
        work: impl FnOnce() -> T + Send,
    ) -> Result<T> {
        // Compiling is too short a task to repay starting more.
        let threads = thread_count(self.threads).min(8).min(1 + motifs / 100);
        Ok(thread_pool(threads)?.install(work))
    }

    pub(super) fn planner(&self, alphabet: Alphabet, tuning: Tuning) -> Planner {
        let (limit, indels) = match self.measure {
            Measure::Mismatches(limit) => (limit, false),
            Measure::Edits(limit) => (limit, limit > 0),
            Measure::Exact | Measure::Score => (0, false),
        };
        let criteria = Criteria { rule: Rule::new(alphabet, self.match_ambiguous), limit, indels };
        Planner { criteria, level: tuning.level, filters: tuning.filters }
    }
}

fn is_letters(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphabetic())
}

fn describe_shared_names(motifs: &Motifs) -> Option<String> {
    // Sorted hashes show the few names worth a closer look, in less memory than a set of them all.
    let hasher = foldhash::quality::RandomState::default();
    let hash = |name: &str| hasher.hash_one(name);
    let mut hashes: Vec<u64> =
        (0..motifs.len()).into_par_iter().map(|index| hash(motifs.get(index).name)).collect();
    hashes.par_sort_unstable();
    let repeated: HashSet<u64> =
        hashes.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
    if repeated.is_empty() {
        return None;
    }
    let mut seen = HashSet::default();
    let mut shared = HashSet::default();
    let names = motifs.iter().map(|motif| motif.name).filter(|name| repeated.contains(&hash(name)));
    let names = list_some(names.filter(|&name| !seen.insert(name) && shared.insert(name)))?;
    Some(format!("several motifs share a name, and all are searched: {names}"))
}
