//! Copies the places where hits may lie side by side, so that a search costs what they hold and not
//! what lies between them.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Settings;
use super::text::Text;
use crate::alphabet::SEPARATOR;
use crate::search::{Match, Matcher};

/// A stretch of the window.
struct Piece {
    /// Where hits may start.
    starts: Range<usize>,
    /// The letters that are copied: those starts with their context.
    letters: Range<usize>,
    /// Where the copy begins.
    copied_at: usize,
}

#[derive(Default)]
pub struct Gathered {
    /// The pieces, each followed by a separator.
    pub letters: Vec<u8>,
    pieces: Vec<Piece>,
    /// Whether every match in a piece lies where hits may, so that the best of them is a hit.
    pub is_exact: bool,
}

impl Gathered {
    /// Gathers the allowed places of `text`, and notes which records of the regions were `seen`.
    pub fn gather(
        &mut self,
        text: &Text,
        settings: &Settings,
        seen: &[AtomicBool],
        matcher: &Matcher,
    ) {
        let needs_context = matcher.needs_context || settings.circular;
        let (behind, ahead) = if needs_context { (matcher.behind, matcher.ahead) } else { (0, 0) };
        self.pieces.clear();
        self.is_exact = !needs_context;
        for (index, span) in text.spans.iter().enumerate() {
            if let Some(regions) = &settings.regions {
                let Some(record) = regions.number_of(&text.window.name(index)) else { continue };
                seen[record].store(true, Relaxed);
            }
            let positions = text.positions(index);
            let place = |position: u64| {
                span.start + (position.min(positions.end) - positions.start) as usize
            };
            for (starts, end) in text.allowed(index, settings).reaches(positions.clone()) {
                let starts = text.owned.start.max(place(starts.start))
                    ..text.owned.end.min(place(starts.end));
                let end = (place(end) + ahead).min(starts.end + matcher.ahead);
                if !starts.is_empty() {
                    self.add(
                        starts.clone(),
                        starts.start.saturating_sub(behind)..end.min(text.searched.len()),
                    );
                }
            }
        }
        self.letters.clear();
        for piece in &mut self.pieces {
            piece.copied_at = self.letters.len();
            self.letters.extend_from_slice(&text.searched[piece.letters.clone()]);
            self.letters.push(SEPARATOR);
        }
    }

    fn add(&mut self, starts: Range<usize>, letters: Range<usize>) {
        match self.pieces.last_mut() {
            Some(last) if letters.start < last.letters.end => {
                last.starts.end = last.starts.end.max(starts.end);
                last.letters.end = last.letters.end.max(letters.end);
                self.is_exact = false;
            }
            _ => self.pieces.push(Piece { starts, letters, copied_at: 0 }),
        }
    }

    /// The starts to search in the copy.
    pub fn starts(&self) -> Range<usize> {
        0..self
            .pieces
            .last()
            .map_or(0, |last| last.copied_at + last.starts.end - last.letters.start)
    }

    /// The place in the window up to which all starts are searched, once the copy's are up to `at`.
    pub fn reached(&self, at: usize) -> usize {
        let piece = &self.pieces[self.pieces.partition_point(|piece| piece.copied_at <= at) - 1];
        (piece.letters.start + at - piece.copied_at).min(piece.starts.end)
    }

    /// Moves the matches from index `first` on, which are in order, from the copy to the window,
    /// and drops those that start in a context.
    pub fn restore(&self, matches: &mut Vec<Match>, first: usize) {
        let Some(start) = matches.get(first).map(|one| one.start) else { return };
        let mut index = self.pieces.partition_point(|piece| piece.copied_at <= start) - 1;
        let mut kept = first;
        for at in first..matches.len() {
            let one = matches[at];
            while self.pieces.get(index + 1).is_some_and(|next| next.copied_at <= one.start) {
                index += 1;
            }
            let piece = &self.pieces[index];
            let start = piece.letters.start + one.start - piece.copied_at;
            if piece.starts.contains(&start) {
                matches[kept] = Match { start, end: start + one.end - one.start, ..one };
                kept += 1;
            }
        }
        matches.truncate(kept);
    }
}
