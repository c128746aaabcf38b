//! Any bytes as a BED file.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    motifscan_fuzz::exercise_file(data, |path| {
        motifscan::Scanner::builder().motif("AN").regions(path)
    });
});
