//! Turns the rows of a table into motifs, and accounts for every other row and column.

use super::columns::Sample;
use super::header::content;
use super::layout::{Layout, is_illumina_data};
use super::likeness::{Likeness, is_capitalised};
use super::mend::Mending;
use super::primers::Role;
use super::{Harvest, Request, headings};
use crate::alphabet::{Alphabet, is_plain_bases};
use crate::error::{Error, Result, excerpt, list_some};
use crate::input::grid::{Delimiter, Grid, Row};
use crate::input::text::Document;
use crate::motif::{Motif, split_assignment};

/// Cells that are valid IUPAC, but usually stand for a missing value.
const PLACEHOLDERS: [&str; 6] = ["NA", "NAN", "ND", "TBA", "TBC", "TBD"];

pub fn read(document: Document, harvest: &mut Harvest) -> Result<()> {
    let mut grid = Grid::new(document)?;
    let mut head = grid.read_head()?;
    if content(&head).next().is_none() {
        return Ok(());
    }
    let mending = match harvest.request.alphabet {
        Alphabet::Text => Mending::None,
        _ => Mending::find(&head, grid.delimiter, harvest.request.judge()),
    };
    head.iter_mut().for_each(|row| mending.apply(row, &mut harvest.account));
    if let Some(sheet) = &grid.sheet {
        harvest.account.state("sheet", excerpt(sheet));
    }

    let (mut layout, first_row) = Layout::find(&head, grid.delimiter, harvest)?;
    for row in &head[first_row..] {
        layout.take(row, grid.has_legacy_bytes(), harvest)?;
    }
    let mut row = Row::default();
    while grid.read(&mut row)? {
        mending.apply(&mut row, &mut harvest.account);
        layout.take(&row, grid.has_legacy_bytes(), harvest)?;
    }
    harvest.account.warnings.extend(layout.describe_unsearched());
    harvest.account.warnings.extend(grid.warning());
    Ok(())
}

impl Layout {
    /// Reads one row below the header.
    fn take(&mut self, row: &Row, has_legacy_bytes: bool, harvest: &mut Harvest) -> Result<()> {
        // A whitelist has millions of such rows, of which there is nothing to say.
        let is_bare_list = self.header.is_none() && self.patterns == [0] && self.name.is_none();
        if is_bare_list && row.width() == 1 && is_plain_bases(row.cell(0).as_bytes()) {
            return harvest.motifs.push(Motif {
                name: "",
                text: row.cell(0),
                kind: self.judge.kind,
                line: row.line,
            });
        }
        if self.has_sections && row.cell(0).starts_with('[') {
            self.is_over = true;
            if is_illumina_data(row) {
                harvest.account.warn_once("section", row.line, || {
                    "only the first section of samples is read".to_owned()
                });
            }
        }
        // Joined files repeat their header.
        let is_header = self.header.as_ref().is_some_and(|header| header.cells().eq(row.cells()));
        if row.is_comment || self.is_over || is_header {
            self.pass_over_comment(row, harvest);
            return Ok(());
        }
        if row.swallowed(self.delimiter).any(|piece| self.judge.is_likely(piece)) {
            harvest.account.warn_once("quotes", row.line, || {
                "a cell runs over several lines that hold patterns; if those are rows, remove the stray quotes".to_owned()
            });
        }
        for (index, &column) in self.patterns.iter().enumerate() {
            let mut name = "";
            let mut text = row.cell(column);
            if self.judge.alphabet != Alphabet::Text {
                (name, text) = split_assignment(text, self.judge.kind);
                self.check_cell(row, column, text, harvest)
                    .map_err(|error| error.on_line(row.line))?;
            }
            if name.is_empty() {
                name = self.name.map_or("", |column| row.cell(column));
            }
            if has_legacy_bytes {
                harvest.account.note_legacy_name(row.line, name);
            }
            if self.patterns.len() == 1 {
                harvest.add(name, text, row.line)?;
            } else if harvest.account.has_pairs {
                let stem =
                    if name.is_empty() { format!("line_{}", row.line) } else { name.to_owned() };
                harvest.add(&format!("{stem}:{}", Role::BOTH[index].name()), text, row.line)?;
            } else if !text.is_empty() {
                let stem = if name.is_empty() { text } else { name };
                harvest.add(
                    &format!("{stem}:{}", harvest.request.motif_columns[index]),
                    text,
                    row.line,
                )?;
            }
        }
        if self.watches_columns && row.width() > 1 {
            self.watch_other_cells(row, harvest.request);
        }
        Ok(())
    }

    /// Refuses or points out a cell that would compile, though it is hardly the pattern meant.
    fn check_cell(
        &self,
        row: &Row,
        column: usize,
        text: &str,
        harvest: &mut Harvest,
    ) -> Result<()> {
        let is_loose = |other: usize| {
            !self.settled.contains(&other)
                && !self.patterns.contains(&other)
                && self.judge.compiles(row.cell(other))
        };
        let mut neighbours = column.checked_sub(1).into_iter().chain([column + 1]);
        if self.delimiter == Delimiter::Spaces && row.width() > 1 && self.watches_columns {
            if neighbours.clone().any(is_loose) {
                return Err(Error::usage(
                    "the spaces leave the pattern unclear; separate the columns with commas or tabs",
                ));
            }
            let is_part = |other: usize| {
                self.judge.is_likely(row.cell(other).rsplit(' ').next().unwrap_or_default())
                    || row.cell(other).starts_with("N(")
            };
            if self.judge.alphabet == Alphabet::Dna && neighbours.any(is_part) {
                harvest.account.warn_once("spaces", row.line, || {
                    format!("the pattern is read as '{}' alone; if that is wrong, separate the columns with commas or tabs", excerpt(text))
                });
            }
        }
        if is_plain_bases(text.as_bytes()) {
            return Ok(());
        }
        let is_heading = text.contains(char::is_lowercase)
            && text.len() < 12
            && headings::pattern_rank(text, self.judge.kind).is_some()
            && headings::is_whole_heading(text, self.judge.kind);
        if is_heading || self.judge.is_word_with_inosine(text) {
            return Err(Error::usage(format!("'{}' is a word, not a pattern", excerpt(text))));
        }
        // Between spaces, a shifted row shows as a short code where sequences stand.
        let may_be_word =
            is_capitalised(text) || (self.delimiter == Delimiter::Spaces && row.width() > 2);
        let is_word = self.judge.alphabet == Alphabet::Dna
            && may_be_word
            && self.judge.likeness(text) == Likeness::Valid;
        if is_word || PLACEHOLDERS.iter().any(|placeholder| text.eq_ignore_ascii_case(placeholder))
        {
            harvest.account.warn_once("placeholder", row.line, || {
                format!(
                    "'{text}' is searched as a pattern; if it is a word or marks a missing one, remove the row"
                )
            });
        }
        Ok(())
    }

    fn watch_other_cells(&mut self, row: &Row, request: Request) {
        let is_searched = |cell: &str| self.patterns.iter().any(|&column| row.cell(column) == cell);
        for (column, cell) in row.cells().enumerate() {
            let is_asked_name = request.name_column.is_some() && Some(column) == self.name;
            if !is_searched(cell)
                && !is_asked_name
                && !self.unsearched.contains(&column)
                && self.judge.is_plainly_sequence(cell)
            {
                self.unsearched.push(column);
                // The warning lists only a few, and a wide row must not take quadratic time.
                self.watches_columns = self.unsearched.len() < 100;
            }
            if !self.watches_columns {
                break;
            }
        }
    }

    fn describe_unsearched(&mut self) -> Option<String> {
        self.unsearched.sort_unstable();
        let sample = Sample { header: self.header.as_ref(), rows: &[], judge: self.judge };
        let others = list_some(self.unsearched.iter().map(|&column| sample.label(column)))?;
        let searched: Vec<String> =
            self.patterns.iter().map(|&column| sample.label(column)).collect();
        Some(format!(
            "only {} is searched, not the sequences in {others}; choose with --motif-column, which may be repeated",
            searched.join(" with ")
        ))
    }
}
