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

/// The intervals of one record.
pub struct Intervals {
    /// Which of the file's records they are of, in order of appearance.
    pub number: usize,
    /// Those that lie inside no other, in order.
    pub outermost: Vec<Range<u64>>,
}

impl Regions {
    pub fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Self> {
        let file = path.display().to_string();
        let mut by_record: HashMap<String, Intervals> = HashMap::default();
        let add = |region: bed::Region| {
            if let Some(intervals) = by_record.get_mut(region.record) {
                intervals.outermost.push(region.span);
            } else {
                let intervals = Intervals { number: by_record.len(), outermost: vec![region.span] };
                by_record.insert(region.record.to_owned(), intervals);
            }
        };
        let notes = bed::read(path, add).map_err(|error: Error| error.at(&file))?;
        warnings.extend(notes.iter().map(|note| format!("{file}: {note}")));
        for Intervals { outermost: spans, .. } in by_record.values_mut() {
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
