//! A column of text, as the views of Arrow's `Utf8View` layout.
//!
//! Most cells of a table of hits are short or repeat the one above, and then cost only their view.

use crate::input::to_text;

/// A text of up to this many bytes stands in its view.
const LONGEST_INLINE: usize = 12;

/// The texts of a [`FrameColumn`](super::FrameColumn), one for each row.
#[derive(Clone, Debug, PartialEq)]
pub struct Texts {
    /// From the lowest of four 32-bit fields: the length, and then the text itself, or else its
    /// first four bytes, a zero, and where in `long` it begins.
    views: Vec<u128>,
    long: Vec<u8>,
}

/// The bits that no ASCII byte has.
const HIGH_BITS: u128 = u128::from_le_bytes([0x80; 16]);

/// Up to twelve bytes as a number, the first lowest. Three overlapping loads spare a loop whose
/// length the processor cannot guess.
#[inline(always)]
fn packed(bytes: &[u8]) -> u128 {
    let Some(last) = bytes.len().checked_sub(4) else {
        return bytes.iter().rev().fold(0, |number, &byte| number << 8 | u128::from(byte));
    };
    let four = |at: usize| {
        let word = bytes[at..].first_chunk().map_or(0, |word| u32::from_le_bytes(*word));
        u128::from(word) << (8 * at)
    };
    four(0) | four(last / 2) | four(last)
}

#[inline(always)]
fn inline_view(text: &[u8]) -> u128 {
    text.len() as u128 | packed(text) << 32
}

impl Texts {
    pub(super) fn with_capacity(rows: usize) -> Self {
        Self { views: Vec::with_capacity(rows), long: Vec::new() }
    }

    /// Each row's text.
    pub fn iter(&self) -> impl Iterator<Item = String> {
        self.views.iter().map(|&view| {
            let inline = view.to_le_bytes();
            to_text(self.long_text(view).unwrap_or_else(|| &inline[4..][..view as u32 as usize]))
                .into_owned()
        })
    }

    /// The views and the one data buffer of a valid Arrow `Utf8View` array.
    pub fn into_arrow(self) -> (Vec<u128>, Vec<u8>) {
        (self.views, self.long)
    }

    #[inline(always)]
    fn long_text(&self, view: u128) -> Option<&[u8]> {
        let length = view as u32 as usize;
        (length > LONGEST_INLINE).then(|| &self.long[(view >> 96) as usize..][..length])
    }

    /// Appends a cell as UTF-8, and returns how many bytes that takes.
    #[inline(always)]
    pub(super) fn push(&mut self, cell: &[u8]) -> usize {
        let before = self.long.len();
        let known = if cell.len() <= LONGEST_INLINE {
            Some(inline_view(cell)).filter(|view| view & HIGH_BITS == 0)
        } else {
            self.views.last().copied().filter(|&above| self.long_text(above) == Some(cell))
        };
        let view = known.unwrap_or_else(|| self.add(&to_text(cell)));
        self.views.push(view);
        size_of::<u128>() + self.long.len() - before
    }

    fn add(&mut self, text: &str) -> u128 {
        let text = text.as_bytes();
        if text.len() <= LONGEST_INLINE {
            return inline_view(text);
        }
        let start = self.long.len() as u128;
        self.long.extend_from_slice(text);
        text.len() as u128 | packed(&text[..4]) << 32 | start << 96
    }

    /// Whether Arrow's signed 32-bit lengths and offsets reach every byte.
    pub(super) fn fits_arrow(&self) -> bool {
        i32::try_from(self.long.len()).is_ok()
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.views.shrink_to_fit();
        self.long.shrink_to_fit();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_of_every_short_length_are_packed_in_order() {
        for length in 0..=LONGEST_INLINE {
            let mut bytes = [0; 16];
            bytes[..length].copy_from_slice(&b"abcdefghijkl"[..length]);
            assert_eq!(packed(&bytes[..length]).to_le_bytes(), bytes);
        }
    }

    #[test]
    fn cells_come_back_as_text_and_a_repeated_one_is_held_once() {
        let cells: [&[u8]; 7] = [
            b"",
            b"twelve bytes",
            b"thirteen byte",
            b"thirteen byte",
            b"caf\xE9",
            b"twelve byte\xE9",
            b"+",
        ];
        let mut texts = Texts::with_capacity(0);
        for cell in cells {
            texts.push(cell);
        }
        assert_eq!(
            texts.iter().collect::<Vec<_>>(),
            ["", "twelve bytes", "thirteen byte", "thirteen byte", "café", "twelve byteé", "+"]
        );
        let (views, long) = texts.into_arrow();
        assert_eq!(long, "thirteen bytetwelve byteé".as_bytes());
        assert_eq!(&views[5].to_le_bytes(), b"\x0D\0\0\0twel\0\0\0\0\x0D\0\0\0");
        assert_eq!(&views[6].to_le_bytes(), b"\x01\0\0\0+\0\0\0\0\0\0\0\0\0\0\0");
    }
}
