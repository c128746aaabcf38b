//! The totals of a scan, in words.

use std::fmt::{self, Display, Formatter};

use super::numbers::{counted, grouped};
use crate::alphabet::Alphabet;
use crate::options::Strands;
use crate::scan::Totals;
use crate::scanner::Scanner;

pub struct Summary<'a> {
    pub scanner: &'a Scanner,
    pub totals: Totals,
    /// What the totals count as a record.
    pub unit: &'static str,
    /// Whether each record with a hit counts as one hit.
    pub ignores_hits: bool,
}

impl Summary<'_> {
    /// What became of the records, if each keeps one hit at most.
    pub fn assignments(&self) -> Option<String> {
        let Totals { hits, records, ambiguous, .. } = self.totals;
        self.scanner.settings.is_unique().then(|| {
            format!(
                "{} assigned, {} ambiguous and {} without a hit",
                grouped(hits),
                grouped(ambiguous),
                grouped(records.saturating_sub(hits + ambiguous))
            )
        })
    }
}

impl Display for Summary<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Totals { hits, records, letters, .. } = self.totals;
        let catalog = &self.scanner.catalog;
        if self.ignores_hits {
            write!(out, "{} with a hit", counted(hits, self.unit))?;
        } else {
            out.write_str(&counted(hits, "hit"))?;
        }
        write!(
            out,
            " of {} in {} ({}), ",
            counted(catalog.motifs.len() as u64, "motif"),
            counted(records, self.unit),
            counted(letters, "letter"),
        )?;
        if let Some(assignments) = self.assignments() {
            write!(out, "{assignments}, ")?;
        }
        out.write_str(catalog.strands.describe())?;
        if catalog.strands == Strands::Forward && catalog.alphabet == Alphabet::Dna {
            out.write_str(" (-r searches both)")?;
        }
        Ok(())
    }
}

/// The summary of a subcommand, whose totals count each `found` as a hit.
pub fn of_subcommand(found: &str, totals: Totals) -> String {
    let Totals { hits, records, letters, .. } = totals;
    format!(
        "{} in {} ({})",
        counted(hits, found),
        counted(records, "record"),
        counted(letters, "letter")
    )
}
