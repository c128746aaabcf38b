//! What the report shows, gathered in memory that does not grow with the input.

use std::collections::BTreeMap;

use super::marks::{Entry, Mark, Marks};
use crate::input::RecordFormat;
use crate::motif::Catalog;

/// How many of the longest records get a plot.
const LONGEST_RECORDS: usize = 8;
const BINS: usize = 320;

pub const Q_LEVELS: [f64; 7] = [0.001, 0.01, 0.05, 0.1, 0.2, 0.5, 1.0];

/// Hits on each strand by start, in bins that double in width to cover any length.
#[derive(Clone, Default)]
pub struct Density {
    pub bins: Vec<[u64; 2]>,
    /// A bin is two to this power wide.
    pub shift: u32,
}

impl Density {
    /// The bin of `position`, after making room for it.
    #[inline]
    fn cover(&mut self, position: u64) -> &mut [u64; 2] {
        while position >> self.shift >= BINS as u64 {
            let merge =
                |pair: &[[u64; 2]]| [0, 1].map(|strand| pair.iter().map(|bin| bin[strand]).sum());
            self.bins = self.bins.chunks(2).map(merge).collect();
            self.shift += 1;
        }
        let bin = (position >> self.shift) as usize;
        if bin >= self.bins.len() {
            self.bins.resize(bin + 1, [0; 2]);
        }
        &mut self.bins[bin]
    }
}

pub struct Track {
    pub file: usize,
    pub name: String,
    pub length: u64,
    pub density: Density,
}

pub struct Tallies<'a> {
    pub catalog: &'a Catalog,
    /// For each motif, its hits on each strand.
    pub hits: Vec<[u64; 2]>,
    /// Hits by number of differences, or by whole bits of score.
    pub spread: BTreeMap<i64, u64>,
    /// If there are q-values: for each matrix, its lowest, and its hits up to each of [`Q_LEVELS`]
    /// and above the one before.
    pub discoveries: Vec<(f64, [u64; Q_LEVELS.len()])>,
    /// The longest FASTA records, longest first.
    pub tracks: Vec<Track>,
    /// All FASTQ reads, laid over one another.
    pub reads: Option<Track>,
    current: Density,
}

impl<'a> Tallies<'a> {
    pub fn new(catalog: &'a Catalog) -> Self {
        let hits = vec![[0; 2]; catalog.motifs.len()];
        Self {
            catalog,
            hits,
            spread: BTreeMap::new(),
            discoveries: vec![
                (1.0, [0; _]);
                if catalog.has_qvalues { catalog.motifs.len() } else { 0 }
            ],
            tracks: Vec::new(),
            reads: None,
            current: Density::default(),
        }
    }

    fn reads(reads: &mut Option<Track>) -> &mut Track {
        reads.get_or_insert_with(|| Track {
            file: 0,
            name: String::new(),
            length: 0,
            density: Density::default(),
        })
    }

    pub fn add(&mut self, marks: &Marks) {
        for entry in marks.entries() {
            entry.marks.iter().for_each(|mark| self.add_mark(mark, entry.format));
            if let Some(length) = entry.length {
                self.end_record(&entry, length);
            }
        }
        if let Some(length) = marks.longest_read {
            self.add_read(length);
        }
    }

    /// Counts a hit in the current FASTA record, or in a read.
    #[inline]
    pub fn add_mark(&mut self, mark: &Mark, format: RecordFormat) {
        let density = match format {
            RecordFormat::Fasta => &mut self.current,
            RecordFormat::Fastq => &mut Self::reads(&mut self.reads).density,
        };
        let motif = mark.motif as usize;
        let strand = mark.strand as usize;
        self.hits[motif][strand] += 1;
        density.cover(mark.start)[strand] += 1;
        let scoring = self.catalog.scorings.get(motif);
        let score = scoring.map(|scoring| scoring.score(mark.value).floor() as i64);
        *self.spread.entry(score.unwrap_or(mark.value.into())).or_default() += 1;
        if let Some(qvalue) = scoring.and_then(|scoring| scoring.qvalue(mark.value)) {
            let (lowest, by_level) = &mut self.discoveries[motif];
            *lowest = lowest.min(qvalue);
            by_level[Q_LEVELS.partition_point(|&level| level < qvalue)] += 1;
        }
    }

    /// Makes the plot of reads long enough for one of this length.
    pub fn add_read(&mut self, length: u64) {
        let reads = Self::reads(&mut self.reads);
        reads.length = reads.length.max(length);
        reads.density.cover(length.saturating_sub(1));
    }

    fn end_record(&mut self, entry: &Entry, length: u64) {
        let rank = self.tracks.partition_point(|track| track.length >= length);
        if rank < LONGEST_RECORDS && length > 0 {
            self.current.cover(length - 1);
            let track = Track {
                file: entry.id.0,
                name: entry.name.to_owned(),
                length,
                density: self.current.clone(),
            };
            self.tracks.insert(rank, track);
            self.tracks.truncate(LONGEST_RECORDS);
        }
        self.current.bins.clear();
        self.current.shift = 0;
    }
}
