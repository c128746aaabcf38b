//! Motif files that are read line by line, and files that are given as motifs by mistake.

use needletail::FastxReader;
use needletail::parser::FastaReader;

use super::{Harvest, Request, headings};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, list_some};
use crate::input::text::{LONGEST_ENTRY, Lines, is_aside, too_long};
use crate::input::{is_markup, is_sam};
use crate::motif::{Kind, matrix, split_assignment};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Fasta,
    /// `prosite.dat`.
    Prosite,
    /// REBASE's list of enzymes, prototypes and sites.
    Bionet,
    /// Text with no header, in which any character may be part of a motif.
    Literal,
}

/// The dialect of a file, or `None` if it is a table.
pub fn recognise(lines: &Lines, request: Request) -> Result<Option<Dialect>> {
    let content = lines.head().filter(|line| !is_aside(line));
    refuse_other_files(lines, request)?;
    let is_text = request.alphabet == Alphabet::Text;
    let has_asked = !request.motif_columns.is_empty() || request.name_column.is_some();
    let is_header = |line: &str| {
        let is_heading = |cell: &str| {
            let cell = cell.trim().trim_matches('"');
            headings::pattern_rank(cell, request.kind).is_some()
                && headings::is_whole_heading(cell, request.kind)
        };
        line.split([',', ';', '\t']).any(is_heading)
            || line.split(' ').all(|word| headings::is_whole_heading(word, request.kind))
                && line.split(' ').any(is_heading)
    };
    let dialect = if content.clone().any(is_fasta_header) {
        Dialect::Fasta
    } else if is_text {
        if has_asked || content.clone().next().is_some_and(is_header) {
            return Ok(None);
        }
        Dialect::Literal
    } else if is_prosite(content.clone()) {
        Dialect::Prosite
    } else if !has_asked && is_bionet(content) {
        Dialect::Bionet
    } else {
        return Ok(None);
    };
    if has_asked {
        return Err(Error::usage(format!(
            "--motif-column and --name-column apply to tables, and this is {}",
            dialect.name()
        )));
    }
    Ok(Some(dialect))
}

fn refuse_other_files(lines: &Lines, request: Request) -> Result<()> {
    let top: Vec<&str> = lines.head().filter(|line| !is_aside(line)).take(300).collect();
    let Some(first) = top.first() else { return Ok(()) };
    let is_fastq = first.starts_with('@') && top.iter().skip(2).any(|line| line.starts_with('+'));
    let advice = if is_fastq || is_sam(first.as_bytes()) {
        "these are reads, not motifs; name the file without a flag to scan it"
    } else if request.alphabet == Alphabet::Text {
        return Ok(());
    } else if is_markup(first.trim_start().as_bytes()) {
        "this is an HTML or XML page, not motifs; download or save the text itself"
    } else if matrix::is_start_of_matrices(&top) {
        "these are weight matrices, not patterns; give them with --pwm"
    } else {
        return Ok(());
    };
    Err(Error::usage(advice))
}

fn is_fasta_header(line: &str) -> bool {
    line.trim_start().starts_with('>')
}

fn is_prosite<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    let is_entry = |line: &str| {
        line.starts_with("ID   ")
            && ["PATTERN.", "MATRIX.", "RULE."].iter().any(|kind| line.trim_end().ends_with(kind))
    };
    lines.any(|line| is_entry(line) || (line.starts_with("PA   ") && line.contains('-')))
}

/// The enzyme and the site of a line such as `AaaI (XmaIII)   C^GGCCG`.
fn bionet_entry(line: &str) -> Option<(&str, &str)> {
    let is_prototype = |word: &str| word.starts_with('(') && word.ends_with(')');
    let is_site = |word: &str| word.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'^');
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        [enzyme, site] if is_site(site) => Some((enzyme, site)),
        [enzyme, prototype, site] if is_prototype(prototype) && is_site(site) => {
            Some((enzyme, site))
        }
        _ => None,
    }
}

fn is_bionet<'a>(mut lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let has_title = lines
        .clone()
        .next()
        .is_some_and(|line| line.starts_with("REBASE") && line.contains("bionet"));
    let has_prototype = lines.clone().any(|line| line.split_whitespace().count() == 3);
    has_title || (has_prototype && lines.all(|line| bionet_entry(line).is_some()))
}

impl Dialect {
    fn name(self) -> &'static str {
        match self {
            Self::Fasta => "FASTA",
            Self::Prosite => "PROSITE's data file",
            Self::Bionet => "REBASE's bionet list",
            Self::Literal => "one text on each line",
        }
    }

    pub fn read(self, lines: &mut Lines, harvest: &mut Harvest) -> Result<()> {
        harvest.account.state("read as", self.name());
        match self {
            Self::Fasta => read_fasta(lines, harvest)?,
            Self::Prosite => read_prosite(lines, harvest)?,
            Self::Bionet => read_bionet(lines, harvest)?,
            Self::Literal => read_literal(lines, harvest)?,
        }
        harvest.account.warnings.extend(lines.warning().map(str::to_owned));
        Ok(())
    }
}

fn read_literal(lines: &mut Lines, harvest: &mut Harvest) -> Result<()> {
    let mut line = String::new();
    while let Some(number) = lines.next(&mut line)? {
        if line.trim_start().starts_with('#') {
            harvest.account.pass_over(number);
        } else if harvest.request.kind == Kind::Regex && !is_aside(&line) {
            let (name, text) = split_assignment(&line, Kind::Regex);
            harvest.add(name, text, number)?;
        } else if !is_aside(&line) {
            harvest.add("", &line, number)?;
        }
    }
    Ok(())
}

fn read_bionet(lines: &mut Lines, harvest: &mut Harvest) -> Result<()> {
    harvest.account.marks_cuts = true;
    let mut line = String::new();
    let mut has_begun = false;
    while let Some(number) = lines.next(&mut line)? {
        if let Some((enzyme, site)) = bionet_entry(&line).filter(|_| !is_aside(&line)) {
            has_begun = true;
            harvest.add(enzyme, site, number)?;
        } else if has_begun && !is_aside(&line) {
            return Err(
                Error::usage("expected an enzyme, any prototype, and a site").on_line(number)
            );
        } else if !line.trim().is_empty() {
            harvest.account.pass_over(number);
        }
    }
    Ok(())
}

#[derive(Default)]
struct PrositeEntry {
    id: String,
    accession: String,
    pattern: String,
    line: u64,
}

fn read_prosite(lines: &mut Lines, harvest: &mut Harvest) -> Result<()> {
    let mut line = String::new();
    let mut entry = PrositeEntry::default();
    let mut profiles = Vec::new();
    loop {
        let number = lines.next(&mut line)?;
        let (tag, value) =
            line.split_once(' ').map_or((line.as_str(), ""), |(tag, value)| (tag, value.trim()));
        // A pattern's final period ends it even if the `//` after it was not copied.
        let is_next_entry = matches!(tag, "ID" | "AC" | "PA") && entry.pattern.ends_with('.');
        if number.is_none() || tag == "//" || is_next_entry {
            let PrositeEntry { id, accession, pattern, line } = std::mem::take(&mut entry);
            let name = if accession.is_empty() { id } else { accession };
            if !pattern.is_empty() {
                harvest.add(&name, &pattern, line)?;
            } else if !name.is_empty() {
                profiles.push(name);
            }
        }
        let Some(number) = number else { break };
        let first_field = value.split(';').next().unwrap_or_default();
        match tag {
            "ID" => entry.id = first_field.to_owned(),
            "AC" => entry.accession = first_field.to_owned(),
            "PA" if entry.pattern.len() > LONGEST_ENTRY => {
                return Err(too_long().on_line(entry.line));
            }
            "PA" if entry.pattern.is_empty() => {
                entry.line = number;
                entry.pattern.push_str(value);
            }
            "PA" => entry.pattern.push_str(value),
            _ if tag.len() > 2 && !is_aside(&line) => {
                return Err(Error::usage("expected a two-letter tag, as on the other lines")
                    .on_line(number));
            }
            _ => {}
        }
    }
    let warning = list_some(&profiles)
        .map(|names| format!("profiles are not patterns, and are not searched: {names}"));
    harvest.account.warnings.extend(warning);
    Ok(())
}

fn read_fasta(lines: &mut Lines, harvest: &mut Harvest) -> Result<()> {
    /// Records are parsed in blocks of about this size.
    const BLOCK: usize = 64 << 10;
    let has_comments = harvest.request.alphabet != Alphabet::Text;
    // needletail wants a header first and a line after each one, and knows no comments.
    let mut line = String::new();
    let mut block = String::new();
    let mut block_line = 0;
    let mut header_line = 0;
    let mut header_at = 0;
    while let Some(number) = lines.next(&mut line)? {
        let is_comment = line.trim_start().starts_with(['#', ';']);
        if is_fasta_header(&line) {
            if block.len() > BLOCK || block.is_empty() {
                read_fasta_block(&mut block, block_line, lines.has_legacy_bytes, harvest)?;
                block_line = number;
            }
            header_line = number;
            header_at = block.len();
            block.push_str(line.trim_start());
        } else if block.is_empty() || (is_comment && has_comments) {
            if !line.trim().is_empty() {
                harvest.account.pass_over(number);
            }
            if !is_comment && !line.trim().is_empty() {
                harvest.account.warn_once("title", number, || {
                    "skipped the text above the first '>' header".to_owned()
                });
            }
        } else {
            block.push_str(&line);
        }
        if !block.is_empty() {
            block.push('\n');
        }
        if block.len() - header_at > LONGEST_ENTRY {
            return Err(too_long().on_line(header_line));
        }
    }
    read_fasta_block(&mut block, block_line, lines.has_legacy_bytes, harvest)
}

/// Reads and empties `block`, whose first header is on `first_line`.
fn read_fasta_block(
    block: &mut String,
    first_line: u64,
    has_legacy_bytes: bool,
    harvest: &mut Harvest,
) -> Result<()> {
    if block.is_empty() {
        return Ok(());
    }
    block.push('\n');
    let mut reader = FastaReader::new(block.as_bytes());
    while let Some(record) = reader.next() {
        let record = record.map_err(Error::usage)?;
        let line = first_line + record.start_line_number() - 1;
        let header = String::from_utf8_lossy(record.id());
        let name = header.split_whitespace().next().unwrap_or_default();
        if has_legacy_bytes {
            harvest.account.note_legacy_name(line, name);
        }
        if let Some(stated) =
            fuzznuc_mismatches(&header).filter(|&stated| stated != harvest.request.mismatches)
        {
            harvest.account.warn_once("mismatches", line, || {
                format!("<mismatch={stated}> is not applied; give -k {stated}, which holds for all motifs")
            });
        }
        harvest.add(name, &String::from_utf8_lossy(&record.seq()), line)?;
    }
    block.clear();
    Ok(())
}

fn fuzznuc_mismatches(header: &str) -> Option<usize> {
    let (_, rest) = header.split_once('<')?;
    let value = rest.strip_prefix("mismatch")?.trim_start().strip_prefix('=')?;
    value.split('>').next()?.trim().parse().ok()
}
