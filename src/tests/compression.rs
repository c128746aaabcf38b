//! Every member of a compressed file is read, and a cut or damaged one is never a shorter answer.

use std::io::Write;

use super::input::{any_tuning, revealing};
use super::{assert_hits, generate, pick, scan, seeds};
use crate::Alphabet;

fn gzip(text: &[u8]) -> Vec<u8> {
    sirocco::compress(sirocco::Format::Gzip, sirocco::deflate::Level::DEFAULT, text)
}

pub fn bgzf(text: &[u8]) -> Vec<u8> {
    let member = gzip(text);
    let size = (member.len() as u16 + 7).to_le_bytes();
    [b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0", &size[..], &member[10..]].concat()
}

fn zstd(text: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn xz(text: &[u8]) -> Vec<u8> {
    liblzma::encode_all(text, 0).unwrap()
}

type Codec = fn(&[u8]) -> Vec<u8>;
pub const CODECS: [Codec; 5] = [gzip, bgzf, zstd, bzip2, xz];

/// `sirocco` is young, so what it inflates comes from a second implementation too.
#[test]
fn gzip_from_flate2_is_read_at_every_level() {
    for (seed, mut rng) in seeds(20) {
        let length = pick(&mut rng, &[10, 3000, 600_000]);
        let plain = generate::fasta(&[generate::record(&mut rng, Alphabet::Dna, length, &[])], 60);
        let builder = crate::Scanner::builder().motif("GATT").flank(30);
        let (expected, _) = scan(&builder, &plain).unwrap();
        let header = flate2::GzBuilder::new().filename("in.fa").comment("a note").extra(*b"XY\0\0");
        let mut encoder = header.write(Vec::new(), flate2::Compression::new(seed as u32 % 10));
        for piece in plain.chunks(pick(&mut rng, &[100, 70_000, usize::MAX])) {
            encoder.write_all(piece).unwrap();
            encoder.flush().unwrap();
        }
        assert_hits(&builder, &encoder.finish().unwrap(), &expected, seed);
    }
}

#[test]
fn all_members_are_read() {
    for (seed, mut rng) in seeds(100) {
        let records = generate::records(&mut rng, Alphabet::Dna, &[]);
        let plain = generate::file(&mut rng, &records);
        let (expected, _) = scan(&revealing(), &plain).unwrap();
        let codecs = if seed % 6 == 5 { &CODECS[..2] } else { &CODECS[seed as usize % 6..][..1] };
        let mut file = Vec::new();
        for piece in plain.chunks(rng.usize(100..3000)) {
            file.extend(pick(&mut rng, codecs)(piece));
            file.extend(if rng.u8(..4) == 0 { codecs[0](b"") } else { Vec::new() });
        }
        assert_hits(&any_tuning(&revealing(), &mut rng), &file, &expected, seed);
    }
}

#[test]
fn a_file_cut_inside_any_member_is_an_error() {
    let mut rng = fastrand::Rng::with_seed(1);
    let plain = generate::fasta(&[generate::letters(&mut rng, b"ACGT", 300)], 60);
    for (index, codec) in CODECS.into_iter().enumerate() {
        let members = [codec(&plain[..150]), codec(&plain[150..])];
        let file = members.concat();
        // `B` and `BZ` are also a bare sequence, so bzip2 cannot be told before its third byte.
        for end in
            (if index == 3 { 3 } else { 1 }..file.len()).filter(|&end| end != members[0].len())
        {
            assert!(
                scan(&any_tuning(&revealing(), &mut rng), &file[..end]).is_err(),
                "codec {index} cut at {end}"
            );
        }
    }
}

#[test]
fn a_flipped_bit_never_changes_the_rows() {
    let mut rng = fastrand::Rng::with_seed(2);
    let plain = generate::fasta(&[generate::letters(&mut rng, b"ACGT", 300)], 60);
    let (expected, _) = scan(&revealing(), &plain).unwrap();
    for (index, codec) in CODECS.into_iter().enumerate() {
        let file = [codec(&plain[..150]), codec(&plain[150..])].concat();
        for at in 0..file.len() {
            let mut damaged = file.clone();
            damaged[at] ^= 1 << rng.u8(..8);
            let outcome = scan(&revealing(), &damaged);
            assert!(
                outcome.is_err() || outcome.is_ok_and(|(hits, _)| hits == expected),
                "codec {index} at {at}"
            );
        }
    }
}

#[test]
fn bgzf_without_its_marker_gets_a_warning() {
    let utf16: Vec<u8> = ">s\nACGT\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let after_gzip = [gzip(b">s\n"), bgzf(b"ACGT\n")].concat();
    for file in [bgzf(b">s\nACGT\n"), bgzf(&utf16), bgzf(&zstd(b">s\nACGT\n")), after_gzip] {
        for padding in [&[][..], &[0; 40]] {
            let warnings = |file: &[u8]| scan(&revealing(), &[file, padding].concat()).unwrap().1;
            assert!(warnings(&file).concat().contains("end marker"));
            assert!(warnings(&[&file[..], &bgzf(b"")].concat()).is_empty());
        }
    }
    let motifs = super::temporary_file(bgzf(b"GAATTC\n"));
    let scanner = crate::Scanner::builder().motif_file(motifs.to_path_buf()).build().unwrap();
    assert!(scanner.warnings().concat().contains("end marker"));
}

#[test]
fn a_decoders_window_is_known_before_it_is_opened() {
    let window =
        |file: &[u8]| crate::Input::path(super::temporary_file(file)).unwrap().decoder_bytes;
    assert_eq!(window(&liblzma::encode_all(&b">s\nA\n"[..], 6).unwrap()), 8 << 20);
    assert_eq!(window(b"\x28\xb5\x2f\xfd\x00\xa8\x29\x00\x00>a\nA\n"), 2 << 30);
    assert_eq!(window(&gzip(b">s\nA\n")), 0);
}

#[test]
fn layers_are_undone_in_turn() {
    let utf16: Vec<u8> = ">s\nACGT\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (expected, _) = scan(&revealing(), b">s\nACGT\n").unwrap();
    for file in
        [bgzf(&utf16), gzip(&gzip(b">s\nACGT\n")), [gzip(b">s\nACGT\n"), vec![0; 512]].concat()]
    {
        assert_hits(&revealing(), &file, &expected, 0);
    }
    for codec in CODECS {
        assert_hits(&revealing(), &codec(b""), &[], 0);
    }
}
