//! Compiles patterns, motif files and regular expressions.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::compile::Compiled;
use super::{Builder, Given, Tuning};
use crate::alphabet::{Alphabet, Class, holds_uracil};
use crate::error::{Error, Result, excerpt, list_some};
use crate::motif::sheet::{self, Account, Request};
use crate::motif::spelling::Doubt;
use crate::motif::syntax::{MAX_SPAN, Pams, Pattern};
use crate::motif::{Catalog, Kind, Motif, Motifs};
use crate::options::{Algorithm, Measure, Within};
use crate::search::Criteria;
use crate::search::needle::{Compiler, Needle};
use crate::search::plain::Plain;
use crate::search::regexes::Regexes;

/// The most letters that a motif may span when differences are allowed.
const MAX_INEXACT_SPAN: usize = 1000;

/// A motif file that has been read.
struct ReadFile<'a> {
    path: &'a Path,
    /// The numbers of its motifs.
    motifs: Range<usize>,
    account: Account,
}

fn file_of<'a>(files: &'a [ReadFile], motif: usize) -> Option<&'a ReadFile<'a>> {
    let file = files.get(files.partition_point(|file| file.motifs.end <= motif));
    file.filter(|file| file.motifs.contains(&motif))
}

fn parse_pam(flag: &str, text: Option<&str>) -> Result<Vec<Class>> {
    let Some(text) = text else { return Ok(Vec::new()) };
    let pattern =
        Pattern::parse(text, Alphabet::Dna).map_err(|error| error.locate(text).at(flag))?;
    if pattern.is_anchored() || !pattern.is_fixed_length() {
        return Err(Error::usage(format!("{flag} takes letters and classes of one fixed length")));
    }
    Ok(pattern.shortest_classes().collect())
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
            strands: self.strands_of(alphabet),
            pams: &pams,
            merge_palindromes: !planner.criteria.indels,
        };
        let (motifs, files) = self.read_motifs(alphabet)?;

        let motifs = Arc::new(motifs);
        let is_plain =
            self.algorithm == Algorithm::Auto && pams.before.is_empty() && pams.after.is_empty();
        let mut plain = Plain::default();
        if is_plain {
            let width = self.within.and_then(Within::width);
            plain = self.in_parallel(motifs.len(), || {
                Plain::new(
                    &motifs,
                    planner.criteria,
                    self.strands_of(alphabet),
                    width,
                    tuning.level,
                    tuning.filters,
                )
            })?;
        }

        let mut needles = Vec::new();
        let mut regexes = Regexes::new(alphabet, self.strands_of(alphabet), tuning.level);
        let mut is_rna = Vec::with_capacity(motifs.len());
        for (number, motif) in motifs.iter().enumerate() {
            let compiled = if motif.kind == Kind::Regex {
                regexes.add(number as u32, motif.text)
            } else if plain.has(number) {
                Ok(holds_uracil(motif.text.as_bytes()))
            } else {
                self.add_pattern(
                    motif.text,
                    number as u32,
                    &compiler,
                    planner.criteria,
                    &mut needles,
                )
                .map(|()| holds_uracil(motif.text.as_bytes()))
            };
            is_rna.push(compiled.map_err(|error| {
                let error = error.at(format!("motif '{}'", excerpt(motif.name)));
                match file_of(&files, number) {
                    Some(file) => error.on_line(motif.line).at(file.path.display()),
                    None => error,
                }
            })?);
        }
        for ReadFile { path, account, .. } in &files {
            warnings.extend(
                account.warnings.iter().map(|warning| format!("{}: {warning}", path.display())),
            );
        }
        warnings.extend(self.describe_doubts(&motifs, &files, alphabet));

        regexes.finish();
        let matcher = self.in_parallel(motifs.len(), || {
            planner.patterns(plain, needles, regexes, self.algorithm, motifs.len())
        })?;
        let reading = |file: &ReadFile| (file.path.display().to_string(), file.account.describe());
        Ok(Compiled {
            catalog: Catalog {
                motifs,
                is_rna,
                scorings: Vec::new(),
                has_qvalues: false,
                alphabet,
                rule: planner.criteria.rule,
                pams,
                strands: self.strands_of(alphabet),
                measure: self.measure,
            },
            files: files.iter().map(reading).collect(),
            backgrounds: Vec::new(),
            matcher,
        })
    }

    fn read_motifs(&self, alphabet: Alphabet) -> Result<(Motifs, Vec<ReadFile<'_>>)> {
        let mut motifs = Motifs::default();
        let mut files = Vec::new();
        for source in &self.sources {
            match source {
                Given::Typed { name, text, kind } => {
                    motifs.push(Motif { name, text, kind: *kind, line: 0 })?
                }
                Given::File { path, kind } => {
                    let request = Request {
                        alphabet,
                        kind: *kind,
                        motif_columns: &self.motif_columns,
                        name_column: self.name_column.as_deref(),
                        mismatches: if let Measure::Mismatches(limit) = self.measure {
                            limit
                        } else {
                            0
                        },
                        reads_pairs: false,
                    };
                    let first = motifs.len();
                    let account = sheet::read(path, request, &mut motifs)
                        .map_err(|error| error.at(path.display()))?;
                    files.push(ReadFile { path, motifs: first..motifs.len(), account });
                }
            }
        }
        Ok((motifs, files))
    }

    /// One warning for each kind of doubtful spelling, with the motifs that have it.
    fn describe_doubts(
        &self,
        motifs: &Motifs,
        files: &[ReadFile],
        alphabet: Alphabet,
    ) -> Vec<String> {
        let mut doubted: BTreeMap<Doubt, Vec<&str>> = BTreeMap::new();
        for (number, motif) in
            motifs.iter().enumerate().filter(|(_, motif)| motif.kind == Kind::Pattern)
        {
            let Some(doubt) = Doubt::about(motif.text, alphabet, self.pam.as_deref()) else {
                continue;
            };
            if !file_of(files, number).is_some_and(|file| file.account.marks_cuts) {
                doubted.entry(doubt).or_default().push(motif.name);
            }
        }
        let describe = |(doubt, names): (Doubt, Vec<&str>)| {
            Some(format!("motif {}: {}", list_some(names)?, doubt.advice()))
        };
        doubted.into_iter().filter_map(describe).collect()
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
        let shortest = pattern.shortest();
        let limit = criteria.limit;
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
