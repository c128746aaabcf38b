//! What the subcommands ask of a builder.

use super::Builder;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::options::{Measure, Strands};

impl Builder {
    /// This builder for a subcommand, which searches both strands of DNA unless it is told
    /// otherwise. Of the options that decide the hits, it may use only the `flags`.
    pub(crate) fn for_subcommand(&self, name: &str, flags: &[&str]) -> Result<Self> {
        let options = [
            ("motif", !self.sources.is_empty()),
            ("regex", self.has_regexes()),
            ("pwm", !self.matrices.is_empty()),
            ("alphabet", self.alphabet.is_some_and(|alphabet| alphabet != Alphabet::Dna)),
            ("strand", self.strands.is_some()),
            ("edits", matches!(self.measure, Measure::Edits(_))),
            ("pam", self.pam.is_some()),
            ("pam5", self.pam5.is_some()),
            ("qvalue", self.qvalue.is_some()),
            ("circular", self.circular),
            ("regions", self.regions.is_some()),
            ("within", self.within.is_some()),
            ("with-region", self.with_region),
            ("header-coords", self.header_coords),
            ("no-overlap", self.no_overlap),
            ("select", self.select.is_some()),
            ("flank", self.flank > 0),
        ];
        match options.into_iter().find(|(flag, is_used)| *is_used && !flags.contains(flag)) {
            Some((flag, _)) => Err(Error::usage(format!("--{flag} does not apply to {name}"))),
            None => Ok(Self { defaults_to_both_strands: true, ..self.clone() }),
        }
    }

    pub(super) fn strands_of(&self, alphabet: Alphabet) -> Strands {
        let is_both = self.defaults_to_both_strands && alphabet == Alphabet::Dna;
        self.strands.unwrap_or(if is_both { Strands::Both } else { Strands::Forward })
    }
}
