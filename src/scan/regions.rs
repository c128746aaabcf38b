//! The intervals of a regions file, by record.

use std::ops::Range;
use std::path::Path;

use foldhash::HashMap;

use super::listing::{Listed, Listing};
use crate::error::{Error, Result, list_some};
use crate::input::bed;

pub struct Regions {
    file: String,
    /// Records are numbered in order of appearance.
    numbers: HashMap<Box<str>, u32>,
    /// Record by record, the intervals that lie inside no other, in order.
    outermost: Vec<Range<u64>>,
    /// Where each record's begin among them, and where the last one's end.
    bounds: Vec<usize>,
    /// Every interval; empty unless they are told apart.
    pub listing: Listing,
}

impl Regions {
    /// `is_listed` keeps each interval and its name.
    pub fn read(path: &Path, is_listed: bool, warnings: &mut Vec<String>) -> Result<Self> {
        let file = path.display().to_string();
        let mut numbers: HashMap<Box<str>, u32> = HashMap::default();
        let mut all = Vec::new();
        let mut names = String::new();
        let add = |region: bed::Region| {
            let record = numbers.get(region.record).copied().unwrap_or(numbers.len() as u32);
            if record as usize == numbers.len() {
                numbers.insert(region.record.into(), record);
            }
            let first = names.len();
            if is_listed {
                region.push_name(&mut names);
            }
            if names.len().max(all.len()) >= u32::MAX as usize {
                return Err(Error::malformed(
                    "over the limit of 4 billion regions or letters of names",
                ));
            }
            all.push(Listed { record, span: region.span, name: first as u32..names.len() as u32 });
            Ok(())
        };
        let notes = bed::read(path, add).map_err(|error| error.at(&file))?;
        warnings.extend(notes.iter().map(|note| format!("{file}: {note}")));

        let mut listing = Listing::new(all, names);
        let mut outermost: Vec<Range<u64>> = Vec::new();
        let mut bounds = vec![0];
        for record in 0..numbers.len() {
            let mut reached = None;
            for span in listing.spans_by_start(record) {
                if reached < Some(span.end) {
                    reached = Some(span.end);
                    outermost.push(span);
                }
            }
            bounds.push(outermost.len());
        }
        if !is_listed {
            listing = Listing::default();
        }
        Ok(Self { file, numbers, outermost, bounds, listing })
    }

    pub fn record_count(&self) -> usize {
        self.numbers.len()
    }

    /// The number of the record with this name, if it has any interval.
    pub fn number_of(&self, record: &str) -> Option<usize> {
        self.numbers.get(record).map(|&number| number as usize)
    }

    /// The intervals of a record that lie inside no other, so that starts and ends both ascend.
    pub fn outermost(&self, record: usize) -> &[Range<u64>] {
        &self.outermost[self.bounds[record]..self.bounds[record + 1]]
    }

    /// The warning about the records that no input had, given by number which were seen.
    pub fn describe_unused(&self, is_seen: impl Fn(usize) -> bool) -> Option<String> {
        let all = self.numbers.iter().map(|(name, &number)| (number as usize, name));
        let mut unseen: Vec<_> = all.filter(|&(number, _)| !is_seen(number)).collect();
        unseen.sort_unstable();
        let file = &self.file;
        let count = unseen.len();
        let all = self.numbers.len();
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
