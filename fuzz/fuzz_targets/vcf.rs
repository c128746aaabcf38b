//! Any bytes as a VCF file.
#![no_main]

use motifscan::{Input, Scanner, Variants};
use motifscan_fuzz::{RECORDS, file_of};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = file_of(data);
    let search = Scanner::builder().motif("GAN(0,2)T").mismatches(1).threads(1);
    _ = Variants::new(search, file.path())
        .scan([Input::reader("in", RECORDS)], |_| Ok(std::ops::ControlFlow::Continue(())));
});
