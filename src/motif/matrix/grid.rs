//! Grids of numbers, each under a `>` header, a name line, CIS-BP's metadata or nothing: JASPAR,
//! HOMER, HOCOMOCO, UniPROBE, ENCODE and bare tables.

use super::{Draft, Line, Parsed, base_order, number, numbers};
use crate::alphabet::Alphabet;
use crate::error::Result;

const LAYOUT: &str = "four rows (A, C, G, T) of equal length, or four numbers in every row";

/// The lines of one matrix.
#[derive(Default)]
struct Section<'a> {
    /// What names it: a `>` header, or the text above its rows.
    titles: Vec<Line<'a>>,
    rows: Vec<Line<'a>>,
}

/// What the rows of a grid are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Positions,
    Letters,
}

/// The numbers of one matrix, as they stand.
struct Cells {
    rows: Vec<Vec<f64>>,
    /// Where A, C, G and T are among the rows or the columns.
    order: [usize; 4],
    /// `None` for a square that nothing in it decides.
    direction: Option<Direction>,
}

pub fn parse(lines: &[Line], fallback_id: &str) -> Vec<Parsed> {
    let read = |section: &Section| {
        let (mut draft, is_homer) = name(section, fallback_id);
        let cells = read_cells(&section.rows, is_homer, &mut draft);
        (draft, cells)
    };
    let grids: Vec<(Draft, Result<Cells>)> = sections(lines).iter().map(read).collect();
    let mut directions = grids.iter().filter_map(|(_, cells)| cells.as_ref().ok()?.direction);
    let usual = directions.next().filter(|&first| directions.all(|other| other == first));

    let finish = |(mut draft, cells): (Draft, Result<Cells>)| {
        let outcome = cells.map(|cells| {
            let direction = cells
                .direction
                .or(usual)
                .unwrap_or_else(|| guess_direction(&cells.rows, &mut draft));
            draft.positions = match direction {
                Direction::Positions => cells
                    .rows
                    .iter()
                    .map(|row| cells.order.map(|index| row[index]).to_vec())
                    .collect(),
                Direction::Letters => {
                    let position =
                        |at: usize| cells.order.map(|index| cells.rows[index][at]).to_vec();
                    (0..cells.rows[0].len()).map(position).collect()
                }
            };
            Alphabet::Dna
        });
        draft.finish(outcome)
    };
    grids.into_iter().map(finish).collect()
}

fn sections<'a>(lines: &[Line<'a>]) -> Vec<Section<'a>> {
    let has_headers = lines.iter().any(|line| line.text.starts_with('>'));
    let mut sections = vec![Section::default()];
    for &line in lines {
        let last = sections.len() - 1;
        let is_title = if has_headers {
            line.text.starts_with('>')
        } else {
            // Below a nameless table, text is a bad row and not the next name.
            is_text(line.text)
                && (sections[last].rows.is_empty() || !sections[last].titles.is_empty())
        };
        if !is_title {
            sections[last].rows.push(line);
        } else if has_headers || !sections[last].rows.is_empty() {
            sections.push(Section { titles: vec![line], rows: Vec::new() });
        } else {
            sections[last].titles.push(line);
        }
    }
    let first = &sections[0];
    let is_preamble =
        has_headers && (first.rows.len() < 4 || first.rows.iter().all(|line| is_text(line.text)));
    if is_preamble || lines.is_empty() {
        sections.remove(0);
    }
    sections
}

/// Whether a line is no row of a grid, not even one with bad cells.
fn is_text(line: &str) -> bool {
    let words = words(line, Commas::Separate);
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let is_missing = |word: &&str| ["NA", "NaN", "nan", "-", "?", "#N/A"].contains(word);
    let numeric = words.iter().filter(|word| number(word).is_some() || is_missing(word)).count();
    let is_labelled = words.len() > 2 && is_code(words[0]);
    let is_row =
        numeric * 2 > words.len() || (numeric >= 2 && numeric * 2 == words.len()) || is_labelled;
    !is_row && column_order(&words).is_none() && !words.is_empty()
}

fn is_code(word: &str) -> bool {
    matches!(word.as_bytes(), &[letter] if Alphabet::Dna.class(letter).is_some())
}

fn column_order(words: &[&str]) -> Option<[usize; 4]> {
    base_order(words.last_chunk::<4>()?)
}

/// A draft with the section's id and name, and whether it is HOMER's.
fn name(section: &Section, fallback_id: &str) -> (Draft, bool) {
    let first = section.titles.first().or(section.rows.first());
    let mut draft =
        Draft { line: first.map_or(1, |line| line.number), layout: LAYOUT, ..Draft::default() };
    let metadata = |key: &str| {
        section
            .titles
            .iter()
            .find_map(|line| Some(line.text.strip_prefix(key)?.strip_prefix(['\t', ' '])?.trim()))
    };
    let title = section.titles.last().map_or("", |line| line.text);
    let homer_name = title.strip_prefix('>').and_then(homer_name);
    let mut fields = title.trim_start_matches('>').split_whitespace();
    let (id, name) = if let Some(id) = metadata("Motif").filter(|_| section.titles.len() > 1) {
        draft.may_be_empty = true;
        (Some(id), metadata("TF Name"))
    } else if homer_name.is_some() {
        (homer_name, fields.next())
    } else if !title.starts_with('>') && title.contains(": ") || title.contains(":\t") {
        // UniPROBE's `Gene:  Gal4-primary  Motif:  …`.
        (fields.skip_while(|field| !field.ends_with(':')).nth(1), None)
    } else {
        (fields.next(), fields.next())
    };
    draft.id = id.unwrap_or(fallback_id).to_owned();
    draft.name = name.unwrap_or_default().to_owned();
    (draft, homer_name.is_some())
}

/// HOMER's header is a consensus, a name and a score threshold.
fn homer_name(header: &str) -> Option<&str> {
    let separator = if header.contains('\t') { '\t' } else { ' ' };
    let mut fields = header.split(separator).map(str::trim).filter(|field| !field.is_empty());
    let consensus = fields.next()?;
    let name = fields.next()?;
    let threshold = fields.next()?;
    let is_consensus = consensus.bytes().all(|letter| Alphabet::Dna.class(letter).is_some());
    number(threshold).filter(|_| is_consensus).map(|_| name)
}

/// What the commas of a grid do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Commas {
    Separate,
    MarkDecimals,
    GroupThousands,
}

impl Commas {
    fn of(rows: &[Line]) -> Self {
        let is_grouped = |cell: &str| {
            let mut groups = cell.split('.').next().unwrap_or_default().split(',');
            let first = groups.next().unwrap_or_default();
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && groups.all(|group| group.len() == 3)
        };
        let has = |symbols: &[char]| rows.iter().any(|row| row.text.contains(symbols));
        let cells = rows.iter().flat_map(|row| row.text.split([';', '\t', ' ', '"']));
        let mut with_commas = cells.filter(|cell| cell.contains(','));
        if !has(&[';', '\t', '"']) || !has(&[',']) {
            Self::Separate
        } else if with_commas.clone().all(is_grouped) && has(&[';', '\t']) {
            Self::GroupThousands
        } else if !has(&['.'])
            && has(&[';', '\t'])
            && with_commas.all(|cell| cell.matches(',').count() == 1 && !cell.ends_with(','))
        {
            Self::MarkDecimals
        } else {
            Self::Separate
        }
    }
}

/// The labels and numbers of a row, however a spreadsheet separated them.
fn words(text: &str, commas: Commas) -> Vec<String> {
    let replacement = match commas {
        Commas::Separate => " ",
        Commas::MarkDecimals => ".",
        Commas::GroupThousands => "",
    };
    let text = text.replace(',', replacement);
    let words = text.split(|c: char| c.is_whitespace() || "[];:|\"".contains(c));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn read_cells(lines: &[Line], is_homer: bool, draft: &mut Draft) -> Result<Cells> {
    let commas = Commas::of(lines);
    if commas == Commas::GroupThousands {
        draft.doubt = Some("commas are read as marks of thousands; write decimals with a point");
    }
    let mut rows = Vec::new();
    let mut labels = Vec::new();
    let mut columns = None;
    let mut is_numbered = false;
    for line in lines {
        let words = words(line.text, commas);
        let mut words: Vec<&str> = words.iter().map(String::as_str).collect();
        if words.is_empty() {
            continue;
        } else if let Some(order) = column_order(&words).filter(|_| rows.is_empty()) {
            columns = Some(order);
            is_numbered = words.len() == 5;
            continue;
        }
        if is_code(words[0]) {
            labels.push(words.remove(0).to_owned());
        } else if columns.is_some() && (is_numbered || words.len() == 5) {
            words.remove(0);
        }
        rows.push(numbers(words).map_err(|cause| draft.fault(line.number, cause))?);
    }

    let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
    let is_four_wide = rows.iter().all(|row| row.len() == 4);
    let is_four_high = rows.len() == 4 && rows.iter().all(|row| row.len() == rows[0].len());
    let has_consensus = is_four_wide && labels.len() == rows.len() && leads_rows(&labels, &rows);
    let mut order = columns.unwrap_or([0, 1, 2, 3]);
    let direction = match base_order(&labels).filter(|_| is_four_high && columns.is_none()) {
        // Four rows led by A, C, G and T are letters, unless each is also its row's consensus.
        Some(_) if has_consensus && labels != ["A", "C", "G", "T"] => Some(Direction::Positions),
        Some(letters) => {
            order = letters;
            Some(Direction::Letters)
        }
        None if has_consensus => Some(Direction::Positions),
        None if !labels.is_empty() || !(is_four_wide || is_four_high && columns.is_none()) => {
            let lengths: Vec<String> =
                rows.iter().take(8).map(|row| row.len().to_string()).collect();
            let cause = format!("it has {} rows, of {} numbers", rows.len(), lengths.join(", "));
            return Err(draft.fault(draft.line, cause));
        }
        None if !is_four_wide => Some(Direction::Letters),
        None if !is_four_high || columns.is_some() || is_homer => Some(Direction::Positions),
        None => None,
    };
    Ok(Cells { rows, order, direction })
}

/// Whether the labels are a consensus: most allow the commonest base of their row.
fn leads_rows(labels: &[&str], rows: &[Vec<f64>]) -> bool {
    let allows_commonest = |(label, row): &(&&str, &Vec<f64>)| {
        let class = Alphabet::Dna.class(label.as_bytes()[0]).unwrap_or(0);
        let highest = row.iter().copied().fold(f64::MIN, f64::max);
        (0..4).any(|base| class >> base & 1 == 1 && row[base] == highest)
    };
    let agreeing = labels.iter().zip(rows).filter(allows_commonest).count();
    agreeing == rows.len() || (rows.len() > 4 && agreeing * 4 >= rows.len() * 3)
}

/// The direction in which the totals of a 4 × 4 grid agree, as those of a motif's positions do.
fn guess_direction(rows: &[Vec<f64>], draft: &mut Draft) -> Direction {
    let spread = |totals: [f64; 4]| {
        totals.into_iter().fold(f64::MIN, f64::max) - totals.into_iter().fold(f64::MAX, f64::min)
    };
    let of_rows = spread(std::array::from_fn(|row| rows[row].iter().sum()));
    let of_columns = spread(std::array::from_fn(|at| rows.iter().map(|row| row[at]).sum()));
    let rounding = 0.005 * rows.iter().flatten().sum::<f64>();
    let is_symmetric = (0..16).all(|cell| rows[cell / 4][cell % 4] == rows[cell % 4][cell / 4]);
    let direction =
        if of_rows + 1e-9 < of_columns { Direction::Positions } else { Direction::Letters };
    if (of_rows - of_columns).abs() <= rounding && !is_symmetric {
        draft.doubt = Some(match direction {
            Direction::Positions => {
                "a 4 × 4 table could be read either way, and its rows are taken for positions; label them to be sure"
            }
            Direction::Letters => {
                "a 4 × 4 table could be read either way, and its rows are taken for A, C, G and T; label them to be sure"
            }
        });
    }
    direction
}
