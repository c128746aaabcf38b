//! The MEME motif format, minimal or as MEME, STREME and DREME print it.

use super::{Draft, Line, Parsed, number, numbers};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};

const LAYOUT: &str = "'MOTIF id', 'letter-probability matrix:' and one row for each position";

/// How the lines begin that MEME's programs print after a table.
const AFTER_TABLE: [&str; 5] = ["URL", "---", "***", "Time ", "log-odds"];

pub fn is_marker(line: &str) -> bool {
    line.starts_with("MEME version") || line.starts_with("letter-probability") || is_motif(line)
}

fn is_motif(line: &str) -> bool {
    line.split_whitespace().next() == Some("MOTIF")
}

pub fn parse(lines: &[Line]) -> Result<Vec<Parsed>> {
    let mut sections = lines.chunk_by(|_, line| !is_motif(line.text)).peekable();
    let preamble = sections.next_if(|section| !is_motif(section[0].text)).unwrap_or_default();
    if let Some(line) = preamble.iter().find(|line| is_table(line)) {
        let error = Error::usage(format!("a matrix has no id; expected {LAYOUT}"));
        return Err(error.on_line(line.number));
    }
    let declared = declared_alphabet(preamble)?;
    Ok(sections.map(|section| parse_motif(section, declared)).collect())
}

/// The lines of the file's own background, behind enough empty ones to keep their numbers.
pub fn background_lines(text: &str) -> Option<String> {
    let mut lines = text.lines().map(str::trim);
    let mut preamble = lines.by_ref().take_while(|line| !is_motif(line));
    let heading = preamble.position(|line| line.starts_with("Background letter frequencies"))?;
    // MEME wraps a long note on their source onto lines of its own.
    let is_frequencies =
        |line: &&str| line.split_whitespace().next().is_some_and(|word| word.len() == 1);
    let notes =
        lines.clone().take_while(|line| !is_motif(line)).position(|line| is_frequencies(&line))?;
    let frequencies: Vec<&str> = lines.skip(notes).take_while(is_frequencies).collect();
    Some("\n".repeat(heading + 1 + notes) + &frequencies.join("\n"))
}

fn is_table(line: &Line) -> bool {
    line.text.starts_with("letter-probability")
}

fn declared_alphabet(preamble: &[Line]) -> Result<Option<Alphabet>> {
    let Some(&Line { number: line, text }) =
        preamble.iter().find(|line| line.text.starts_with("ALPHABET"))
    else {
        return Ok(None);
    };
    let words = text["ALPHABET".len()..].trim_start_matches(['=', ' ', '\t']).to_ascii_uppercase();
    match words.split_whitespace().next().unwrap_or_default().trim_matches('"') {
        "ACGT" | "ACGU" | "DNA" | "RNA" => Ok(Some(Alphabet::Dna)),
        "ACDEFGHIKLMNPQRSTVWY" | "PROTEIN" => Ok(Some(Alphabet::Protein)),
        _ if words.ends_with("NA-LIKE") => Ok(Some(Alphabet::Dna)),
        _ if words.ends_with("PROTEIN-LIKE") => Ok(Some(Alphabet::Protein)),
        other => Err(Error::usage(format!(
            "line {line}: the alphabet '{}' is not ACGT, ACGU or the 20 amino acids",
            excerpt(other)
        ))),
    }
}

fn parse_motif(section: &[Line], declared: Option<Alphabet>) -> Parsed {
    let mut words = section[0].text.split_whitespace().skip(1).map(str::to_owned);
    let id = words.next().unwrap_or_default();
    let name = words.next().unwrap_or_default();
    let mut draft = Draft { id, name, line: section[0].number, layout: LAYOUT, ..Draft::default() };
    let outcome = read_table(section, &mut draft);
    let is_protein = draft.positions.first().is_some_and(|cells| cells.len() == 20);
    let alphabet = declared.unwrap_or(if is_protein { Alphabet::Protein } else { Alphabet::Dna });
    draft.finish(outcome.map(|()| alphabet))
}

fn read_table(section: &[Line], draft: &mut Draft) -> Result<()> {
    if draft.id.is_empty() {
        return Err(draft.fault(draft.line, "it has no id"));
    }
    let Some(start) = section.iter().position(is_table) else {
        return Err(draft.fault(draft.line, "it has no letter-probability matrix"));
    };
    let line = section[start].number;
    let rest = &section[start + 1..];
    if let Some(second) = rest.iter().find(|line| is_table(line)) {
        return Err(draft.fault(second.number, "a second table follows with no MOTIF line"));
    }
    let fields = section[start].text.replace(['=', ':'], " ");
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
    for (index, row) in rest.iter().enumerate() {
        let letters = draft.positions.first().map_or(4, Vec::len);
        let is_bad_row = width != Some(draft.positions.len() as f64)
            && !AFTER_TABLE.iter().any(|start| row.text.starts_with(start))
            && (row.text.split_whitespace().count() == letters
                || row.text.starts_with(|symbol: char| symbol.is_ascii_digit())
                || rest.get(index + 1).is_some_and(|next| is_row(next.text)));
        if !is_row(row.text) && !is_bad_row {
            break;
        }
        let cells =
            numbers(row.text.split_whitespace()).map_err(|cause| draft.fault(row.number, cause))?;
        draft.positions.push(cells);
    }
    let rows = draft.positions.len();
    if let Some(width) = width.filter(|&width| width != rows as f64) {
        return Err(draft.fault(line, format!("it has {rows} rows, but w= {width}")));
    }
    Ok(())
}
