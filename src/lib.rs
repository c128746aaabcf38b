//! Finds motifs in FASTA, FASTQ and other sequence files, on all cores and in constant memory.
//!
//! A [`Builder`] compiles motifs and options into a [`Scanner`], which passes each [`Hit`] to a
//! callback in the order of the input.
//!
//! ```
//! use motifscan::{Scanner, Strand, Strands};
//!
//! let scanner = Scanner::builder().motif("GATTACA").strands(Strands::Both).build()?;
//!
//! let fasta = ">chr1\nCCGATT\nACAGGT\nGTAATC\n";
//! let mut sites = Vec::new();
//! scanner.scan_reader(fasta.as_bytes(), |hit| {
//!     sites.push((hit.start, hit.end, hit.strand));
//!     Ok(())
//! })?;
//! assert_eq!(sites, [(2, 9, Strand::Plus), (11, 18, Strand::Minus)]);
//! # Ok::<(), motifscan::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Scan several inputs, take hits without allocating, or stop early | [`Scanner::scan`] |
//! | Scan sequences in memory | [`Input::sequences`] |
//! | Count | [`Scanner::count`] |
//! | Give a matrix as numbers | [`Builder::matrix`] |
//! | Estimate the background from the input | [`Builder::build_for`] |
//! | Find the products of primer pairs | [`Pcr`] |
//! | Test motifs for enrichment | [`Enrich`] |
//! | Find the sites that variants change | [`Variants`] |
//! | Get any of the program's tables as columns | [`Scanner::frames`] |
//! | Get the I/O error behind a failure | [`Error`] |
//!
//! The default feature `cli` is the program; `default-features = false` leaves it out.

// Without the program, what only its outputs ask of the pipeline goes unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod alphabet;
mod builder;
// Public only so that `main.rs` can call it; it is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod door;
mod enrich;
mod error;
mod frames;
mod input;
mod motif;
mod options;
#[cfg(feature = "cli")]
mod output;
mod pcr;
mod results;
mod scan;
mod scanner;
mod search;
mod simd;
#[cfg(test)]
mod tests;
mod variants;

pub use alphabet::Alphabet;
pub use builder::Builder;
#[cfg(feature = "cli")]
pub use cli::run_command;
pub use enrich::{Enrich, Enrichment};
pub use error::{Error, ErrorKind};
pub use frames::{Frame, FrameColumn, FrameOptions, Texts, Values};
pub use input::Input;
pub use options::{Algorithm, Background, Select, Strand, Strands};
pub use pcr::{PairCount, Pcr, Product};
pub use results::batch::Batch;
pub use results::counts::Count;
pub use results::{Hit, HitRef, Summary};
pub use scanner::Scanner;
pub use variants::{Allele, Change, Effect, EffectCount, Variants};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
