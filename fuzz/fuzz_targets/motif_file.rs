//! Any bytes as a motif file.
#![no_main]

use motifscan::{Alphabet, Scanner};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let alphabet = [Alphabet::Dna, Alphabet::Protein, Alphabet::Text][data.len() % 3];
    motifscan_fuzz::exercise_file(data, |path| {
        Scanner::builder().alphabet(alphabet).motif_file(path)
    });
});
