//! The first pass for q-values: how many windows each matrix scores, and how its hits are spread.

use std::ops::{ControlFlow, Range};

use super::text::Text;
use super::{Collector, RawHit, Scan, Settings, Sink};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::input::Input;
use crate::motif::matrix::scoring::Scoring;
use crate::search::Matcher;

pub struct Census {
    /// For each matrix, its hits at each sum, from the best down.
    pub hits: Vec<Vec<u64>>,
    rooms: Rooms,
}

/// Starts by their *room*: the most letters that a scored window there could have. The last entry
/// counts those with room for the widest matrix.
#[derive(Default)]
struct Rooms(Vec<u64>);

impl Rooms {
    /// Counts one start for each of `rooms`.
    fn add(&mut self, rooms: Range<usize>, widest: usize) {
        self.0[widest] += (rooms.start.max(widest)..rooms.end).len() as u64;
        for room in rooms.start..rooms.end.min(widest) {
            self.0[room] += 1;
        }
    }
}

impl Census {
    /// Scans `inputs` for the matrices of `matcher`, keeping the hits that `settings` would thin.
    pub fn take(
        matcher: &Matcher,
        settings: &Settings,
        scorings: &[Scoring],
        inputs: Vec<Input>,
    ) -> Result<Self> {
        let settings = &Settings { no_overlap: false, select: None, flank: 0, ..settings.clone() };
        let widest = scorings.iter().map(Scoring::width).max().unwrap_or(0);
        let mut census = Self {
            hits: scorings.iter().map(|scoring| vec![0; scoring.hit_sums()]).collect(),
            rooms: Rooms(vec![0; widest + 1]),
        };
        Scan { matcher, settings }.run(
            inputs,
            &Taker { settings, scorings, widest },
            &mut census,
        )?;
        Ok(census)
    }

    /// The windows of `width` letters that were scored on each strand.
    pub fn windows(&self, width: usize) -> u64 {
        self.rooms.0[width..].iter().sum()
    }
}

#[derive(Default)]
struct Batch {
    /// A matrix, and how far its hit falls short of the best sum.
    hits: Vec<(u32, u32)>,
    rooms: Rooms,
}

struct Taker<'a> {
    settings: &'a Settings,
    scorings: &'a [Scoring],
    widest: usize,
}

impl Taker<'_> {
    /// Adds the room of each of `starts`, whose windows must lie in `letters`.
    fn measure(&self, letters: &[u8], starts: Range<usize>, widest: usize, rooms: &mut Rooms) {
        let alphabet = self.settings.alphabet;
        let letters = &letters[..letters.len().min(starts.end + widest)];
        let mut at = starts.start;
        while at < starts.end {
            let run_end = at + scored_length(&letters[at..], alphabet);
            rooms.add(run_end + 1 - run_end.min(starts.end)..run_end + 1 - at, widest);
            let unscored = letters[run_end..].iter();
            at = run_end
                + unscored.take_while(|&&one| alphabet.matrix_column(one).is_none()).count();
        }
    }
}

/// How many of the first `letters` a matrix can score.
fn scored_length(letters: &[u8], alphabet: Alphabet) -> usize {
    const BLOCK: usize = 32;
    let is_base =
        |letter: u8| b"acgt".iter().fold(false, |any, &base| any | (letter | 0x20 == base));
    // The compiler vectorises this, which a lookup for each letter would not allow.
    let is_clean = |block: &&[u8; BLOCK]| block.iter().fold(true, |all, &one| all & is_base(one));
    let clean = BLOCK * letters.as_chunks().0.iter().take_while(is_clean).count();
    clean
        + letters[clean..].iter().take_while(|&&one| alphabet.matrix_column(one).is_some()).count()
}

impl Sink for Taker<'_> {
    type Batch = Batch;
    type Scratch = ();

    fn weight(batch: &Batch) -> usize {
        size_of_val(&*batch.hits) + size_of_val(&*batch.rooms.0)
    }

    #[inline]
    fn hit(&self, _: &mut (), batch: &mut Batch, hit: &RawHit) {
        let motif = hit.site.motif;
        batch.hits.push((motif, self.scorings[motif as usize].best_sum - hit.site.value));
    }

    fn text(&self, batch: &mut Batch, text: &Text) {
        batch.rooms.0.resize(self.widest + 1, 0);
        for (index, span) in text.spans.iter().enumerate() {
            let positions = text.positions(index);
            let place = |position: u64| {
                let offset = position.saturating_sub(positions.start);
                (span.start as u64).saturating_add(offset).min(text.searched.len() as u64) as usize
            };
            // On a circle a window uses each letter once.
            let widest = (self.widest as u64).min(positions.end) as usize;
            for (starts, end) in text.allowed(index, self.settings).reaches(positions.clone()) {
                let starts = place(starts.start).max(text.owned.start)
                    ..place(starts.end).min(text.owned.end);
                self.measure(&text.searched[..place(end)], starts, widest, &mut batch.rooms);
            }
        }
    }
}

impl Collector<Batch> for Census {
    fn collect(&mut self, batch: &mut Batch) -> Result<ControlFlow<()>> {
        for (motif, shortfall) in batch.hits.drain(..) {
            self.hits[motif as usize][shortfall as usize] += 1;
        }
        for (total, count) in self.rooms.0.iter_mut().zip(batch.rooms.0.drain(..)) {
            *total += count;
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The scan that follows gives the same warnings.
    fn warn(&mut self, _: String) {}
}
