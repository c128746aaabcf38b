//! What was taken from a motif file and what was left, for the warnings and for `--explain`.

use std::ops::RangeInclusive;

use crate::error::{excerpt, list_some};

#[derive(Debug, Default)]
pub struct Account {
    pub warnings: Vec<String>,
    /// Whether each `^` in the file is known to be a cut mark.
    pub marks_cuts: bool,
    /// Whether each row gave a forward and then a reverse primer.
    pub has_pairs: bool,
    /// The kinds of warning that were given; each is given once.
    topics: Vec<&'static str>,
    facts: Vec<(&'static str, String)>,
    passed_over: Vec<RangeInclusive<u64>>,
}

impl Account {
    pub(super) fn warn_once(
        &mut self,
        topic: &'static str,
        line: u64,
        warning: impl FnOnce() -> String,
    ) {
        if !self.topics.contains(&topic) {
            self.topics.push(topic);
            self.warnings.push(format!("line {line}: {}", warning()));
        }
    }

    pub(super) fn note_dropped(&mut self, line: u64, mark: &str) {
        self.warn_once("marks", line, || {
            format!(
                "dropped '{}', and all other marks in the file that stand for no base",
                excerpt(mark)
            )
        });
    }

    /// Warns of a name that was decoded by a guess.
    pub(super) fn note_legacy_name(&mut self, line: u64, name: &str) {
        if !name.is_ascii() {
            self.warn_once("encoding", line, || {
                format!("the file is not UTF-8 or UTF-16, so Windows-1252 was assumed for the name '{}'", excerpt(name))
            });
        }
    }

    pub(super) fn state(&mut self, label: &'static str, fact: impl Into<String>) {
        self.facts.push((label, fact.into()));
    }

    pub(super) fn pass_over(&mut self, line: u64) {
        match self.passed_over.last_mut() {
            Some(last) if last.end() + 1 == line => *last = *last.start()..=line,
            _ => self.passed_over.push(line..=line),
        }
    }

    /// How the file was read, as labels and values.
    pub fn describe(&self) -> Vec<(&'static str, String)> {
        let span = |lines: &RangeInclusive<u64>| match (lines.start(), lines.end()) {
            (start, end) if start == end => start.to_string(),
            (start, end) => format!("{start}-{end}"),
        };
        let lines = list_some(self.passed_over.iter().map(span)).unwrap_or("none".to_owned());
        self.facts.iter().cloned().chain([("lines passed over", lines)]).collect()
    }
}
