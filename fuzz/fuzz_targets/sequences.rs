//! Any bytes as a sequence file; or as the end of one, inside a chunk and across its edge.
#![no_main]

use libfuzzer_sys::Corpus;
use motifscan_fuzz::{SCANNER, hits};

/// The size of a scan's first chunk.
const CHUNK: usize = 16 << 10;

/// The vector kernels need 192 bytes; much more only slows each run.
const LONGEST: usize = 512;

libfuzzer_sys::fuzz_target!(|data: &[u8]| -> Corpus {
    let [kind, shift, data @ ..] = data else { return Corpus::Reject };
    let (marker, rest) = match kind % 16 {
        _ if data.len() > LONGEST => return Corpus::Reject,
        0 => (b">", "\nG\n"),
        1 => (b"@", "\nG\n+\nI\n"),
        _ => {
            hits(&SCANNER, data);
            return Corpus::Keep;
        }
    };
    let after =
        |padding: usize| [marker, &b"x "[..], &vec![b'.'; padding], rest.as_bytes(), data].concat();
    let before_edge = usize::from(*shift) * data.len() / 256;
    assert_eq!(
        hits(&SCANNER, &after(0)),
        hits(&SCANNER, &after(CHUNK - 3 - rest.len() - before_edge))
    );
    Corpus::Keep
});
