//! The TRANSFAC matrix format.

use super::{Draft, Matrix, base_order, number, numbers};
use crate::alphabet::Alphabet;
use crate::error::Result;

const LAYOUT: &str = "'P0 A C G T', then rows of a position number and four counts, then '//'";

pub fn is_marker(line: &str) -> bool {
    matches!(line.split_whitespace().next(), Some("P0" | "PO" | "XX" | "//"))
}

pub fn parse(lines: &[(usize, &str)], fallback_id: &str) -> Result<Vec<Matrix>> {
    let entries = lines.split(|(_, text)| text.starts_with("//"));
    entries.filter_map(|entry| parse_entry(entry, fallback_id).transpose()).collect()
}

fn parse_entry(entry: &[(usize, &str)], fallback_id: &str) -> Result<Option<Matrix>> {
    let field = |tag: &str| {
        entry.iter().find_map(|(_, text)| {
            let mut words = text.split_whitespace();
            words.next().filter(|&first| first == tag).and(words.next())
        })
    };
    let mut labels = ["AC", "ID", "NA", "DE"].into_iter().filter_map(field);
    let id = labels.next();
    let mut draft = Draft {
        id: id.unwrap_or(fallback_id).to_owned(),
        name: labels.next().unwrap_or_default().to_owned(),
        line: entry.first().map_or(0, |&(line, _)| line),
        layout: LAYOUT,
        ..Draft::default()
    };

    let mut order = [0, 1, 2, 3];
    let mut previous = None;
    for &(line, text) in entry {
        let words: Vec<&str> = text.split_whitespace().collect();
        if let ["P0" | "PO", labels @ ..] = &words[..] {
            if previous.is_some() {
                return Err(draft.fault(line, "a second table follows with no '//' before it"));
            }
            order = base_order(&labels[..labels.len().min(4)])
                .ok_or_else(|| draft.fault(line, "its columns are not A, C, G and T"))?;
        } else if let Ok(position) = words[0].parse::<u32>() {
            if previous.is_some_and(|previous: u32| position.checked_sub(previous) != Some(1)) {
                return Err(draft.fault(line, format!("position {position} is out of order")));
            }
            previous = Some(position);
            let has_consensus = words.len() == 6 && number(words[5]).is_none();
            let cells = numbers(words[1..words.len() - usize::from(has_consensus)].iter().copied())
                .map_err(|cause| draft.fault(line, cause))?;
            if cells.len() != 4 {
                return Err(draft.fault(line, format!("the row has {} counts", cells.len())));
            }
            draft.positions.push(order.map(|index| cells[index]).to_vec());
        }
    }
    // The database opens with an entry that only states its version.
    if id.is_none() && draft.positions.is_empty() {
        return Ok(None);
    }
    draft.finish(Alphabet::Dna).map(Some)
}
