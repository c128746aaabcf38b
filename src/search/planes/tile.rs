//! The planes of one stretch of text, and the steps by which kernels read them.

/// Tests the letter `offset` after a row against one plane.
#[derive(Clone, Copy)]
pub struct Probe {
    pub plane: u32,
    pub offset: u32,
}

#[derive(Clone, Copy)]
pub enum Step {
    Letter(Probe),
    Optional(Probe),
    /// Either no letters or this many, of any kind.
    Skip(usize),
}

pub struct Tile<'a> {
    pub planes: &'a [u8],
    pub stride: usize,
    pub rows: usize,
}

impl Tile<'_> {
    #[inline(always)]
    pub fn read(&self, probe: Probe, row: usize, length: usize) -> &[u8] {
        let at = probe.plane as usize * self.stride + probe.offset as usize + row;
        &self.planes[at..at + length]
    }
}
