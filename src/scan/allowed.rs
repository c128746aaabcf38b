//! Where in a record the options let a hit lie.

use std::ops::Range;

use crate::options::Within;

/// One interval that holds any span.
static EVERYWHERE: [Range<u64>; 1] = [Range { start: 0, end: u64::MAX }];

/// A hit must lie wholly inside one of the intervals, and inside the bounds.
pub struct Allowed<'a> {
    /// None lies inside another, so starts and ends both ascend.
    intervals: &'a [Range<u64>],
    bounds: Range<u64>,
}

/// How far a hit in `interval` may reach. `circle` is the length of a circular record that has
/// ended; all of one holds the hits across its origin too.
#[inline]
pub fn end_of(interval: &Range<u64>, circle: Option<u64>) -> u64 {
    let is_whole = interval.start == 0 && circle.is_some_and(|length| interval.end >= length);
    if is_whole { u64::MAX } else { interval.end }
}

impl<'a> Allowed<'a> {
    /// `length` is known for a record that has ended. Any other must go on for further than
    /// `within` counts back from its end.
    #[inline]
    pub fn new(
        intervals: Option<&'a [Range<u64>]>,
        within: Option<Within>,
        length: Option<u64>,
        is_circular: bool,
    ) -> Self {
        let circle = length.filter(|_| is_circular);
        let is_whole = |intervals: &&[Range<u64>]| {
            intervals.first().is_some_and(|first| end_of(first, circle) == u64::MAX)
        };
        let bounds = within.map_or(0..u64::MAX, |within| {
            let positions = within.positions(length.unwrap_or(u64::MAX));
            positions.start..end_of(&positions, circle)
        });
        Self { intervals: intervals.filter(|all| !is_whole(all)).unwrap_or(&EVERYWHERE), bounds }
    }

    #[inline]
    pub fn holds(&self, span: Range<u64>) -> bool {
        let begun = self.intervals.partition_point(|interval| interval.start <= span.start);
        self.intervals[..begun].last().is_some_and(|interval| span.end <= interval.end)
            && self.bounds.start <= span.start
            && span.end <= self.bounds.end
    }

    /// Those of `positions` at which a hit may start, in order, each with the end that it must keep to.
    #[inline]
    pub fn reaches(self, positions: Range<u64>) -> impl Iterator<Item = (Range<u64>, u64)> {
        let Self { intervals, bounds } = self;
        let positions = positions.start.max(bounds.start)..positions.end.min(bounds.end);
        let first = intervals.partition_point(|interval| interval.end <= positions.start);
        let begun = (first..intervals.len())
            .take_while(move |&index| intervals[index].start < positions.end);
        let reaches = begun.map(move |index| {
            let Range { start, end } = intervals[index];
            let next = intervals.get(index + 1).map_or(u64::MAX, |next| next.start);
            (start.max(positions.start)..end.min(next).min(positions.end), end.min(bounds.end))
        });
        reaches.filter(|(starts, _)| !starts.is_empty())
    }
}
