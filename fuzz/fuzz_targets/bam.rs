//! Any bytes as the rest of an inflated BAM file.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| motifscan_fuzz::exercise_input(b"BAM\x01", data));
