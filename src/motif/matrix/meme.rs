//! The MEME motif format, minimal or as MEME, STREME and DREME print it.

use super::{Draft, Matrix, number, numbers};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};

const LAYOUT: &str = "'MOTIF id', 'letter-probability matrix:' and one row for each position";

pub fn is_marker(line: &str) -> bool {
    line.starts_with("MEME version") || line.starts_with("letter-probability") || is_motif(line)
}

fn is_motif(line: &str) -> bool {
    line.split_whitespace().next() == Some("MOTIF")
}

pub fn parse(lines: &[(usize, &str)]) -> Result<Vec<Matrix>> {
    let mut sections = lines.chunk_by(|_, (_, line)| !is_motif(line)).peekable();
    let preamble = sections.next_if(|section| !is_motif(section[0].1)).unwrap_or_default();
    if let Some((line, _)) = preamble.iter().find(|(_, text)| text.starts_with("letter-prob")) {
        return Err(Error::usage(format!("line {line}: a matrix has no id; expected {LAYOUT}")));
    }
    let declared = declared_alphabet(preamble)?;
    sections.map(|section| parse_motif(section, declared)).collect()
}

fn declared_alphabet(preamble: &[(usize, &str)]) -> Result<Option<Alphabet>> {
    let Some(&(line, text)) = preamble.iter().find(|(_, text)| text.starts_with("ALPHABET")) else {
        return Ok(None);
    };
    let words = text["ALPHABET".len()..].trim_start_matches(['=', ' ', '\t']).to_ascii_uppercase();
    match words.split_whitespace().next().unwrap_or_default().trim_matches('"') {
        "ACGT" | "ACGU" | "DNA" | "RNA" => Ok(Some(Alphabet::Dna)),
        "ACDEFGHIKLMNPQRSTVWY" | "PROTEIN" => Ok(Some(Alphabet::Protein)),
        _ if words.ends_with("NA-LIKE") => Ok(Some(Alphabet::Dna)),
        other => Err(Error::usage(format!(
            "line {line}: the alphabet '{}' is not ACGT, ACGU or the 20 amino acids",
            excerpt(other)
        ))),
    }
}

fn parse_motif(section: &[(usize, &str)], declared: Option<Alphabet>) -> Result<Matrix> {
    let (line, title) = section[0];
    let mut words = title.split_whitespace().skip(1).map(str::to_owned);
    let (id, name) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let mut draft = Draft { id, name, line, layout: LAYOUT, ..Draft::default() };
    if draft.id.is_empty() {
        return Err(draft.fault(line, "it has no id"));
    }

    let is_table = |(_, text): &&(usize, &str)| text.starts_with("letter-probability");
    let mut rest = section.iter().skip_while(|entry| !is_table(entry));
    let Some(&(line, fields)) = rest.next() else {
        return Err(draft.fault(line, "it has no letter-probability matrix"));
    };
    if let Some((line, _)) = rest.clone().find(is_table) {
        return Err(draft.fault(*line, "a second table follows with no MOTIF line"));
    }
    let fields = fields.replace(['=', ':'], " ");
    let field = |key: &str| {
        let value = fields.split_whitespace().skip_while(|&word| word != key).nth(1);
        let read = |word| number(word).filter(|value| (0.0..1e15).contains(value));
        value.map(|word| read(word).ok_or_else(|| format!("{key} is not a count"))).transpose()
    };
    let sites = field("nsites").map_err(|cause| draft.fault(line, cause))?;
    let width = field("w").map_err(|cause| draft.fault(line, cause))?;
    draft.sites = sites;

    let is_row = |text: &str| {
        let numeric = text.split_whitespace().filter(|word| number(word).is_some()).count();
        numeric * 2 > text.split_whitespace().count()
    };
    for &(line, text) in rest.take_while(|(_, text)| is_row(text)) {
        let cells = numbers(text.split_whitespace()).map_err(|cause| draft.fault(line, cause))?;
        draft.positions.push(cells);
    }
    let rows = draft.positions.len();
    if let Some(width) = width.filter(|&width| width != rows as f64) {
        return Err(draft.fault(line, format!("it has {rows} rows, but w= {width}")));
    }
    let is_protein = draft.positions.first().is_some_and(|cells| cells.len() == 20);
    draft.finish(declared.unwrap_or(if is_protein { Alphabet::Protein } else { Alphabet::Dna }))
}
