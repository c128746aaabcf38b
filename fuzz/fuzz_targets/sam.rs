//! Any bytes as the rest of a SAM file.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| motifscan_fuzz::exercise_input(b"@HD\t", data));
