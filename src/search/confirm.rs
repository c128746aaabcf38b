//! Turns a filter's candidates into matches, with the exact method that suits the needle.

use super::needle::Needle;
use super::query::Query;
use super::{Criteria, Crowded, Goal, Matches, edits, gapped, kmp};
use crate::alphabet::SEPARATOR;

/// Plain needles up to this long are as well compared directly, which spares them a KMP table.
pub const LONGEST_COMPARED: usize = 64;

#[derive(Default)]
pub struct Scratch {
    edits: edits::Scratch,
    gapped: gapped::Scratch,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Kmp,
    Compare,
    Gapped,
    Edits,
}

impl Method {
    pub fn choose(needle: &Needle, criteria: Criteria) -> Self {
        if criteria.indels {
            Self::Edits
        } else if needle.is_gapped() {
            Self::Gapped
        } else if needle.is_literal && criteria.limit == 0 && !criteria.rule.lenient {
            Self::Kmp
        } else {
            Self::Compare
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Kmp => "kmp",
            Self::Compare => "direct comparison",
            Self::Gapped => "gap alignment",
            Self::Edits => "myers",
        }
    }
}

impl Query<'_> {
    /// Checks ascending `candidates`. With indels, each may be off by up to the limit.
    pub fn confirm(
        &self,
        needle: &Needle,
        method: Method,
        candidates: &[u32],
        scratch: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        let text = self.text;
        let rule = self.criteria.rule;
        let length = needle.classes.len();
        let may_stop = matches!(found.goal, Goal::Any | Goal::First | Goal::Fewest);
        let is_short = length <= LONGEST_COMPARED;
        match if method == Method::Kmp && may_stop && is_short { Method::Compare } else { method } {
            Method::Kmp => kmp::search(
                needle.table.get_or_init(|| kmp::lps_table(&needle.classes)),
                text.len(),
                candidates,
                |at, position| rule.encode(text[at]) == needle.classes[position],
                |start| needle.report(text, start..start + length, 0, found),
            ),
            Method::Compare => self.each_wanted(candidates, found, |start, found| {
                match self.mismatches(needle, start) {
                    Some(count) => needle.report(text, start..start + length, count, found),
                    None => Ok(()),
                }
            }),
            Method::Gapped => self.each_wanted(candidates, found, |start, found| {
                gapped::extend(needle, self.criteria, text, start, &mut scratch.gapped, found)
            }),
            Method::Edits => edits::confirm(self, needle, candidates, &mut scratch.edits, found),
        }
    }

    /// Checks `candidates`, but none in a record after one that meets the goal.
    #[inline]
    fn each_wanted(
        &self,
        mut candidates: &[u32],
        found: &mut Matches,
        mut check: impl FnMut(usize, &mut Matches) -> Result<(), Crowded>,
    ) -> Result<(), Crowded> {
        while let Some((&start, later)) = candidates.split_first() {
            let before = found.list.len();
            check(start as usize, found)?;
            candidates = later;
            if found.list[before..].iter().any(|one| found.goal.is_met_by(one)) {
                let rest = memchr::memchr(SEPARATOR, &self.text[start as usize..]);
                let end = rest.map_or(u32::MAX, |rest| start + rest as u32);
                candidates = &later[later.iter().take_while(|&&next| next < end).count()..];
            }
        }
        Ok(())
    }

    #[inline]
    fn mismatches(&self, needle: &Needle, start: usize) -> Option<usize> {
        let window = self.text.get(start..start + needle.classes.len())?;
        let core = needle.core();
        let mut count = 0;
        for (at, (&class, &letter)) in needle.classes.iter().zip(window).enumerate() {
            if !self.criteria.rule.accepts(class, letter) {
                count += 1;
                if count > self.criteria.limit || letter == SEPARATOR || !core.contains(&at) {
                    return None;
                }
            }
        }
        Some(count)
    }
}
