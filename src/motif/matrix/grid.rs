//! JASPAR, HOMER and bare tables: grids of numbers, each under an optional `>` header.

use super::{Draft, Matrix, base_order, number, numbers};
use crate::alphabet::Alphabet;
use crate::error::Result;

const LAYOUT: &str = "four rows (A, C, G, T) of equal length, or four numbers in every row";

pub fn parse(lines: &[(usize, &str)], fallback_id: &str) -> Result<Vec<Matrix>> {
    let sections: Vec<_> = lines.chunk_by(|_, (_, text)| !text.starts_with('>')).collect();
    let is_title = |section: &[(usize, &str)]| {
        sections.len() > 1 && !section[0].1.starts_with('>') && section.len() < 4
    };
    let grids = sections.iter().filter(|section| !is_title(section));
    grids.map(|section| parse_grid(section, fallback_id)).collect()
}

/// The labels and numbers of a row, however a spreadsheet separated them.
fn words(text: &str) -> Vec<String> {
    let has_decimal_commas = text.contains([';', '\t']) && !text.contains('.');
    let text = text.replace(',', if has_decimal_commas { "." } else { " " });
    let words = text.split(|c: char| c.is_whitespace() || "[];:|\"".contains(c));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn parse_grid(section: &[(usize, &str)], fallback_id: &str) -> Result<Matrix> {
    let (line, first) = section[0];
    let header = first.strip_prefix('>');
    let fields: Vec<&str> = header.unwrap_or_default().split_whitespace().collect();
    let field = |index: usize| fields.get(index).copied().unwrap_or_default().to_owned();
    let id = fields.first().copied().unwrap_or(fallback_id).to_owned();
    let mut draft = Draft { id, name: field(1), line, layout: LAYOUT, ..Draft::default() };
    let homer_name = header.and_then(homer_name);
    if let Some(name) = homer_name {
        (draft.id, draft.name) = (name.to_owned(), field(0));
    }

    let (mut rows, mut row_labels, mut column_order) = (Vec::new(), Vec::new(), None);
    let mut is_numbered = false;
    for &(line, text) in &section[usize::from(header.is_some())..] {
        let words = words(text);
        let mut words: Vec<&str> = words.iter().map(String::as_str).collect();
        if words.is_empty() {
            continue;
        }
        if rows.is_empty()
            && let Some(order) = words.last_chunk::<4>().and_then(|labels| base_order(labels))
        {
            (column_order, is_numbered) = (Some(order), words.len() == 5);
            continue;
        }
        if words[0].len() == 1 && Alphabet::Dna.matrix_column(words[0].as_bytes()[0]).is_some() {
            row_labels.push(words.remove(0).to_owned());
        } else if column_order.is_some() && (is_numbered || words.len() == 5) {
            words.remove(0);
        }
        rows.push(numbers(words).map_err(|cause| draft.fault(line, cause))?);
    }

    let labels: Vec<&str> = row_labels.iter().map(String::as_str).collect();
    let four_wide = rows.iter().all(|row| row.len() == 4);
    let four_high = rows.len() == 4 && rows.iter().all(|row| row.len() == rows[0].len());
    let row_order = if labels.is_empty() { Some([0, 1, 2, 3]) } else { base_order(&labels) };
    let rows_are_positions = four_wide
        && labels.is_empty()
        && (!four_high || column_order.is_some() || homer_name.is_some() || rows_agree(&rows));
    draft.positions = match row_order {
        _ if rows_are_positions => {
            let order = column_order.unwrap_or([0, 1, 2, 3]);
            rows.iter().map(|row| order.map(|index| row[index]).to_vec()).collect()
        }
        Some(order) if four_high && column_order.is_none() => {
            (0..rows[0].len()).map(|at| order.map(|index| rows[index][at]).to_vec()).collect()
        }
        _ => {
            let lengths: Vec<String> =
                rows.iter().take(8).map(|row| row.len().to_string()).collect();
            let cause = format!("it has {} rows, of {} numbers", rows.len(), lengths.join(", "));
            return Err(draft.fault(line, cause));
        }
    };
    draft.finish(Alphabet::Dna)
}

/// HOMER's header is a consensus, a name and a score threshold.
fn homer_name(header: &str) -> Option<&str> {
    let separator = if header.contains('\t') { '\t' } else { ' ' };
    let mut fields = header.split(separator).map(str::trim).filter(|field| !field.is_empty());
    let (consensus, name, threshold) = (fields.next()?, fields.next()?, fields.next()?);
    let is_consensus = consensus.bytes().all(|letter| Alphabet::Dna.class(letter).is_some());
    number(threshold).filter(|_| is_consensus).map(|_| name)
}

/// Whether the rows of a 4 × 4 grid have more nearly equal totals than its columns, as the
/// positions of a motif do.
fn rows_agree(rows: &[Vec<f64>]) -> bool {
    let spread = |totals: [f64; 4]| {
        totals.into_iter().fold(f64::MIN, f64::max) - totals.into_iter().fold(f64::MAX, f64::min)
    };
    let of_rows = spread(std::array::from_fn(|row| rows[row].iter().sum()));
    let of_columns = spread(std::array::from_fn(|at| rows.iter().map(|row| row[at]).sum()));
    of_rows + 1e-9 < of_columns
}
