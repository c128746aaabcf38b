//! Random records, patterns and options that tend to have hits.

use fastrand::Rng;

use super::oracle::{Element, Options, Pattern, reverse_complement};
use super::pick;
use crate::{Alphabet, Select, Strands};

pub fn letters(rng: &mut Rng, pool: &[u8], length: usize) -> Vec<u8> {
    (0..length).map(|_| pick(rng, pool)).collect()
}

/// The common letters of an alphabet, and its rare ones.
pub fn pools(alphabet: Alphabet) -> (&'static [u8], &'static [u8]) {
    match alphabet {
        Alphabet::Dna => (b"ACGT", b"acgtacgtNNnUuRYSWKMBDHV-*.XQ"),
        Alphabet::Protein => (b"ACDEILNQSTW", b"acdeXXxBZJUO*-"),
        // Several of these share their low bits, by which filters look letters up.
        Alphabet::Text => (b"AaBbQq!1", b" *J.;#"),
    }
}

/// A record with random stretches, repeats, runs of one letter, and mutated copies of `sites`.
pub fn record(rng: &mut Rng, alphabet: Alphabet, length: usize, sites: &[Vec<u8>]) -> Vec<u8> {
    let (common, rare) = pools(alphabet);
    let mut record = Vec::new();
    while record.len() < length {
        let (short, long) = (rng.usize(1..4), rng.usize(1..80));
        match rng.u8(..40) {
            0 if length > 2000 => record
                .extend(letters(rng, &[common, b"N"].concat(), 1).repeat(rng.usize(500..2500))),
            1..4 => record.extend(letters(rng, common, short).repeat(long / 3)),
            4..8 => record.extend(letters(rng, rare, short)),
            8..22 if !sites.is_empty() => {
                let mut site = pick(rng, sites);
                for _ in 0..rng.usize(..4).min(site.len()) {
                    let (at, pool) = (rng.usize(..site.len()), pick(rng, &[common, common, rare]));
                    match rng.u8(..4) {
                        0 => _ = site.remove(at),
                        1 => site.insert(at, pick(rng, pool)),
                        _ => site[at] = pick(rng, pool),
                    }
                }
                record.extend(if alphabet == Alphabet::Dna && rng.bool() {
                    reverse_complement(&site)
                } else {
                    site
                });
            }
            _ => record.extend(letters(rng, common, long)),
        }
    }
    let turn = if rng.bool() { rng.usize(..=record.len().min(12)) } else { 0 };
    record.rotate_left(turn);
    if alphabet == Alphabet::Protein && !sites.is_empty() && record.len() % 3 == 0 {
        record.extend(sites[0].iter().chain(b"*"));
    }
    record
}

pub fn records(rng: &mut Rng, alphabet: Alphabet, sites: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let (count, longest) = pick(rng, &[(1, 5000), (3, 600), (3, 600), (20, 40)]);
    let one = |_| {
        let length = rng.usize(..longest);
        record(rng, alphabet, length, sites)
    };
    (0..count).map(one).collect()
}

/// The records, named `r0`, `r1` and so on, with lines of `width` letters.
pub fn fasta(records: &[Vec<u8>], width: usize) -> Vec<u8> {
    let mut file = Vec::new();
    for (index, record) in records.iter().enumerate() {
        file.extend(format!(">r{index} a note\n").bytes());
        record.chunks(width).for_each(|line| file.extend([line, b"\n"].concat()));
    }
    file
}

pub fn fastq(records: &[Vec<u8>]) -> Vec<u8> {
    let read = |(index, letters): (usize, &Vec<u8>)| {
        [
            format!("@r{index} a note\n").as_bytes(),
            letters,
            b"\n+\n",
            &vec![b'@'; letters.len()],
            b"\n",
        ]
        .concat()
    };
    records.iter().enumerate().flat_map(read).collect()
}

pub fn file(rng: &mut Rng, records: &[Vec<u8>]) -> Vec<u8> {
    if rng.u8(..4) == 0 {
        fastq(records)
    } else {
        fasta(records, pick(rng, &[1, 7, 60, 64, 100_000]))
    }
}

/// Any mix of the options that the pipeline applies around the matcher.
pub fn options(rng: &mut Rng, alphabet: Alphabet) -> Options {
    let mut sometimes = || rng.u8(..5) == 0;
    let (skip_masked, circular, has_regions, no_overlap, selects, has_flank) =
        (sometimes(), sometimes(), sometimes(), sometimes(), sometimes(), sometimes());
    let region = |_| {
        let start = rng.u64(..300) * rng.u64(..3).pow(3);
        (rng.usize(..3), start, start + rng.u64(..400))
    };
    let regions = has_regions.then(|| (0..8).map(region).collect());
    let (near, far) = (rng.i64(0..30), rng.i64(31..600));
    let stretches = [
        (near, Some(far)),
        (0, Some(far)),
        (-far, None),
        (-far, Some(-near - 1)),
        (near, Some(-near - 1)),
        (-far, Some(far)),
    ];
    Options {
        alphabet,
        within: (rng.u8(..6) == 0).then(|| pick(rng, &stretches)),
        skip_masked: skip_masked && alphabet != Alphabet::Text,
        circular,
        regions,
        no_overlap,
        select: selects
            .then(|| pick(rng, &[Select::First, Select::Last, Select::Best, Select::Unique])),
        flank: if has_flank { rng.usize(1..30) } else { 0 },
        strands: match alphabet {
            Alphabet::Dna => {
                pick(rng, &[Strands::Forward, Strands::Reverse, Strands::Both, Strands::Both])
            }
            _ => Strands::Forward,
        },
        ..Options::default()
    }
}

/// Letters for a pattern: random, periodic or palindromic.
pub fn site(rng: &mut Rng, alphabet: Alphabet, length: usize) -> Vec<u8> {
    let period = if rng.u8(..5) == 0 { rng.usize(1..4) } else { length };
    let mut site: Vec<u8> =
        letters(rng, pools(alphabet).0, period).into_iter().cycle().take(length).collect();
    if alphabet == Alphabet::Dna && rng.u8(..8) == 0 {
        let half = reverse_complement(&site[..length / 2]);
        site[length - half.len()..].copy_from_slice(&half);
    } else if rng.bool() {
        site[rng.usize(..length)] = pick(rng, pools(alphabet).0);
    }
    site
}

/// A pattern that `site` matches, with some codes and classes and, if allowed, variable repeats.
pub fn pattern(rng: &mut Rng, alphabet: Alphabet, site: &[u8], is_variable: bool) -> Pattern {
    let mut pattern = Pattern::plain(site);
    if alphabet == Alphabet::Text {
        return pattern;
    }
    let (any, codes) = if alphabet == Alphabet::Dna {
        (b'N', &b"ACGTRYSWKMBDHV"[..])
    } else {
        (b'X', &b"ACDBZJW"[..])
    };
    let looseness = pick(rng, &[0, 1, 4]);
    for Element { letters, .. } in &mut pattern.elements {
        match rng.u8(..20) {
            roll if roll >= 2 * looseness => {}
            0 | 2 => *letters = vec![any],
            _ => letters.push(pick(rng, codes)),
        }
    }
    for _ in 0..if is_variable { rng.usize(1..4) } else { 0 } {
        let (at, letter) = (rng.usize(..=pattern.elements.len()), pick(rng, &[any, any, site[0]]));
        let min = rng.usize(..3) / 2;
        pattern.elements.insert(
            at,
            Element { letters: vec![letter], min, max: min + pick(rng, &[1, 2, 5, 20, 70]) },
        );
    }
    pattern
}
