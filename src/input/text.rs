//! Reads the small text files that steer a run: motifs, matrices, backgrounds and regions.

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::path::Path;

use super::decompress::decode;
use super::lookahead::Lookahead;
use super::sniff::foreign_document;
use crate::error::{Error, Result};

/// Longer than any line of a valid file, and than any motif that a FASTA record could hold.
const LONGEST_ENTRY: usize = 4 << 20;

/// Reads UTF-8 as it is, and any other byte as Windows-1252, the usual meaning of "Latin-1".
pub fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    let legacy = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())])
            .collect::<String>()
            .into(),
    }
}

/// Passes `take` the number and text of each line, in any encoding, compression and line ending.
pub fn for_each_line(path: &Path, mut take: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
    let unreadable = |error: io::Error| Error::input(path.display(), error);
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let mut stream = decode(Lookahead::new(file)).map_err(unreadable)?.stream;
    if let Some(kind) = foreign_document(stream.peek(8)) {
        return Err(Error::input(
            path.display(),
            format!("this is {kind}; save it as plain text or CSV"),
        ));
    }
    let (mut line, mut number, mut after_return) = (Vec::new(), 1, false);
    loop {
        let bytes = stream.fill_buf().map_err(unreadable)?;
        let end = memchr::memchr3(b'\n', b'\r', 0, bytes);
        let (ending, is_last) = (end.map(|at| bytes[at]), bytes.is_empty());
        let length = end.unwrap_or(bytes.len());
        line.extend_from_slice(&bytes[..length]);
        stream.consume(length + usize::from(end.is_some()));
        let place = || format!("{}: line {number}", path.display());
        if ending == Some(0) {
            return Err(Error::input(place(), "a NUL byte; this is not a text file"));
        } else if line.len() > LONGEST_ENTRY {
            return Err(too_long().at(place()));
        } else if ending.is_none() && !is_last {
            continue;
        }
        if !(line.is_empty() && (is_last || after_return && ending == Some(b'\n'))) {
            take(number, to_text(&line).trim_start_matches('\u{FEFF}'))
                .map_err(|error| error.at(place()))?;
            number += 1;
        }
        if is_last {
            return Ok(());
        }
        after_return = ending == Some(b'\r');
        line.clear();
    }
}

fn too_long() -> Error {
    Error::usage("this entry is far over the limit of 100,000 letters; is it a sequence file?")
}

/// Refuses more motifs than one run may search.
pub fn check_motif_count(count: usize) -> Result<()> {
    match count {
        ..=10_000_000 => Ok(()),
        _ => Err(Error::usage("over the limit of 10 million motifs; split them into several runs")),
    }
}

/// The whole text, with `\n` line ends.
pub fn read(path: &Path) -> Result<String> {
    // A large file is checked against the limits before any memory is spent on it.
    if std::fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 16 << 20) {
        read_within_limits(path, |_| {})?;
    }
    let mut text = String::new();
    read_within_limits(path, |line| text.extend([line, "\n"]))?;
    Ok(text)
}

/// Stops early at an entry that is too long, or at too many: FASTA records, or else lines.
fn read_within_limits(path: &Path, mut take: impl FnMut(&str)) -> Result<()> {
    let (mut entries, mut record_length) = (0usize, None);
    for_each_line(path, |_, line| {
        match (line.bytes().next(), &mut record_length) {
            (Some(b'>'), _) => (entries, record_length) = (entries + 1, Some(0)),
            (None | Some(b'#'), _) => {}
            (_, Some(length)) => *length += line.len(),
            (_, None) => entries += 1,
        }
        // A few lines may be a title or a header; the exact count is checked after parsing.
        check_motif_count(entries.saturating_sub(100))?;
        if record_length > Some(LONGEST_ENTRY) {
            return Err(too_long());
        }
        take(line);
        Ok(())
    })
}
