//! Motif files. The rule: whatever in one could be a motif is searched or named in a message.
//!
//! A file in one of the [`dialects`] is read as that. Any other is a [`table`], read in stages:
//! a grid of cells, [`mend`]ed where spacing cut it; its [`layout`], from its [`header`] and
//! [`columns`]; its motifs; and an [`account`] of what was left over.

mod account;
mod columns;
mod dialects;
mod header;
mod headings;
mod layout;
mod likeness;
mod mend;
mod primers;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use self::account::Account;
use self::likeness::Judge;
pub use self::primers::{Pair, Role, pair_by_name, pair_by_row};
use super::{Kind, Motif, Motifs, spelling};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::input::text::Document;

/// How the user asked for a motif file to be read.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub alphabet: Alphabet,
    pub kind: Kind,
    /// Headings or numbers, as typed.
    pub motif_columns: &'a [String],
    pub name_column: Option<&'a str>,
    /// The mismatches that the run allows, which fuzznuc's files state for themselves.
    pub mismatches: usize,
    /// Whether two columns of sequences are the forward and reverse primers of pairs.
    pub reads_pairs: bool,
}

impl Request<'_> {
    fn judge(&self) -> Judge {
        Judge { alphabet: self.alphabet, kind: self.kind }
    }
}

/// Adds the motifs of a file to `motifs`. Their patterns are checked when they are compiled.
pub fn read(path: &Path, request: Request, motifs: &mut Motifs) -> Result<Account> {
    let before = motifs.len();
    let mut harvest = Harvest { request, motifs, account: Account::default() };
    match Document::open(path)? {
        Document::Text(mut lines) => match dialects::recognise(&lines, request)? {
            Some(dialect) => dialect.read(&mut lines, &mut harvest)?,
            None => table::read(Document::Text(lines), &mut harvest)?,
        },
        workbook => table::read(workbook, &mut harvest)?,
    }
    if harvest.motifs.len() == before {
        return Err(Error::usage("no motifs in this file"));
    }
    Ok(harvest.account)
}

/// Whether a line holds something that reads as a DNA or protein pattern.
pub fn holds_a_pattern(line: &str) -> bool {
    let judges =
        [Alphabet::Dna, Alphabet::Protein].map(|alphabet| Judge { alphabet, kind: Kind::Pattern });
    let mut words = line.split([',', ';', '\t', ' ']);
    words.any(|word| judges.iter().any(|judge| judge.is_likely(word)))
}

/// What has been made of a file so far.
struct Harvest<'a> {
    request: Request<'a>,
    motifs: &'a mut Motifs,
    account: Account,
}

impl Harvest<'_> {
    /// Adds a motif, without the marks of an order form. With no name, it is named as written.
    fn add(&mut self, name: &str, text: &str, line: u64) -> Result<()> {
        let Request { alphabet, kind, .. } = self.request;
        let mut motif = Motif { name, text, kind, line };
        let is_oligo = alphabet == Alphabet::Dna && kind == Kind::Pattern;
        let undecorated = if is_oligo { spelling::undecorate(text) } else { None };
        if let Some(undecorated) = &undecorated {
            self.account.note_dropped(line, &undecorated.dropped);
            motif.text = &undecorated.text;
            if name.is_empty() {
                motif.name = text;
            }
        }
        self.motifs.push(motif)
    }
}
