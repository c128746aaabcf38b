//! Writes BGZF, the blocked gzip that tabix indexes (SAM specification, section 4.1).

use std::io::{self, Write};

use sirocco::deflate::Level;

/// What bgzip puts in a block, which leaves room for data that does not compress.
const BLOCK: usize = 0xFF00;
const BLOCKS_PER_THREAD: usize = 8;

const HEADER: [u8; 16] = [0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, b'B', b'C', 2, 0];
const EMPTY_DEFLATE: [u8; 2] = [3, 0];

/// Blocks are cut at fixed offsets, so the bytes do not depend on how the text arrives.
pub struct Compressor {
    pending: Vec<u8>,
    threads: usize,
}

fn push_block(text: &[u8], deflated: &[u8], out: &mut Vec<u8>) {
    let size = HEADER.len() + 2 + deflated.len() + 8;
    out.extend(HEADER.into_iter().chain(((size - 1) as u16).to_le_bytes()));
    out.extend_from_slice(deflated);
    out.extend([crc32fast::hash(text), text.len() as u32].into_iter().flat_map(u32::to_le_bytes));
}

fn compress(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for block in text.chunks(BLOCK) {
        push_block(
            block,
            &sirocco::compress(sirocco::Format::Deflate, Level::DEFAULT, block),
            &mut out,
        );
    }
    out
}

impl Compressor {
    pub fn new(threads: usize) -> Self {
        Self { pending: Vec::new(), threads }
    }

    pub fn write(&mut self, mut text: &[u8], out: &mut impl Write) -> io::Result<()> {
        let batch = BLOCK * BLOCKS_PER_THREAD * self.threads;
        while let Some((head, rest)) = text.split_at_checked(batch - self.pending.len()) {
            self.pending.extend_from_slice(head);
            self.compress_pending(out)?;
            text = rest;
        }
        self.pending.extend_from_slice(text);
        Ok(())
    }

    /// Writes the rest, and the empty block that marks the end.
    pub fn finish(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.compress_pending(out)?;
        let mut marker = Vec::new();
        push_block(&[], &EMPTY_DEFLATE, &mut marker);
        out.write_all(&marker)
    }

    /// The pool's threads are scanning or waiting for this very write, so it starts its own.
    fn compress_pending(&mut self, out: &mut impl Write) -> io::Result<()> {
        std::thread::scope(|scope| {
            let mut shares = self.pending.chunks(BLOCK * BLOCKS_PER_THREAD);
            let own = shares.next().unwrap_or_default();
            let start =
                |share| std::thread::Builder::new().spawn_scoped(scope, move || compress(share));
            let helpers = shares.map(start).collect::<io::Result<Vec<_>>>()?;
            out.write_all(&compress(own))?;
            helpers.into_iter().try_for_each(|helper| {
                out.write_all(
                    &helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                )
            })
        })?;
        self.pending.clear();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    /// `sirocco` is young, so a second implementation reads what it deflates.
    #[test]
    fn flate2_reads_back_what_is_written() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (length, kinds) in
            [(0, 1), (1, 1), (BLOCK, 255), (20 * BLOCK + 1, 4), (3 * BLOCK, 1), (9 * BLOCK, 255)]
        {
            let text: Vec<u8> = (0..length).map(|_| rng.u8(..kinds)).collect();
            let mut compressor = Compressor::new(2);
            let mut file = Vec::new();
            text.chunks(7001).for_each(|piece| compressor.write(piece, &mut file).unwrap());
            compressor.finish(&mut file).unwrap();
            let mut read = Vec::new();
            flate2::read::MultiGzDecoder::new(&file[..]).read_to_end(&mut read).unwrap();
            assert!(read == text, "{length} bytes of {kinds} kinds");
        }
    }
}
