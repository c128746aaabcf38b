//! Keeps the hits of primers whose 3′ ends match, and what else the pairing needs of a window.

use std::ops::Range;

use super::primers::Primers;
use super::template::Piece;
use crate::alphabet::complement;
use crate::options::Strand;
use crate::scan::{Needs, RawHit, Record, Sink, Text};
use crate::scanner::Scanner;

/// A place where a primer binds.
#[derive(Clone, Copy)]
pub struct Binding {
    pub start: u64,
    pub primer: u32,
    pub mismatches: u32,
}

pub enum Event {
    /// All the hits of the current record that start before this have been told.
    Reached(u64),
    /// The input and name of the record whose hits follow.
    Name {
        input: usize,
        name: Range<usize>,
    },
    Binding(Binding, Strand),
    End {
        record: u64,
        length: u64,
    },
}

#[derive(Default)]
pub struct Batch {
    pub events: Vec<Event>,
    pub names: String,
    pub pieces: Vec<Piece>,
    letter_count: usize,
}

impl Batch {
    pub fn clear(&mut self) {
        self.events.clear();
        self.names.clear();
        self.pieces.clear();
        self.letter_count = 0;
    }
}

pub struct PrimerSink<'a> {
    pub scanner: &'a Scanner,
    pub primers: &'a Primers,
    pub exact_end: usize,
    pub with_letters: bool,
}

impl PrimerSink<'_> {
    fn has_exact_end(&self, hit: &RawHit) -> bool {
        let letters = hit.letters[1];
        let from_end = |back: usize| match hit.site.strand {
            Strand::Plus => letters[letters.len() - 1 - back],
            Strand::Minus => complement(letters[back]),
        };
        let classes = &self.primers.all[hit.site.motif as usize].classes;
        let mut end = classes.iter().rev().take(self.exact_end).enumerate();
        end.all(|(back, &class)| self.scanner.accepts(class, from_end(back)))
    }
}

impl Sink for PrimerSink<'_> {
    type Batch = Batch;
    type Scratch = ();

    fn weight(batch: &Batch) -> usize {
        size_of_val(&*batch.events)
            + batch.names.len()
            + size_of_val(&*batch.pieces)
            + batch.letter_count
    }

    fn needs(&self) -> Needs {
        Needs::RecordEnds
    }

    fn text(&self, batch: &mut Batch, text: &Text) {
        for index in 0..if self.with_letters { text.spans.len() } else { text.spans.len().min(1) } {
            let (position, letters) = text.owned_letters(index);
            if index == 0 {
                batch.events.push(Event::Reached(position));
            }
            if self.with_letters {
                let record = text.window.first_record + index as u64;
                batch.pieces.push(Piece { record, position, letters: letters.into() });
                batch.letter_count += letters.len();
            }
        }
    }

    fn hit(&self, _: &mut (), batch: &mut Batch, hit: &RawHit) {
        let site = &hit.site;
        if site.value > 0 && !self.has_exact_end(hit) {
            return;
        }
        if !matches!(batch.events.last(), Some(Event::Binding(..))) {
            let start = batch.names.len();
            batch.names.push_str(hit.record);
            batch.events.push(Event::Name { input: site.input, name: start..batch.names.len() });
        }
        let binding = Binding { start: site.start, primer: site.motif, mismatches: site.value };
        batch.events.push(Event::Binding(binding, site.strand));
    }

    fn record(&self, _: &mut (), batch: &mut Batch, record: &Record) {
        batch.events.push(Event::End { record: record.number, length: record.length });
    }
}
