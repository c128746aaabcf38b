//! Chooses the stretches of a window that are worth searching.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::regions::Regions;
use super::text::Text;

/// Searching across a shorter gap between regions is cheaper than starting again.
const SHORTEST_SKIP: usize = 4096;

/// Sets `ranges` to where hits inside `regions` may start, and notes which records were `seen`.
pub fn of_regions(
    text: &Text,
    regions: &Regions,
    seen: &[AtomicBool],
    ranges: &mut Vec<Range<usize>>,
) {
    for (index, span) in text.spans.iter().enumerate() {
        let Some(intervals) = regions.of(&text.window.name(index)) else { continue };
        seen[intervals.number].store(true, Relaxed);
        let positions = text.positions(index);
        let place = |position: u64| span.start + (position - positions.start) as usize;
        for covered in intervals.covered(positions.clone()) {
            let start = text.owned.start.max(place(covered.start));
            let end = text.owned.end.min(place(covered.end));
            if start >= end {
                continue;
            }
            match ranges.last_mut() {
                Some(last) if start < last.end + SHORTEST_SKIP => last.end = end,
                _ => ranges.push(start..end),
            }
        }
    }
}
