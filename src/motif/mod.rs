//! Motifs as users write them: patterns, motif files and weight matrices.

mod catalog;
pub mod matrix;
pub mod sheet;
pub mod spelling;
mod store;
pub mod syntax;

pub use self::catalog::Catalog;
pub use self::store::{Kind, Motif, Motifs};

/// Reads `[NAME=]PATTERN` or `[NAME=]REGEX` as a name, which may be empty, and the rest.
pub fn split_assignment(entry: &str, kind: Kind) -> (&str, &str) {
    // An '=' inside an expression, as in `\p{sc=Latin}`, ends no name.
    let is_name =
        |name: &str| kind != Kind::Regex || !name.contains(['\\', '[', '{', '?', '^', '*', '|']);
    entry.split_once('=').filter(|(name, _)| is_name(name)).unwrap_or(("", entry))
}
