//! Pairs the bindings of a record as they pass, holding only those within one product's length.
//!
//! A binding on the plus strand is the *left* end of products, and one on the minus strand the
//! *right* end. A left one is *ripe* once every right one in its reach has been seen.

use std::collections::{VecDeque, vec_deque};
use std::ops::{ControlFlow, RangeInclusive};

use super::primers::Primers;
use super::sink::{Batch, Binding, Event};
use super::template::Template;
use crate::error::Result;
use crate::options::Strand;
use crate::scan::Collector;

/// The record that is being paired.
#[derive(Default)]
pub struct Current {
    pub input: usize,
    pub name: String,
    /// Over all inputs.
    pub number: u64,
    /// Known once it has ended.
    pub length: Option<u64>,
    pub template: Template,
}

/// What becomes of the products.
pub trait Output: Send {
    /// Takes those of `left` with each of `rights`.
    fn add(
        &mut self,
        record: &Current,
        left: Binding,
        rights: vec_deque::Iter<Binding>,
    ) -> Result<()>;

    /// Follows all the products with one start.
    fn end_start(&mut self, _record: &Current) -> Result<ControlFlow<()>> {
        Ok(ControlFlow::Continue(()))
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> Result<()>;

    fn warn(&mut self, warning: String);
}

#[derive(Clone, Default)]
struct OfPrimer {
    /// How many left bindings of its partners wait to ripen.
    waiting: usize,
    /// Its right bindings that those may reach.
    rights: VecDeque<Binding>,
}

pub struct Pairing<'a, O> {
    primers: &'a Primers,
    sizes: RangeInclusive<u64>,
    is_circular: bool,
    output: O,
    record: Current,
    lefts: VecDeque<Binding>,
    of_primers: Vec<OfPrimer>,
    /// The right bindings near the start of a circle, which come round again at its end.
    opening: Vec<Binding>,
    products: u64,
    is_stopped: bool,
}

impl<'a, O: Output> Pairing<'a, O> {
    pub fn new(
        primers: &'a Primers,
        sizes: RangeInclusive<u64>,
        is_circular: bool,
        output: O,
    ) -> Self {
        Self {
            primers,
            sizes,
            is_circular,
            output,
            record: Current::default(),
            lefts: VecDeque::new(),
            of_primers: vec![OfPrimer::default(); primers.all.len()],
            opening: Vec::new(),
            products: 0,
            is_stopped: false,
        }
    }

    /// Returns the number of products.
    pub fn finish(mut self) -> Result<u64> {
        self.output.finish()?;
        Ok(self.products)
    }

    fn add(&mut self, binding: Binding, strand: Strand) {
        if strand == Strand::Plus {
            self.lefts.push_back(binding);
            for &partner in self.primers.partners(binding.primer as usize) {
                self.of_primers[partner].waiting += 1;
            }
            return;
        }
        if self.is_circular && binding.start < *self.sizes.end() {
            self.opening.push(binding);
        }
        self.add_right(binding);
    }

    fn add_right(&mut self, binding: Binding) {
        let of_primer = &mut self.of_primers[binding.primer as usize];
        if of_primer.waiting > 0 {
            of_primer.rights.push_back(binding);
        }
    }

    /// Pairs the left bindings that are ripe once all that start before `reached` are known.
    fn ripen(&mut self, reached: u64) -> Result<()> {
        while let Some(&left) = self.lefts.front()
            && left.start + self.sizes.end() <= reached
            && !self.is_stopped
        {
            self.lefts.pop_front();
            self.pair(left)?;
            if self.lefts.front().is_none_or(|next| next.start > left.start) {
                self.is_stopped = self.output.end_start(&self.record)?.is_break();
            }
        }
        Ok(())
    }

    fn pair(&mut self, left: Binding) -> Result<()> {
        let length_of = |primer: usize| self.primers.all[primer].classes.len() as u64;
        // A product uses each letter of a circle once.
        let longest = self.record.length.unwrap_or(u64::MAX).min(*self.sizes.end());
        for &partner in self.primers.partners(left.primer as usize) {
            let OfPrimer { waiting, rights } = &mut self.of_primers[partner];
            rights.drain(..rights.partition_point(|right| right.start < left.start));
            let size = |right: &Binding| right.start + length_of(partner) - left.start;
            let shortest =
                (length_of(left.primer as usize) + length_of(partner)).max(*self.sizes.start());
            let first = rights.partition_point(|right| size(right) < shortest);
            let end = rights.partition_point(|right| size(right) <= longest);
            if first < end {
                self.products += (end - first) as u64;
                self.output.add(&self.record, left, rights.range(first..end))?;
            }
            *waiting -= 1;
            if *waiting == 0 {
                *rights = VecDeque::new();
            }
        }
        Ok(())
    }

    fn end_record(&mut self, record: u64, length: u64) -> Result<()> {
        self.record.length = Some(length);
        for binding in std::mem::take(&mut self.opening) {
            self.add_right(Binding { start: binding.start + length, ..binding });
        }
        self.ripen(u64::MAX)?;
        self.record.template.end_record(record);
        self.record.length = None;
        self.record.number += 1;
        Ok(())
    }
}

impl<O: Output> Collector<Batch> for Pairing<'_, O> {
    fn collect(&mut self, batch: &mut Batch) -> Result<ControlFlow<()>> {
        self.record.template.pieces.extend(batch.pieces.drain(..));
        for event in &batch.events {
            match *event {
                Event::Reached(position) => {
                    self.ripen(position)?;
                    let needed = self.lefts.front().map_or(position, |left| left.start);
                    let kept = if self.is_circular { *self.sizes.end() } else { 0 };
                    self.record.template.advance(needed, kept);
                }
                Event::Name { input, ref name } => {
                    self.record.input = input;
                    batch.names[name.clone()].clone_into(&mut self.record.name);
                }
                Event::Binding(binding, strand) => {
                    self.ripen(binding.start)?;
                    self.add(binding, strand);
                }
                Event::End { record, length } => self.end_record(record, length)?,
            }
        }
        batch.clear();
        Ok(if self.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    fn flush(&mut self) -> Result<()> {
        self.output.flush()
    }

    fn warn(&mut self, warning: String) {
        self.output.warn(warning);
    }
}
