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
/// Splits at each `separator` that stands outside parentheses, so that `N(2,5)` stays whole.
pub fn split_outside_parentheses(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    text.split(move |symbol| {
        match symbol {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        symbol == separator && depth == 0
    })
}
