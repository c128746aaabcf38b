//! `--count-by-record`: a row for each record and motif with a hit.

use std::ops::Range;

use super::count_table::CountTable;
use super::style::Style;
use super::{Out, Output};
use crate::error::Result;
use crate::motif::Catalog;
use crate::results::counts::Recent;
use crate::results::table::Cell;
use crate::scan::{RawHit, Sink};

pub struct ByRecord<'a> {
    catalog: &'a Catalog,
    table: CountTable<'a>,
}

/// Motifs with their numbers of hits, record by record. A motif may be listed more than once.
#[derive(Default)]
pub struct Batch {
    records: Vec<Listed>,
    names: String,
    hits: Vec<(u32, u64)>,
}

struct Listed {
    /// The numbers of the input and of the record in it.
    id: (usize, u64),
    name: Range<usize>,
    hits: Range<usize>,
}

/// The record whose hits may go on in the next batch.
pub struct State {
    id: (usize, u64),
    name: String,
    /// For each motif, its hits; and the motifs that have any.
    hits: Vec<u64>,
    present: Vec<u32>,
    text: Vec<u8>,
}

impl<'a> ByRecord<'a> {
    pub fn new(catalog: &'a Catalog, style: &Style, inputs: &'a [String]) -> Self {
        Self {
            catalog,
            table: CountTable::new(["record", "motif", "hits"], catalog, style, inputs),
        }
    }

    fn end_record(&self, state: &mut State, out: &mut Out) -> Result<()> {
        state.present.sort_unstable();
        for motif in state.present.drain(..).map(|motif| motif as usize) {
            let cells = [
                Cell::Text(state.name.as_bytes()),
                self.table.name(motif),
                Cell::Integer(std::mem::take(&mut state.hits[motif])),
            ];
            self.table.push_row(cells, motif, state.id.0, &mut state.text);
            out.write_if_plenty(&mut state.text)?;
        }
        Ok(())
    }
}

impl Sink for ByRecord<'_> {
    type Batch = Batch;
    type Scratch = Recent;

    fn weight(batch: &Batch) -> usize {
        size_of_val(&*batch.records) + batch.names.len() + size_of_val(&*batch.hits)
    }

    #[inline]
    fn hit(&self, recent: &mut Recent, batch: &mut Batch, hit: &RawHit) {
        let id = (hit.site.input, hit.site.record);
        if batch.records.last().is_none_or(|last| last.id != id) {
            let name = batch.names.len()..batch.names.len() + hit.record.len();
            batch.names.push_str(hit.record);
            batch.records.push(Listed { id, name, hits: batch.hits.len()..batch.hits.len() });
        }
        let last = batch.records.len() - 1;
        let listed = &mut batch.records[last].hits;
        let place = recent.place_of(hit.site.motif);
        if listed.contains(&(*place as usize)) && batch.hits[*place as usize].0 == hit.site.motif {
            batch.hits[*place as usize].1 += 1;
        } else {
            *place = batch.hits.len() as u32;
            batch.hits.push((hit.site.motif, 1));
            listed.end += 1;
        }
    }
}

impl Output for ByRecord<'_> {
    type State = State;

    fn begin(&self) -> State {
        let hits = vec![0; self.catalog.motifs.len()];
        State { id: (0, 0), name: String::new(), hits, present: Vec::new(), text: Vec::new() }
    }

    fn header(&self) -> Vec<u8> {
        self.table.header()
    }

    fn write(&self, state: &mut State, batch: &mut Batch, out: &mut Out) -> Result<()> {
        for record in batch.records.drain(..) {
            if record.id != state.id {
                self.end_record(state, out)?;
                state.id = record.id;
            }
            batch.names[record.name].clone_into(&mut state.name);
            for &(motif, hits) in &batch.hits[record.hits] {
                if state.hits[motif as usize] == 0 {
                    state.present.push(motif);
                }
                state.hits[motif as usize] += hits;
            }
        }
        batch.names.clear();
        batch.hits.clear();
        out.write(&mut state.text)
    }

    fn finish(&self, state: &mut State, out: &mut Out) -> Result<()> {
        self.end_record(state, out)?;
        out.write(&mut state.text)
    }
}
