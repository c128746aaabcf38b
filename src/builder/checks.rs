//! Refuses the combinations of options that cannot work, each with its reason.

use super::{Builder, Given};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, first_used};
use crate::motif::Kind;
use crate::motif::matrix::scoring::Threshold;
use crate::options::Measure;
use crate::options::{Algorithm, Strands};

const LONGEST_FLANK: usize = 1_000_000;
const DEEPEST_WITHIN: u64 = 1_000_000;

fn refuse(reason: Option<String>) -> Result<()> {
    reason.map_or(Ok(()), |reason| Err(Error::usage(reason)))
}

impl Builder {
    pub(crate) fn has_regexes(&self) -> bool {
        let is_regex =
            |(Given::Typed { kind, .. } | Given::File { kind, .. }): &Given| *kind == Kind::Regex;
        self.sources.iter().any(is_regex)
    }

    pub(super) fn check_combination(&self) -> Result<()> {
        let has_matrices = !self.matrices.is_empty();
        if !self.sources.iter().any(|source| matches!(source, Given::File { .. })) {
            let flag = first_used([
                (!self.motif_columns.is_empty(), "--motif-column"),
                (self.name_column.is_some(), "--name-column"),
            ]);
            refuse(
                flag.map(|flag| format!("{flag} applies to a table; give one with --motif-file")),
            )?;
        }
        let for_patterns = first_used([
            (matches!(self.measure, Measure::Mismatches(_)), "--mismatches"),
            (matches!(self.measure, Measure::Edits(_)), "--edits"),
            (self.pam.is_some(), "--pam"),
            (self.pam5.is_some(), "--pam5"),
            (self.match_ambiguous, "--match-ambiguous"),
            (self.algorithm != Algorithm::Auto, "--algorithm"),
        ]);
        let for_matrices = first_used([
            (!self.matrix_ids.is_empty(), "--pwm-id"),
            (matches!(self.threshold, Some(Threshold::PValue(_))), "--pvalue"),
            (
                matches!(self.threshold, Some(Threshold::Bits(_) | Threshold::Percent(_))),
                "--min-score",
            ),
            (self.qvalue.is_some(), "--qvalue"),
            (self.background.is_some(), "--background"),
        ]);
        refuse(match (has_matrices, self.sources.is_empty()) {
            (false, true) => {
                Some("no motifs; give --motif, --motif-file, --regex or --pwm".to_owned())
            }
            (true, false) => Some(
                "--pwm cannot be used with patterns, as their rows have other columns".to_owned(),
            ),
            (true, true) => {
                for_patterns.map(|flag| format!("{flag} applies to patterns, not to --pwm"))
            }
            (false, false) => {
                for_matrices.map(|flag| format!("{flag} applies to matrices; give them with --pwm"))
            }
        })?;
        if self.has_regexes() {
            refuse(for_patterns.map(|flag| format!("{flag} applies to patterns, not to --regex")))?;
            refuse(self.circular.then(|| {
                "--circular cannot be used with --regex, whose matches have no longest span"
                    .to_owned()
            }))?;
        }
        if self.with_region && self.regions.is_none() {
            return Err(Error::usage("--with-region and --count-by-region need --regions"));
        }
        if let Some(within) = self.within {
            if within.depth() > DEEPEST_WITHIN {
                return Err(Error::usage(
                    "--within counts back over the limit of 1,000,000 letters",
                ));
            } else if within.width() == Some(0) {
                return Err(Error::usage(format!(
                    "--within {within} holds no letter; the end must come after the start"
                )));
            }
        }
        if self.header_coords && self.circular {
            return Err(Error::usage(
                "--circular cannot be used with --header-coords, as a piece of a chromosome is no circle",
            ));
        }
        if self.qvalue.is_some_and(|q| !(q > 0.0 && q <= 1.0)) {
            return Err(Error::usage("--qvalue must be above 0 and at most 1"));
        }
        refuse(match self.threshold {
            Some(Threshold::PValue(p)) if !(p > 0.0 && p <= 1.0) => {
                Some("--pvalue must be above 0 and at most 1".to_owned())
            }
            Some(Threshold::Bits(bits)) if !bits.is_finite() => {
                Some("--min-score must be a finite number".to_owned())
            }
            Some(Threshold::Percent(percent)) if !(0.0..=100.0).contains(&percent) => {
                Some("--min-score in percent must be from 0 to 100".to_owned())
            }
            _ => (self.flank > LONGEST_FLANK)
                .then(|| "--flank is over the limit of 1,000,000 letters".to_owned()),
        })
    }

    pub(super) fn check_alphabet(&self, alphabet: Alphabet) -> Result<()> {
        let name = alphabet.name();
        let for_dna = first_used([
            (self.strands_of(alphabet) != Strands::Forward, "a minus strand"),
            (self.pam.is_some() || self.pam5.is_some(), "PAMs"),
        ]);
        let for_residues = first_used([
            (self.match_ambiguous, "--match-ambiguous"),
            (self.skip_masked, "--skip-masked"),
        ]);
        refuse(
            for_dna
                .filter(|_| alphabet != Alphabet::Dna)
                .map(|what| format!("only DNA has {what}, and the alphabet is {name}")),
        )?;
        refuse(
            for_residues.filter(|_| alphabet == Alphabet::Text).map(|flag| {
                format!("{flag} has no meaning for text, whose letters are all literal")
            }),
        )
    }
}
