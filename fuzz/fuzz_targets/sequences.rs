//! Any bytes as a sequence file; and as the end of one, inside a chunk and across its edge.
#![no_main]

use std::sync::LazyLock;

use motifscan::{Scanner, Strands};
use motifscan_fuzz::hits;

/// The size of the program's chunks.
const CHUNK: usize = 256 << 10;

static SCANNER: LazyLock<Scanner> = LazyLock::new(|| {
    let builder = Scanner::builder().motif("AC").strands(Strands::Both).flank(2);
    builder.threads(1).build().expect("the motif is valid")
});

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
