//! Matchers: they see a slice of letters and report spans, and know nothing of files or threads.
//!
//! Most engines are a fast filter that may pass false candidates but never drops a hit
//! ([`planes`], [`seeds`]), followed by an exact check ([`confirm`]).

mod boyer_moore;
mod confirm;
pub mod costs;
mod edits;
mod gapped;
pub mod kmp;
mod lookup;
mod matches;
mod matrices;
mod myers;
mod naive;
pub mod needle;
mod panel;
pub mod plain;
mod planes;
pub mod planner;
mod query;
pub mod regexes;
mod runs;
mod seeds;

use std::ops::Range;

pub use self::matches::{Crowded, Goal, Match, Matches};
use self::regexes::Regexes;

use crate::alphabet::Rule;

/// What counts as a hit.
#[derive(Clone, Copy)]
pub struct Criteria {
    pub rule: Rule,
    /// The most differences that a hit may have.
    pub limit: usize,
    /// Whether insertions and deletions count among them. Never set when `limit` is zero.
    pub indels: bool,
}

/// One algorithm and the motifs given to it.
trait Engine: Send + Sync {
    /// Adds, in any order, the matches in `text` that start in `starts`.
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded>;

    /// Tells `note` how each motif is searched.
    fn describe(&self, note: &mut dyn FnMut(u32, String));
}

/// One thread's reusable buffers.
#[derive(Default)]
pub struct Scratch {
    planes: planes::Scratch,
    seeds: seeds::Scratch,
    confirm: confirm::Scratch,
    matrices: matrices::Scratch,
    regexes: regexes::Scratch,
}

/// All the motifs of a run, compiled.
///
/// Its text holds records with [`SEPARATOR`](crate::alphabet::SEPARATOR) at each true end of one.
/// Where the text is cut from a longer record, the cut must be at least [`Self::behind`] and
/// [`Self::ahead`] letters away from the starts searched.
pub struct Matcher {
    engines: Vec<Box<dyn Engine>>,
    regexes: Regexes,
    pub behind: usize,
    pub ahead: usize,
    /// Whether a match depends on letters outside it, as with anchors and edits.
    pub needs_context: bool,
    pub motifs: usize,
}

impl Matcher {
    /// A matcher that finds nothing, for a pass that only reads.
    pub fn empty() -> Self {
        Self {
            engines: Vec::new(),
            regexes: Regexes::default(),
            behind: 1,
            ahead: 1,
            needs_context: false,
            motifs: 0,
        }
    }

    pub fn has_regexes(&self) -> bool {
        !self.regexes.is_empty()
    }

    /// Whether the letters before a start can decide if it has a match.
    pub fn looks_behind(&self) -> bool {
        self.behind > 1
    }

    /// A late place in `within` at which a record may be cut. Patterns allow any; regular
    /// expressions only one that no match can cross. With `masked`, lower case is read as that.
    pub fn find_cut(&self, text: &[u8], within: Range<usize>, masked: Option<u8>) -> Option<usize> {
        if self.has_regexes() {
            self.regexes.find_cut(text, within, masked)
        } else {
            Some(within.end)
        }
    }

    /// Appends the matches of the regular expressions, in row order. Each end of `span` must be
    /// the end of a record, or a place from [`Self::find_cut`].
    pub fn find_regexes(
        &self,
        text: &[u8],
        span: Range<usize>,
        scratch: &mut Scratch,
        found: &mut Vec<Match>,
    ) {
        self.regexes.find(text, span, &mut scratch.regexes, &mut scratch.planes, found);
    }

    /// Appends the matches of the other motifs that start in `starts`, in row order. The range is at most 2³¹ long.
    ///
    /// Appends nothing if there are too many to hold; a shorter range will then do.
    pub fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let first = found.begin(starts.len(), self.behind);
        if let Err(crowded) = self.find_around_runs(text, starts.clone(), scratch, found) {
            found.list.truncate(first);
            return Err(crowded);
        }
        found.order_from(first);
        Ok(())
    }

    /// Deep inside a run of one letter every start is alike, so one barren start clears the run.
    /// Otherwise N runs and poly-A would flood any filter that happens to pass them.
    fn find_around_runs(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        if self.engines.is_empty() {
            return Ok(());
        }
        let mut next = starts.start;
        for inside in runs::interiors(text, starts.clone(), self.behind, self.ahead) {
            let first = found.list.len();
            self.run_engines(text, next..inside.start + 1, scratch, found)?;
            let is_barren = found.list[first..].iter().all(|found| found.start != inside.start);
            next = if is_barren { inside.end } else { inside.start + 1 };
        }
        self.run_engines(text, next..starts.end, scratch, found)
    }

    fn run_engines(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        if starts.is_empty() {
            return Ok(());
        }
        let from = starts.start.saturating_sub(self.behind);
        let first = found.list.len();
        let near = &text[from..text.len().min(starts.end + self.ahead)];
        for engine in &self.engines {
            engine.find(near, starts.start - from..starts.end - from, scratch, found)?;
        }
        for found in &mut found.list[first..] {
            found.start += from;
            found.end += from;
        }
        Ok(())
    }

    /// For each of `motifs` motifs, the ways in which it is searched.
    pub fn describe(&self, motifs: usize) -> Vec<Vec<String>> {
        let mut ways = vec![Vec::new(); motifs];
        let mut note = |motif: u32, way: String| {
            let known: &mut Vec<String> = &mut ways[motif as usize];
            if !known.contains(&way) {
                known.push(way);
            }
        };
        self.engines.iter().for_each(|engine| engine.describe(&mut note));
        self.regexes.describe(&mut note);
        ways
    }
}
