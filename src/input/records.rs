//! Parsed records: their letters in one run, and their headers and qualities beside it.

use std::ops::Range;

use crate::alphabet::SEPARATOR;

/// A buffer that grew past this held a whole record, and is not kept for the next chunk.
const LARGEST_KEPT: usize = 4 << 20;

#[derive(Clone)]
struct Bounds {
    /// Where its letters begin in the buffer.
    start: usize,
    /// Its header in the notes. Its qualities, if they are kept, follow.
    header: Range<usize>,
}

/// Each record's letters are followed by a separator once the record has ended. Letters before
/// the first record continue the last of those that these will be joined to.
#[derive(Default)]
pub struct Records {
    /// Never shortened, so that vector stores need no fresh zeroing.
    buffer: Vec<u8>,
    filled: Range<usize>,
    bounds: Vec<Bounds>,
    notes: Vec<u8>,
}

impl Records {
    /// Empties it, leaving `headroom` bytes in front for [`Self::join_after`].
    pub fn reset(&mut self, headroom: usize) {
        if self.buffer.len().max(self.notes.len()) > LARGEST_KEPT + headroom {
            *self = Self::default();
        }
        self.filled = headroom..headroom;
        self.spare(0);
        self.bounds.clear();
        self.notes.clear();
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.filled.clone()]
    }

    pub fn record_count(&self) -> usize {
        self.bounds.len()
    }

    /// Whether the last record may still get more letters.
    pub fn is_open(&self) -> bool {
        let is_empty = |last: &Bounds| last.start == self.filled.end;
        self.bounds
            .last()
            .is_some_and(|last| is_empty(last) || self.text().last() != Some(&SEPARATOR))
    }

    /// Where the letters of each record are in the text.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        let last_end = self.filled.end - usize::from(!self.is_open() && !self.bounds.is_empty());
        let ends = self.bounds.iter().skip(1).map(|next| next.start - 1).chain([last_end]);
        let origin = self.filled.start;
        self.bounds.iter().zip(ends).map(move |(record, end)| record.start - origin..end - origin)
    }

    /// Where the last record begins in the text, if it is open.
    pub fn open_start(&self) -> Option<usize> {
        self.bounds.last().filter(|_| self.is_open()).map(|last| last.start - self.filled.start)
    }

    pub fn header(&self, index: usize) -> &[u8] {
        &self.notes[self.bounds[index].header.clone()]
    }

    /// The `length` qualities of a finished FASTQ record, if qualities are kept.
    pub fn qualities(&self, index: usize, length: usize) -> &[u8] {
        &self.notes[self.bounds[index].header.end..][..length]
    }

    /// At least `length` writable bytes after the letters, to be claimed with [`Self::advance`].
    #[inline]
    pub fn spare(&mut self, length: usize) -> &mut [u8] {
        if self.buffer.len() < self.filled.end + length {
            self.buffer.resize(self.filled.end + length, 0);
        }
        &mut self.buffer[self.filled.end..]
    }

    #[inline]
    pub fn advance(&mut self, length: usize) {
        self.filled.end += length;
    }

    #[inline]
    pub fn push_letters(&mut self, letters: &[u8]) {
        self.spare(letters.len())[..letters.len()].copy_from_slice(letters);
        self.advance(letters.len());
    }

    #[inline]
    pub fn open_record(&mut self, header: &[u8]) {
        let from = self.notes.len();
        self.notes.extend_from_slice(header);
        self.bounds.push(Bounds { start: self.filled.end, header: from..self.notes.len() });
    }

    #[inline]
    pub fn push_qualities(&mut self, qualities: &[u8]) {
        self.notes.extend_from_slice(qualities);
    }

    #[inline]
    pub fn close_record(&mut self) {
        self.push_letters(&[SEPARATOR]);
    }

    /// Makes these `earlier` followed by themselves, and leaves `earlier` with no meaning.
    pub fn join_after(&mut self, earlier: &mut Self) {
        match self.filled.start.checked_sub(earlier.filled.len()) {
            Some(start) => {
                self.buffer[start..self.filled.start].copy_from_slice(earlier.text());
                self.filled.start = start;
                let records = earlier.moved_records(start, self.notes.len());
                self.bounds.splice(..0, records);
                self.notes.extend_from_slice(&earlier.notes);
            }
            None => {
                let records = self.moved_records(earlier.filled.end, earlier.notes.len());
                earlier.bounds.extend(records);
                earlier.notes.extend_from_slice(&self.notes);
                earlier.push_letters(self.text());
                std::mem::swap(self, earlier);
            }
        }
    }

    /// The records as they would be with the text at `text_at` and the notes at `notes_at`.
    fn moved_records(&self, text_at: usize, notes_at: usize) -> impl Iterator<Item = Bounds> {
        self.bounds.iter().map(move |record| Bounds {
            start: record.start - self.filled.start + text_at,
            header: record.header.start + notes_at..record.header.end + notes_at,
        })
    }

    /// Makes `carry` the text from `from` on, with the open record that it is the end of.
    /// `quality_length` qualities of that record are kept so far.
    pub fn copy_tail(&self, from: usize, quality_length: usize, carry: &mut Self) {
        carry.reset(0);
        let start = self.open_start().map_or(self.filled.len(), |start| start.max(from));
        carry.push_letters(&self.text()[from..start]);
        if self.is_open() {
            carry.open_record(self.header(self.bounds.len() - 1));
            carry.push_qualities(self.qualities(self.bounds.len() - 1, quality_length));
            carry.push_letters(&self.text()[start..]);
        }
    }
}
