//! Makes a record of each alternative allele: the reference around it, and then the same with the
//! allele put in. The record's name says where the two alleles lie.

use std::ops::Range;
use std::sync::Mutex;

use super::genome::Genome;
use super::store::Store;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::input::to_text;
use crate::input::vcf::{Variant, is_spelled};
use crate::input::{Fasta, Generator, Walk};
use crate::scan::{Totals, lock};

/// How far an indel may be widened to each side.
const LONGEST_REPEAT: u64 = 1_000_000;

/// What the name of a generated record says.
#[derive(Clone, Default)]
pub struct Label {
    pub variant: usize,
    /// Among the variant's alternatives.
    pub allele: usize,
    /// The letters before the allele, and those after it, which both sides share.
    pub left: usize,
    pub right: usize,
    /// The letters of the reference allele and of the alternative.
    pub lengths: [usize; 2],
}

impl Label {
    pub fn parse(name: &str) -> Self {
        let mut numbers = name.split(',').map(|number| number.parse().unwrap_or_default());
        let [variant, allele, left, right, reference, alternative] =
            std::array::from_fn(|_| numbers.next().unwrap_or_default());
        Self { variant, allele, left, right, lengths: [reference, alternative] }
    }

    fn name(&self) -> String {
        let Self { variant, allele, left, right, lengths: [reference, alternative] } = self;
        format!("{variant},{allele},{left},{right},{reference},{alternative}")
    }

    /// Where the letters of one side are in the record.
    #[inline]
    pub fn stretch(&self, side: usize) -> Range<usize> {
        let start = side * (self.left + self.lengths[0] + self.right);
        start..start + self.left + self.lengths[side] + self.right
    }

    /// Where its allele is.
    #[inline]
    pub fn allele(&self, side: usize) -> Range<usize> {
        let start = self.stretch(side).start + self.left;
        start..start + self.lengths[side]
    }
}

/// What the reading of the genome has found.
#[derive(Default)]
pub struct Notes {
    pub warnings: Vec<String>,
    /// For each record of the variants, whether an input has had it.
    pub is_seen: Vec<bool>,
    pub totals: Totals,
}

pub struct Alleles<'a> {
    genome: Genome<'a>,
    store: &'a Store,
    notes: &'a Mutex<Notes>,
    /// The most letters that a hit can reach past an allele.
    context: u64,
    /// The current record's variants that are left, and the next allele of the first.
    waiting: Range<usize>,
    allele: usize,
}

fn is_same(one: u8, other: u8) -> bool {
    Alphabet::Dna.class(one) == Alphabet::Dna.class(other)
}

/// VCF has no codes, and writes the first base that one stands for; some writers put N.
fn agrees(in_genome: u8, in_vcf: u8) -> bool {
    let Some((genome, vcf)) = Alphabet::Dna.class(in_genome).zip(Alphabet::Dna.class(in_vcf))
    else {
        return false;
    };
    let is_code = matches!(genome.count_ones(), 2 | 3);
    genome == vcf
        || (is_code && (vcf == 1 << genome.trailing_zeros() || vcf == Alphabet::Dna.any()))
}

impl<'a> Alleles<'a> {
    pub fn new(walk: Walk<'a>, store: &'a Store, notes: &'a Mutex<Notes>, context: usize) -> Self {
        Self {
            genome: Genome::new(walk),
            store,
            notes,
            context: context as u64,
            waiting: 0..0,
            allele: 0,
        }
    }

    fn fault(&self, variant: &Variant, cause: impl std::fmt::Display) -> Error {
        Error::malformed(cause).on_line(variant.line).at(&self.store.file)
    }

    fn next_record(&mut self) -> Result<bool> {
        let length = self.genome.finish_record()?;
        let name = self.genome.next_record()?;
        let mut notes = lock(self.notes);
        notes.warnings.append(&mut self.genome.walk.warnings);
        notes.totals.letters += length;
        let Some(name) = name else { return Ok(false) };
        notes.totals.records += 1;
        if let Some((record, variants)) = self.store.of_record(&name) {
            notes.is_seen[record] = true;
            self.waiting = variants;
        }
        Ok(true)
    }

    /// The positions of a variant's REF, which must be what the genome has.
    fn check_reference(&mut self, variant: &Variant) -> Result<Range<u64>> {
        let start = variant.position - 1;
        let end = start + variant.reference.len() as u64;
        self.genome.needed_from = start.saturating_sub(LONGEST_REPEAT + 1 + self.context);
        let found = if self.genome.read_to(end)? < end {
            format!("has only {} letters", self.genome.reached())
        } else {
            let letters = self.genome.letters(start..end);
            if letters
                .iter()
                .zip(variant.reference.bytes())
                .all(|(&in_genome, in_vcf)| agrees(in_genome, in_vcf))
            {
                return Ok(start..end);
            }
            format!("has {} there", excerpt(&to_text(letters)))
        };
        let cause = format_args!(
            "REF is {} at {}, but record {} {found}; are the variants of another assembly?",
            excerpt(variant.reference),
            variant.position,
            excerpt(variant.record)
        );
        Err(self.fault(variant, cause))
    }

    /// Widens `span`, which is empty or else is deleted, over every place where the `moved`
    /// letters could as well be inserted or deleted. `None` if that is too far.
    fn widen(&mut self, span: &Range<u64>, moved: &[u8]) -> Result<Option<Range<u64>>> {
        let mut wide = span.clone();
        for &letter in moved.iter().rev().cycle().take(LONGEST_REPEAT as usize + 1) {
            if wide.start == 0
                || !is_same(self.genome.letters(wide.start - 1..wide.start)[0], letter)
            {
                break;
            }
            wide.start -= 1;
        }
        for &letter in moved.iter().cycle().take(LONGEST_REPEAT as usize + 1) {
            if self.genome.read_to(wide.end + 1)? == wide.end
                || !is_same(self.genome.letters(wide.end..wide.end + 1)[0], letter)
            {
                break;
            }
            wide.end += 1;
        }
        let reach = (span.start - wide.start).max(wide.end - span.end);
        Ok((reach <= LONGEST_REPEAT).then_some(wide))
    }

    fn push_allele(
        &mut self,
        variant: &Variant,
        alternative: &str,
        fasta: &mut Fasta,
    ) -> Result<()> {
        let mut span = self.check_reference(variant)?;
        let alternative = alternative.to_ascii_uppercase();
        let mut removed = variant.reference.as_bytes();
        let mut added = alternative.as_bytes();
        while let ([kept @ .., last], [others @ .., other_last]) = (removed, added)
            && is_same(*last, *other_last)
        {
            removed = kept;
            added = others;
            span.end -= 1;
        }
        while let ([first, kept @ ..], [other_first, others @ ..]) = (removed, added)
            && is_same(*first, *other_first)
        {
            removed = kept;
            added = others;
            span.start += 1;
        }
        let wide = match (removed, added) {
            ([], []) => return Ok(()),
            ([], moved) | (moved, []) => self.widen(&span, moved)?.ok_or_else(|| {
                self.fault(
                    variant,
                    "the repeat around this indel is over the limit of 1,000,000 letters to a side",
                )
            })?,
            _ => span.clone(),
        };

        let start = wide.start.saturating_sub(self.context);
        let end = self.genome.read_to(wide.end + self.context)?;
        let length = (wide.end - wide.start) as usize;
        let label = Label {
            variant: self.waiting.start,
            allele: self.allele,
            left: (wide.start - start) as usize,
            right: (end - wide.end) as usize,
            lengths: [length, length + added.len() - removed.len()],
        };
        fasta.open_record(&label.name());
        fasta.push_letters(self.genome.letters(start..end));
        fasta.push_letters(self.genome.letters(start..span.start));
        fasta.push_letters(added);
        fasta.push_letters(self.genome.letters(span.end..end));
        Ok(())
    }
}

impl Generator for Alleles<'_> {
    fn generate(&mut self, fasta: &mut Fasta) -> Result<bool> {
        if self.waiting.is_empty() {
            return self.next_record();
        }
        let variant = self.store.get(self.waiting.start);
        let mut alternatives = variant.alternatives.split(',').skip(self.allele);
        if let Some(alternative) = alternatives.next().filter(|allele| is_spelled(allele)) {
            self.push_allele(&variant, alternative, fasta)?;
        }
        self.allele += 1;
        if alternatives.next().is_none() {
            self.waiting.start += 1;
            self.allele = 0;
        }
        Ok(true)
    }
}
