//! GenBank, 2bit, SAM and BAM give the rows of their conversion by other libraries; and a file that
//! is cut or damaged is never a shorter answer.

use fastrand::Rng;
use noodles_sam::alignment::io::Write;

use super::compression::{CODECS, bgzf};
use super::input::{any_tuning, revealing};
use super::oracle::reverse_complement;
use super::{assert_hits, generate, pick, scan, seeds, temporary_file};
use crate::{ErrorKind, Hit, Input};

fn some_records(rng: &mut Rng, pool: &[u8], longest: usize) -> Vec<Vec<u8>> {
    let run = |rng: &mut Rng| vec![pick(rng, pool); pick(rng, &[1, 1, 1, 2, 9])];
    (0..rng.usize(1..5))
        .map(|_| (0..rng.usize(1..longest)).flat_map(|_| run(rng)).collect())
        .collect()
}

/// `file` must give the hits of `converted`: as it is, compressed, from a stream and from a path.
fn assert_reads_as(file: &[u8], converted: &[u8], rng: &mut Rng, seed: u64) {
    let (expected, _) = scan(&revealing(), converted).unwrap();
    assert_hits(&any_tuning(&revealing(), rng), file, &expected, seed);
    let blocks = file.chunks(rng.usize(50..900)).chain([&b""[..]]).flat_map(bgzf).collect();
    let packed = pick(rng, &CODECS[2..])(file);
    let path = temporary_file(pick(rng, &[file.to_vec(), blocks, packed]));
    let mut hits: Vec<Hit> = Vec::new();
    let scanner = any_tuning(&revealing(), rng).build().unwrap();
    let keep = |hit| {
        hits.push(hit);
        Ok(())
    };
    scanner.scan_path(&path, keep).unwrap();
    assert!(hits == expected, "seed {seed}");
}

fn genbank(records: &[Vec<u8>]) -> Vec<u8> {
    let mut file = Vec::new();
    for (index, letters) in records.iter().enumerate() {
        let mut record = gb_io::seq::Seq::empty();
        record.name = Some(format!("{}{index}", if index % 2 == 0 { "r" } else { "locus" }));
        record.version = (index % 2 == 1).then(|| format!("r{index}  GI:7"));
        record.definition = Some("GATTACA ".repeat(20 * index));
        record.seq = letters.clone();
        gb_io::writer::write(&mut file, &record).unwrap();
    }
    file
}

#[test]
fn genbank_reads_as_gb_io_wrote_it() {
    for (seed, mut rng) in seeds(40) {
        let records = some_records(&mut rng, b"acgtacgtnrACGT", 400);
        let file = String::from_utf8(genbank(&records)).unwrap();
        let file = file.replace('\n', pick(&mut rng, &["\n", "\r\n", "\r"]));
        assert_reads_as(file.as_bytes(), &generate::fasta(&records, 60), &mut rng, seed);
    }
}

#[test]
fn flat_records_are_named_and_checked() {
    let long = format!("LOCUS x 9002 bp\nORIGIN\n1 {}ac\n//", "ttt ".repeat(3000));
    let mut rng = Rng::with_seed(1);
    for (file, name, warning) in [
        ("ID   X1; SV 2; linear; DNA; 2 BP.\nSQ   Sequence 2 BP;\n     ac  2\n//\n", "X1.2", None),
        ("ID   X1 standard; DNA; 2 BP.\nSV   U1.3\nSQ\n  ac\n//\n", "U1.3", None),
        (
            "ID   P_HUMAN Reviewed; 2 AA.\nAC   Q1;\nSQ   SEQUENCE 2 AA;\n  AC\n//\n",
            "P_HUMAN",
            None,
        ),
        ("\u{FEFF}LOCUS p 2 bp\nVERSION .\nORIGIN\n 1 ac\n//\n\n", "p", None),
        (&long, "x", None),
        ("LOCUS p 2 bp DNA circular\nORIGIN\n 1 ac\n//\n", "p", Some("record p: it is circular")),
        (
            "LOCUS c 9 bp\nCONTIG join(a)\n//\nLOCUS p\nORIGIN\nac\n//",
            "p",
            Some("record c: it has no sequence"),
        ),
    ] {
        let (hits, warnings) = scan(&any_tuning(&revealing(), &mut rng), file.as_bytes()).unwrap();
        assert_eq!(hits.last().unwrap().record, name);
        assert_eq!(warnings.len(), usize::from(warning.is_some()), "{warnings:?}");
        assert!(warning.is_none_or(|text| warnings[0].contains(text)), "{warnings:?}");
    }
    for (file, message) in [
        (
            "LOCUS p 3 bp\nORIGIN\n1 ac\n//\n",
            "line 4, record p: it has 2 letters, but its first line says 3",
        ),
        (
            "LOCUS p\nORIGIN\n1 ac\nLOCUS q\nORIGIN\n//\n",
            "line 4, record p: the next record begins",
        ),
        ("LOCUS p\nORIGIN\n1 a>c\n//\n", "line 3, record p: '>' is no sequence letter"),
        ("LOCUS p\nORIGIN\n1 ac\n//\n>s\nAC\n", "line 5: a record must begin"),
    ] {
        let error = scan(&any_tuning(&revealing(), &mut rng), file.as_bytes()).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

fn two_bit(records: &[Vec<u8>], version: u32, is_big_endian: bool) -> Vec<u8> {
    let word = |number: usize| {
        if is_big_endian { (number as u32).to_be_bytes() } else { (number as u32).to_le_bytes() }
    };
    let mut file: Vec<u8> =
        [0x1A41_2743, version as usize, records.len(), 0].into_iter().flat_map(word).collect();
    let mut bodies = Vec::new();
    for (index, letters) in records.iter().enumerate() {
        let offset = 16 + records.len() * (7 + 4 * version as usize) + bodies.len();
        file.extend(format!("\x02r{index}").bytes());
        let halves = if is_big_endian { [0, offset] } else { [offset, 0] };
        let words = if version == 0 { vec![offset] } else { halves.to_vec() };
        file.extend(words.into_iter().flat_map(word));
        let mut numbers = vec![letters.len()];
        for is_in_block in [|letter: &u8| b"Nn".contains(letter), u8::is_ascii_lowercase] {
            let (mut starts, mut sizes, mut at) = (Vec::new(), Vec::new(), 0);
            for run in letters.chunk_by(|a, b| is_in_block(a) == is_in_block(b)) {
                if is_in_block(&run[0]) {
                    starts.push(at);
                    sizes.push(run.len());
                }
                at += run.len();
            }
            numbers.extend([vec![starts.len()], starts, sizes].concat());
        }
        bodies.extend(numbers.into_iter().chain([0]).flat_map(word));
        let code = |letter: &u8| {
            b"TCAG".iter().position(|base| base.eq_ignore_ascii_case(letter)).unwrap_or(0) as u8
        };
        bodies.extend(letters.chunks(4).map(|four| {
            (four.iter().zip([6, 4, 2, 0])).map(|(one, shift)| code(one) << shift).sum::<u8>()
        }));
    }
    [file, bodies].concat()
}

#[test]
fn two_bit_reads_as_the_twobit_crate_reads_it() {
    for (seed, mut rng) in seeds(40) {
        let records = some_records(&mut rng, b"ACGTACGTacgtNn", 400);
        let mut reference = twobit::TwoBitFile::from_buf(two_bit(&records, 0, false))
            .unwrap()
            .enable_softmask(true);
        for (index, letters) in records.iter().enumerate() {
            assert_eq!(
                reference.read_sequence(format!("r{index}"), ..).unwrap().as_bytes(),
                letters
            );
        }
        let file = two_bit(&records, rng.u32(..2), rng.bool());
        assert_reads_as(&file, &generate::fasta(&records, 60), &mut rng, seed);
    }
}

/// Alignments of `records` as SAM, and the reads that they stand for as FASTA.
fn sam(records: &[Vec<u8>], rng: &mut Rng) -> (String, String) {
    let (mut sam, mut fasta) = ("@HD\tVN:1.6\n@SQ\tSN:c\tLN:99999\n".to_owned(), String::new());
    let has_qualities = rng.bool();
    for (index, letters) in records.iter().enumerate() {
        let (flags, suffix) =
            pick(rng, &[(0, ""), (65, "/1"), (129, "/2"), (64, ""), (256, ""), (2048, "")]);
        let is_reversed = rng.bool();
        let stored = if is_reversed { reverse_complement(letters) } else { letters.clone() };
        let (stored, length) = (String::from_utf8(stored).unwrap(), letters.len());
        let qualities = if has_qualities { "@".repeat(length) } else { "*".to_owned() };
        let flags = flags + 16 * u16::from(is_reversed);
        sam += &format!(
            "r{index}\t{flags}\tc\t1\t9\t3H{length}M\t*\t0\t0\t{stored}\t{qualities}\tNM:i:0\n"
        );
        if flags < 256 {
            fasta += &format!(">r{index}{suffix}\n{}\n", String::from_utf8_lossy(letters));
        }
    }
    (sam, fasta)
}

/// Not compressed.
fn bam(sam: &str) -> Vec<u8> {
    let mut reader = noodles_sam::io::Reader::new(sam.as_bytes());
    let header = reader.read_header().unwrap();
    let mut writer = noodles_bam::io::Writer::from(Vec::new());
    writer.write_header(&header).unwrap();
    for record in reader.records() {
        writer.write_alignment_record(&header, &record.unwrap()).unwrap();
    }
    writer.into_inner()
}

#[test]
fn sam_and_the_bam_that_noodles_makes_of_it_give_the_reads_as_sequenced() {
    for (seed, mut rng) in seeds(40) {
        let records = some_records(&mut rng, b"ACGTACGTNRK", 200);
        let (sam, fasta) = sam(&records, &mut rng);
        assert_reads_as(sam.as_bytes(), fasta.as_bytes(), &mut rng, seed);
        assert_reads_as(&bam(&sam), fasta.as_bytes(), &mut rng, seed);
    }
}

#[test]
fn a_file_cut_inside_a_record_is_an_error_and_no_damage_panics() {
    let records = [b"GATTACANNacgt".to_vec()];
    let line = "r\t4\t*\t0\t0\t*\t*\t0\t0\tGATTACA\tIIIIIII";
    let flat = genbank(&records);
    let files = [
        (flat.trim_ascii_end().to_vec(), 13),
        (two_bit(&records, 0, false), 4),
        (format!("@HD\tVN:1.6\n{line}").into_bytes(), 12),
        (bam(&format!("{line}\tNM:i:0\n")), 13),
    ];
    let scanner = revealing().threads(1).build().unwrap();
    let read = |file: &[u8]| {
        scanner.count([Input::reader("in", file)]).map(drop).map_err(|error| error.kind())
    };
    for (file, first_cut) in files {
        assert_eq!(read(&file), Ok(()));
        for end in first_cut..file.len() {
            assert_eq!(read(&file[..end]), Err(ErrorKind::Input), "{}", file[..end].escape_ascii());
            for byte in [0, b'\n', 0x7F, 0xFF] {
                let damaged = [&file[..end], &[byte], &file[end + 1..]].concat();
                assert!(matches!(read(&damaged), Ok(()) | Err(ErrorKind::Input)));
            }
        }
    }
    let without_marker = bgzf(&bam(&format!("{line}\n")));
    assert_eq!(read(&without_marker), Err(ErrorKind::Input));
}
