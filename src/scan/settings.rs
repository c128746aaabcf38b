//! The options that the pipeline applies around any matcher.

use std::sync::Arc;

use super::regions::Regions;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::input::{Concerns, Input, Walk};
use crate::motif::matrix::scoring::Scale;
use crate::options::{Select, Within};
use crate::search::Goal;
use crate::simd::Level;

/// With its letters, a chunk stays in a core's L2 cache.
pub const CHUNK_SIZE: usize = 256 << 10;

#[derive(Clone)]
pub struct Settings {
    pub alphabet: Alphabet,
    pub level: Level,
    pub threads: usize,
    pub chunk_size: usize,
    pub skip_masked: bool,
    pub circular: bool,
    pub regions: Option<Arc<Regions>>,
    pub within: Option<Within>,
    /// Whether hits name their regions.
    pub with_region: bool,
    pub header_coords: bool,
    pub no_overlap: bool,
    pub select: Option<Select>,
    /// One for each motif if they are matrices, else empty.
    pub scales: Arc<[Scale]>,
    pub flank: usize,
}

impl Settings {
    /// Settings with no option in force.
    pub fn new(alphabet: Alphabet, level: Level, threads: usize) -> Self {
        Self {
            alphabet,
            level,
            threads: thread_count(threads),
            chunk_size: CHUNK_SIZE,
            skip_masked: false,
            circular: false,
            regions: None,
            within: None,
            with_region: false,
            header_coords: false,
            no_overlap: false,
            select: None,
            scales: Arc::default(),
            flank: 0,
        }
    }

    /// Opens `input` to be read in order on the caller's thread.
    pub fn walk<'a>(&self, input: Input<'a>) -> Result<Walk<'a>> {
        // Nothing that walks could cross an origin, so there is no flag to suggest.
        let concerns =
            Concerns { is_circular: true, skips_masked: self.skip_masked, writes_qualities: false };
        Walk::open(input, self.alphabet, self.level, self.chunk_size, concerns)
    }

    /// Whether a motif's best hit has the highest value, as with matrices, or the lowest.
    pub fn is_scored(&self) -> bool {
        !self.scales.is_empty()
    }

    /// Whether each record keeps one hit at most, over all motifs.
    pub fn is_unique(&self) -> bool {
        self.select == Some(Select::Unique)
    }

    /// Which hits can be in the output, if the output wants all that the options keep.
    pub fn goal(&self) -> Goal {
        match self.select {
            Some(Select::First) => Goal::First,
            // The others are chosen among what does not overlap, which takes every hit to tell.
            _ if self.no_overlap => Goal::Every,
            Some(Select::Last) => Goal::Last,
            Some(Select::Best | Select::Unique) if self.is_scored() => Goal::Highest,
            Some(Select::Best | Select::Unique) => Goal::Fewest,
            None => Goal::Every,
        }
    }

    /// Whether only parts of each record are searched.
    pub fn limits_places(&self) -> bool {
        self.regions.is_some() || self.within.is_some()
    }

    /// The regions that hits name, if they do.
    pub fn named_regions(&self) -> Option<&Regions> {
        self.regions.as_deref().filter(|_| self.with_region)
    }

    /// Whether a hit's fate depends on the other hits of its record.
    pub fn thins(&self) -> bool {
        self.no_overlap || self.select.is_some()
    }
}

/// The threads to use when asked for `threads`: at most the cores that the process may use, as
/// more would only wait for one another. Zero is all of those.
pub fn thread_count(threads: usize) -> usize {
    match std::thread::available_parallelism().map(usize::from) {
        Ok(cores) if threads == 0 => cores,
        Ok(cores) => threads.min(cores),
        Err(_) => threads.clamp(1, 1024),
    }
}

/// A pool of our own, as its threads wait for one another and must not starve the caller's.
pub fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::usage(format!("cannot start {threads} threads: {error}")))
}
