//! The pipeline at its extremes: huge records, floods of hits, and callers that stop.

use std::io::{self, Read};

use std::ops::ControlFlow;

use super::compression::CODECS;
use super::input::{any_tuning, revealing};
use super::{generate, pick, scan, seeds, temporary_file};
use crate::{Alphabet, ErrorKind, Hit, Input, Scanner, Select, Strands};

/// Files are read several at a time, but hits, counts and the first fault keep their order.
#[test]
fn many_files_give_what_each_gives_alone() {
    for (seed, mut rng) in seeds(60) {
        let (mut files, mut expected) = (Vec::new(), Vec::new());
        let faulty = rng.usize(..20);
        for number in 0..rng.usize(2..9) {
            let records = generate::records(&mut rng, Alphabet::Dna, &[]);
            let mut file = generate::file(&mut rng, &records);
            let (hits, _) = scan(&revealing(), &file).unwrap();
            expected.extend(hits.into_iter().map(|hit| (number, hit)));
            if number >= faulty {
                file.push(0);
            }
            if rng.u8(..4) > 0 {
                file = pick(&mut rng, &CODECS)(&file);
            }
            files.push(temporary_file(file));
        }
        let scanner = any_tuning(&revealing(), &mut rng).build().unwrap();
        let inputs = || files.iter().map(|file| Input::path(file).unwrap());
        let mut hits = Vec::new();
        let outcome = scanner.scan(inputs(), |batch| {
            hits.extend(batch.iter().map(|hit| (hit.input, Hit::from(hit))));
            Ok(ControlFlow::Continue(()))
        });
        assert!(expected.starts_with(&hits), "seed {seed}");
        if let Some(file) = files.get(faulty) {
            assert!(
                outcome.unwrap_err().to_string().starts_with(file.to_str().unwrap()),
                "seed {seed}"
            );
            continue;
        }
        assert_eq!(hits.len(), expected.len(), "seed {seed}");
        let records = expected.chunk_by(|a, b| (a.0, &a.1.record) == (b.0, &b.1.record)).count();
        let count = scanner.count(inputs()).unwrap().0[0];
        assert_eq!((count.hits, count.records), (hits.len() as u64, records as u64), "seed {seed}");
    }
}

#[test]
fn a_later_file_waits_when_its_hits_are_too_many_to_hold() {
    let text = format!(">s\n{}\n", "A".repeat(200_000));
    let files = [(); 3].map(|()| temporary_file(CODECS[0](text.as_bytes())));
    let scanner = Scanner::builder().motif("A").build().unwrap();
    let mut next = 0;
    let summary = scanner.scan(files.iter().map(|file| Input::path(file).unwrap()), |batch| {
        for hit in batch.iter() {
            assert_eq!(hit.input as u64 * 200_000 + hit.start, next);
            next += 1;
        }
        Ok(ControlFlow::Continue(()))
    });
    assert_eq!(summary.unwrap().hits, 600_000);
}

#[test]
fn a_long_record_is_searched_until_each_motif_has_its_first_hit() {
    for (seed, mut rng) in seeds(30) {
        let mut records: Vec<Vec<u8>> =
            (0..3).map(|_| generate::letters(&mut rng, b"AC", 60_000)).collect();
        for record in &mut records {
            (0..rng.usize(..4)).for_each(|_| record[rng.usize(..60_000)] = b'G');
        }
        let file = generate::fasta(&records, 60);
        let builder = Scanner::builder().motif("CA").motif("G");
        let (mut expected, _) = scan(&builder, &file).unwrap();
        let mut seen = std::collections::HashSet::new();
        expected.retain(|hit| seen.insert((hit.record.clone(), hit.motif)));
        let mut builder =
            any_tuning(&builder.select(pick(&mut rng, &[Select::First, Select::Best])), &mut rng);
        builder.tuning.as_mut().unwrap().chunk_size = rng.usize(5000..100_000);
        super::assert_hits(&builder, &file, &expected, seed);
    }
}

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
