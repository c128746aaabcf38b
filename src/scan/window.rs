//! Searches one window, in steps short enough for their matches to be held.

use super::emitter::{Emitter, Making};
use super::narrow::{self, Narrower};
use super::ordered::Stopped;
use super::ranges::Gathered;
use super::settle::Watch;
use super::text::Text;
use super::{Run, Sink};
use crate::search::{Goal, Match, Matches, Scratch};

/// The most starts searched at once.
const LONGEST_STEP: usize = 1 << 19;

/// What one thread keeps from window to window.
#[derive(Default)]
pub struct Searcher {
    scratch: Scratch,
    found: Matches,
    /// The matches of regular expressions, which are found for the whole window at once.
    of_regexes: Vec<Match>,
    gathered: Gathered,
    narrowing: narrow::Buffers,
    /// How many times the step is halved, as hits have lately been dense.
    crowding: u32,
    /// Whether the last window settled no record, so that short steps would not pay.
    is_sparse: bool,
}

impl Searcher {
    pub fn search<S: Sink>(
        &mut self,
        run: &Run<S>,
        text: &Text,
        making: &mut Making<S>,
    ) -> Result<(), Stopped> {
        let Self { scratch, found, of_regexes, gathered, narrowing, crowding, is_sparse } = self;
        let Run { matcher, settings, .. } = run;
        let window = making.place.chunk;
        let mut letters = text.searched;
        let mut starts = text.owned.clone();
        // A match may displace others only if it is sure to be a hit.
        let mut goal = if settings.circular { Goal::Every } else { run.goal };
        let mut watch = Watch::new(text, window, goal, matcher.motifs);
        let gathered = settings.limits_places().then(|| {
            gathered.gather(text, settings, &run.seen_regions, matcher);
            &*gathered
        });
        if let Some(gathered) = gathered {
            letters = &gathered.letters;
            starts = gathered.starts();
            watch = None;
            if !gathered.is_exact {
                goal = Goal::Every;
            }
        }
        of_regexes.clear();
        if !starts.is_empty() {
            matcher.find_regexes(text.searched, text.owned.clone(), scratch, of_regexes);
        }
        let mut later_regexes = &of_regexes[..];
        let mut matches_found = 0;

        let mut narrower = Narrower::new(run, text, window, narrowing);
        let mut emitter = Emitter::new(run, text, making);
        let mut pass_on = |found: &mut Matches, reached: usize| {
            matches_found += found.list.len();
            let held = narrower.narrow(found, emitter.record, reached)?;
            emitter.pass_on(&held, found, reached)?;
            found.clear();
            Ok(())
        };
        found.clear();
        found.goal = goal;
        while !starts.is_empty() {
            let mut end = starts.end;
            if let Some(watch) = &mut watch {
                let (start, short_end) = watch.next_step(starts.start);
                starts.start = start.min(starts.end);
                if !*is_sparse {
                    end = end.min(short_end);
                }
            }
            end = end.min(starts.start + (LONGEST_STEP >> *crowding));
            let first = found.list.len();
            if matcher.find(letters, starts.start..end, scratch, found).is_err() {
                *crowding = LONGEST_STEP.ilog2() - ((end - starts.start) / 2).ilog2();
                continue;
            }
            starts.start = end;
            let reached = gathered.map_or(end, |gathered| gathered.reached(end));
            if let Some(gathered) = gathered {
                gathered.restore(&mut found.list, first);
            }
            let count = later_regexes.partition_point(|one| one.start < reached);
            found.merge_from(first, &later_regexes[..count]);
            later_regexes = &later_regexes[count..];
            if let Some(watch) = &mut watch {
                watch.observe(&found.list[first..]);
            }
            if found.is_plenty() && !starts.is_empty() {
                pass_on(found, reached)?;
            } else {
                *crowding = crowding.saturating_sub(1);
            }
        }
        pass_on(found, usize::MAX)?;
        making.outcome.totals.ambiguous += narrower.ambiguous;
        making.yielded += matches_found * size_of::<Match>();
        *is_sparse = watch.is_some_and(|watch| !watch.has_settled_any);
        Ok(())
    }
}
