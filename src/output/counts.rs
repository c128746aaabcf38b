//! `--count`: a row for each motif, and with a `file` column for each input.

use super::style::Style;
use super::table::{Cell, Table};
use super::{Out, Output};
use crate::error::Result;
use crate::motif::Catalog;
use crate::results::counts::{CountSink, Counter, Recent, Subtotals};
use crate::scan::{RawHit, Sink};

pub struct Counts<'a> {
    catalog: &'a Catalog,
    /// The inputs that get totals of their own; one with no name stands for all.
    inputs: Vec<&'a str>,
    table: Table,
}

pub struct State {
    counter: Counter,
    /// The inputs whose totals are written.
    written: usize,
}

impl<'a> Counts<'a> {
    pub fn new(catalog: &'a Catalog, style: &Style, inputs: &'a [String]) -> Self {
        let columns =
            ["motif", "hits", "records"].into_iter().chain(style.has_file.then_some("file"));
        let inputs =
            if style.has_file { inputs.iter().map(String::as_str).collect() } else { vec![""] };
        Self { catalog, inputs, table: Table::new(style.format, columns) }
    }

    /// Writes the totals of the inputs before `end`, even of those with no hits.
    fn write_totals(&self, state: &mut State, end: usize, out: &mut Out) -> Result<()> {
        let mut text = Vec::new();
        for input in &self.inputs[state.written..end] {
            for (motif, count) in self.catalog.motifs.iter().zip(state.counter.take()) {
                let name = Cell::Text(motif.name.as_bytes());
                let file = Cell::Text(input.as_bytes());
                self.table.push_row(
                    [name, Cell::Integer(count.hits), Cell::Integer(count.records), file],
                    &mut text,
                );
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
            self.write_totals(state, input.min(self.inputs.len() - 1), out)?;
        }
        state.counter.add(batch);
        Ok(())
    }

    fn finish(&self, state: &mut State, out: &mut Out) -> Result<()> {
        self.write_totals(state, self.inputs.len(), out)
    }
}
