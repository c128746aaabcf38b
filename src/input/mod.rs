//! From files to windows of clean letters.
//!
//! A [`Reader`] cuts an input into chunks of bytes, which a [`Converter`] makes FASTA or FASTQ if they
//! are not. Any thread may [`speculate`] on a chunk; the input's [`Framer`] then takes the chunks in order and makes each a [`Window`].

pub mod bed;
mod bgzf;
mod chunk;
mod convert;
mod decompress;
mod file;
mod format;
mod framer;
mod generated;
pub mod grid;
mod line_cutter;
mod lookahead;
mod origin;
mod parser;
mod reader;
mod records;
mod sequences;
mod sniff;
pub mod text;
mod two_bit;
mod unicode;
pub mod vcf;
mod walk;

pub use self::chunk::Chunk;
pub use self::convert::{Concerns, Converted, Converter, converter};
pub use self::format::RecordFormat;
pub use self::framer::{Framer, Framing, Window, speculate};
pub use self::generated::{Fasta, Generator};
pub use self::origin::{Input, stem_of};
pub use self::parser::ParseOptions;
pub use self::reader::{Pace, Reader};
pub use self::sniff::{is_markup, is_sam};
pub use self::unicode::to_text;
pub use self::walk::Walk;
