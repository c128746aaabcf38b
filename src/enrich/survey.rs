//! Scans one set of sequences: how many have each motif, and what they are made of.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::statistics::Share;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::results::counts::{CountSink, Counter, Recent, Subtotals};
use crate::scan::{Collector, Needs, RawHit, Record, Sink, Text, Totals};
use crate::scanner::Scanner;

/// The equal parts of a sequence by which the places of hits are counted.
pub const BINS: usize = 25;

pub struct Survey {
    pub totals: Totals,
    /// For each motif, the sequences with a hit.
    with_hit: Vec<u64>,
    bases: Bases,
    /// For each motif, the sequences by where one of their hits lies; empty unless asked for.
    pub places: Vec<[u64; BINS]>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Default)]
struct Bases {
    strong: u64,
    weak: u64,
}

impl Survey {
    /// `role` is what a message calls the sequences.
    pub fn take(
        scanner: &Scanner,
        inputs: Vec<Input>,
        notes_places: bool,
        role: &str,
    ) -> Result<Self> {
        let motifs = scanner.catalog.motifs.len();
        let placed = if notes_places { motifs } else { 0 };
        let mut tally = Tally {
            counter: Counter::new(motifs),
            bases: Bases::default(),
            places: vec![[0; BINS]; placed],
            drawn: vec![Drawn::default(); placed],
            present: Vec::new(),
            rng: Rng::with_seed(0),
        };
        let totals = scanner.start().run(inputs, &Surveyor { notes_places }, &mut tally)?;
        if totals.records == 0 {
            return Err(Error::malformed(format!(
                "there is no {role} sequence; if they are intervals, check the names of their records"
            )));
        }
        let with_hit = tally.counter.take().map(|count| count.records).collect();
        Ok(Self {
            totals,
            with_hit,
            bases: tally.bases,
            places: tally.places,
            warnings: tally.counter.warnings,
        })
    }

    pub fn share(&self, motif: usize) -> Share {
        Share { all: self.totals.records, with_hit: self.with_hit[motif] }
    }

    /// The ways in which `controls` differ from these targets enough to move every motif.
    pub fn describe_differences(&self, controls: &Self, alphabet: Alphabet) -> Vec<String> {
        let both = [self, controls];
        let [length, control_length] =
            both.map(|set| set.totals.letters as f64 / set.totals.records as f64);
        let [gc, control_gc] = both.map(|set| {
            100.0 * set.bases.strong as f64 / (set.bases.strong + set.bases.weak) as f64
        });
        let mut warnings = Vec::new();
        if (control_length - length).abs() > 0.1 * length {
            warnings.push(format!(
                "the mean length is {length:.0} in the targets and {control_length:.0} in the controls; longer sequences hold any motif more often"
            ));
        }
        if alphabet == Alphabet::Dna && (control_gc - gc).abs() > 5.0 {
            warnings.push(format!(
                "the GC content is {gc:.0}% in the targets and {control_gc:.0}% in the controls; motifs will differ by that alone"
            ));
        }
        warnings
    }
}

enum Mark {
    Hit { motif: u32, middle: u64 },
    End { length: u64 },
}

#[derive(Default)]
struct Batch {
    subtotals: Subtotals,
    bases: Bases,
    marks: Vec<Mark>,
}

struct Surveyor {
    notes_places: bool,
}

/// Counts `letters` in either case, in blocks short enough for the compiler to count in bytes.
fn count_any<const N: usize>(text: &[u8], letters: &[u8; N]) -> u64 {
    let is_one = |letter: u8| letters.iter().fold(false, |any, &one| any | (letter | 0x20 == one));
    text.chunks(224)
        .map(|block| u64::from(block.iter().map(|&letter| u8::from(is_one(letter))).sum::<u8>()))
        .sum()
}

impl Sink for Surveyor {
    type Batch = Batch;
    type Scratch = Recent;

    fn weight(batch: &Batch) -> usize {
        CountSink::weight(&batch.subtotals) + size_of_val(&*batch.marks)
    }

    fn needs(&self) -> Needs {
        if self.notes_places { Needs::RecordEnds } else { Needs::Hits }
    }

    fn text(&self, batch: &mut Batch, text: &Text) {
        for index in 0..text.spans.len() {
            let (_, letters) = text.owned_letters(index);
            batch.bases.strong += count_any(letters, b"cg");
            batch.bases.weak += count_any(letters, b"atu");
        }
    }

    #[inline]
    fn hit(&self, recent: &mut Recent, batch: &mut Batch, hit: &RawHit) {
        CountSink.hit(recent, &mut batch.subtotals, hit);
        if self.notes_places {
            batch.marks.push(Mark::Hit {
                motif: hit.site.motif,
                middle: hit.site.start.midpoint(hit.site.end),
            });
        }
    }

    fn record(&self, _: &mut Recent, batch: &mut Batch, record: &Record) {
        batch.marks.push(Mark::End { length: record.length });
    }
}

/// One of a motif's hits in the current sequence, each as likely as another.
#[derive(Clone, Copy, Default)]
struct Drawn {
    hits: u64,
    middle: u64,
}

struct Tally {
    counter: Counter,
    bases: Bases,
    places: Vec<[u64; BINS]>,
    drawn: Vec<Drawn>,
    /// The motifs with a hit in the current sequence.
    present: Vec<usize>,
    rng: Rng,
}

impl Collector<Batch> for Tally {
    fn collect(&mut self, batch: &mut Batch) -> Result<ControlFlow<()>> {
        self.counter.add(&mut batch.subtotals);
        let Bases { strong, weak } = std::mem::take(&mut batch.bases);
        self.bases.strong += strong;
        self.bases.weak += weak;
        for mark in batch.marks.drain(..) {
            match mark {
                Mark::Hit { motif, middle } => {
                    let drawn = &mut self.drawn[motif as usize];
                    self.present.extend((drawn.hits == 0).then_some(motif as usize));
                    drawn.hits += 1;
                    if self.rng.u64(..drawn.hits) == 0 {
                        drawn.middle = middle;
                    }
                }
                Mark::End { length } => {
                    for motif in self.present.drain(..) {
                        let bin =
                            std::mem::take(&mut self.drawn[motif]).middle * BINS as u64 / length;
                        self.places[motif][(bin as usize).min(BINS - 1)] += 1;
                    }
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn warn(&mut self, warning: String) {
        self.counter.warnings.push(warning);
    }
}
