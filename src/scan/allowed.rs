//! Where in a record the options let a hit lie.

use std::ops::Range;

/// One interval that holds any span.
static EVERYWHERE: [Range<u64>; 1] = [Range { start: 0, end: u64::MAX }];

pub struct Allowed<'a> {
    /// None lies inside another, so starts and ends both ascend.
    intervals: &'a [Range<u64>],
}

/// How far a hit in `interval` may reach. All of a circle holds the hits across its origin too.
pub fn end_of(interval: &Range<u64>, circle: Option<u64>) -> u64 {
    let is_whole = interval.start == 0 && circle.is_some_and(|length| interval.end >= length);
    if is_whole { u64::MAX } else { interval.end }
}

impl<'a> Allowed<'a> {
    pub fn everywhere() -> Self {
        Self { intervals: &EVERYWHERE }
    }

    pub fn inside(intervals: &'a [Range<u64>], circle: Option<u64>) -> Self {
        let is_whole = intervals.first().is_some_and(|first| end_of(first, circle) == u64::MAX);
        if is_whole { Self::everywhere() } else { Self { intervals } }
    }

    /// Whether `span` lies wholly inside one interval.
    #[inline]
    pub fn holds(&self, span: Range<u64>) -> bool {
        let begun = self.intervals.partition_point(|interval| interval.start <= span.start);
        self.intervals[..begun].last().is_some_and(|interval| span.end <= interval.end)
    }

    /// Those of `positions` at which a hit may start, in order, each with the end that it must keep to.
    pub fn reaches(self, positions: Range<u64>) -> impl Iterator<Item = (Range<u64>, u64)> {
        let intervals = self.intervals;
        let first = intervals.partition_point(|interval| interval.end <= positions.start);
        let begun = (first..intervals.len())
            .take_while(move |&index| intervals[index].start < positions.end);
        let reaches = begun.map(move |index| {
            let Range { start, end } = intervals[index];
            let next = intervals.get(index + 1).map_or(u64::MAX, |next| next.start);
            (start.max(positions.start)..end.min(next).min(positions.end), end)
        });
        reaches.filter(|(starts, _)| !starts.is_empty())
    }
}
