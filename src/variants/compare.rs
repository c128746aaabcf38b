//! Compares the hits on the two sides of each allele.

use std::ops::Range;

use super::alleles::Label;
use super::rows::{Allele, Change, Effect};
use super::store::Store;
use crate::alphabet::{holds_uracil, push_reverse_complement};
use crate::input::to_text;
use crate::motif::matrix::scoring::Scoring;
use crate::options::{Measure, Strand};
use crate::scan::{Needs, RawHit, Record, Sink};
use crate::scanner::Scanner;

/// About what the texts of a row take on the heap.
const ROW_TEXT_BYTES: usize = 250;

/// A hit, or a window that falls short of being one.
#[derive(Clone)]
struct Best {
    span: Range<usize>,
    strand: Strand,
    value: u32,
}

/// The hits of a motif that overlap the allele of one side.
#[derive(Clone, Default)]
struct Side {
    hits: u64,
    best: Option<Best>,
}

/// What is known of the current record.
#[derive(Default)]
pub struct Scratch {
    label: Option<Label>,
    /// The motifs with a hit on either side; and for each motif, one more than its index there.
    present: Vec<(usize, [Side; 2])>,
    places: Vec<u32>,
}

pub struct Comparer<'a> {
    pub scanner: &'a Scanner,
    pub store: &'a Store,
    /// Whether rows get their texts and best hits, which counts do not need.
    pub is_detailed: bool,
}

impl Comparer<'_> {
    /// The best-scoring window of `stretch` that overlaps `allele`, if any can be scored.
    fn best_window(
        &self,
        scoring: &Scoring,
        letters: &[u8],
        stretch: Range<usize>,
        allele: Range<usize>,
    ) -> Option<Best> {
        let Scanner { catalog, settings, .. } = self.scanner;
        let width = scoring.width();
        let first = (allele.start + 1).saturating_sub(width).max(stretch.start);
        let near = &letters[first..(allele.end + width - 1).min(stretch.end).max(first)];
        let column = |&letter: &u8| {
            catalog
                .alphabet
                .matrix_column(letter)
                .filter(|_| !(settings.skip_masked && letter.is_ascii_lowercase()))
        };
        let columns: Vec<Option<usize>> = near.iter().map(column).collect();
        let mut best: Option<Best> = None;
        for (start, window) in (first..).zip(columns.windows(width)) {
            for strand in catalog.strands.each() {
                // The columns A, C, G, T read backwards are their complements.
                let sum: Option<u32> = match strand {
                    Strand::Plus => (scoring.cells.iter().zip(window))
                        .map(|(cells, column)| Some(cells[(*column)?]))
                        .sum(),
                    Strand::Minus => (scoring.cells.iter().rev().zip(window))
                        .map(|(cells, column)| Some(cells[3 - (*column)?]))
                        .sum(),
                };
                if let Some(value) =
                    sum.filter(|&sum| best.as_ref().is_none_or(|best| sum > best.value))
                {
                    best = Some(Best { span: start..start + width, strand, value });
                }
            }
        }
        best
    }

    fn describe(
        &self,
        motif: usize,
        side: Side,
        index: usize,
        label: &Label,
        letters: &[u8],
    ) -> Allele {
        let catalog = &self.scanner.catalog;
        let scoring = catalog.scorings.get(motif);
        let mut allele = Allele { hits: side.hits, ..Allele::default() };
        let nearest =
            || self.best_window(scoring?, letters, label.stretch(index), label.allele(index));
        let Some(Best { span, strand, value }) = side.best.or_else(nearest) else { return allele };
        let mut matched = Vec::new();
        match strand {
            Strand::Plus => matched.extend_from_slice(&letters[span]),
            Strand::Minus => {
                let is_rna = catalog.is_rna[motif] || holds_uracil(&letters[span.clone()]);
                push_reverse_complement(&letters[span], is_rna, &mut matched);
            }
        }
        allele.strand = Some(strand);
        allele.matched = Some(to_text(&matched).into_owned());
        allele.mismatches = scoring.is_none().then_some(value);
        allele.score = scoring.map(|scoring| scoring.score(value));
        allele.pvalue = scoring.map(|scoring| scoring.pvalue(value));
        allele
    }
}

fn change_between([reference, alternative]: &[Side; 2]) -> Option<Change> {
    match (&reference.best, &alternative.best) {
        (Some(_), None) => Some(Change::Lost),
        (None, Some(_)) => Some(Change::Gained),
        (Some(before), Some(after))
            if before.value != after.value || reference.hits != alternative.hits =>
        {
            Some(Change::Changed)
        }
        _ => None,
    }
}

impl Sink for Comparer<'_> {
    type Batch = Vec<Effect>;
    type Scratch = Scratch;

    fn weight(batch: &Vec<Effect>) -> usize {
        size_of_val(&**batch) + batch.len() * ROW_TEXT_BYTES
    }

    fn needs(&self) -> Needs {
        Needs::WholeRecords
    }

    #[inline]
    fn hit(&self, scratch: &mut Scratch, _: &mut Vec<Effect>, hit: &RawHit) {
        let label = scratch.label.get_or_insert_with(|| Label::parse(hit.record));
        let span = hit.site.start as usize..hit.site.end as usize;
        let index = usize::from(span.start >= label.stretch(1).start);
        let allele = label.allele(index);
        // For an empty allele, this asks for a letter on both sides of it.
        if span.start >= allele.end
            || span.end <= allele.start
            || span.end > label.stretch(index).end
        {
            return;
        }
        let catalog = &self.scanner.catalog;
        let motif = hit.site.motif as usize;
        scratch.places.resize(catalog.motifs.len(), 0);
        if scratch.places[motif] == 0 {
            scratch.present.push((motif, Default::default()));
            scratch.places[motif] = scratch.present.len() as u32;
        }
        let side = &mut scratch.present[scratch.places[motif] as usize - 1].1[index];
        let value = hit.site.value;
        let is_better = |best: &Best| {
            if catalog.measure == Measure::Score { value > best.value } else { value < best.value }
        };
        side.hits += 1;
        if side.best.as_ref().is_none_or(is_better) {
            side.best = Some(Best { span, strand: hit.site.strand, value });
        }
    }

    fn record(&self, scratch: &mut Scratch, batch: &mut Vec<Effect>, record: &Record) {
        let Some(label) = scratch.label.take() else { return };
        let variant = self.store.get(label.variant);
        scratch.present.sort_unstable_by_key(|&(motif, _)| motif);
        for (motif, sides) in scratch.present.drain(..) {
            scratch.places[motif] = 0;
            let Some(change) = change_between(&sides) else { continue };
            let mut effect = Effect::new(motif, change);
            if self.is_detailed {
                let [reference, alternative] = sides;
                effect.record = variant.record.to_owned();
                effect.position = variant.position;
                effect.id = variant.id.to_owned();
                effect.motif = self.scanner.catalog.motifs.get(motif).name.to_owned();
                effect.reference = self.describe(motif, reference, 0, &label, record.letters);
                effect.reference.letters = variant.reference.to_owned();
                effect.alternative = self.describe(motif, alternative, 1, &label, record.letters);
                effect
                    .alternative
                    .letters
                    .extend(variant.alternatives.split(',').nth(label.allele));
            }
            batch.push(effect);
        }
    }
}
