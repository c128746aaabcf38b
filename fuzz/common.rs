//! What the fuzz targets share.

use std::path::Path;
use std::sync::LazyLock;

use motifscan::{Builder, Hit, Scanner, Strands};

pub static SCANNER: LazyLock<Scanner> = LazyLock::new(|| {
    let builder = Scanner::builder().motif("AC").strands(Strands::Both).flank(2);
    builder.threads(1).build().expect("the motif is valid")
});

pub const RECORDS: &[u8] = b">a\nGATTACANNacgtRYGAATTC-AAAAAAAAAAAATGTAATCHELW\n>b\n>c\nA\n";

/// The hits in `file`, or nothing if it is refused.
pub fn hits(scanner: &Scanner, file: &[u8]) -> Option<Vec<Hit>> {
    let mut hits = Vec::new();
    let keep = |hit| {
        hits.push(hit);
        Ok(())
    };
    scanner.scan_reader(file, keep).ok().map(|_| hits)
}

/// Scans `data` behind the `start` that makes it a file of one format.
pub fn exercise_input(start: &[u8], data: &[u8]) {
    for hit in hits(&SCANNER, &[start, data].concat()).unwrap_or_default() {
        assert_eq!(hit.matched.to_uppercase(), "AC");
    }
}

/// Whatever builds must scan a good file, and give hits in order.
pub fn exercise(builder: Builder) {
    if let Ok(scanner) = builder.threads(1).build() {
        let hits = hits(&scanner, RECORDS).expect("the records are valid");
        assert!(hits.is_sorted_by_key(|hit| (
            &hit.record,
            hit.start,
            hit.end,
            hit.strand,
            hit.motif
        )));
    }
}

pub fn file_of(data: &[u8]) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, data).expect("room for it");
    file
}

/// Exercises the builder that `with_file` makes from a file holding `data`.
pub fn exercise_file(data: &[u8], with_file: impl Fn(&Path) -> Builder) {
    exercise(with_file(file_of(data).path()));
}
