//! What outputs are told of hits and records.

use std::borrow::Cow;
use std::ops::Range;

use crate::alphabet::{Alphabet, holds_uracil, push_reverse_complement};
use crate::input::{RecordFormat, Window};
use crate::options::Strand;
use crate::search::{Match, Matches};

/// Of FASTA, as seqkit and most genome releases have it.
const LINE_WIDTH: usize = 60;

/// Where a hit is.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub input: usize,
    /// The record's number in its input.
    pub record: u64,
    pub start: u64,
    pub end: u64,
    pub strand: Strand,
    pub motif: u32,
    /// The number of differences, or a matrix's sum of cells.
    pub value: u32,
}

/// A region that holds a hit.
#[derive(Clone, Copy)]
pub struct Holder<'a> {
    /// In the [`Listing`](super::listing::Listing).
    pub index: usize,
    pub name: &'a str,
    /// Whether the hit has been told already, with another region.
    pub is_repeat: bool,
}

#[derive(Clone, Copy)]
pub struct RawHit<'a> {
    pub site: Site,
    pub record: &'a str,
    /// Its start and strand in the record, which are the site's unless headers place it.
    pub offset: u64,
    pub along: Strand,
    pub format: RecordFormat,
    /// The left flank, the hit and the right flank, as the file has them.
    pub letters: [&'a [u8]; 3],
    /// Empty if the hit has no edits.
    pub cigar: &'a [u8],
    pub region: Option<Holder<'a>>,
}

/// The letters around and of a hit, in the order of its strand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stretch {
    Upstream,
    Matched,
    Downstream,
}

impl RawHit<'_> {
    /// Appends a stretch as read along the hit's strand.
    #[inline]
    pub fn push_stretch(&self, stretch: Stretch, motif_is_rna: bool, out: &mut Vec<u8>) {
        if self.along == Strand::Plus {
            return out.extend_from_slice(self.letters[stretch as usize]);
        }
        let letters = self.letters[2 - stretch as usize];
        let is_flank_of_rna = stretch != Stretch::Matched && holds_uracil(self.letters[1]);
        let is_rna = motif_is_rna || is_flank_of_rna || holds_uracil(letters);
        push_reverse_complement(letters, is_rna, out);
    }

    /// Appends the alignment in the order of the site's forward strand.
    pub fn push_cigar(&self, out: &mut Vec<u8>) {
        if self.along == self.site.strand {
            out.extend_from_slice(self.cigar);
        } else {
            out.extend(self.cigar.split_inclusive(|byte| !byte.is_ascii_digit()).rev().flatten());
        }
        if self.cigar.is_empty() {
            out.extend_from_slice(itoa::Buffer::new().format(self.letters[1].len()).as_bytes());
            out.push(b'=');
        }
    }

    pub fn hold(&self) -> HeldHit {
        let letters = self.letters.map(<[u8]>::to_vec);
        HeldHit { site: self.site, format: self.format, letters, cigar: self.cigar.to_vec() }
    }
}

/// One record of a window, for making hits of its matches.
pub struct Placed<'a> {
    pub input: usize,
    pub format: RecordFormat,
    /// The window's letters, and where the record's are among them and in the record.
    pub letters: &'a [u8],
    pub span: Range<usize>,
    pub positions: Range<u64>,
    pub number: u64,
    pub name: Cow<'a, str>,
    pub flank: usize,
}

impl Placed<'_> {
    #[inline]
    pub fn positions_of(&self, one: &Match) -> Range<u64> {
        let start = self.positions.start + (one.start - self.span.start) as u64;
        start..start + (one.end - one.start) as u64
    }

    #[inline]
    pub fn hit<'h>(&'h self, one: &Match, found: &'h Matches) -> RawHit<'h> {
        let Range { start, end } = self.positions_of(one);
        // Past the origin of a circle the record begins again, and can be followed that far.
        let second_turn = if one.end > self.span.end { self.positions.end as usize } else { 0 };
        let left = one.start.saturating_sub(self.flank).max(self.span.start);
        let right = (one.end + self.flank).min(self.span.end + second_turn);
        let Match { strand, motif, value, .. } = *one;
        RawHit {
            site: Site { input: self.input, record: self.number, start, end, strand, motif, value },
            record: &self.name,
            offset: start,
            along: strand,
            format: self.format,
            letters: [
                &self.letters[left..one.start],
                &self.letters[one.start..one.end],
                &self.letters[one.end..right],
            ],
            cigar: found.cigar(one),
            region: None,
        }
    }
}

/// A hit that outlives its window.
pub struct HeldHit {
    pub site: Site,
    format: RecordFormat,
    letters: [Vec<u8>; 3],
    cigar: Vec<u8>,
}

impl HeldHit {
    pub fn as_hit<'a>(&'a self, record: &'a str) -> RawHit<'a> {
        let letters = self.letters.each_ref().map(Vec::as_slice);
        RawHit {
            site: self.site,
            record,
            offset: self.site.start,
            along: self.site.strand,
            format: self.format,
            letters,
            cigar: &self.cigar,
            region: None,
        }
    }
}

/// A record that has ended.
pub struct Record<'a> {
    pub input: usize,
    pub number: u64,
    pub format: RecordFormat,
    pub length: u64,
    /// Known, like the letters and qualities, only when records are kept whole.
    pub has_hit: bool,
    pub letters: &'a [u8],
    pub(super) window: &'a Window,
    pub(super) index: usize,
}

impl Record<'_> {
    pub fn name(&self) -> std::borrow::Cow<'_, str> {
        self.window.name(self.index)
    }

    /// Appends a record that was kept whole, as FASTA or FASTQ.
    #[inline]
    pub fn push_text(&self, alphabet: Alphabet, out: &mut Vec<u8>) {
        let mut push_line = |marker: &[u8], text: &[u8]| {
            out.extend_from_slice(marker);
            out.extend_from_slice(text);
            out.push(b'\n');
        };
        let records = &self.window.records;
        match self.format {
            RecordFormat::Fastq => {
                push_line(b"@", records.header(self.index));
                push_line(b"", self.letters);
                push_line(b"+\n", records.qualities(self.index, self.letters.len()));
            }
            RecordFormat::Fasta => {
                push_line(b">", records.header(self.index));
                // Wrapping text could put a '>' at the start of a line.
                let width = if alphabet == Alphabet::Text { usize::MAX } else { LINE_WIDTH };
                self.letters.chunks(width).for_each(|letters| push_line(b"", letters));
            }
        }
    }
}
