//! From files to windows of clean letters.
//!
//! A [`Source`] cuts an input into chunks of bytes. Any thread may [`speculate`] on a chunk; the
//! input's [`Framer`] then takes the chunks in order and makes each a [`Window`].

mod batch;
pub mod bed;
mod bgzf;
mod decompress;
mod format;
mod framer;
pub mod grid;
mod lookahead;
mod parser;
mod pipe;
mod sniff;
mod source;
pub mod text;

pub use self::format::Format;
pub use self::framer::{Framer, Framing, Window, speculate};
pub use self::parser::Dialect;
pub use self::sniff::{is_markup, is_sam};
pub use self::source::{Chunk, Input, Source, stem_of};
