//! A chunk of a 2bit file, and its unpacking to FASTA.

use std::io;
use std::ops::Range;

use super::source::Source;

/// The four letters of each byte.
static LETTERS: [[u8; 4]; 256] = {
    let bases = b"TCAG";
    let mut letters = [[0; 4]; 256];
    let mut byte = 0;
    while byte < 256 {
        letters[byte] =
            [bases[byte >> 6], bases[byte >> 4 & 3], bases[byte >> 2 & 3], bases[byte & 3]];
        byte += 1;
    }
    letters
};

/// Some letters of a piece that are in lower case, or else are N.
pub struct Block {
    pub letters: Range<usize>,
    pub is_masked: bool,
}

/// Some letters of one record.
pub struct Piece {
    /// Empty unless they are its first.
    pub header: Vec<u8>,
    pub offset: u64,
    pub letters: usize,
    /// Those of N come first.
    pub blocks: Vec<Block>,
}

pub struct Plan {
    source: Source,
    pieces: Vec<Piece>,
    /// Of its text.
    pub length: usize,
}

impl Plan {
    pub(super) fn new(source: Source) -> Self {
        Self { source, pieces: Vec::new(), length: 0 }
    }

    pub(super) fn push(&mut self, piece: Piece) {
        self.length += piece.header.len() + piece.letters;
        self.pieces.push(piece);
    }

    /// Writes the text at the start of `buffer`.
    pub fn unpack(&self, buffer: &mut Vec<u8>) -> io::Result<()> {
        // The last byte of a piece unpacks to four letters, and the packed bytes follow the text.
        let text_room = self.length + 3;
        buffer.resize(buffer.len().max(text_room + self.length.div_ceil(4)), 0);
        let (mut text, packed) = buffer.split_at_mut(text_room);
        for piece in &self.pieces {
            let (header, letters) = text.split_at_mut(piece.header.len());
            header.copy_from_slice(&piece.header);
            let packed = &mut packed[..piece.letters.div_ceil(4)];
            self.source.read(packed, piece.offset)?;
            unpack(packed, letters);
            for block in &piece.blocks {
                let letters = &mut letters[block.letters.clone()];
                if block.is_masked {
                    letters.iter_mut().for_each(|letter| *letter |= 0x20);
                } else {
                    letters.fill(b'N');
                }
            }
            text = &mut letters[piece.letters..];
        }
        Ok(())
    }
}

fn unpack(packed: &[u8], letters: &mut [u8]) {
    // Four bytes at a time, the loop is bound by its loads and not by its branch.
    let (groups, rest) = packed.as_chunks::<4>();
    let (whole, last) = letters.as_chunks_mut::<4>().0.split_at_mut(4 * groups.len());
    for (letters, group) in whole.as_chunks_mut::<4>().0.iter_mut().zip(groups) {
        *letters = group.map(|byte| LETTERS[usize::from(byte)]);
    }
    for (letters, &byte) in last.iter_mut().zip(rest) {
        *letters = LETTERS[usize::from(byte)];
    }
}
