//! `--count-by-region`: a row for each region and motif with a hit.
//!
//! Hits come by position, but rows go in the order of the regions file. The rows of a region that
//! ends before its turn are parked, in a temporary file once they are many.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use foldhash::HashMap;
use tempfile::SpooledTempFile;

use super::count_table::CountTable;
use super::style::Style;
use super::{Out, Output};
use crate::error::{Error, Result};
use crate::motif::Catalog;
use crate::results::table::Cell;
use crate::scan::listing::Listing;
use crate::scan::{RawHit, Sink};

const PARKED_IN_MEMORY: usize = 8 << 20;

pub struct ByRegion<'a> {
    listing: &'a Listing,
    table: CountTable<'a>,
}

/// One hit in one region.
pub struct Entry {
    /// The numbers of the input and of the record in it.
    id: (usize, u64),
    /// Where the hit starts in its record.
    offset: u64,
    region: u32,
    motif: u32,
}

/// The regions of the current record.
pub struct State {
    id: Option<(usize, u64)>,
    unwritten: Range<usize>,
    /// The hits of each motif in the regions that may get more; and those regions by their ends.
    open: HashMap<u32, HashMap<u32, u64>>,
    ends: BinaryHeap<Reverse<(u64, u32)>>,
    /// Where the rows of each parked region are.
    parked: BTreeMap<usize, Range<u64>>,
    parking: SpooledTempFile,
    text: Vec<u8>,
}

fn parking_fault(error: io::Error) -> Error {
    Error::output("a temporary file", error)
}

impl State {
    /// Moves the text from `first` on, which is the rows of `region`, to the parking.
    fn park(&mut self, region: usize, first: usize) -> io::Result<()> {
        let start = self.parking.seek(SeekFrom::End(0))?;
        self.parking.write_all(&self.text[first..])?;
        self.parked.insert(region, start..start + (self.text.len() - first) as u64);
        self.text.truncate(first);
        Ok(())
    }

    /// Appends the rows of `region` to the text, if they are parked.
    fn fetch(&mut self, region: usize) -> io::Result<()> {
        let Some(place) = self.parked.remove(&region) else { return Ok(()) };
        let first = self.text.len();
        self.text.resize(first + (place.end - place.start) as usize, 0);
        self.parking.seek(SeekFrom::Start(place.start))?;
        self.parking.read_exact(&mut self.text[first..])?;
        if self.parked.is_empty() {
            self.parking.set_len(0)?;
        }
        Ok(())
    }
}

impl<'a> ByRegion<'a> {
    pub fn new(
        catalog: &'a Catalog,
        listing: &'a Listing,
        style: &Style,
        inputs: &'a [String],
    ) -> Self {
        Self {
            listing,
            table: CountTable::new(["region", "motif", "hits"], catalog, style, inputs),
        }
    }

    /// Ends the regions that hold no hit from `offset` on.
    fn advance(&self, state: &mut State, offset: u64, out: &mut Out) -> Result<()> {
        let Some((input, _)) = state.id else { return Ok(()) };
        while let Some(&Reverse((_, region))) = state.ends.peek().filter(|next| next.0.0 <= offset)
        {
            state.ends.pop();
            self.write_due(state, offset, out)?;
            let mut counts = Vec::from_iter(state.open.remove(&region).into_iter().flatten());
            counts.sort_unstable();
            let region = region as usize;
            let first = state.text.len();
            for (motif, hits) in counts {
                let name = Cell::Text(self.listing.name(region).as_bytes());
                let cells = [name, self.table.name(motif as usize), Cell::Integer(hits)];
                self.table.push_row(cells, motif as usize, input, &mut state.text);
            }
            if region != state.unwritten.start {
                state.park(region, first).map_err(parking_fault)?;
            }
        }
        self.write_due(state, offset, out)
    }

    /// Passes the first unwritten regions, as far as they are over at `offset` and closed.
    fn write_due(&self, state: &mut State, offset: u64, out: &mut Out) -> Result<()> {
        while let Some(region) = state.unwritten.clone().next()
            && self.listing.span(region).end <= offset
            && !state.open.contains_key(&(region as u32))
        {
            state.fetch(region).map_err(parking_fault)?;
            state.unwritten.start += 1;
            out.write_if_plenty(&mut state.text)?;
        }
        Ok(())
    }
}

impl Sink for ByRegion<'_> {
    type Batch = Vec<Entry>;
    type Scratch = ();

    fn weight(batch: &Vec<Entry>) -> usize {
        size_of_val(&**batch)
    }

    fn wants_regions(&self) -> bool {
        true
    }

    #[inline]
    fn hit(&self, _: &mut (), batch: &mut Vec<Entry>, hit: &RawHit) {
        let site = &hit.site;
        batch.extend(hit.region.map(|region| Entry {
            id: (site.input, site.record),
            offset: hit.offset,
            region: region.index as u32,
            motif: site.motif,
        }));
    }
}

impl Output for ByRegion<'_> {
    type State = State;

    fn begin(&self) -> State {
        State {
            id: None,
            unwritten: 0..0,
            open: HashMap::default(),
            ends: BinaryHeap::new(),
            parked: BTreeMap::new(),
            parking: SpooledTempFile::new(PARKED_IN_MEMORY),
            text: Vec::new(),
        }
    }

    fn header(&self) -> Vec<u8> {
        self.table.header()
    }

    fn write(&self, state: &mut State, batch: &mut Vec<Entry>, out: &mut Out) -> Result<()> {
        for Entry { id, offset, region, motif } in batch.drain(..) {
            if state.id != Some(id) {
                self.advance(state, u64::MAX, out)?;
                state.id = Some(id);
                state.unwritten = self.listing.beside(region as usize);
            } else if state.ends.peek().is_some_and(|next| next.0.0 <= offset) {
                self.advance(state, offset, out)?;
            }
            let counts = state.open.entry(region).or_insert_with(|| {
                state.ends.push(Reverse((self.listing.span(region as usize).end, region)));
                HashMap::default()
            });
            *counts.entry(motif).or_default() += 1;
        }
        out.write(&mut state.text)
    }

    fn finish(&self, state: &mut State, out: &mut Out) -> Result<()> {
        self.advance(state, u64::MAX, out)?;
        out.write(&mut state.text)
    }
}
