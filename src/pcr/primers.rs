//! Reads and checks the primers, and compiles them as the motifs of a scanner.

use std::path::{Path, PathBuf};

use crate::alphabet::{Alphabet, Class};
use crate::builder::Builder;
use crate::error::{Error, Result, excerpt};
use crate::motif::sheet::{self, Account, Pair, Request, Role};
use crate::motif::syntax::Pattern;
use crate::motif::{Kind, Motif, Motifs};
use crate::scanner::Scanner;

#[derive(Clone, Debug)]
pub enum Given {
    Pair { name: String, primers: [String; 2] },
    Sheet(PathBuf),
}

pub struct Primer {
    pub pair: usize,
    pub role: Role,
    pub classes: Vec<Class>,
}

#[derive(Default)]
pub struct Primers {
    pub pairs: Vec<Pair>,
    /// One for each motif of the scanner.
    pub all: Vec<Primer>,
}

fn classes_of(motif: Motif) -> Result<Vec<Class>> {
    let pattern =
        Pattern::parse(motif.text, Alphabet::Dna).map_err(|error| error.locate(motif.text))?;
    if pattern.is_anchored() || !pattern.is_fixed_length() {
        return Err(Error::usage("a primer has one fixed length, and no anchor"));
    }
    Ok(pattern.shortest_classes().collect())
}

impl Primers {
    pub fn compile(given: &[Given], mut search: Builder) -> Result<(Self, Scanner)> {
        let motif_columns = std::mem::take(&mut search.motif_columns);
        let name_column = search.name_column.take();
        let has_sheet = given.iter().any(|one| matches!(one, Given::Sheet(_)));
        if given.is_empty() {
            return Err(Error::usage("no primers; give --forward and --reverse, or --primers"));
        } else if motif_columns.len() > 2
            || !(has_sheet || motif_columns.is_empty() && name_column.is_none())
        {
            return Err(Error::usage(
                "--motif-column and --name-column name the columns of --primers: forward, reverse and name",
            ));
        }
        let request = Request {
            alphabet: Alphabet::Dna,
            kind: Kind::Pattern,
            motif_columns: &motif_columns,
            name_column: name_column.as_deref(),
            mismatches: 0,
            reads_pairs: true,
        };
        let mut primers = Self::default();
        let mut accounts: Vec<(&Path, Account)> = Vec::new();
        for one in given {
            let mut motifs = Motifs::default();
            match one {
                Given::Pair { name, primers: texts } => {
                    for (role, text) in Role::BOTH.into_iter().zip(texts) {
                        let name = &format!("{name}:{}", role.name());
                        motifs.push(Motif { name, text, kind: Kind::Pattern, line: 0 })?;
                    }
                    primers.add(&motifs, sheet::pair_by_row(&motifs))?;
                }
                Given::Sheet(path) => {
                    let account = primers.add_sheet(path, request, &mut motifs);
                    accounts.push((path, account.map_err(|error| error.at(path.display()))?));
                }
            }
            search = motifs
                .iter()
                .fold(search, |search, motif| search.named_motif(motif.name, motif.text));
        }
        let mut scanner = search.build()?;
        for (path, account) in accounts {
            scanner.files.push((path.display().to_string(), account.describe()));
            scanner.warnings.extend(
                account.warnings.iter().map(|warning| format!("{}: {warning}", path.display())),
            );
        }
        Ok((primers, scanner))
    }

    fn add_sheet(&mut self, path: &Path, request: Request, motifs: &mut Motifs) -> Result<Account> {
        let account = sheet::read(path, request, motifs)?;
        let pairs = if account.has_pairs {
            sheet::pair_by_row(motifs)
        } else {
            sheet::pair_by_name(motifs)?
        };
        self.add(motifs, pairs)?;
        Ok(account)
    }

    /// Adds `pairs`, whose primers are numbered among `motifs`.
    fn add(&mut self, motifs: &Motifs, pairs: Vec<Pair>) -> Result<()> {
        let first = self.all.len();
        for motif in motifs.iter() {
            let classes = classes_of(motif).map_err(|error| {
                let error = error.at(format_args!("primer '{}'", excerpt(motif.name)));
                if motif.line > 0 { error.on_line(motif.line) } else { error }
            })?;
            self.all.push(Primer { pair: 0, role: Role::Forward, classes });
        }
        for mut pair in pairs {
            for (role, numbers) in Role::BOTH.into_iter().zip(&mut pair.primers) {
                for number in numbers {
                    *number += first;
                    self.all[*number].pair = self.pairs.len();
                    self.all[*number].role = role;
                }
            }
            self.pairs.push(pair);
        }
        Ok(())
    }

    /// The primers that `primer` makes products with.
    pub fn partners(&self, primer: usize) -> &[usize] {
        let Primer { pair, role, .. } = self.all[primer];
        &self.pairs[pair].primers[1 - role as usize]
    }
}
