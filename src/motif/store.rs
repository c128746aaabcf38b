//! The names and texts of a run's motifs, in one buffer, as there may be millions.

use crate::error::{Error, Result};

const MOST_MOTIFS: usize = 10_000_000;

/// The language of a motif's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Pattern,
    Regex,
    /// The text is the matrix's consensus.
    Matrix,
}

/// One motif as it was written.
#[derive(Clone, Copy, Debug)]
pub struct Motif<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub kind: Kind,
    /// The line of the motif file that it came from, if any.
    pub line: u64,
}

/// Where a motif's name and then its text end in the buffer.
struct Entry {
    name_end: u32,
    text_end: u32,
    line: u32,
    kind: Kind,
}

#[derive(Default)]
pub struct Motifs {
    buffer: String,
    entries: Vec<Entry>,
}

impl Motifs {
    /// Adds a motif. An empty name names it after its text.
    pub fn push(&mut self, motif: Motif) -> Result<()> {
        if self.entries.len() == MOST_MOTIFS {
            return Err(Error::usage(
                "over the limit of 10 million motifs; split them into several runs",
            ));
        }
        self.buffer.push_str(motif.name.trim());
        let name_end = self.buffer.len() as u32;
        self.buffer.push_str(motif.text);
        let text_end = u32::try_from(self.buffer.len()).map_err(|_| {
            Error::usage("the motifs are over the limit of 4 GB; are they sequences to scan?")
        })?;
        let line = u32::try_from(motif.line).unwrap_or(u32::MAX);
        self.entries.push(Entry { name_end, text_end, line, kind: motif.kind });
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Motif<'_> {
        let entry = &self.entries[index];
        let start = if index == 0 { 0 } else { self.entries[index - 1].text_end };
        let name = &self.buffer[start as usize..entry.name_end as usize];
        let text = &self.buffer[entry.name_end as usize..entry.text_end as usize];
        let name = if name.is_empty() { text } else { name };
        Motif { name, text, kind: entry.kind, line: entry.line.into() }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Motif<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
