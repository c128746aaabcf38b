//! Finds long runs of one letter by sampling, at almost no cost on ordinary sequence.

use std::ops::Range;

/// The distance between samples. Shorter runs are not worth a separate search.
const STEP: usize = 512;
const SAMPLE: usize = 32;

/// The stretches of `starts` that have the same letter from `behind` before to `ahead` after.
pub fn interiors(
    text: &[u8],
    starts: Range<usize>,
    behind: usize,
    ahead: usize,
) -> impl Iterator<Item = Range<usize>> {
    let from = starts.start.saturating_sub(behind);
    let near = &text[from..text.len().min(starts.end + ahead)];
    let mut at = 0;
    std::iter::from_fn(move || {
        while let Some(sample) = near.get(at..).and_then(<[u8]>::first_chunk::<SAMPLE>) {
            let letter = sample[0];
            if *sample != [letter; SAMPLE] {
                at += STEP;
                continue;
            }
            let start = at - near[..at].iter().rev().take_while(|&&byte| byte == letter).count();
            let blocks = near[at..].as_chunks::<SAMPLE>().0.iter();
            let end = at + SAMPLE * blocks.take_while(|&&block| block == [letter; SAMPLE]).count();
            at = end + STEP;
            let first = (from + start + behind).max(starts.start);
            let last = (from + end).saturating_sub(ahead).min(starts.end);
            if last >= first + STEP {
                return Some(first..last);
            }
        }
        None
    })
}
