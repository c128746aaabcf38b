//! Matches with insertions and deletions: which ends become rows, and their alignments.
//!
//! Myers' algorithm narrows the candidates to short stretches. Each is then turned to read along
//! its strand, so that both strands settle ties by the same code, and scored by plain dynamic
//! programming, which also honours PAMs and anchors.

use std::ops::Range;

use super::needle::Needle;
use super::query::Query;
use super::{Criteria, Crowded, Match, Matches, myers};
use crate::alphabet::{Class, SEPARATOR};
use crate::options::{Strand, Strands};

/// A plateau longer than this is a minimum whatever precedes it, which bounds the context needed.
const LONGEST_PLATEAU: usize = 256;

const FAR: u32 = u32::MAX / 2;

/// The letters on each side of a start that decide its rows.
pub fn context(span: usize, limit: usize) -> usize {
    LONGEST_PLATEAU + span + 2 * limit + 4
}

#[derive(Default)]
pub struct Scratch {
    slopes: Vec<myers::Slopes>,
    stretches: Vec<Range<usize>>,
    letters: Vec<u8>,
    classes: Vec<Class>,
    costs: Vec<u32>,
    distances: Vec<u32>,
    operations: Vec<u8>,
    cigar: Vec<u8>,
}

pub fn confirm(
    search: &Query,
    needle: &Needle,
    candidates: &[u32],
    scratch: &mut Scratch,
    found: &mut Matches,
) -> Result<(), Crowded> {
    let text = search.text;
    let limit = search.criteria.limit;
    let reach = needle.classes.len() + limit;
    let stretches = &mut scratch.stretches;
    stretches.clear();
    for near in candidates.chunk_by(|&a, &b| (b - a) as usize <= reach + limit) {
        let from = (near[0] as usize).saturating_sub(limit);
        let to = text.len().min(near[near.len() - 1] as usize + reach);
        myers::ends(needle, search.criteria, &text[from..to], &mut scratch.slopes, |end| {
            // One more letter on each side shows the neighbouring distances and record ends,
            // and another an end that follows a stop.
            let after = if text.get(from + end) == Some(&b'*') { 2 } else { 1 };
            let around = (from + end).saturating_sub(reach + 1)..text.len().min(from + end + after);
            match stretches.last_mut() {
                Some(last) if last.end >= around.start => last.end = around.end,
                _ => stretches.push(around),
            }
        });
    }
    for index in 0..scratch.stretches.len() {
        report_minima(search, needle, scratch.stretches[index].clone(), scratch, found)?;
    }
    Ok(())
}

fn report_minima(
    search: &Query,
    needle: &Needle,
    stretch: Range<usize>,
    scratch: &mut Scratch,
    found: &mut Matches,
) -> Result<(), Crowded> {
    let Scratch { letters, classes, costs, distances, operations, cigar, .. } = scratch;
    let is_minus = needle.strands == Strands::Reverse;
    let mut strict = needle.strict;
    let mut anchored = needle.anchored;
    letters.clear();
    letters.extend_from_slice(&search.text[stretch.clone()]);
    classes.clear();
    classes.extend_from_slice(&needle.classes);
    if is_minus {
        // The needle is already complemented, so the letters need only be reversed.
        letters.reverse();
        classes.reverse();
        strict.reverse();
        anchored.reverse();
    }
    let (before, rest) = classes.split_at(strict[0] as usize);
    let (core, after) = rest.split_at(rest.len() - strict[1] as usize);
    let aligner =
        Aligner { criteria: search.criteria, needle, letters, before, core, after, anchored };

    aligner.measure(costs, distances);
    // Rows in the context belong to another search, and are not worth aligning.
    let reach = needle.classes.len() + search.criteria.limit;
    let is_near = |end: usize| {
        let at = if is_minus { stretch.end - end } else { stretch.start + end };
        (search.starts.start..=search.starts.end + reach).contains(&at)
    };
    for end in (0..distances.len()).filter(|&end| is_near(end) && is_row(distances, end)) {
        let edits = distances[end];
        let start = aligner.trace(end, edits as usize, costs, operations);
        let start = start - before.len();
        let end = end + after.len();
        let (start, end, strand) = if is_minus {
            (stretch.end - end, stretch.end - start, Strand::Minus)
        } else {
            (stretch.start + start, stretch.start + end, Strand::Plus)
        };
        if search.starts.contains(&start) {
            // The trace runs against the strand, which on the minus strand is forward already.
            if !is_minus {
                operations.reverse();
            }
            cigar.clear();
            for run in operations.chunk_by(u8::eq) {
                cigar.extend_from_slice(itoa::Buffer::new().format(run.len()).as_bytes());
                cigar.push(run[0]);
            }
            found.push_aligned(Match::new(start, end, needle.motif, strand, edits), cigar)?;
        }
    }
    Ok(())
}

/// Whether `end` is an exact occurrence, or the last end of a plateau that is a local minimum.
fn is_row(distances: &[u32], end: usize) -> bool {
    let here = distances[end];
    let mut earlier = distances[..end].iter().rev().take(LONGEST_PLATEAU);
    here == 0
        || here < distances.get(end + 1).copied().unwrap_or(FAR)
            && earlier.find(|&&distance| distance != here).is_none_or(|&distance| distance > here)
}

/// A stretch of text and a pattern, both read along the strand.
struct Aligner<'a> {
    criteria: Criteria,
    needle: &'a Needle,
    letters: &'a [u8],
    before: &'a [Class],
    core: &'a [Class],
    after: &'a [Class],
    anchored: [bool; 2],
}

impl Aligner<'_> {
    fn is_edge(&self, at: usize) -> bool {
        self.letters.get(at) == Some(&SEPARATOR)
    }

    fn stands_at(&self, pam: &[Class], at: usize) -> bool {
        let accepts = |(&class, &letter)| self.criteria.rule.accepts(class, letter);
        let letters = self.letters.get(at..at + pam.len());
        letters.is_some_and(|letters| pam.iter().zip(letters).all(accepts))
    }

    fn may_start(&self, at: usize) -> bool {
        at.checked_sub(self.before.len()).is_some_and(|pam| {
            self.stands_at(self.before, pam)
                && (!self.anchored[0] || self.is_edge(pam.wrapping_sub(1)))
        })
    }

    fn may_end(&self, at: usize) -> bool {
        self.stands_at(self.after, at)
            && (!self.anchored[1] || self.needle.is_record_end(self.letters, at + self.after.len()))
    }

    #[inline]
    fn substitution(&self, position: usize, letter: u8) -> u32 {
        u32::from(!self.criteria.rule.accepts(self.core[position], letter))
    }

    /// Sets `distances[end]` to the fewest edits of a core that ends there, or `FAR` if too many.
    fn measure(&self, column: &mut Vec<u32>, distances: &mut Vec<u32>) {
        let length = self.core.len();
        let limit = self.criteria.limit as u32;
        column.clear();
        column.resize(length + 1, FAR);
        distances.clear();
        // Ukkonen's cut-off: the rows from `alive` on are all over the limit.
        let mut alive = 0;
        for end in 0..=self.letters.len() {
            let letter = self.letters.get(end.wrapping_sub(1)).copied().unwrap_or(SEPARATOR);
            if letter == SEPARATOR {
                column[..alive].fill(FAR);
            }
            let mut diagonal = column[0];
            column[0] = if self.may_start(end) { 0 } else { (diagonal + 1).min(FAR) };
            let mut row = 1;
            while row <= length && (row <= alive || column[row - 1] < limit) {
                let gapped = column[row].min(column[row - 1]) + 1;
                let cost = gapped.min(diagonal + self.substitution(row - 1, letter));
                diagonal =
                    std::mem::replace(&mut column[row], if cost > limit { FAR } else { cost });
                row += 1;
            }
            alive = column[..row].iter().rposition(|&cost| cost <= limit).map_or(1, |row| row + 1);
            distances.push(if self.may_end(end) { column[length] } else { FAR });
        }
    }

    /// Aligns the core that ends at `end` with `edits` edits, and returns its start.
    ///
    /// `operations` gets the whole hit's steps from the end back. A tie goes to a match or
    /// substitution, then to an insertion, then to a deletion.
    fn trace(
        &self,
        end: usize,
        edits: usize,
        band: &mut Vec<u32>,
        operations: &mut Vec<u8>,
    ) -> usize {
        let length = self.core.len();
        let width = 2 * edits + 1;
        let nearest = end.saturating_sub(length + edits);
        let edge = memchr::memrchr(SEPARATOR, &self.letters[nearest..end]);
        let record = edge.map_or(nearest, |at| nearest + at + 1)..=end;
        // Only cells within `edits` of the final diagonal can be on the path.
        let cell = |row: usize, at: usize| {
            let diagonal = (at + length + edits).checked_sub(end + row)?;
            (diagonal < width && record.contains(&at)).then_some(row * width + diagonal)
        };
        let steps = |band: &[u32], row: usize, at: usize| {
            let cost = |row: usize, at: usize| cell(row, at).map_or(FAR, |index| band[index]);
            let back = at.wrapping_sub(1);
            let left = |row: usize| if at > *record.start() { cost(row, back) } else { FAR };
            let Some(above) = row.checked_sub(1) else { return [FAR, FAR, left(0) + 1] };
            let paired =
                self.letters.get(back).map_or(0, |&letter| self.substitution(above, letter));
            [left(above) + paired, cost(above, at) + 1, left(row) + 1]
        };
        band.clear();
        band.resize((length + 1) * width, FAR);
        for row in 0..=length {
            for at in (end + row).saturating_sub(length + edits)
                ..=(end + row + edits).saturating_sub(length)
            {
                if let Some(index) = cell(row, at) {
                    let cheapest = steps(band, row, at).into_iter().fold(FAR, u32::min);
                    band[index] = if row == 0 && self.may_start(at) { 0 } else { cheapest };
                }
            }
        }

        operations.clear();
        operations.resize(self.after.len(), b'=');
        let mut row = length;
        let mut at = end;
        let mut left = edits as u32;
        while row > 0 || left > 0 {
            let [paired, inserted, _] = steps(band, row, at);
            let operation = if paired == left {
                row -= 1;
                at -= 1;
                if self.substitution(row, self.letters[at]) == 0 { b'=' } else { b'X' }
            } else if inserted == left {
                row -= 1;
                b'I'
            } else {
                at -= 1;
                b'D'
            };
            left -= u32::from(operation != b'=');
            operations.push(operation);
        }
        operations.resize(operations.len() + self.before.len(), b'=');
        at
    }
}
