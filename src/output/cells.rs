//! Keeps users' text from breaking out of its cell, in each format.

use super::style::Format;
use crate::input::to_text;

/// Appends `text` as one cell of a row; for GFF3, as an attribute's value.
#[inline]
pub fn push_text(format: Format, text: &[u8], out: &mut Vec<u8>) {
    let is_plain = |byte: &u8| matches!(byte, b'.'..=b':' | b'A'..=b'~');
    if format != Format::Jsonl && text.iter().fold(true, |all, byte| all & is_plain(byte)) {
        return out.extend_from_slice(text);
    }
    match format {
        Format::Csv => push_csv(text, out),
        Format::Gff3 => push_percent_encoded(
            text,
            |byte| !byte.is_ascii_control() && !b"%;=&,".contains(&byte),
            out,
        ),
        // Writing a string to memory cannot fail.
        Format::Jsonl => _ = serde_json::to_writer(out, &to_text(text)),
        // A tab or line end would make another cell or row; nothing else is touched.
        Format::Tsv | Format::Bed | Format::Fimo | Format::Fasta | Format::Pretty => {
            text.iter().for_each(|&byte| match byte {
                b'\t' | b'\n' | b'\r' => out.extend(byte.escape_ascii()),
                _ => out.push(byte),
            })
        }
    }
}

fn push_csv(text: &[u8], out: &mut Vec<u8>) {
    let is_quoted = text.iter().any(|byte| b",\"\n\r".contains(byte));
    out.extend(is_quoted.then_some(b'"'));
    // A spreadsheet would run such a cell as a formula, even after a tab or return.
    out.extend(text.first().filter(|first| b"=+-@\t\r".contains(first)).map(|_| b'\''));
    for &byte in text {
        out.extend((byte == b'"').then_some(b'"'));
        out.push(byte);
    }
    out.extend(is_quoted.then_some(b'"'));
}

/// Appends a record's name as the first column, for which GFF3 has stricter rules.
pub fn push_record(format: Format, name: &str, out: &mut Vec<u8>) {
    if format != Format::Gff3 {
        return push_text(format, name.as_bytes(), out);
    }
    push_percent_encoded(
        name.as_bytes(),
        |byte| byte.is_ascii_alphanumeric() || b".:^*$@!+_?-|".contains(&byte),
        out,
    );
}

fn push_percent_encoded(text: &[u8], is_allowed: impl Fn(u8) -> bool, out: &mut Vec<u8>) {
    let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value)];
    for &byte in text {
        if is_allowed(byte) {
            out.push(byte);
        } else {
            out.extend([b'%', digit(byte >> 4), digit(byte & 15)]);
        }
    }
}

/// Cells that are written again and again, escaped once and kept close together.
#[derive(Default)]
pub struct Escaped {
    /// The cells, then `SHORT` bytes of padding.
    text: Vec<u8>,
    ends: Vec<usize>,
}

/// A cell up to this long is copied with one fixed move and no call.
const SHORT: usize = 32;

impl Escaped {
    pub fn clear(&mut self) {
        self.ends.clear();
    }

    /// Adds the cell that `write` appends.
    pub fn add(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
        write(&mut self.text);
        self.ends.push(self.text.len());
        self.text.extend([0; SHORT]);
    }

    #[inline]
    pub fn push(&self, index: usize, out: &mut Vec<u8>) {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        let end = self.ends[index];
        if end - start > SHORT {
            return out.extend_from_slice(&self.text[start..end]);
        }
        out.extend_from_slice(&self.text[start..start + SHORT]);
        out.truncate(out.len() - SHORT + (end - start));
    }
}
