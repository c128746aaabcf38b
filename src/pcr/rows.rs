//! The rows of `pcr`: products, or their counts.

use std::collections::vec_deque;
use std::ops::ControlFlow;

use super::pairing::{Current, Output};
use super::primers::{Primer, Primers};
use super::sink::Binding;
use crate::alphabet::{holds_uracil, push_reverse_complement};
use crate::error::Result;
use crate::input::Input;
use crate::input::to_text;
use crate::motif::sheet::Role;
use crate::options::Strand;
use crate::results::counts::Counter;
use crate::results::table::{Columns, Getter, Listener, tell_all};

/// One product of a primer pair. Positions are those of a [`Hit`](crate::Hit).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Product {
    /// The name of its input.
    pub file: String,
    /// The name of its record.
    pub record: String,
    /// The first position of the left primer.
    pub start: u64,
    /// The position after the right primer.
    pub end: u64,
    /// The strand of the forward primer.
    pub strand: Strand,
    /// The pair's name.
    pub pair: String,
    /// The mismatches in the forward primer.
    pub forward_mismatches: u32,
    /// The mismatches in the reverse primer.
    pub reverse_mismatches: u32,
    /// Its letters along its strand, if [`Pcr::with_letters`](super::Pcr::with_letters) was set.
    pub letters: String,
}

impl Product {
    pub(crate) fn columns(is_one_based: bool, has_file: bool) -> Columns<Self> {
        let start: fn(&Self) -> Option<u64> =
            if is_one_based { |row| Some(row.start + 1) } else { |row| Some(row.start) };
        let mut columns: Columns<Self> = vec![
            ("record", Getter::Text(|row| Some(&row.record))),
            ("start", Getter::Integer(start)),
            ("end", Getter::Integer(|row| Some(row.end))),
            ("strand", Getter::Strand(|row| Some(row.strand))),
            ("pair", Getter::Text(|row| Some(&row.pair))),
            ("length", Getter::Integer(|row| Some(row.end - row.start))),
            ("forward_mismatches", Getter::Integer(|row| Some(row.forward_mismatches.into()))),
            ("reverse_mismatches", Getter::Integer(|row| Some(row.reverse_mismatches.into()))),
        ];
        if has_file {
            columns.push(("file", Getter::Text(|row| Some(&row.file))));
        }
        columns
    }
}

/// A product whose start is known. Its fields are in row order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    end: u64,
    strand: Strand,
    pair: usize,
    /// In the forward primer, and in the reverse.
    mismatches: [u32; 2],
}

pub struct Listing<'a> {
    primers: &'a Primers,
    files: Vec<String>,
    listener: &'a mut dyn Listener<Product>,
    /// The products at the start of `product`, which is filled for each in turn.
    found: Vec<Found>,
    product: Product,
}

impl<'a> Listing<'a> {
    pub fn new(
        primers: &'a Primers,
        inputs: &[Input],
        listener: &'a mut dyn Listener<Product>,
    ) -> Self {
        let product = Product {
            file: String::new(),
            record: String::new(),
            start: 0,
            end: 0,
            strand: Strand::Plus,
            pair: String::new(),
            forward_mismatches: 0,
            reverse_mismatches: 0,
            letters: String::new(),
        };
        let files = inputs.iter().map(|input| input.name.clone()).collect();
        Self { primers, files, listener, found: Vec::new(), product }
    }
}

fn letters_of(product: &Product, record: &Current) -> String {
    let mut letters = Vec::new();
    record.template.push_letters(product.start..product.end, &mut letters);
    let past_origin = record.length.map_or(0, |length| product.end.saturating_sub(length));
    record.template.push_letters(0..past_origin, &mut letters);
    if product.strand == Strand::Minus {
        let forward = std::mem::take(&mut letters);
        push_reverse_complement(&forward, holds_uracil(&forward), &mut letters);
    }
    to_text(&letters).into_owned()
}

impl Output for Listing<'_> {
    fn add(&mut self, _: &Current, left: Binding, rights: vec_deque::Iter<Binding>) -> Result<()> {
        let Primer { pair, role, .. } = self.primers.all[left.primer as usize];
        self.product.start = left.start;
        self.found.extend(rights.map(|right| {
            let end = right.start + self.primers.all[right.primer as usize].classes.len() as u64;
            match role {
                Role::Forward => Found {
                    end,
                    strand: Strand::Plus,
                    pair,
                    mismatches: [left.mismatches, right.mismatches],
                },
                Role::Reverse => Found {
                    end,
                    strand: Strand::Minus,
                    pair,
                    mismatches: [right.mismatches, left.mismatches],
                },
            }
        }));
        Ok(())
    }

    fn end_start(&mut self, record: &Current) -> Result<ControlFlow<()>> {
        self.found.sort();
        let product = &mut self.product;
        for found in self.found.drain(..) {
            product.file.clone_from(&self.files[record.input]);
            product.record.clone_from(&record.name);
            product.end = found.end;
            product.strand = found.strand;
            product.pair.clone_from(&self.primers.pairs[found.pair].name);
            [product.forward_mismatches, product.reverse_mismatches] = found.mismatches;
            product.letters = letters_of(product, record);
            if self.listener.row(product)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn flush(&mut self) -> Result<()> {
        self.listener.flush()
    }

    fn warn(&mut self, warning: String) {
        self.listener.warn(warning);
    }
}

/// The products of one primer pair.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PairCount {
    /// The pair's name.
    pub pair: String,
    /// All its products.
    pub products: u64,
    /// The records with at least one.
    pub records: u64,
    /// The input that they are of, if each has its own counts.
    file: Option<String>,
}

impl PairCount {
    pub(crate) fn columns(has_file: bool) -> Columns<Self> {
        let mut columns: Columns<Self> = vec![
            ("pair", Getter::Text(|row| Some(&row.pair))),
            ("products", Getter::Integer(|row| Some(row.products))),
            ("records", Getter::Integer(|row| Some(row.records))),
        ];
        if has_file {
            columns.push(("file", Getter::Text(|row| row.file.as_deref())));
        }
        columns
    }
}

pub struct Counting<'a> {
    primers: &'a Primers,
    /// One for each input that has counts of its own, or one for all.
    files: Vec<Option<String>>,
    files_told: usize,
    counter: Counter,
    listener: &'a mut dyn Listener<PairCount>,
}

impl<'a> Counting<'a> {
    pub fn new(
        primers: &'a Primers,
        inputs: &[Input],
        is_by_file: bool,
        listener: &'a mut dyn Listener<PairCount>,
    ) -> Self {
        let files = if is_by_file {
            inputs.iter().map(|input| Some(input.name.clone())).collect()
        } else {
            vec![None]
        };
        Self { primers, files, files_told: 0, counter: Counter::new(primers.pairs.len()), listener }
    }

    /// Tells the counts of the inputs before `end`, even of those with no products.
    fn tell_until(&mut self, end: usize) -> Result<()> {
        for file in &self.files[self.files_told..end] {
            let counts =
                self.primers.pairs.iter().zip(self.counter.take()).map(|(pair, count)| PairCount {
                    pair: pair.name.clone(),
                    products: count.hits,
                    records: count.records,
                    file: file.clone(),
                });
            _ = tell_all(self.listener, counts)?;
        }
        self.files_told = end;
        Ok(())
    }
}

impl Output for Counting<'_> {
    fn add(
        &mut self,
        record: &Current,
        left: Binding,
        rights: vec_deque::Iter<Binding>,
    ) -> Result<()> {
        self.tell_until(record.input.min(self.files.len() - 1))?;
        self.counter.add_hits(
            self.primers.all[left.primer as usize].pair,
            record.number,
            rights.len() as u64,
        );
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.tell_until(self.files.len())
    }

    fn flush(&mut self) -> Result<()> {
        self.listener.flush()
    }

    fn warn(&mut self, warning: String) {
        self.listener.warn(warning);
    }
}
