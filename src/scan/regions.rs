//! The intervals of a BED file, by record.

use std::ops::Range;
use std::path::Path;

use foldhash::HashMap;

use crate::error::{Error, Result, excerpt};
use crate::input::text::for_each_line;

pub struct Regions {
    file: String,
    by_record: HashMap<String, Intervals>,
}

/// Intervals of which none lies inside another, so that starts and ends both ascend.
#[derive(Default)]
pub struct Intervals(Vec<Range<u64>>);

/// The record and interval of a BED line, if it is not a comment or a header.
fn parse_line(line: &str) -> std::result::Result<Option<(&str, Range<u64>)>, String> {
    let mut fields = line.split_whitespace();
    let Some(record) = fields.next().filter(|first| !first.starts_with('#')) else {
        return Ok(None);
    };
    match [fields.next(), fields.next()].map(|field| field.and_then(|field| field.parse().ok())) {
        [Some(start), Some(end)] if start <= end => Ok(Some((record, start..end))),
        [Some(start), Some(end)] => Err(format!("the start {start} is after the end {end}")),
        [None, _] if ["track", "browser", "chrom", "chr"].contains(&record) => Ok(None),
        _ => Err(format!(
            "expected BED (a record, a start and an end), found '{}'",
            excerpt(&line.replace('\t', " "))
        )),
    }
}

impl Regions {
    pub fn read(path: &Path) -> Result<Self> {
        let mut by_record: HashMap<String, Intervals> = HashMap::default();
        for_each_line(path, |_, line| {
            if let Some((record, interval)) =
                parse_line(line).map_err(|cause| Error::input("not a region", cause))?
            {
                by_record.entry(record.to_owned()).or_default().0.push(interval);
            }
            Ok(())
        })?;
        for Intervals(intervals) in by_record.values_mut() {
            intervals.sort_unstable_by_key(|interval| (interval.start, !interval.end));
            intervals.dedup_by(|later, earlier| later.end <= earlier.end);
        }
        Ok(Self { file: path.display().to_string(), by_record })
    }

    pub fn of(&self, record: &str) -> Option<&Intervals> {
        self.by_record.get(record)
    }

    /// The warning for when no record had a name from the file.
    pub fn describe_unused(&self) -> String {
        let example = self
            .by_record
            .keys()
            .min()
            .map(|name| format!(" (it has names like '{}')", excerpt(name)));
        format!(
            "{}: no interval names any record of the input{}",
            self.file,
            example.unwrap_or_default()
        )
    }
}

impl Intervals {
    /// Whether `span` lies wholly inside one interval.
    pub fn holds(&self, span: Range<u64>) -> bool {
        let begun = &self.0[..self.0.partition_point(|interval| interval.start <= span.start)];
        begun.last().is_some_and(|interval| span.end <= interval.end)
    }

    /// The parts of the intervals that fall in `span`.
    pub fn covered(&self, span: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let unfinished = &self.0[self.0.partition_point(|interval| interval.end <= span.start)..];
        let overlapping = unfinished.iter().take_while(move |interval| interval.start < span.end);
        overlapping.map(move |interval| interval.start.max(span.start)..interval.end.min(span.end))
    }
}
