//! Compiles weight matrices against their background and threshold.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;

use super::background::Source;
use super::compile::Compiled;
use super::{Builder, GivenMatrix, Tuning};
use crate::alphabet::Rule;
use crate::error::{Error, Result, excerpt, list_some};
use crate::input::text::Lines;
use crate::input::{Input, stem_of};
use crate::motif::matrix::scoring::{Scoring, Threshold, is_at_most};
use crate::motif::matrix::{self, Matrix, Parsed};
use crate::motif::syntax::Pams;
use crate::motif::{Catalog, Kind, Motif, Motifs, sheet};
use crate::options::Measure;

/// The matrices that `--pwm-id` keeps.
struct Chosen {
    /// Only those of which some matrix is kept.
    sources: Vec<Source>,
    /// Each with the index of its source. There is at least one.
    matrices: Vec<(usize, Matrix)>,
}

fn parse_matrix_file(path: &Path, warnings: &mut Vec<String>) -> Result<(Source, Vec<Parsed>)> {
    let mut lines = Lines::open(path)?;
    let is_numeric = |line: &str| {
        line.split([' ', '\t', ',', ';']).filter(|word| word.parse::<f64>().is_ok()).count() >= 4
    };
    let has_numbers = lines.head().any(is_numeric);
    let has_patterns =
        lines.head().filter(|line| !line.starts_with(['>', '#'])).any(sheet::holds_a_pattern);
    let is_meme =
        lines.head().any(|line| line.starts_with("MOTIF") || line.starts_with("MEME version"));
    let text = lines.read_all()?;
    let parsed = matrix::parse(&text, &stem_of(path));
    let has_matrix =
        parsed.as_ref().is_ok_and(|parsed| parsed.iter().any(|one| one.matrix.is_ok()));
    let is_markup = parsed.as_ref().is_err_and(|error| error.to_string().contains("XML"));
    if has_patterns && !(has_matrix || has_numbers || is_meme || is_markup) {
        return Err(Error::usage(
            "these are patterns, not matrices; give them with -f (--motif-file)",
        ));
    }
    warnings.extend(lines.warning().map(|warning| format!("{}: {warning}", path.display())));
    let name = path.display().to_string();
    Ok((Source { name, background: matrix::background_lines(&text) }, parsed?))
}

fn describe_unreachable(scorings: &[Scoring], threshold: Threshold) -> Option<String> {
    let falls_short = |scoring: &&Scoring| match threshold {
        Threshold::PValue(limit) => !is_at_most(scoring.best_pvalue, limit),
        Threshold::Bits(_) | Threshold::Percent(_) => !scoring.is_reachable(),
    };
    let unreachable = scorings.iter().filter(falls_short);
    let ids = list_some(unreachable.clone().map(|scoring| scoring.matrix.id.as_str()))?;
    Some(if unreachable.into_iter().any(Scoring::is_reachable) {
        format!(
            "too short or too weak to reach {threshold}, so tested on their best-scoring words: {ids}"
        )
    } else {
        format!(
            "too short or too weak to reach {threshold}, so never reported: {ids}; --explain shows what each can reach"
        )
    })
}

impl Builder {
    pub(super) fn compile_matrices(
        &self,
        tuning: Tuning,
        inputs: Option<&mut [Input]>,
        warnings: &mut Vec<String>,
    ) -> Result<Compiled> {
        let Chosen { sources, matrices } = self.read_matrices(warnings)?;
        let alphabet = self.alphabet.unwrap_or(matrices[0].1.alphabet);
        if let Some((_, other)) = matrices.iter().find(|(_, matrix)| matrix.alphabet != alphabet) {
            let id = excerpt(&other.id);
            let its = other.alphabet.name();
            let ours = alphabet.name();
            return Err(Error::usage(format!(
                "matrix {id} is for {its}, but the alphabet is {ours}"
            )));
        }
        self.check_alphabet(alphabet)?;

        let mut backgrounds = self.backgrounds(&sources, alphabet, tuning, inputs)?;
        let threshold = self.threshold.unwrap_or_default();
        let falls_back = self.falls_back_on_best_words && matches!(threshold, Threshold::PValue(_));
        let (scorings, matcher) = self.in_parallel(matrices.len(), || {
            let score = |(source, matrix): (usize, Matrix)| {
                let scoring = Scoring::new(matrix, &backgrounds[source], threshold);
                if falls_back && !scoring.is_reachable() {
                    return Scoring::new(
                        scoring.matrix,
                        &backgrounds[source],
                        Threshold::Percent(100.0),
                    );
                }
                scoring
            };
            let scorings: Vec<Scoring> = matrices.into_par_iter().map(score).collect();
            let matcher =
                self.planner(alphabet, tuning).matrices(&scorings, self.strands_of(alphabet));
            (scorings, matcher)
        })?;
        warnings.extend(describe_unreachable(&scorings, threshold));

        let mut motifs = Motifs::default();
        for scoring in &scorings {
            let text = &scoring.consensus();
            motifs.push(Motif { name: &scoring.matrix.id, text, kind: Kind::Matrix, line: 0 })?;
        }
        let is_rna = vec![false; motifs.len()];
        let catalog = Catalog {
            motifs: motifs.into(),
            is_rna,
            scorings,
            has_qvalues: false,
            alphabet,
            rule: Rule::new(alphabet, false),
            pams: Pams::default(),
            strands: self.strands_of(alphabet),
            measure: Measure::Score,
        };
        backgrounds.dedup();
        Ok(Compiled { catalog, files: Vec::new(), backgrounds, matcher })
    }

    fn read_matrices(&self, warnings: &mut Vec<String>) -> Result<Chosen> {
        let mut files = Vec::new();
        for given in &self.matrices {
            files.push(match given {
                GivenMatrix::File(path) => {
                    parse_matrix_file(path, warnings).map_err(|error| error.at(path.display()))?
                }
                GivenMatrix::Numbers { id, positions } => {
                    let source =
                        Source { name: format!("matrix {}", excerpt(id)), background: None };
                    (source, vec![matrix::from_numbers(id, positions.clone())])
                }
            });
        }
        let labels = || {
            files
                .iter()
                .flat_map(|(_, parsed)| parsed)
                .flat_map(|parsed| [&parsed.id, &parsed.name])
        };
        if let Some(id) = self.matrix_ids.iter().find(|&id| !labels().any(|label| label == id)) {
            let lower = id.to_lowercase();
            let similar =
                list_some(labels().filter(|label| label.to_lowercase().starts_with(&lower)));
            let hint = similar.map(|labels| format!("; similar: {labels}")).unwrap_or_default();
            return Err(Error::usage(format!(
                "--pwm-id: no matrix has the id or name '{}'{hint}",
                excerpt(id)
            )));
        }

        let is_chosen = |parsed: &Parsed| {
            self.matrix_ids.is_empty()
                || self.matrix_ids.iter().any(|id| parsed.id == *id || parsed.name == *id)
        };
        let mut sources = Vec::new();
        let mut matrices = Vec::new();
        for (given, (source, parsed)) in self.matrices.iter().zip(files) {
            let place = |error: Error| match given {
                GivenMatrix::File(path) => error.at(path.display()),
                GivenMatrix::Numbers { .. } => error,
            };
            let mut doubted: BTreeMap<&str, Vec<String>> = BTreeMap::new();
            for Parsed { id, matrix, doubt, .. } in parsed.into_iter().filter(is_chosen) {
                matrices.extend(matrix.map_err(place)?.map(|matrix| (sources.len(), matrix)));
                if let Some(doubt) = doubt {
                    doubted.entry(doubt).or_default().push(id);
                }
            }
            if matrices.last().is_some_and(|&(index, _)| index == sources.len()) {
                sources.push(source);
            }
            for (doubt, ids) in doubted {
                let ids = list_some(ids).unwrap_or_default();
                warnings.push(place(Error::usage(format!("matrix {ids}: {doubt}"))).to_string());
            }
        }
        if matrices.is_empty() {
            return Err(Error::usage("none of the chosen matrices has any numbers"));
        }
        Ok(Chosen { sources, matrices })
    }
}
