//! Compiles patterns, motif files and regular expressions.

use std::path::Path;

use super::{Builder, Compiled, Source, Tuning};
use crate::alphabet::{Alphabet, Class, holds_uracil};
use crate::error::{Error, Result, excerpt};
use crate::input::text;
use crate::motif::syntax::{MAX_SPAN, Pattern};
use crate::motif::{Motif, list};
use crate::options::Algorithm;
use crate::scanner::{Entry, Measure};
use crate::search::Criteria;
use crate::search::needle::{Compiler, Needle, Pams};
use crate::search::regexes::Regexes;

/// The most letters that a motif may span when differences are allowed.
const MAX_INEXACT_SPAN: usize = 1000;

fn parse_pam(flag: &str, text: Option<&str>) -> Result<Vec<Class>> {
    let Some(text) = text else { return Ok(Vec::new()) };
    let pattern =
        Pattern::parse(text, Alphabet::Dna).map_err(|error| error.locate(text).at(flag))?;
    if pattern.is_anchored() || !pattern.is_fixed_length() {
        return Err(Error::usage(format!("{flag} takes letters and classes of one fixed length")));
    }
    Ok(pattern.shortest_classes().collect())
}

fn read_motif_file(
    path: &Path,
    alphabet: Alphabet,
    warnings: &mut Vec<String>,
) -> Result<Vec<Motif>> {
    let mut notes = Vec::new();
    let motifs = list::parse(&text::read(path)?, alphabet, &mut notes)
        .map_err(|error| error.at(path.display()))?;
    warnings.extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
    Ok(motifs)
}

impl Builder {
    pub(super) fn compile_patterns(
        &self,
        tuning: Tuning,
        warnings: &mut Vec<String>,
    ) -> Result<Compiled> {
        let alphabet = self.alphabet.unwrap_or_default();
        self.check_alphabet(alphabet)?;
        let planner = self.planner(alphabet, tuning);
        let pams = Pams {
            before: parse_pam("--pam5", self.pam5.as_deref())?,
            after: parse_pam("--pam", self.pam.as_deref())?,
        };
        let compiler = Compiler {
            alphabet,
            strands: self.strands,
            pams: &pams,
            merge_palindromes: !planner.criteria.indels,
        };

        let (mut motifs, mut needles) = (Vec::new(), Vec::new());
        let mut regexes = Regexes::new(alphabet, self.strands);
        for source in &self.sources {
            let (batch, file) = match source {
                Source::Pattern(motif) | Source::Regex(motif) => (vec![motif.clone()], None),
                Source::File(path) => (read_motif_file(path, alphabet, warnings)?, Some(path)),
            };
            text::check_motif_count(motifs.len() + batch.len())?;
            motifs.reserve(batch.len());
            needles.reserve(batch.len() * self.strands.each().count());
            for motif in batch {
                let (number, is_regex) = (motifs.len() as u32, matches!(source, Source::Regex(_)));
                let is_rna = match is_regex {
                    true => regexes.add(number, &motif.text),
                    false => (self.add_pattern(
                        &motif.text,
                        number,
                        &compiler,
                        planner.criteria,
                        &mut needles,
                    ))
                    .map(|()| holds_uracil(motif.text.as_bytes())),
                };
                let is_rna = is_rna.map_err(|error| {
                    let error = error.at(format!("motif '{}'", excerpt(motif.name())));
                    file.into_iter().fold(error, |error, path| {
                        error.at(format!("{}: line {}", path.display(), motif.line))
                    })
                })?;
                motifs.push(Entry { motif, is_regex, is_rna });
            }
        }
        let matcher =
            self.in_parallel(motifs.len(), || planner.patterns(needles, regexes, self.algorithm))?;
        Ok(Compiled { alphabet, motifs, scorings: Vec::new(), background: Vec::new(), matcher })
    }

    fn add_pattern(
        &self,
        text: &str,
        number: u32,
        compiler: &Compiler,
        criteria: Criteria,
        needles: &mut Vec<Needle>,
    ) -> Result<()> {
        let pattern =
            Pattern::parse(text, compiler.alphabet).map_err(|error| error.locate(text))?;
        let (shortest, limit) = (pattern.shortest(), criteria.limit);
        let span = pattern.longest() + compiler.pams.before.len() + compiler.pams.after.len();
        let reason = if limit >= shortest {
            format!(
                "with {limit} differences its {shortest} letters would match anything; allow fewer"
            )
        } else if limit > 0 && span > MAX_INEXACT_SPAN {
            format!("it spans {span} letters, over the limit of 1,000 with mismatches or edits")
        } else if span > MAX_SPAN {
            format!("it spans {span} letters, over the limit of 100,000")
        } else if matches!(self.measure, Measure::Edits(_)) && !pattern.is_fixed_length() {
            "--edits needs a pattern of one fixed length; use --mismatches with gaps".to_owned()
        } else if self.circular && pattern.is_anchored() {
            "an anchor cannot be used with --circular, as a circle has no ends".to_owned()
        } else {
            let first = needles.len();
            compiler.compile(&pattern, number, needles);
            let is_plain = limit == 0
                && !criteria.rule.lenient
                && needles[first..].iter().all(|needle| needle.is_literal);
            if is_plain || self.algorithm == Algorithm::Auto {
                return Ok(());
            }
            "this --algorithm takes plain motifs only, with no codes, classes, gaps, differences \
             or --match-ambiguous; use --algorithm auto"
                .to_owned()
        };
        Err(Error::usage(reason))
    }
}
