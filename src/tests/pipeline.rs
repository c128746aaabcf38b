//! The pipeline at its extremes: huge records, floods of hits, and callers that stop.

use std::io::{self, Read};

use crate::{ErrorKind, Scanner, Select, Strands};

fn ends(scanner: &Scanner, reader: impl Read + Send) -> Result<Vec<u64>, crate::Error> {
    let mut ends = Vec::new();
    let keep = |hit: crate::Hit| {
        ends.push(hit.end);
        Ok(())
    };
    scanner.scan_reader(reader, keep).map(|_| ends)
}

fn run_of(letter: u8, length: u64) -> impl Read + Send {
    io::repeat(letter).take(length)
}

#[test]
fn positions_are_right_past_four_gigabases() {
    const FILLER: u64 = (1 << 32) + 1000;
    let scanner = Scanner::builder().motif("GATTACA").circular(true).build().unwrap();
    let record = (&b">long\nACA"[..]).chain(run_of(b'N', FILLER)).chain(&b"GATTACAGATT\n"[..]);
    assert_eq!(ends(&scanner, record).unwrap(), [FILLER + 10, FILLER + 17]);
}

#[test]
fn a_flood_of_hits_arrives_whole_and_in_order() {
    const LENGTH: u64 = 300_000;
    let builder = Scanner::builder().motif("A").motif("W").strands(Strands::Both).threads(3);
    let record = || (&b">s\n"[..]).chain(run_of(b'A', LENGTH));
    let all = ends(&builder.build().unwrap(), record()).unwrap();
    assert!(all.into_iter().eq((1..=LENGTH).flat_map(|end| [end; 3])));
    assert_eq!(
        ends(&builder.select(Select::Last).build().unwrap(), record()).unwrap(),
        [LENGTH; 2]
    );
}

#[test]
fn limits_are_refused_by_name() {
    let scanner = Scanner::builder().motif("GATTACA").build().unwrap();
    let endless = |start: &'static [u8]| start.chain(io::repeat(b'C'));
    assert!(ends(&scanner, endless(b">name ")).unwrap_err().to_string().contains("64 MiB"));
    assert!(ends(&scanner, endless(b"@read\n")).unwrap_err().to_string().contains("256 MiB"));
}

#[test]
fn an_error_from_the_callback_ends_an_endless_scan() {
    let scanner = Scanner::builder().motif("A").threads(4).build().unwrap();
    let error =
        scanner.scan_reader(io::repeat(b'A'), |_| Err(io::Error::other("enough"))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Output);
}

#[test]
#[should_panic(expected = "from the callback")]
fn a_panic_in_the_callback_reaches_the_caller() {
    let scanner = Scanner::builder().motif("A").threads(4).build().unwrap();
    _ = scanner.scan_reader(io::repeat(b'A'), |_| panic!("from the callback"));
}
