//! Any text as a pattern, with the options that the first byte picks.
#![no_main]

use motifscan::{Alphabet, Scanner, Strands};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else { return };
    let builder = Scanner::builder().motif(&String::from_utf8_lossy(text));
    let builder = match choice & 3 {
        0 => builder.alphabet(Alphabet::Protein),
        1 => builder.alphabet(Alphabet::Text),
        2 => builder.strands(Strands::Both).pam("NGG"),
        _ => builder.strands(Strands::Both),
    };
    let limit = usize::from(choice >> 5);
    let builder = if choice & 4 == 0 { builder.mismatches(limit) } else { builder.edits(limit) };
    motifscan_fuzz::exercise(builder.circular(choice & 8 != 0).match_ambiguous(choice & 16 != 0));
});
