//! Seeded property tests of the whole pipeline, on every SIMD level and with tiny chunks.
//!
//! Set `MOTIFSCAN_ROUNDS` to multiply the number of cases.

mod compression;
mod edits;
mod enrich;
mod formats;
mod generate;
mod input;
mod mates;
mod matrices;
mod oracle;
mod patterns;
mod pcr;
mod pipeline;
mod regexes;
mod variants;

use fastrand::Rng;

use crate::builder::Tuning;
use crate::search::costs::Filters;
use crate::simd::Level;
use crate::{Builder, Error, Hit};

pub fn seeds(count: u64) -> impl Iterator<Item = (u64, Rng)> {
    let rounds = std::env::var("MOTIFSCAN_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    (0..count * rounds).map(|seed| (seed, Rng::with_seed(seed)))
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

/// `builder` at one level and with one kind of filter, and a random chunk size and thread count.
fn tuned(builder: &Builder, level: Level, filters: Filters, rng: &mut Rng) -> Builder {
    let chunk_size = match rng.u8(..4) {
        0 => rng.usize(1..40),
        1 => rng.usize(40..700),
        2 => rng.usize(700..5000),
        _ => 1 << 18,
    };
    let mut builder = builder.clone();
    builder.tuning = Some(Tuning { level, chunk_size, filters, threads: rng.usize(1..5) });
    builder
}

/// One tuning of `builder` for each level and each kind of filter.
fn tunings(builder: &Builder, rng: &mut Rng) -> Vec<Builder> {
    let kinds = [Filters::Planes, Filters::Seeds, Filters::Panel];
    let forced = Level::available().into_iter().flat_map(|level| kinds.map(|kind| (level, kind)));
    let all = forced.chain([(pick(rng, &Level::available()), Filters::Cheapest)]);
    all.map(|(level, filters)| tuned(builder, level, filters, rng)).collect()
}

/// The hits and warnings of a scan.
fn scan(builder: &Builder, file: &[u8]) -> Result<(Vec<Hit>, Vec<String>), Error> {
    let mut hits = Vec::new();
    let warnings = builder.build()?.scan_reader(file, |hit| {
        hits.push(hit);
        Ok(())
    })?;
    Ok((hits, warnings))
}

/// Fails at the first hit that differs, instead of printing thousands.
#[track_caller]
fn assert_hits(builder: &Builder, file: &[u8], expected: &[Hit], seed: u64) {
    let (hits, _) = scan(builder, file).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    for index in 0..hits.len().max(expected.len()) {
        let (got, wanted) = (hits.get(index), expected.get(index));
        assert!(
            got == wanted,
            "seed {seed}, row {index}:\n got {got:?}\n not {wanted:?}\n{builder:?}"
        );
    }
}

pub fn temporary_file(content: impl AsRef<[u8]>) -> tempfile::TempPath {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, content).unwrap();
    path
}
