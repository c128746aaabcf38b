//! Motif files: FASTA, or a list or table.

use needletail::FastxReader;
use needletail::parser::FastaReader;

use super::{Motif, table};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};

/// Reads the motifs in `text`, whose lines end in `\n`. Patterns are checked when compiled.
pub fn parse(text: &str, alphabet: Alphabet, warnings: &mut Vec<String>) -> Result<Vec<Motif>> {
    let is_header = |line: &str| line.trim_start().starts_with('>');
    let motifs = match text.lines().position(is_header) {
        Some(first) => parse_fasta(text, first, alphabet, warnings)?,
        None => table::parse(text, alphabet, warnings)?,
    };
    if motifs.is_empty() {
        return Err(Error::usage("no motifs in this file"));
    }
    Ok(motifs)
}

fn parse_fasta(
    text: &str,
    first_header: usize,
    alphabet: Alphabet,
    warnings: &mut Vec<String>,
) -> Result<Vec<Motif>> {
    let is_comment = |line: &str| line.trim_start().starts_with(['#', ';']);
    let mut lines = text.lines();
    let above = lines.by_ref().take(first_header);
    if above.filter(|line| !line.trim().is_empty() && !is_comment(line)).count() > 0 {
        warnings.push("skipped the text above the first '>' header".to_owned());
    }

    // needletail wants a header first and a line after each one, and knows no comments.
    let mut tidy = String::with_capacity(text.len() + 2);
    for line in lines {
        if line.trim_start().starts_with('>') {
            tidy.push_str(line.trim_start());
        } else if alphabet == Alphabet::Text || !is_comment(line) {
            tidy.push_str(line);
        }
        tidy.push('\n');
    }
    tidy.push('\n');

    let mut reader = FastaReader::new(tidy.as_bytes());
    let mut motifs = Vec::new();
    while let Some(record) = reader.next() {
        let record = record.map_err(Error::usage)?;
        let header = String::from_utf8_lossy(record.id());
        let name = header.split_whitespace().next().unwrap_or_default();
        let line = record.start_line_number() + first_header as u64;
        motifs.push(Motif::new(name, &String::from_utf8_lossy(&record.seq()), line));
    }
    Ok(motifs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fasta_keeps_names_and_lines() {
        let text = "# panel\n\n> one first\nACG\n;note\nTT\n\n>\nGG\n>empty\n>last";
        let motifs = parse(text, Alphabet::Dna, &mut Vec::new()).unwrap();
        let read: Vec<_> = motifs.iter().map(|m| (m.name(), m.text.as_str(), m.line)).collect();
        let expected = [("one", "ACGTT", 3), ("GG", "GG", 8), ("empty", "", 10), ("last", "", 11)];
        assert_eq!(read, expected);
    }

    #[test]
    fn no_motifs_is_an_error() {
        for text in ["", "# nothing\n\n", "name,sequence\n"] {
            let error = parse(text, Alphabet::Dna, &mut Vec::new()).unwrap_err();
            assert!(error.to_string().contains("no motifs"), "{text:?}: {error}");
        }
    }
}
