//! The intervals of a regions file, by record.

use std::ops::Range;
use std::path::Path;

use foldhash::HashMap;

use crate::error::{Error, Result, list_some};
use crate::input::bed;

pub struct Regions {
    file: String,
    by_record: HashMap<String, Intervals>,
}

/// Intervals of which none lies inside another, so that starts and ends both ascend.
pub struct Intervals {
    /// Which of the file's records they are of, in order of appearance.
    pub number: usize,
    spans: Vec<Range<u64>>,
}

impl Regions {
    pub fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Self> {
        let file = path.display().to_string();
        let mut by_record: HashMap<String, Intervals> = HashMap::default();
        let add = |region: bed::Region| {
            if let Some(intervals) = by_record.get_mut(region.record) {
                intervals.spans.push(region.span);
            } else {
                let intervals = Intervals { number: by_record.len(), spans: vec![region.span] };
                by_record.insert(region.record.to_owned(), intervals);
            }
        };
        let notes = bed::read(path, add).map_err(|error: Error| error.at(&file))?;
        warnings.extend(notes.iter().map(|note| format!("{file}: {note}")));
        for Intervals { spans, .. } in by_record.values_mut() {
            spans.sort_unstable_by_key(|span| (span.start, !span.end));
            spans.dedup_by(|later, earlier| later.end <= earlier.end);
        }
        Ok(Self { file, by_record })
    }

    pub fn record_count(&self) -> usize {
        self.by_record.len()
    }

    pub fn of(&self, record: &str) -> Option<&Intervals> {
        self.by_record.get(record)
    }

    /// The warning about the records that no input had, given by number which were seen.
    pub fn describe_unused(&self, is_seen: impl Fn(usize) -> bool) -> Option<String> {
        let unseen = self.by_record.iter().filter(|(_, intervals)| !is_seen(intervals.number));
        let mut unseen: Vec<(usize, &String)> =
            unseen.map(|(name, intervals)| (intervals.number, name)).collect();
        unseen.sort_unstable();
        let file = &self.file;
        let count = unseen.len();
        let all = self.by_record.len();
        match list_some(unseen.iter().map(|(_, name)| name)) {
            None if all == 0 => {
                Some(format!("{file}: there are no intervals, so nothing is searched"))
            }
            None => None,
            Some(names) if count == all => Some(format!(
                "{file}: no interval names any record of the input; its {all} names are: {names}"
            )),
            Some(names) => {
                Some(format!("{file}: no input has {count} of its {all} records: {names}"))
            }
        }
    }
}

impl Intervals {
    /// Whether `span` lies wholly inside one interval. On a circle, an interval that is the whole
    /// record of `length` letters also holds the spans that cross its origin.
    pub fn holds(&self, span: Range<u64>, length: u64) -> bool {
        let begun =
            &self.spans[..self.spans.partition_point(|interval| interval.start <= span.start)];
        let is_whole = |interval: &Range<u64>| interval.start == 0 && interval.end >= length;
        begun.last().is_some_and(|interval| span.end <= interval.end)
            || (span.end > length && begun.first().is_some_and(is_whole))
    }

    /// The parts of the intervals that fall in `span`.
    pub fn covered(&self, span: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let unfinished =
            &self.spans[self.spans.partition_point(|interval| interval.end <= span.start)..];
        let overlapping = unfinished.iter().take_while(move |interval| interval.start < span.end);
        overlapping.map(move |interval| interval.start.max(span.start)..interval.end.min(span.end))
    }
}
