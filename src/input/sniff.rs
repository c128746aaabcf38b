//! Tells from its first bytes what an input is.

use super::convert::{format_of_first_read, opens_record};
use super::format::{Encoding, Opening, RecordFormat};
use super::lookahead::Lookahead;
use super::two_bit::SIGNATURE;
use crate::alphabet::{Alphabet, is_mostly_bases};

/// Usually the first bytes decide. A title or a bare sequence needs a longer look.
const LOOKS: [usize; 2] = [4 << 10, 1 << 20];

/// Text above the first header that is at least this long, and reads as sequence, is searched.
const SHORTEST_UNNAMED: usize = 30;

/// Names a word processor's or spreadsheet's file.
pub fn foreign_document(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        [b'P', b'K', 3, 4, ..] => "a Word or Excel document, or a zip archive",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "a Word or Excel document",
        [b'{', b'\\', b'r', b't', b'f', ..] => "an RTF document",
        [b'%', b'P', b'D', b'F', ..] => "a PDF document",
        _ => return None,
    })
}

pub fn binary_encoding(start: &[u8]) -> Option<Encoding> {
    let magic = *start.first_chunk()?;
    if magic == *b"BAM\x01" {
        Some(Encoding::Bam)
    } else {
        [SIGNATURE.to_le_bytes(), SIGNATURE.to_be_bytes()]
            .contains(&magic)
            .then_some(Encoding::TwoBit)
    }
}

/// The encoding that one of a file's first lines shows, unless that is FASTA or FASTQ.
fn text_encoding(line: &[u8]) -> Option<Encoding> {
    if opens_record(line) { Some(Encoding::Flat) } else { is_sam(line).then_some(Encoding::Sam) }
}

/// Names a binary format, and how to convert it.
fn foreign_binary(start: &[u8]) -> Option<String> {
    let (kind, remedy) = match start {
        [b'C', b'R', b'A', b'M', 1..=4, ..] => {
            ("a CRAM file", "convert it with: samtools fastq FILE")
        }
        _ if start.get(257..262) == Some(b"ustar") && start[..257].contains(&0) => {
            ("a tar archive", "unpack it with: tar -xf FILE")
        }
        _ => (foreign_document(start)?, "save or unpack the sequences as plain text"),
    };
    Some(format!("this is {kind}, not FASTA or FASTQ; {remedy}"))
}

/// Whether a line is a header or an alignment of a SAM file.
pub fn is_sam(line: &[u8]) -> bool {
    let is_header =
        [b"@HD\t", b"@SQ\t", b"@RG\t", b"@PG\t", b"@CO\t"].iter().any(|tag| line.starts_with(*tag));
    let fields: Vec<&[u8]> = line.splitn(12, |&byte| byte == b'\t').collect();
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    let is_cigar = |field: &[u8]| {
        field == b"*" || matches!(field, [b'0'..=b'9', .., last] if b"MIDNSHP=X".contains(last))
    };
    is_header
        || (fields.len() >= 11
            && [1, 3, 4].iter().all(|&at| is_number(fields[at]))
            && is_cigar(fields[5]))
}

/// Whether a line opens an HTML or XML document.
pub fn is_markup(line: &[u8]) -> bool {
    let opens = |mark: &str| {
        line.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark.as_bytes()))
    };
    ["<!doctype", "<html>", "<html ", "<?xml"].into_iter().any(opens)
}

/// Names a text format by one of its first lines, and how to convert it.
fn foreign_text(line: &[u8]) -> Option<String> {
    let opens = |marks: &[&[u8]]| marks.iter().any(|mark| line.starts_with(mark));
    let (kind, remedy) = if opens(&[b"##fileformat=VCF", b"##gff-version"]) {
        ("a VCF or GFF file", "give the sequence file that it refers to")
    } else if is_markup(line) {
        ("an HTML or XML page", "download the sequence file itself")
    } else {
        return None;
    };
    Some(format!("this is {kind}, not FASTA or FASTQ; {remedy}"))
}

/// The opening of `stream`, or why it cannot be read.
pub fn sniff(stream: &mut Lookahead, alphabet: Alphabet) -> Result<Opening, String> {
    while stream.peek_promptly(LOOKS[0]).is_err() {
        if let Some(opening) = plain_start(stream.held(LOOKS[0])) {
            return Ok(opening);
        }
    }
    if let Some(encoding) = binary_encoding(stream.peek(4)) {
        return Ok(converted(encoding, stream));
    } else if let Some(refusal) = foreign_binary(stream.peek(512)) {
        return Err(refusal);
    }
    for length in LOOKS {
        match find_header(stream.peek(length), alphabet)? {
            Some(opening) if opening.encoding == Encoding::Fastx => return Ok(opening),
            Some(opening) => return Ok(converted(opening.encoding, stream)),
            None => {}
        }
    }
    let is_odd = |byte: &&u8| byte.is_ascii_punctuation() && !b"-*.".contains(byte);
    let lines = lines(stream.peek(LOOKS[1])).filter(|line| !is_comment(line));
    let odd: usize = lines.clone().map(|line| line.iter().filter(is_odd).count()).sum();
    if alphabet != Alphabet::Text && odd * 50 > lines.map(<[u8]>::len).sum() {
        return Err("this is not FASTA or FASTQ: no line begins with '>' or '@', and the text is \
                    not a bare sequence"
            .to_owned());
    }
    Ok(Opening::plain(RecordFormat::Fasta))
}

/// The opening of an input that is not FASTA or FASTQ.
fn converted(encoding: Encoding, stream: &mut Lookahead) -> Opening {
    let mut format = RecordFormat::Fasta;
    if matches!(encoding, Encoding::Sam | Encoding::Bam) {
        let first = LOOKS
            .into_iter()
            .find_map(|length| format_of_first_read(encoding, stream.peek(length)));
        format = first.unwrap_or(RecordFormat::Fastq);
    }
    Opening { encoding, format, has_title: false }
}

/// The opening of text that opens with a header, which needs no longer look.
pub fn plain_start(start: &[u8]) -> Option<Opening> {
    let line = &start[..memchr::memchr3(b'\n', b'\r', 0, start)?];
    let format = match line.first()? {
        _ if start[line.len()] == 0 => return None,
        b'>' => RecordFormat::Fasta,
        b'@' if !is_sam(line) => RecordFormat::Fastq,
        _ => return None,
    };
    Some(Opening::plain(format))
}

/// The lines that hold anything, without leading space or byte-order marks.
fn lines(start: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let lines = start.split(|&byte| byte == b'\n' || byte == b'\r');
    let trimmed = lines.map(|line| line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line).trim_ascii());
    trimmed.filter(|line| !line.is_empty())
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line.first(), Some(b'#' | b';'))
}

fn find_header(start: &[u8], alphabet: Alphabet) -> Result<Option<Opening>, String> {
    let mut above = Vec::new();
    let mut lines = lines(start);
    let mut has_spaces = false;
    while let Some(line) = lines.next() {
        if line[0] != b'>' && above.len() < 1000 {
            if let Some(encoding) = text_encoding(line) {
                return Ok(Some(Opening { encoding, ..Opening::plain(RecordFormat::Fasta) }));
            } else if let Some(refusal) = foreign_text(line) {
                return Err(refusal);
            }
        }
        let format = match line[0] {
            b'>' => RecordFormat::Fasta,
            b'@' if above.is_empty() || lines.clone().nth(1).is_some_and(|l| l[0] == b'+') => {
                RecordFormat::Fastq
            }
            _ if is_comment(line) => continue,
            _ => {
                has_spaces |= line.contains(&b' ');
                above.extend_from_slice(line);
                continue;
            }
        };
        let is_residues = match alphabet {
            Alphabet::Dna => is_mostly_bases(&above, 90),
            _ => {
                !has_spaces && above.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b'*')
            }
        };
        let is_sequence =
            format == RecordFormat::Fasta && above.len() >= SHORTEST_UNNAMED && is_residues;
        return Ok(Some(Opening {
            has_title: !above.is_empty() && !is_sequence,
            ..Opening::plain(format)
        }));
    }
    // No title is this many letters with nothing between them.
    let is_bare = above.len() > LOOKS[0] / 2
        && above.iter().all(u8::is_ascii_alphabetic)
        && (alphabet != Alphabet::Dna || is_mostly_bases(&above, 90));
    Ok(is_bare.then_some(Opening::plain(RecordFormat::Fasta)))
}
