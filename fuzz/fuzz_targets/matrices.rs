//! Any bytes as a matrix file, and as a background file.
#![no_main]

use motifscan::{Background, Scanner};
use motifscan_fuzz::exercise_file;

const CTCF: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/ctcf.jaspar");

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    exercise_file(data, |path| Scanner::builder().pwm(path).pvalue(0.1));
    exercise_file(data, |path| {
        Scanner::builder().pwm(CTCF).background(Background::File(path.into()))
    });
});
