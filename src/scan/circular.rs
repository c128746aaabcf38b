//! Circular records: each gets its own first letters appended, so that hits can cross the origin.

use std::ops::Range;

use super::Settings;
use crate::alphabet::SEPARATOR;
use crate::input::{Framing, Window};
use crate::search::Matcher;

/// With edits, the rows at the start of a circle depend on its end, so records are held whole up
/// to this length, which covers plasmids, organelles and most bacteria within the memory bound.
const LONGEST_HELD: usize = 7_000_000;

/// The length up to which records must not be cut.
pub fn longest_held(settings: &Settings, matcher: &Matcher) -> usize {
    if settings.circular && matcher.looks_behind() { LONGEST_HELD } else { 0 }
}

/// Writes the window's text to `text` with each finished record unrolled, moves `spans` to match,
/// and returns the part that the window owns.
pub fn unroll(
    window: &Window,
    framing: Framing,
    spans: &mut [Range<usize>],
    text: &mut Vec<u8>,
) -> Range<usize> {
    let source = window.records.text();
    let mut owned = window.owned.clone();
    let finished = spans.len() - usize::from(window.records.is_open());
    text.clear();
    text.extend_from_slice(&source[..spans.first().map_or(source.len(), |first| first.start)]);
    for (index, span) in spans.iter_mut().enumerate() {
        let letters = &source[span.clone()];
        let is_cut = index == 0 && window.skipped > 0;
        if index < finished && !is_cut && letters.len() <= framing.whole.min(LONGEST_HELD) {
            text.extend_from_slice(&letters[letters.len().saturating_sub(framing.behind)..]);
        }
        let moved = text.len() - span.start;
        *span = span.start + moved..span.end + moved;
        if index == 0 {
            owned.start += moved;
        }
        text.extend_from_slice(letters);
        if index < finished {
            text.extend_from_slice(if is_cut {
                &window.opening
            } else {
                &letters[..letters.len().min(framing.ahead)]
            });
            text.push(SEPARATOR);
        }
    }
    // Whatever the window leaves to the next lies in its open record, at the very end.
    owned.start..text.len() - (source.len() - window.owned.end)
}
