//! Odd files give the clean file's rows, and bad ones the first fault, at any chunk size.

use fastrand::Rng;

use super::{assert_hits, generate, pick, scan, seeds, temporary_file, tuned};
use crate::search::costs::Filters;
use crate::simd::Level;
use crate::{Alphabet, Builder, ErrorKind, Scanner, Strands};

pub fn any_tuning(builder: &Builder, rng: &mut Rng) -> Builder {
    tuned(builder, pick(rng, &Level::available()), Filters::Cheapest, rng)
}

/// With its flanks, this reports nearly every letter.
pub fn revealing() -> Builder {
    Scanner::builder().motif("RN").strands(Strands::Both).flank(3)
}

/// Writes records as people and their programs do.
struct Scribe {
    rng: Rng,
    /// One in this many chances is taken.
    rarity: u32,
    endings: Vec<&'static str>,
    text: String,
}

impl Scribe {
    fn maybe(&mut self, oddities: &[&str]) {
        if self.rng.u32(..self.rarity) == 0 {
            self.text += pick(&mut self.rng, oddities);
        }
    }

    fn end_line(&mut self) {
        self.text += pick(&mut self.rng, &self.endings);
    }

    fn aside(&mut self, lines: &[&str]) {
        while self.rng.u32(..self.rarity) == 0 {
            self.text += pick(&mut self.rng, lines);
            self.end_line();
        }
    }

    fn header(&mut self, marker: char, index: usize) {
        self.aside(&["", " ", "# saved >today", ";GATTACA"]);
        self.maybe(&["\u{FEFF}", " "]);
        self.text.push(marker);
        self.maybe(&[" ", "\t "]);
        self.text += &format!("r{index}");
        self.maybe(&[" fièvre", "\t>x @y", &" GATTACA".repeat(700)]);
        self.end_line();
    }

    fn lines(&mut self, letters: &[u8], width: usize, noise: &[&str], asides: &[&str]) {
        let mut rest = letters;
        while !rest.is_empty() {
            let width =
                if self.rng.u32(..self.rarity) == 0 { self.rng.usize(1..=width) } else { width };
            let line;
            (line, rest) = rest.split_at(width.min(rest.len()));
            for piece in line.chunks(10) {
                self.maybe(noise);
                self.text += std::str::from_utf8(piece).unwrap();
            }
            self.end_line();
            self.aside(asides);
        }
    }
}

fn odd_file(rng: &mut Rng, records: &[Vec<u8>]) -> Vec<u8> {
    let endings = pick(rng, &[&["\n"][..], &["\r\n"], &["\r"], &["\n", "\r\n", "\r"]]).to_vec();
    let mut scribe =
        Scribe { rng: rng.fork(), rarity: pick(rng, &[2, 10, 300]), endings, text: String::new() };
    let (is_fastq, width) = (rng.bool(), pick(rng, &[9, 60, 100_000]));
    if !is_fastq {
        scribe.aside(&["Sequences for Tuesday", "v2, final"]);
    }
    for (index, record) in records.iter().enumerate() {
        scribe.header(if is_fastq { '@' } else { '>' }, index);
        if is_fastq {
            scribe.lines(record, width, &[" "], &[""]);
            scribe.text += &pick(rng, &["+".to_owned(), format!("+r{index}")]);
            scribe.end_line();
            let qualities = generate::letters(rng, b"@+>#;I", record.len());
            scribe.rarity += 1 << 30;
            scribe.lines(&qualities, width, &[""], &[""]);
            scribe.rarity -= 1 << 30;
        } else {
            scribe.lines(record, width, &[" ", "\t", "\u{a0}", "  61 "], &["", "; ACGT", "#"]);
        }
    }
    let text = if rng.bool() { scribe.text.trim_end() } else { &scribe.text };
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(order).collect()
    };
    match rng.u8(..8) {
        0 => utf16(u16::to_le_bytes),
        1 => utf16(u16::to_be_bytes),
        2 => text.chars().filter_map(|symbol| u8::try_from(symbol).ok()).collect(),
        _ => text.into(),
    }
}

#[test]
fn any_mix_of_oddities_gives_the_clean_rows() {
    for (seed, mut rng) in seeds(500) {
        let records = generate::records(&mut rng, Alphabet::Dna, &[]);
        let (expected, _) = scan(&revealing(), &generate::fasta(&records, 60)).unwrap();
        let file = odd_file(&mut rng, &records);
        assert_hits(&any_tuning(&revealing(), &mut rng), &file, &expected, seed);
    }
}

#[test]
fn regular_files_are_read_as_needletail_reads_them() {
    for (seed, mut rng) in seeds(60) {
        let mut records = generate::records(&mut rng, Alphabet::Dna, &[]);
        records.retain(|record| !record.is_empty());
        let path = temporary_file(generate::file(&mut rng, &records));
        let mut expected = Vec::new();
        if let Ok(mut reader) = needletail::parse_fastx_file(&path) {
            while let Some(record) = reader.next() {
                let record = record.unwrap();
                let name =
                    String::from_utf8_lossy(record.id()).split(' ').next().unwrap().to_owned();
                expected.push((name, String::from_utf8_lossy(&record.seq()).into_owned()));
            }
        }
        let (scanner, mut read) = (
            any_tuning(&Scanner::builder().regex("", ".+"), &mut rng).build().unwrap(),
            Vec::new(),
        );
        let keep = |hit: crate::Hit| {
            read.push((hit.record, hit.matched));
            Ok(())
        };
        scanner.scan_path(&path, keep).unwrap();
        assert_eq!((read.len(), &read), (records.len(), &expected), "seed {seed}");
    }
}

/// Mutated files mostly fail, and must do so in the same words however they are cut.
#[test]
fn damaged_files_give_one_answer_at_any_chunk_size() {
    for (seed, mut rng) in seeds(400) {
        let records = generate::records(&mut rng, Alphabet::Dna, &[]);
        let mut file = odd_file(&mut rng, &records);
        for _ in 0..rng.usize(1..4).min(file.len()) {
            let at = rng.usize(..file.len());
            match rng.u8(..3) {
                0 => file[at] = pick(&mut rng, b"\0\n\r>@+ 1?\xc2\xef"),
                1 => file.insert(at, pick(&mut rng, b"\0\n\r>@+ 1?\xc2\xef")),
                _ => _ = file.remove(at),
            }
        }
        let outcome = |builder: &Builder| {
            let sorted = |(hits, mut warnings): (_, Vec<String>)| {
                warnings.sort();
                (hits, warnings)
            };
            scan(builder, &file).map(sorted).map_err(|error| error.to_string())
        };
        let (expected, got) = (outcome(&revealing()), outcome(&any_tuning(&revealing(), &mut rng)));
        assert_eq!(got.as_ref().err(), expected.as_ref().err(), "seed {seed}");
        assert!(got == expected, "seed {seed}");
    }
}

#[test]
fn faults_name_the_line_the_record_and_the_cause() {
    let (fasta, fastq) = (">ok\nACGT\n".repeat(500), "@ok\nACGT\n+\nIIII\n".repeat(250));
    for (clean, bad, message) in [
        (&fasta, ">x\nAC\nGT>y\n", "line 1003, record x: '>' inside a sequence line"),
        (&fasta, ">x\nAC\0GT\n", "line 1002, record x: a NUL byte"),
        (&fasta, ">x\0\n", "line 1001: a NUL byte"),
        (&fasta, ">x\nACéGT\n", "line 1002, record x: byte 0xC3"),
        (&fasta, "@x\nAC\n+\nII\n", "line 1001, record ok: a FASTQ header"),
        (&fastq, "@x\nACGT\n+\nIII\n", "line 1001, record x: it has 4 letters but 3 qualities"),
        (&fastq, "@x\nACGT\n+\nIIIII\n", "line 1001, record x: it has 4 letters but 5 qualities"),
        (&fastq, "@x\nACGT\nIIII\n", "line 1001, record x: its '+' line is missing"),
        (&fastq, "@x\nACGT\n+\n", "line 1001, record x: its 4 letters have no quality line"),
        // The next record is exactly as long as the missing qualities.
        (
            &fastq,
            "@x\nACGTACGTACGT\n+\n",
            "line 1001, record x: its 12 letters have no quality line",
        ),
        (&fastq, "ACGT\n+\nIIII\n", "line 1001: expected a FASTQ header"),
    ] {
        let file = [clean, bad, clean, bad].concat();
        for (_, mut rng) in seeds(8) {
            let error = scan(&any_tuning(&revealing(), &mut rng), file.as_bytes()).unwrap_err();
            assert!(error.to_string().starts_with(&format!("input: {message}")), "{error}");
            assert_eq!(error.kind(), ErrorKind::Input);
        }
    }
}

#[test]
fn a_fastq_file_cut_inside_a_record_is_an_error() {
    let file = b"@a\nACGT\n+\nIIII";
    for end in 1..file.len() {
        assert!(scan(&revealing(), &file[..end]).is_err(), "{end}");
    }
}

#[test]
fn other_formats_are_named() {
    for (start, name) in [
        (&b"CRAM\x03\0"[..], "CRAM"),
        (b"PK\x03\x04", "Word"),
        (b"{\\rtf1\\ansi >s", "RTF"),
        (b"name,sequence\na,ACGT\n", "not FASTA or FASTQ"),
    ] {
        let error = scan(&revealing(), start).unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}

#[test]
fn names_and_warnings() {
    let builder = Scanner::builder().motif("GATTACA");
    let bare = format!("{}GATTACA\n>named\nGATTACA\n", "C".repeat(40));
    let renamed = "@a\nAC\n+a\nII\n@a\nAC\n+b\nII\n".repeat(50);
    for (file, names, warning) in [
        (&b">\nGATTACA\n>a\n> \nGATTACA"[..], &["record_1", "record_3"][..], None),
        (b">fi\xe8vre x\nGATTACA\n", &["fièvre"], None),
        (b">\xc2\xa0a\xc2\xa0note\nGATTACA\n>b\xa0note\nGATTACA", &["a", "b"], None),
        (b">\xc3\xa9\xe8\nGATTACA\n", &["éè"], None),
        (bare.as_bytes(), &["input", "named"], None),
        (b"Run 7\n@a\nGATTACA\n+\nIIIIIII\n", &["a"], Some("line 1: skipped the text above")),
        (b">a\nGAT\n1 TAC 2\n3 A\n", &["a"], Some("line 3: skipped the digits")),
        (b">a\nGAT?TACA\n", &[], Some("line 2: punctuation")),
        (b">a\nGAT--TACA\n", &[], Some("alignment")),
        (b"@a\nGATTACA\n+b\nIIIIIII\n", &["a"], Some("line 3: the name after '+'")),
        (renamed.as_bytes(), &[], Some("line 7: the name after '+'")),
        (b"@a x\nGATTACA\n+a\nIIIIIII\n", &["a"], None),
        (b"@a\nGATTACA\n+\nII\n@I\n+I\nI\n", &["a"], None),
        (b"@a\nGATTACAC\n+\n@I\nII\n+I\nII\n", &["a"], None),
        (b">p\nMEEPQSDPSVEPPLSQ\n", &[], Some("--alphabet protein")),
    ] {
        let (hits, warnings) = scan(&builder, file).unwrap();
        assert_eq!(hits.iter().map(|hit| &hit.record).collect::<Vec<_>>(), names);
        assert_eq!(warnings.len(), usize::from(warning.is_some()), "{warnings:?}");
        assert!(warning.is_none_or(|text| warnings[0].contains(text)), "{warnings:?}");
    }
}
