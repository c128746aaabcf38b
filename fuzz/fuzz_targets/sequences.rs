//! Any bytes as a sequence file; and as the end of one, inside a chunk and across its edge.
#![no_main]

use motifscan_fuzz::{SCANNER, hits};

/// The size of a scan's first chunk.
const CHUNK: usize = 16 << 10;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    hits(&SCANNER, data);
    let Some((&choice, data)) = data.split_first() else { return };
    let (marker, rest) = if choice % 2 == 0 { (b">", "\nG\n") } else { (b"@", "\nG\n+\nI\n") };
    let after =
        |padding: usize| [marker, &b"x "[..], &vec![b'.'; padding], rest.as_bytes(), data].concat();
    let before_edge = usize::from(choice) * data.len() / 256;
    assert_eq!(
        hits(&SCANNER, &after(0)),
        hits(&SCANNER, &after(CHUNK - 3 - rest.len() - before_edge))
    );
});
