//! Searches one window, in steps short enough for their matches to be held.

use std::ops::Range;

use super::emitter::Emitter;
use super::ordered::Stopped;
use super::text::Text;
use super::{Run, Sink, ranges};
use crate::search::{Matches, Scratch};

/// The most starts searched at once.
const LONGEST_STEP: usize = 1 << 19;

/// What one thread keeps from window to window.
#[derive(Default)]
pub struct Searcher {
    scratch: Scratch,
    found: Matches,
    ranges: Vec<Range<usize>>,
    /// How many times the step is halved, as hits have lately been dense.
    crowding: u32,
}

impl Searcher {
    pub fn search<S: Sink>(
        &mut self,
        run: &Run<S>,
        text: &Text,
        mut emitter: Emitter<S>,
    ) -> Result<(), Stopped> {
        self.ranges.clear();
        if let Some(regions) = &run.settings.regions {
            ranges::of_regions(text, regions, &run.seen_regions, &mut self.ranges);
        } else if !text.owned.is_empty() {
            self.ranges.push(text.owned.clone());
        }
        run.matcher
            .begin(if self.ranges.is_empty() { &[] } else { text.searched }, &mut self.scratch);
        self.found.clear();
        for range in &self.ranges {
            let mut start = range.start;
            while start < range.end {
                let end = range.end.min(start + (LONGEST_STEP >> self.crowding));
                if run
                    .matcher
                    .find(text.searched, start..end, &mut self.scratch, &mut self.found)
                    .is_err()
                {
                    self.crowding = LONGEST_STEP.ilog2() - ((end - start) / 2).ilog2();
                    continue;
                }
                start = end;
                if self.found.is_plenty() {
                    emitter.pass_on(&mut self.found, end)?;
                } else {
                    self.crowding = self.crowding.saturating_sub(1);
                }
            }
        }
        emitter.pass_on(&mut self.found, usize::MAX)
    }
}
