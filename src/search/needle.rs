//! A pattern compiled for one strand. The minus strand is the reverse complement of the pattern.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Crowded, Match, Matches};
use crate::alphabet::{Alphabet, Class, SEPARATOR, complement_class};
use crate::motif::syntax::{Anchor, Element, Pams, Pattern};
use crate::options::{Strand, Strands};

pub struct Needle {
    /// One class for each position, up to the first whose place can vary.
    pub classes: Box<[Class]>,
    /// The whole pattern if its length varies, else empty.
    pub elements: Box<[Element]>,
    pub motif: u32,
    /// `Both` for a palindrome, which is searched once.
    pub strands: Strands,
    /// How many positions at the left and right ends take no difference. Each is one element.
    pub strict: [u32; 2],
    /// Whether the left and right ends must be those of the record.
    pub anchored: [bool; 2],
    /// Whether a final `*` is an end too, as in a translation.
    ends_at_stop: bool,
    /// Whether every position is one residue.
    pub is_literal: bool,
    /// KMP's or Myers' table. It is built on first use, as most of a large panel never needs one.
    pub(super) table: OnceLock<Box<[u64]>>,
}

/// The settings that turn a pattern into needles.
pub struct Compiler<'a> {
    pub alphabet: Alphabet,
    pub strands: Strands,
    pub pams: &'a Pams,
    /// Off with edits, whose rows depend on the direction of the strand.
    pub merge_palindromes: bool,
}

impl Compiler<'_> {
    pub fn compile(&self, pattern: &Pattern, motif: u32, needles: &mut Vec<Needle>) {
        let choices = |anchor: Anchor| match anchor {
            Anchor::Free => &[(false, 0)][..],
            Anchor::Tied => &[(true, 0)],
            Anchor::TiedOrElement => &[(false, 0), (true, 1)],
        };
        for &(tied_start, skipped_first) in choices(pattern.start) {
            for &(tied_end, skipped_last) in choices(pattern.end) {
                let kept = &pattern.elements[skipped_first..pattern.elements.len() - skipped_last];
                let mut forward = self.forward(kept, [tied_start, tied_end], motif);
                if self.strands == Strands::Forward {
                    needles.push(forward);
                    continue;
                }
                let reverse = forward.reverse_complement();
                if self.strands == Strands::Reverse {
                    needles.push(reverse);
                } else if self.merge_palindromes && forward.is_same_as(&reverse) {
                    forward.strands = Strands::Both;
                    needles.push(forward);
                } else {
                    needles.extend([forward, reverse]);
                }
            }
        }
    }

    fn forward(&self, core: &[Element], anchored: [bool; 2], motif: u32) -> Needle {
        let once = |&class: &Class| Element { class, min: 1, max: 1 };
        let before = self.pams.before.iter().map(once);
        let after = self.pams.after.iter().map(once);
        let all = before.chain(core.iter().copied()).chain(after);
        let is_fixed = core.iter().all(|element| element.min == element.max);
        let classes = fixed_prefix(all.clone());
        Needle {
            is_literal: is_fixed && classes.iter().all(|&class| self.alphabet.is_single(class)),
            classes,
            elements: if is_fixed { Box::default() } else { all.collect() },
            motif,
            strands: Strands::Forward,
            strict: [self.pams.before.len() as u32, self.pams.after.len() as u32],
            anchored,
            ends_at_stop: self.alphabet == Alphabet::Protein,
            table: OnceLock::new(),
        }
    }
}

fn fixed_prefix(elements: impl Iterator<Item = Element>) -> Box<[Class]> {
    let mut classes = Vec::with_capacity(elements.size_hint().0);
    for element in elements {
        if element.min == 1 {
            classes.push(element.class);
        } else {
            classes.resize(classes.len() + element.min as usize, element.class);
        }
        if element.min != element.max {
            break;
        }
    }
    classes.into()
}

impl Needle {
    fn reverse_complement(&self) -> Self {
        let paired =
            |element: &Element| Element { class: complement_class(element.class), ..*element };
        let elements: Box<[Element]> = self.elements.iter().rev().map(paired).collect();
        Self {
            classes: if self.is_gapped() {
                fixed_prefix(elements.iter().copied())
            } else {
                self.classes.iter().rev().map(|&class| complement_class(class)).collect()
            },
            elements,
            strands: Strands::Reverse,
            strict: [self.strict[1], self.strict[0]],
            anchored: [self.anchored[1], self.anchored[0]],
            table: OnceLock::new(),
            ..*self
        }
    }

    fn is_same_as(&self, other: &Self) -> bool {
        (&self.classes, &self.elements, self.strict, self.anchored)
            == (&other.classes, &other.elements, other.strict, other.anchored)
    }

    pub fn is_gapped(&self) -> bool {
        !self.elements.is_empty()
    }

    /// The most letters that a match without indels covers.
    pub fn span(&self) -> usize {
        let gapped = self.elements.iter().map(|element| element.max as usize).sum();
        self.classes.len().max(gapped)
    }

    /// The part of `classes` in which differences are allowed.
    pub fn core(&self) -> Range<usize> {
        let right = if self.is_gapped() { 0 } else { self.strict[1] as usize };
        self.strict[0] as usize..self.classes.len() - right
    }

    /// Whether the letters of a record end at `at`.
    #[inline]
    pub(super) fn is_record_end(&self, text: &[u8], at: usize) -> bool {
        match text.get(at..) {
            Some([SEPARATOR, ..]) => true,
            Some([b'*', SEPARATOR, ..]) => self.ends_at_stop,
            _ => false,
        }
    }

    /// Reports a match of `span`, unless an anchor forbids it.
    #[inline]
    pub(super) fn report(
        &self,
        text: &[u8],
        span: Range<usize>,
        differences: usize,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        if self.anchored[0] && text.get(span.start.wrapping_sub(1)) != Some(&SEPARATOR)
            || self.anchored[1] && !self.is_record_end(text, span.end)
        {
            return Ok(());
        }
        let on = |strand| Match::new(span.start, span.end, self.motif, strand, differences as u32);
        match self.strands {
            Strands::Forward => found.push(on(Strand::Plus)),
            Strands::Reverse => found.push(on(Strand::Minus)),
            Strands::Both => {
                found.push(on(Strand::Plus)).and_then(|()| found.push(on(Strand::Minus)))
            }
        }
    }
}
