//! The TRANSFAC matrix format.

use super::{Draft, Line, Parsed, base_order, number, numbers};
use crate::alphabet::Alphabet;
use crate::error::Result;

const LAYOUT: &str = "'P0 A C G T', then rows of a position number and four counts, then '//'";

pub fn is_marker(line: &str) -> bool {
    matches!(line.split_whitespace().next(), Some("P0" | "PO" | "XX" | "//"))
}

pub fn parse(lines: &[Line], fallback_id: &str) -> Vec<Parsed> {
    let entries = lines.split(|line| line.text.starts_with("//"));
    entries.filter_map(|entry| parse_entry(entry, fallback_id)).collect()
}

fn parse_entry(entry: &[Line], fallback_id: &str) -> Option<Parsed> {
    let field = |tag: &str| {
        entry.iter().find_map(|line| {
            let mut words = line.text.split_whitespace();
            words.next().filter(|&first| first == tag).and(words.next())
        })
    };
    let mut labels = ["AC", "ID", "NA", "DE"].into_iter().filter_map(field);
    let id = labels.next();
    let mut draft = Draft {
        id: id.unwrap_or(fallback_id).to_owned(),
        name: labels.next().unwrap_or_default().to_owned(),
        line: entry.first().map_or(0, |line| line.number),
        layout: LAYOUT,
        ..Draft::default()
    };
    let outcome = read_table(entry, &mut draft);
    // The database opens with an entry that only states its version.
    if id.is_none() && draft.positions.is_empty() && outcome.is_ok() {
        return None;
    }
    Some(draft.finish(outcome.map(|()| Alphabet::Dna)))
}

fn read_table(entry: &[Line], draft: &mut Draft) -> Result<()> {
    let mut order = [0, 1, 2, 3];
    let mut previous: Option<u32> = None;
    // Once the rows are over, numbers belong to the tag above them.
    let mut is_under_other_tag = false;
    let mut is_after_row = false;
    for line in entry {
        let words: Vec<&str> = line.text.split_whitespace().collect();
        let position = words[0].parse::<u32>().ok();
        let has_counts = words.len() >= 5 && words[1..5].iter().all(|word| number(word).is_some());
        let is_tag = words[0].len() == 2 && words[0].bytes().all(|byte| byte.is_ascii_uppercase());
        let is_next = |position: u32| {
            previous.is_none_or(|previous| position.checked_sub(previous) == Some(1))
        };
        if let ["P0" | "PO", labels @ ..] = &words[..] {
            if previous.is_some() {
                return Err(
                    draft.fault(line.number, "a second table follows with no '//' before it")
                );
            }
            order = base_order(&labels[..labels.len().min(4)])
                .ok_or_else(|| draft.fault(line.number, "its columns are not A, C, G and T"))?;
        } else if let Some(position) =
            position.filter(|&position| !is_under_other_tag || (has_counts && is_next(position)))
        {
            if !is_next(position) {
                return Err(
                    draft.fault(line.number, format!("position {position} is out of order"))
                );
            }
            previous = Some(position);
            let has_consensus = words.len() == 6 && number(words[5]).is_none();
            let cells = numbers(words[1..words.len() - usize::from(has_consensus)].iter().copied())
                .map_err(|cause| draft.fault(line.number, cause))?;
            if cells.len() != 4 {
                return Err(draft.fault(line.number, format!("the row has {} counts", cells.len())));
            }
            draft.positions.push(order.map(|index| cells[index]).to_vec());
            is_after_row = true;
        } else if is_after_row && (!is_tag || has_counts || words[1..].first() == Some(&"NA")) {
            return Err(draft.fault(line.number, "the row has no position number"));
        } else {
            is_after_row = false;
            is_under_other_tag |= previous.is_some() && words[0] != "XX";
        }
    }
    Ok(())
}
