//! Turns letters into bit planes.

use crate::simd::Simd;

/// For each letter, by its low bits, which of four classes reject it.
pub enum Rejections {
    ByFiveBits([u8; 32]),
    /// A cheaper lookup, where it costs the four bases no precision.
    ByFourBits([u8; 16]),
}

/// Looks letters up with their four bits in the low or the high nibble.
trait Nibbles<S: Simd> {
    fn get(&self, simd: S, letters: &[u8], nibble: usize) -> S::Vector;
}

struct Wide<S: Simd>([S::Table; 2]);

impl<S: Simd> Nibbles<S> for Wide<S> {
    #[inline(always)]
    fn get(&self, simd: S, letters: &[u8], nibble: usize) -> S::Vector {
        simd.lookup(self.0[nibble], simd.load(letters))
    }
}

impl<S: Simd> Nibbles<S> for [[u8; 16]; 2] {
    #[inline(always)]
    fn get(&self, simd: S, letters: &[u8], nibble: usize) -> S::Vector {
        simd.lookup_small(&self[nibble], simd.and(simd.load(letters), simd.splat(0x0F)))
    }
}

/// Exchanges the bits of `a` outside `mask` with the bits of `b` inside it.
#[inline(always)]
fn exchange<S: Simd>(
    simd: S,
    a: S::Vector,
    b: S::Vector,
    mask: u8,
    distance: u8,
) -> [S::Vector; 2] {
    let mask = simd.splat(mask);
    [
        simd.select(mask, a, simd.shift_up(b, distance)),
        simd.select(mask, simd.shift_down(a, distance), b),
    ]
}

/// Fills `length` rows of four planes from stripes that lie `rows` apart in `tile`.
///
/// Bit `c` of a letter's entry in `table` goes to plane `c`.
#[inline(always)]
pub fn four_planes<S: Simd>(
    simd: S,
    tile: &[u8],
    rows: usize,
    length: usize,
    table: &Rejections,
    planes: &mut [u8],
) {
    match table {
        Rejections::ByFiveBits(low) => {
            let tables = Wide([simd.table(low), simd.table(&low.map(|bits| bits << 4))]);
            fill(simd, tile, rows, length, tables, planes);
        }
        Rejections::ByFourBits(low) => {
            fill(simd, tile, rows, length, [*low, low.map(|bits| bits << 4)], planes)
        }
    }
}

#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    tile: &[u8],
    rows: usize,
    length: usize,
    nibbles: impl Nibbles<S>,
    planes: &mut [u8],
) {
    let stripes: [&[u8]; 8] = std::array::from_fn(|stripe| &tile[stripe * rows..][..length]);
    let (front, back) = planes.split_at_mut(planes.len() / 2);
    let (first, second) = front.split_at_mut(front.len() / 2);
    let (third, fourth) = back.split_at_mut(back.len() / 2);
    let mut planes = [first, second, third, fourth].map(|plane| &mut plane[..length]);

    let mut row = 0;
    while row + S::LANES <= length {
        let lanes = row..row + S::LANES;
        // Each nibble holds one stripe's four class bits: a 4 × 4 matrix to transpose.
        let mut pairs = [simd.splat(0); 4];
        for (stripe, pair) in pairs.iter_mut().enumerate() {
            *pair = simd.or(
                nibbles.get(simd, &stripes[stripe][lanes.clone()], 0),
                nibbles.get(simd, &stripes[stripe + 4][lanes.clone()], 1),
            );
        }
        let [a, b] = exchange(simd, pairs[0], pairs[1], 0x55, 1);
        let [c, d] = exchange(simd, pairs[2], pairs[3], 0x55, 1);
        let [a, c] = exchange(simd, a, c, 0x33, 2);
        let [b, d] = exchange(simd, b, d, 0x33, 2);
        for (plane, bits) in planes.iter_mut().zip([a, b, c, d]) {
            simd.store(bits, &mut plane[lanes.clone()]);
        }
        row += S::LANES;
    }
}
