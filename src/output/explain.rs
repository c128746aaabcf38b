//! `--explain`: what each motif was compiled to, and how it will be searched.

use std::fmt::{self, Write};

use crate::alphabet::{Alphabet, Class};
use crate::error::excerpt;
use crate::motif::Kind;
use crate::motif::matrix::scoring::Scoring;
use crate::motif::syntax::{Anchor, Pattern};
use crate::scanner::Scanner;
use crate::search::kmp::lps_table;

pub struct Explanation<'a>(pub &'a Scanner);

impl fmt::Display for Explanation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let scanner = self.0;
        let catalog = &scanner.catalog;
        for (label, value) in &scanner.options {
            writeln!(out, "{label}: {value}")?;
        }
        writeln!(out, "simd: {}", scanner.settings.level.name())?;
        for (path, facts) in &scanner.files {
            writeln!(out, "\nfile: {path}")?;
            for (label, value) in facts {
                writeln!(out, "  {label}: {value}")?;
            }
        }
        let engines = scanner.matcher.describe(catalog.motifs.len());
        for (index, (motif, engines)) in catalog.motifs.iter().zip(engines).enumerate() {
            writeln!(out, "\nmotif: {}", excerpt(motif.name))?;
            let engines = if engines.is_empty() {
                "none, as it cannot reach the threshold".to_owned()
            } else {
                engines.join("; ")
            };
            writeln!(out, "  engine: {engines}")?;
            if let Some(scoring) = catalog.scorings.get(index) {
                explain_matrix(scoring, out)?;
            } else if motif.kind == Kind::Regex {
                writeln!(out, "  regex: {}", motif.text)?;
            } else if let Ok(pattern) = Pattern::parse(motif.text, catalog.alphabet) {
                explain_pattern(&pattern, catalog.alphabet, out)?;
            }
        }
        Ok(())
    }
}

fn explain_matrix(scoring: &Scoring, out: &mut impl Write) -> fmt::Result {
    if !scoring.matrix.name.is_empty() {
        writeln!(out, "  name: {}", excerpt(&scoring.matrix.name))?;
    }
    writeln!(out, "  consensus: {}", scoring.consensus())?;
    writeln!(out, "  width: {}\n  sites: {:.1}", scoring.width(), scoring.matrix.sites)?;
    if scoring.is_reachable() {
        let least = scoring.least_sum;
        writeln!(
            out,
            "  score threshold: {:.5} (p = {:.3e})",
            scoring.score(least),
            scoring.worst_pvalue
        )?;
    } else {
        writeln!(out, "  score threshold: out of reach")?;
    }
    writeln!(out, "  best score: {:.5}", scoring.score(scoring.best_sum))?;
    writeln!(out, "  best p-value: {:.3e}", scoring.best_pvalue)
}

fn explain_pattern(pattern: &Pattern, alphabet: Alphabet, out: &mut impl Write) -> fmt::Result {
    write!(out, "  compiled: {}", if pattern.start == Anchor::Tied { "<" } else { "" })?;
    for (index, element) in pattern.elements.iter().enumerate() {
        let letters = alphabet.spell(element.class);
        let bare = letters.trim_matches(['[', ']']);
        match (element.min, element.max) {
            _ if index == 0 && pattern.start == Anchor::TiedOrElement => write!(out, "[<{bare}]")?,
            _ if index + 1 == pattern.elements.len() && pattern.end == Anchor::TiedOrElement => {
                write!(out, "[{bare}>]")?
            }
            (1, 1) => write!(out, "{letters}")?,
            (min, max) if min == max => write!(out, "{letters}({min})")?,
            (min, max) => write!(out, "{letters}({min},{max})")?,
        }
    }
    writeln!(out, "{}", if pattern.end == Anchor::Tied { ">" } else { "" })?;
    if !pattern.is_fixed_length() {
        return writeln!(out, "  length: {} to {}", pattern.shortest(), pattern.longest());
    }
    writeln!(out, "  length: {}", pattern.longest())?;
    let classes: Vec<Class> = pattern.shortest_classes().collect();
    if classes.iter().all(|&class| alphabet.is_single(class)) {
        let table: Vec<String> = lps_table(&classes).iter().map(u64::to_string).collect();
        writeln!(out, "  lps: {}", table.join(" "))?;
    }
    Ok(())
}
