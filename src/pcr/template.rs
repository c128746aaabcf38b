//! The letters that products may still need.

use std::collections::VecDeque;
use std::ops::Range;

/// Some letters of a record.
pub struct Piece {
    pub record: u64,
    pub position: u64,
    pub letters: Box<[u8]>,
}

impl Piece {
    fn end(&self) -> u64 {
        self.position + self.letters.len() as u64
    }
}

#[derive(Default)]
pub struct Template {
    /// Of the current record, and of the later ones in its window.
    pub pieces: VecDeque<Piece>,
    /// The first of a circle, kept for the products that cross its origin.
    opening: Vec<Piece>,
}

impl Template {
    fn current_record(&self) -> Option<u64> {
        self.opening.first().or(self.pieces.front()).map(|piece| piece.record)
    }

    /// Forgets the current record's letters before `position`, but for its first `kept`.
    pub fn advance(&mut self, position: u64, kept: u64) {
        // The last piece of a record stays, to tell it from the next.
        while let Some((first, second)) = self.pieces.front().zip(self.pieces.get(1))
            && first.end() <= position
            && first.record == second.record
        {
            self.opening.extend(self.pieces.pop_front().filter(|piece| piece.position < kept));
        }
    }

    pub fn end_record(&mut self, record: u64) {
        self.opening.clear();
        while self.pieces.front().is_some_and(|piece| piece.record == record) {
            self.pieces.pop_front();
        }
    }

    /// Appends the letters at those of `positions` that the current record has.
    pub fn push_letters(&self, positions: Range<u64>, out: &mut Vec<u8>) {
        let record = self.current_record();
        let pieces = self
            .opening
            .iter()
            .chain(&self.pieces)
            .take_while(|piece| Some(piece.record) == record);
        for piece in pieces {
            let place = |position: u64| {
                (position.clamp(piece.position, piece.end()) - piece.position) as usize
            };
            out.extend_from_slice(&piece.letters[place(positions.start)..place(positions.end)]);
        }
    }
}
