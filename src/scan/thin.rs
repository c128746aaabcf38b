//! `--no-overlap` and `--select`, which need to remember a record's earlier hits.

use foldhash::HashMap;

use super::Settings;
use super::found::{HeldHit, Placed};
use crate::options::{Select, Strand};
use crate::search::{Match, Matches};

/// What is known of the current record.
#[derive(Default)]
pub struct Thinner {
    /// For each motif and strand, the end of the last hit kept.
    ends: HashMap<(u32, Strand), u64>,
    /// For each motif, the choice among the hits of earlier calls.
    held: HashMap<u32, HeldHit>,
    /// For each motif, the index of the choice among this call's hits.
    chosen: HashMap<u32, usize>,
}

/// Clearing takes time in proportion to capacity, which one crowded record must not leave behind.
fn empty<K: Eq + std::hash::Hash, V>(map: &mut HashMap<K, V>) {
    let used = map.len();
    map.clear();
    map.shrink_to(64.max(2 * used));
}

impl Thinner {
    /// Whether it must be told when the record is over.
    pub fn is_busy(&self) -> bool {
        !self.ends.is_empty() || !self.held.is_empty()
    }

    /// Leaves in `matches` those that can be passed on now, and returns the earlier hits that go
    /// before them. `is_over` says that the record has no more.
    pub fn thin(
        &mut self,
        settings: &Settings,
        matches: &mut Vec<Match>,
        record: &Placed,
        found: &Matches,
        is_over: bool,
    ) -> Vec<HeldHit> {
        if settings.no_overlap {
            self.drop_overlaps(matches, record);
        }
        if settings.select.is_some() {
            self.choose(settings, matches);
            if !is_over {
                self.held.extend(
                    matches.drain(..).map(|one| (one.motif, record.hit(&one, found).hold())),
                );
            }
        }
        if !is_over {
            return Vec::new();
        }
        let mut held: Vec<HeldHit> = self.held.drain().map(|(_, hit)| hit).collect();
        held.sort_by_key(|HeldHit { site, .. }| (site.start, site.end, site.strand, site.motif));
        empty(&mut self.held);
        empty(&mut self.ends);
        held
    }

    fn drop_overlaps(&mut self, matches: &mut Vec<Match>, record: &Placed) {
        // Of the hits at one start, the longest must be seen first.
        let turn = |matches: &mut [Match]| {
            matches.chunk_by_mut(|a, b| a.start == b.start).for_each(<[Match]>::reverse)
        };
        turn(matches);
        matches.retain(|one| {
            let site = record.positions_of(one);
            let end = self.ends.entry((one.motif, one.strand)).or_default();
            let is_clear = site.start >= *end;
            if is_clear {
                *end = site.end;
            }
            is_clear
        });
        turn(matches);
    }

    /// Keeps the matches that beat all others of their motif so far.
    pub fn choose(&mut self, settings: &Settings, matches: &mut Vec<Match>) {
        let Some(select) = settings.select else { return };
        let replaces = |later: u32, earlier: u32| match select {
            Select::First => false,
            Select::Last => true,
            Select::Best | Select::Unique if settings.is_scored() => later > earlier,
            Select::Best | Select::Unique => later < earlier,
        };
        for (index, one) in matches.iter().enumerate() {
            let chosen = self.chosen.entry(one.motif).or_insert(index);
            if replaces(one.value, matches[*chosen].value) {
                *chosen = index;
            }
        }
        let mut indices = 0..;
        matches.retain(|one| {
            let wins = indices.next() == self.chosen.get(&one.motif).copied()
                && self
                    .held
                    .get(&one.motif)
                    .is_none_or(|held| replaces(one.value, held.site.value));
            if wins {
                self.held.remove(&one.motif);
            }
            wins
        });
        empty(&mut self.chosen);
    }
}
