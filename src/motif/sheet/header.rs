//! Finds the row that heads a table.

use super::Request;
use super::headings::{self, Closeness};
use super::likeness::{Judge, Likeness, is_numbered};
use crate::alphabet::Alphabet;
use crate::input::grid::{Delimiter, Row};

/// A header is looked for among this many rows, and judged by this many below it.
const TOP_ROWS: usize = 60;

/// The rows that are not comments.
pub fn content(rows: &[Row]) -> impl Iterator<Item = &Row> + Clone {
    rows.iter().filter(|row| !row.is_comment)
}

/// Whether some cell of a column is a sequence, or most are valid.
pub fn holds_patterns(rows: &[Row], column: usize, judge: Judge) -> bool {
    let cells: Vec<Likeness> =
        content(rows).take(TOP_ROWS).map(|row| judge.likeness(row.cell(column))).collect();
    let valid = cells.iter().filter(|&&likeness| likeness > Likeness::None).count();
    cells.contains(&Likeness::Sequence) || valid * 2 > cells.len()
}

/// What speaks for a row's being the header, weightiest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    has_asked_heading: bool,
    /// A pattern heading stands above patterns.
    heads_patterns: bool,
    is_as_wide_as_next: bool,
    has_name_heading: bool,
    has_whole_heading: bool,
}

/// The index of the header among `rows`.
pub fn find(rows: &[Row], delimiter: Delimiter, request: Request) -> Option<usize> {
    let judge = request.judge();
    let mut best: Option<(Evidence, usize)> = None;
    let mut rows_seen = 0;
    for (index, row) in rows.iter().enumerate() {
        if let Some(evidence) = evidence(row, &rows[index + 1..], delimiter, request) {
            // Of equals the later wins, as the earlier is a title; but `primer 1` below is a name.
            let is_better =
                |known| evidence > known || (evidence == known && evidence.heads_patterns);
            if best.is_none_or(|(known, _)| is_better(known)) {
                best = Some((evidence, index));
            }
        } else if !row.is_comment && row.filled().any(|cell| judge.is_likely(cell)) {
            break;
        }
        rows_seen += usize::from(!row.is_comment);
        // Any text is a valid motif, so nothing above a header could be told to be a title.
        if rows_seen == TOP_ROWS || (rows_seen == 1 && request.alphabet == Alphabet::Text) {
            break;
        }
    }
    best.map(|(_, index)| index)
}

/// `None` if `row` cannot be the header of `below`.
fn evidence(row: &Row, below: &[Row], delimiter: Delimiter, request: Request) -> Option<Evidence> {
    let judge = request.judge();
    let asked = request.motif_columns.iter().map(String::as_str).chain(request.name_column);
    let is_there = |asked: &str| headings::asked_column(asked, row.cells()).is_some();
    let has_asked_heading = asked.filter(|asked| asked.parse::<usize>().is_err()).any(is_there);
    let is_whole = |cell: &str| headings::is_whole_heading(cell, judge.kind);
    let rank = |cell: &str| headings::pattern_rank(cell, judge.kind);
    if judge.alphabet == Alphabet::Text {
        let has_whole_heading =
            row.cells().filter_map(rank).any(|rank| rank.closeness == Closeness::Whole);
        let is_header = has_asked_heading || (has_whole_heading && !row.is_comment);
        return is_header.then_some(Evidence { has_asked_heading, ..Evidence::default() });
    }
    // `TAG` is a heading in some sheets and a codon in others; there it must head something.
    let is_heading = |cell: &str| {
        rank(cell).is_some()
            || headings::name_rank(cell).is_some()
            || (is_whole(cell) && !judge.is_likely(cell))
    };
    if !has_asked_heading && !row.cells().any(is_heading) {
        return None;
    }

    let next_width = content(below).next().map_or(row.width(), Row::width);
    let heads =
        |column: usize| rank(row.cell(column)).is_some() && holds_patterns(below, column, judge);
    let is_name_heading = |cell: &str| headings::name_rank(cell).is_some() && is_whole(cell);
    let evidence = Evidence {
        has_asked_heading,
        heads_patterns: (0..row.width()).any(heads),
        is_as_wide_as_next: row.width() >= next_width,
        has_name_heading: row.cells().any(is_name_heading),
        has_whole_heading: row.cells().any(is_whole),
    };

    let mut beside = row.filled().filter(|cell| !is_heading(cell));
    let is_data = |cell: &str| {
        judge.is_plainly_sequence(cell) || (cell.contains('=') && judge.compiles(cell))
    };
    let has_both_headings =
        evidence.has_name_heading && row.cells().any(|cell| rank(cell).is_some());
    let is_convincing = has_asked_heading || evidence.heads_patterns || has_both_headings;
    // As in `site,RGC` or `primer 1,GATC`.
    let is_named_pattern = |cell: &str| {
        judge.is_likely(cell) || (judge.compiles(cell) && !cell.contains(char::is_lowercase))
    };
    let is_header = if beside.clone().any(is_data) {
        false
    } else if row.is_comment {
        let is_as_wide = row.width() == next_width
            || (delimiter != Delimiter::Spaces && row.width() > next_width);
        is_as_wide && row.width() > 1 && (is_convincing || evidence.has_name_heading)
    } else if delimiter == Delimiter::Spaces && row.width() != next_width {
        // The words of a title are no columns.
        false
    } else if row.filled().count() == 1 && next_width > 1 {
        let column = row.width() - 1;
        content(below)
            .next()
            .is_some_and(|next| judge.likeness(next.cell(column)) == Likeness::Sequence)
    } else {
        let is_label = |cell: &str| is_heading(cell) && !is_numbered(cell);
        is_convincing || (row.cells().any(is_label) && !beside.any(is_named_pattern))
    };
    is_header.then_some(evidence)
}
