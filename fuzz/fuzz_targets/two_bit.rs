//! Any bytes as the rest of a 2bit file.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| motifscan_fuzz::exercise_input(
    b"\x43\x27\x41\x1a",
    data
));
