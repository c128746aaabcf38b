//! Every interval of a regions file with its name, for the outputs that tell them apart.

use std::cmp::Reverse;
use std::ops::Range;

use super::allowed::end_of;

pub struct Listed {
    pub record: u32,
    pub span: Range<u64>,
    pub name: Range<u32>,
}

/// A region is known by its index: records come in order, and each one's regions in the file's.
#[derive(Default)]
pub struct Listing {
    regions: Vec<Listed>,
    names: String,
    /// The same regions, record by record, by start and the longest first.
    by_start: Vec<Link>,
}

struct Link {
    region: u32,
    /// How many links back the nearest region with a later end is, or the start of the record's.
    back: u32,
}

impl Listing {
    pub fn new(mut regions: Vec<Listed>, mut names: String) -> Self {
        regions.shrink_to_fit();
        names.shrink_to_fit();
        regions.sort_by_key(|region| region.record);
        let mut by_start: Vec<Link> =
            (0..regions.len() as u32).map(|region| Link { region, back: 1 }).collect();
        let region = |link: &Link| &regions[link.region as usize];
        by_start.sort_unstable_by_key(|link| {
            let Listed { record, span, .. } = region(link);
            (*record, span.start, Reverse(span.end), link.region)
        });
        for links in by_start.chunk_by_mut(|a, b| region(a).record == region(b).record) {
            for index in 0..links.len() {
                let end = region(&links[index]).span.end;
                let mut next = index;
                while next > 0 && region(&links[next - 1]).span.end <= end {
                    next -= links[next - 1].back as usize;
                }
                links[index].back = (index + 1 - next) as u32;
            }
        }
        Self { regions, names, by_start }
    }

    /// The regions of a record.
    pub fn of_record(&self, record: usize) -> Range<usize> {
        let first_of =
            |record: usize| self.regions.partition_point(|one| (one.record as usize) < record);
        first_of(record)..first_of(record + 1)
    }

    /// The regions of the same record as `region`.
    pub fn beside(&self, region: usize) -> Range<usize> {
        self.of_record(self.regions[region].record as usize)
    }

    #[inline]
    pub fn span(&self, region: usize) -> Range<u64> {
        self.regions[region].span.clone()
    }

    #[inline]
    pub fn name(&self, region: usize) -> &str {
        let name = &self.regions[region].name;
        &self.names[name.start as usize..name.end as usize]
    }

    pub fn spans_by_start(&self, record: usize) -> impl Iterator<Item = Range<u64>> {
        self.by_start[self.of_record(record)].iter().map(|link| self.span(link.region as usize))
    }

    /// Lists in `holders`, in order, those of one record's `regions` that hold all of `span`.
    /// `circle` is the length of a circular record that has ended.
    pub fn find_holders(
        &self,
        regions: Range<usize>,
        span: Range<u64>,
        circle: Option<u64>,
        holders: &mut Vec<usize>,
    ) {
        let links = &self.by_start[regions];
        let interval = |link: &Link| &self.regions[link.region as usize].span;
        let mut next = links.partition_point(|link| interval(link).start <= span.start);
        let crosses_origin = circle.is_some_and(|length| span.end > length);
        holders.clear();
        while let Some(link) = links[..next].last() {
            if span.end <= end_of(interval(link), circle) {
                holders.push(link.region as usize);
                next -= 1;
            } else {
                // A region that is the whole circle reaches further than its end says.
                next -= if crosses_origin { 1 } else { link.back as usize };
            }
        }
        holders.sort_unstable();
    }
}
