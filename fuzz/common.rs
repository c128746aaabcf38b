//! What the fuzz targets share.

use std::path::Path;

use motifscan::{Builder, Hit, Scanner};

const RECORDS: &[u8] = b">a\nGATTACANNacgtRYGAATTC-AAAAAAAAAAAATGTAATCHELW\n>b\n>c\nA\n";

/// The hits in `file`, or nothing if it is refused.
pub fn hits(scanner: &Scanner, file: &[u8]) -> Option<Vec<Hit>> {
    let mut hits = Vec::new();
    let keep = |hit| {
        hits.push(hit);
        Ok(())
    };
    scanner.scan_reader(file, keep).ok().map(|_| hits)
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

/// Exercises the builder that `with_file` makes from a file holding `data`.
pub fn exercise_file(data: &[u8], with_file: impl Fn(&Path) -> Builder) {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, data).expect("room for it");
    exercise(with_file(file.path()));
}
