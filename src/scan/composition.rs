//! Counts the letters of the inputs, for a background estimated from them.

use super::{Collector, RawHit, Scan, Settings, Sink, Text};
use crate::error::Result;
use crate::input::Input;
use crate::search::Matcher;
use std::ops::ControlFlow;

struct Counts([u64; 256]);

impl Default for Counts {
    fn default() -> Self {
        Self([0; 256])
    }
}

struct Counter;

impl Sink for Counter {
    type Batch = Counts;
    type Scratch = ();

    fn weight(_: &Counts) -> usize {
        size_of::<Counts>()
    }

    fn hit(&self, _: &mut (), _: &mut Counts, _: &RawHit) {}

    fn text(&self, counts: &mut Counts, text: &Text) {
        // With one table, each count of a letter would wait for the last.
        let mut tables = [[0; 256]; 8];
        for group in text.letters[text.owned.clone()].chunks(tables.len()) {
            for (table, &letter) in tables.iter_mut().zip(group) {
                table[usize::from(letter)] += 1;
            }
        }
        tables.into_iter().for_each(|table| counts.add(Counts(table)));
    }
}

impl Counts {
    fn add(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(total, count)| *total += count);
    }
}

impl Collector<Counts> for Counts {
    fn collect(&mut self, batch: &mut Counts) -> Result<ControlFlow<()>> {
        self.add(std::mem::take(batch));
        Ok(ControlFlow::Continue(()))
    }

    /// The scan that follows gives the same warnings.
    fn warn(&mut self, _: String) {}
}

/// How often each byte occurs in the sequences of `inputs`.
pub fn count_letters(settings: &Settings, inputs: Vec<Input>) -> Result<[u64; 256]> {
    let mut counts = Counts::default();
    Scan { matcher: &Matcher::empty(), settings }.run(inputs, &Counter, &mut counts)?;
    Ok(counts.0)
}
