//! Motifs as users write them: patterns, lists, tables and weight matrices.

pub mod list;
pub mod matrix;
pub mod spelling;
pub mod syntax;
mod table;

/// A named pattern or regular expression, not yet compiled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Motif {
    /// `None` names the motif after its text.
    pub name: Option<String>,
    pub text: String,
    /// The line of the motif file that it came from.
    pub line: u64,
}

impl Motif {
    pub fn new(name: &str, text: &str, line: u64) -> Self {
        let name = Some(name.trim()).filter(|name| !name.is_empty()).map(str::to_owned);
        Self { name, text: text.to_owned(), line }
    }

    /// Reads `[NAME=]PATTERN`.
    pub fn from_assignment(entry: &str, line: u64) -> Self {
        let (name, text) = entry.split_once('=').unwrap_or(("", entry));
        Self::new(name, text, line)
    }

    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.text)
    }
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
