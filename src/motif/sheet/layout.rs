//! Settles where a table's motifs and names are, and accounts for the rows above them.

use super::columns::{self, Sample};
use super::header::{self, content};
use super::likeness::{Judge, Likeness};
use super::{Harvest, Request, headings, primers};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt, list_some};
use crate::input::grid::{Delimiter, Row};

/// Where the motifs and names of a table are.
pub struct Layout {
    pub judge: Judge,
    pub delimiter: Delimiter,
    pub header: Option<Row>,
    pub patterns: Vec<usize>,
    pub name: Option<usize>,
    /// Whether the columns that are not searched are checked for sequences.
    pub watches_columns: bool,
    /// The columns that are not searched and hold sequences.
    pub unsearched: Vec<usize>,
    /// With spaces between the cells: the columns that are surely no part of the pattern.
    pub settled: Vec<usize>,
    /// Whether a `[section]` line ends the table, and whether one has.
    pub has_sections: bool,
    pub is_over: bool,
}

/// The index of the header of an Illumina sample sheet's table, and its `Sample_ID` column.
fn illumina_header(head: &[Row]) -> Option<(usize, usize)> {
    let index = head.iter().position(is_illumina_data)? + 1;
    Some((index, headings::asked_column("Sample_ID", head.get(index)?.cells())?))
}

pub fn is_illumina_data(row: &Row) -> bool {
    ["[Data]", "[BCLConvert_Data]"].iter().any(|name| row.cell(0).eq_ignore_ascii_case(name))
}

/// Whether the rows are ARTIC's: a record, two positions, a name, a pool, a strand and a primer.
fn is_primer_bed(head: &[Row]) -> bool {
    content(head).next().is_some_and(|row| {
        let is_position = |column: usize| row.cell(column).parse::<u64>().is_ok();
        row.width() >= 7 && is_position(1) && is_position(2) && matches!(row.cell(5), "+" | "-")
    })
}

impl Layout {
    /// Finds the header and the columns. Also returns the index of the first row of motifs.
    pub fn find(
        head: &[Row],
        delimiter: Delimiter,
        harvest: &mut Harvest,
    ) -> Result<(Self, usize)> {
        let request = harvest.request;
        let illumina = illumina_header(head);
        let header = (illumina.map(|(index, _)| index))
            .or_else(|| primers::find_header(head, request))
            .or_else(|| header::find(head, delimiter, request));
        let mut first_row = header.map_or(0, |index| index + 1);
        let mut rows = &head[first_row..];
        if illumina.is_some() {
            rows = rows.split(|row| row.cell(0).starts_with('[')).next().unwrap_or_default();
        }
        let mut sample =
            Sample { header: header.map(|index| &head[index]), rows, judge: request.judge() };
        let is_bed = is_primer_bed(rows) && header.is_none_or(|index| head[index].is_comment);

        let patterns = choose_patterns(sample, is_bed, harvest)?;
        harvest.account.has_pairs = request.reads_pairs && patterns.len() == 2;
        if header.is_none() {
            first_row = first_motif(head, patterns[0], request);
            sample.rows = &head[first_row..];
        }
        let name = match illumina {
            _ if is_bed && request.name_column.is_none() => Some(3),
            Some((_, sample_id)) if request.name_column.is_none() => Some(sample_id),
            _ => columns::choose_names(sample, &patterns, request)?,
        };
        harvest.account.state(
            "header",
            sample.header.map_or("none".to_owned(), |row| format!("line {}", row.line)),
        );
        harvest
            .account
            .state("names", name.map_or("as written".to_owned(), |column| sample.label(column)));

        let watches_columns =
            request.motif_columns.is_empty() && request.alphabet != Alphabet::Text;
        let others = (0..sample.width()).filter(|column| !patterns.contains(column));
        let is_unsearched = |&column: &usize| {
            watches_columns && Some(column) != name && sample.is_of_sequences(column)
        };
        let is_settled = |&column: &usize| {
            let is_word = |row: &Row| {
                !row.cell(column).is_empty() && !sample.judge.compiles(row.cell(column))
            };
            column < sample.header.map_or(0, Row::width) || content(sample.rows).any(is_word)
        };
        let layout = Self {
            judge: sample.judge,
            delimiter,
            header: sample.header.cloned(),
            unsearched: others.clone().filter(is_unsearched).collect(),
            settled: others.filter(is_settled).collect(),
            patterns,
            name,
            watches_columns,
            has_sections: illumina.is_some(),
            is_over: false,
        };
        for row in &head[..header.unwrap_or(first_row)] {
            layout.pass_over_title(row, &head[first_row.min(head.len() - 1)], harvest)?;
        }
        layout.check_header(harvest);
        Ok((layout, first_row))
    }

    /// Accounts for a row above the header or the `first` motif.
    fn pass_over_title(&self, row: &Row, first: &Row, harvest: &mut Harvest) -> Result<()> {
        if row.is_comment || self.has_sections {
            self.pass_over_comment(row, harvest);
            return Ok(());
        }
        harvest.account.pass_over(row.line);
        let words = row.filled().flat_map(|cell| cell.split([' ', '\n', ',', ';', '\t']));
        let mut like = words.filter(|word| self.judge.is_plainly_sequence(word));
        let is_like = |cell: &&str| self.judge.likeness(cell) == Likeness::Sequence;
        if let Some(cell) = like.next().or(row.filled().find(is_like)) {
            return Err(Error::usage(format!(
                "line {}: '{}' looks like a pattern, but stands above the table or outside its \
                 column; move it, or begin the line with '#'",
                row.line,
                excerpt(cell)
            )));
        }
        let cell = row.cell(self.patterns[0]);
        let has_columns = self.delimiter != Delimiter::Spaces && row.filled().count() > 1;
        if self.header.is_none()
            && !cell.is_empty()
            && (has_columns || row.width() == first.width())
        {
            harvest.account.warn_once("heading", row.line, || {
                format!("took '{}' for a heading, as it is not a pattern", excerpt(cell))
            });
        }
        Ok(())
    }

    /// A lone heading in capitals, such as `PEPTIDE`, may have been meant as a motif.
    fn check_header(&self, harvest: &mut Harvest) {
        if let Some(header) = &self.header
            && header.width() == 1
            && self.judge.is_likely(header.cell(0))
        {
            harvest.account.warn_once("heading", header.line, || {
                format!(
                    "took '{}' for a heading; to search it, write NAME=PATTERN",
                    excerpt(header.cell(0))
                )
            });
        }
    }

    /// A name such as `#1` or Excel's `#N/A` makes a comment of a row that was not meant as one.
    pub fn pass_over_comment(&self, row: &Row, harvest: &mut Harvest) {
        harvest.account.pass_over(row.line);
        let name = row.filled().next().unwrap_or_default();
        let is_accident =
            name.trim_start_matches('#').starts_with(|symbol: char| symbol.is_ascii_digit())
                || name == "#N/A"
                || (name.len() < 9 && name.ends_with(['!', '?']));
        if row.is_comment && is_accident && self.judge.is_likely(row.cell(self.patterns[0])) {
            harvest.account.warn_once("comment", row.line, || {
                format!(
                    "'{}' is not searched, nor is any other row that begins with '#'",
                    excerpt(name)
                )
            });
        }
    }
}

fn choose_patterns(sample: Sample, is_bed: bool, harvest: &mut Harvest) -> Result<Vec<usize>> {
    let asked = harvest.request.motif_columns;
    let (patterns, reason) = if !asked.is_empty() {
        let columns = asked.iter().map(|asked| sample.asked("--motif-column", asked));
        (columns.collect::<Result<_>>()?, "of --motif-column")
    } else if is_bed {
        (vec![6], "the file is a primer.bed")
    } else if harvest.request.reads_pairs
        && let Some((columns, reason)) = primers::choose_columns(sample)?
    {
        (columns.to_vec(), reason)
    } else {
        let choice = columns::choose_patterns(sample)?;
        let mut cells = content(sample.rows).map(|row| row.cell(choice.column));
        let is_headed = sample.header.is_some_and(|header| {
            headings::pattern_rank(header.cell(choice.column), sample.judge.kind).is_some()
        });
        // Names and numbers under `primer` or `index` are ordinary; anything else there may be bad cells.
        let is_overruled = |column: usize| {
            let is_label = |cell: &str| cell.contains(char::is_alphanumeric) && !cell.contains('/');
            let cells: Vec<&str> = sample.cells(column).collect();
            let are_labels = cells.iter().all(|cell| is_label(cell))
                && cells.windows(2).all(|pair| pair[0] != pair[1]);
            headings::pattern_rank(sample.heading(column), sample.judge.kind).is_some()
                && !are_labels
        };
        if !is_headed && let Some(column) = (0..sample.width()).find(|&column| is_overruled(column))
        {
            harvest.account.warnings.push(format!(
                "took {} for the patterns, as {} holds none; confirm with --motif-column",
                sample.label(choice.column),
                sample.label(column)
            ));
        } else if !is_headed
            && sample.width() > 1
            && cells.all(|cell| sample.judge.likeness(cell) <= Likeness::Valid)
        {
            harvest.account.warnings.push(format!(
                "took {} for the patterns, though its cells could be words; confirm with --motif-column",
                sample.label(choice.column)
            ));
        }
        (vec![choice.column], choice.reason)
    };
    let labels = list_some(patterns.iter().map(|&column| sample.label(column))).unwrap_or_default();
    harvest.account.state("patterns", format!("{labels}, because {reason}"));
    Ok(patterns)
}

/// The index of the first row of motifs in a table with no header.
fn first_motif(head: &[Row], column: usize, request: Request) -> usize {
    let judge = request.judge();
    // Above sequences in capitals, a word that happens to be valid is a heading or a title.
    let is_sequence = |row: &Row| {
        judge.likeness(row.cell(column)) == Likeness::Sequence
            && !row.cell(column).contains(char::is_lowercase)
    };
    let is_in_capitals = content(head).count() > 1 && content(head).skip(1).all(is_sequence);
    let width = content(head).find(|row| judge.is_likely(row.cell(column))).map(Row::width);
    let is_motif = |row: &Row| {
        let cell = row.cell(column);
        let is_word = cell.contains(char::is_lowercase) && !cell.contains('=');
        let has_heading =
            width.is_some() && row.cells().any(|cell| headings::is_whole_heading(cell, judge.kind));
        match judge.likeness(cell) {
            // Shaped and written like the motifs, so more likely a bad one than a heading.
            Likeness::None if !cell.contains(char::is_alphanumeric) => cell.contains('?'),
            Likeness::None => {
                !is_word
                    && cell.contains(char::is_alphabetic)
                    && width.is_none_or(|width| width == row.width())
            }
            Likeness::Valid if cell == "ID" => false,
            Likeness::Valid => {
                !(is_word && (is_in_capitals || has_heading)) || judge.alphabet == Alphabet::Text
            }
            Likeness::Likely | Likeness::Sequence => true,
        }
    };
    head.iter().position(|row| !row.is_comment && is_motif(row)).unwrap_or(0)
}
