//! Any bytes as a sheet of primers.
#![no_main]

use motifscan::{Input, Pcr, Scanner};
use motifscan_fuzz::{RECORDS, file_of};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = file_of(data);
    let pcr = Pcr::new(Scanner::builder().circular(true).threads(1)).primers(file.path());
    _ = pcr.count([Input::reader("in", RECORDS)]);
});
