//! Any bytes as the rest of a GenBank or EMBL file.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| motifscan_fuzz::exercise_input(b"LOCUS ", data));
