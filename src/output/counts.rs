//! `--count`: a row for each motif, and with a `file` column for each input.

use super::count_table::CountTable;
use super::style::Style;
use super::{Out, Output};
use crate::error::Result;
use crate::motif::Catalog;
use crate::results::counts::{COLUMNS, CountSink, Counter, Recent, Subtotals};
use crate::results::table::Cell;
use crate::scan::{RawHit, Sink};

pub struct Counts<'a> {
    catalog: &'a Catalog,
    /// How many inputs get totals of their own; one stands for all.
    inputs: usize,
    table: CountTable<'a>,
}

pub struct State {
    pub counter: Counter,
    /// The inputs whose totals are written.
    written: usize,
}

impl<'a> Counts<'a> {
    pub fn new(catalog: &'a Catalog, style: &Style, inputs: &'a [String]) -> Self {
        let table = CountTable::new(COLUMNS, catalog, style, inputs);
        Self { catalog, inputs: if style.layout.has_file { inputs.len() } else { 1 }, table }
    }

    /// Writes the totals of the inputs before `end`, even of those with no hits.
    fn write_totals(&self, state: &mut State, end: usize, out: &mut Out) -> Result<()> {
        let mut text = Vec::new();
        for input in state.written..end {
            for (motif, count) in state.counter.take().enumerate() {
                let cells = [
                    self.table.name(motif),
                    Cell::Integer(count.hits),
                    Cell::Integer(count.records),
                ];
                self.table.push_row(cells, motif, input, &mut text);
                out.write_if_plenty(&mut text)?;
            }
        }
        state.written = end;
        out.write(&mut text)
    }
}

impl Sink for Counts<'_> {
    type Batch = Subtotals;
    type Scratch = Recent;

    fn weight(batch: &Subtotals) -> usize {
        CountSink::weight(batch)
    }

    #[inline]
    fn hit(&self, recent: &mut Recent, batch: &mut Subtotals, hit: &RawHit) {
        CountSink.hit(recent, batch, hit);
    }
}

impl Output for Counts<'_> {
    type State = State;

    fn begin(&self) -> State {
        State { counter: Counter::new(self.catalog.motifs.len()), written: 0 }
    }

    fn header(&self) -> Vec<u8> {
        self.table.header()
    }

    fn write(&self, state: &mut State, batch: &mut Subtotals, out: &mut Out) -> Result<()> {
        if let Some(input) = batch.input {
            self.write_totals(state, input.min(self.inputs - 1), out)?;
        }
        state.counter.add(batch);
        Ok(())
    }

    fn finish(&self, state: &mut State, out: &mut Out) -> Result<()> {
        self.write_totals(state, self.inputs, out)
    }
}
