//! Holds every operation of every level to its lane-by-lane meaning.

use super::{Kernel, Level, Simd};

struct Operations(u64);

fn lanes<S: Simd>(simd: S, vector: S::Vector) -> Vec<u8> {
    let mut bytes = vec![0; S::LANES];
    simd.store(vector, &mut bytes);
    bytes
}

fn mask_of(bytes: &[u8], test: impl Fn(u8) -> bool) -> u64 {
    bytes.iter().rev().fold(0, |mask, &byte| mask << 1 | u64::from(test(byte)))
}

impl Kernel for Operations {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let mut rng = fastrand::Rng::with_seed(self.0);
        let source: [u8; 192] = std::array::from_fn(|_| rng.u8(..));
        let table: [u8; 32] = std::array::from_fn(|_| rng.u8(..));
        let (a, b) = (&source[..S::LANES], &source[64..][..S::LANES]);
        let (va, vb) = (simd.load(a), simd.load(b));
        let each = |f: &dyn Fn(u8, u8) -> u8| -> Vec<u8> {
            a.iter().zip(b).map(|(&x, &y)| f(x, y)).collect()
        };
        let masked = |vector, mask| simd.and(vector, simd.splat(mask));

        assert_eq!(lanes(simd, simd.or(va, vb)), each(&|x, y| x | y));
        assert_eq!(lanes(simd, simd.add_saturating(va, vb)), each(&u8::saturating_add));
        let selected = simd.select(simd.splat(0x33), va, vb);
        assert_eq!(lanes(simd, selected), each(&|x, y| x & 0x33 | y & 0xCC));
        assert_eq!(lanes(simd, masked(simd.shift_up(va, 2), 0xFC)), each(&|x, _| x << 2));
        assert_eq!(lanes(simd, masked(simd.shift_down(va, 2), 0x3F)), each(&|x, _| x >> 2));
        let looked_up = simd.lookup(simd.table(&table), va);
        assert_eq!(lanes(simd, looked_up), each(&|x, _| table[usize::from(x & 31)]));
        let looked_up = simd.lookup_small(table.first_chunk().unwrap(), masked(va, 15));
        assert_eq!(lanes(simd, looked_up), each(&|x, _| table[usize::from(x & 15)]));

        assert_eq!(simd.equal(va, a[3]), mask_of(a, |x| x == a[3]));
        let low = rng.u8(..128);
        let high = rng.u8(low..128);
        assert_eq!(simd.within(va, low, high), mask_of(a, |x| (low..=high).contains(&x)));
        let mut ones = vec![0xFF; S::LANES];
        assert!(simd.all_ones(simd.load(&ones)));
        ones[rng.usize(..S::LANES)] ^= 1 << rng.u8(..8);
        assert!(!simd.all_ones(simd.load(&ones)));

        let mut packed = vec![0; S::LANES / 4];
        simd.pack_codes(masked(va, 3), &mut packed);
        let unpacked: Vec<u8> = (0..S::LANES).map(|i| packed[i / 4] >> (i % 4 * 2) & 3).collect();
        assert_eq!(unpacked, each(&|x, _| x & 3));

        let dropped = (0..rng.u8(..8)).fold(u64::MAX, |mask, _| mask & rng.u64(..));
        let kept: Vec<u8> = (0..64).filter(|i| dropped >> i & 1 == 0).map(|i| source[i]).collect();
        let mut target = [0; 192];
        simd.squeeze(&source, dropped, &mut target);
        assert_eq!(target[..kept.len()], kept);
    }
}

#[test]
fn operations_match_their_scalar_meaning() {
    for level in Level::available() {
        for seed in 0..500 {
            level.run(Operations(seed));
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
#[test]
fn arm_has_neon() {
    assert_eq!(Level::available().last().unwrap().name(), "neon");
}
