//! All that the program uses of the library besides its public interface.

pub use crate::enrich::FLAGS as ENRICH_FLAGS;
pub use crate::error::{Result, excerpt, first_used};
use crate::motif::{Kind, split_assignment};
pub use crate::output::explain::Explanation;
pub use crate::output::{
    Format, Mode, Printed, Printer, Progress, Report, Style, print, print_effects,
    print_enrichment, print_pairs, print_products,
};
pub use crate::pcr::FLAGS as PCR_FLAGS;
pub use crate::results::columns::Layout;
pub use crate::scan::thread_count;
pub use crate::variants::FLAGS as VARIANTS_FLAGS;

/// Reads `[NAME=]PATTERN` as a name, which may be empty, and a pattern.
pub fn split_named_pattern(entry: &str) -> (&str, &str) {
    split_assignment(entry, Kind::Pattern)
}

/// The same for `[NAME=]REGEX`.
pub fn split_named_regex(entry: &str) -> (&str, &str) {
    split_assignment(entry, Kind::Regex)
}
