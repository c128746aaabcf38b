//! Every engine against the naive search.

use fastrand::Rng;

use super::oracle::{Options, Pattern};
use super::{assert_hits, generate, pick, scan, seeds, tuned, tunings};
use crate::search::costs::Filters;
use crate::simd::Level;
use crate::{Algorithm, Alphabet, Builder, Scanner, Strands};

const ALPHABETS: [Alphabet; 6] =
    [Alphabet::Dna, Alphabet::Dna, Alphabet::Dna, Alphabet::Dna, Alphabet::Protein, Alphabet::Text];

fn with_patterns(builder: Builder, patterns: &[Pattern]) -> Builder {
    patterns.iter().fold(builder, |builder, pattern| builder.motif(&pattern.text()))
}

/// Checks a random panel with random options, and returns the number of hits.
fn check_random_case(
    seed: u64,
    rng: &mut Rng,
    limits: &[usize],
    edits: bool,
    is_variable: bool,
) -> usize {
    let alphabet = pick(rng, &ALPHABETS);
    let mut options =
        Options { limit: pick(rng, limits), edits, ..generate::options(rng, alphabet) };
    options.lenient = alphabet != Alphabet::Text && rng.u8(..5) == 0;
    if alphabet == Alphabet::Dna {
        options.pam = pick(rng, &["", "", "", "", "", "NGG", "R"]).to_owned();
        options.pam5 = pick(rng, &["", "", "", "", "", "TV", "N"]).to_owned();
    }
    let site = |_| {
        let longest = pick(rng, &[6, 14, 30, 30, if is_variable { 12 } else { 150 }]);
        let length = options.limit * rng.usize(1..4) + rng.usize(1..longest);
        generate::site(rng, alphabet, length)
    };
    let sites: Vec<Vec<u8>> = (0..1 + seed % 4).map(site).collect();
    let pattern = |site: &Vec<u8>| Pattern {
        tied: [(); 2]
            .map(|()| alphabet != Alphabet::Text && !options.circular && rng.u8(..12) == 0),
        ..generate::pattern(rng, alphabet, site, is_variable)
    };
    let patterns: Vec<Pattern> = sites.iter().map(pattern).collect();
    let mut records = generate::records(rng, alphabet, &sites);
    if is_variable {
        records.iter_mut().for_each(|record| record.truncate(1200));
    }
    if edits && options.circular {
        // The oracle unrolls three turns, too few for a plateau on a very small circle.
        records.retain(|record| record.len() > 500);
    }

    let expected =
        options.hits(&records, patterns.len(), |motif, text| options.spans(&patterns[motif], text));
    let ((builder, _regions), file) = (options.builder(), generate::file(rng, &records));
    for builder in tunings(&with_patterns(builder, &patterns), rng) {
        assert_hits(&builder, &file, &expected, seed);
    }
    expected.len()
}

fn check_random_cases(count: u64, limits: &[usize], edits: bool, is_variable: bool) {
    let cases = seeds(count)
        .map(|(seed, mut rng)| check_random_case(seed, &mut rng, limits, edits, is_variable));
    let with_hits = cases.filter(|&hits| hits > 0).count();
    assert!(with_hits as u64 > count / 2, "only {with_hits} cases had a hit");
}

#[test]
fn exact_patterns() {
    check_random_cases(250, &[0], false, false);
}

#[test]
fn mismatches() {
    check_random_cases(250, &[1, 1, 2, 3, 4, 7, 17], false, false);
}

#[test]
fn edits() {
    check_random_cases(250, &[0, 1, 1, 2, 2, 3, 4, 5, 6, 17], true, false);
}

#[test]
fn gaps() {
    check_random_cases(150, &[0, 0, 1, 2], false, true);
}

#[test]
fn named_algorithms_agree_with_the_oracle() {
    for (seed, mut rng) in seeds(100) {
        let alphabet = pick(&mut rng, &ALPHABETS);
        let options = generate::options(&mut rng, alphabet);
        let lengths = [rng.usize(1..5), rng.usize(5..30), rng.usize(30..300)];
        let sites = lengths.map(|length| generate::site(&mut rng, alphabet, length));
        let patterns = sites.each_ref().map(|site| Pattern::plain(site));
        let records = generate::records(&mut rng, alphabet, &sites);
        let expected =
            options.hits(&records, 3, |motif, text| options.spans(&patterns[motif], text));
        let ((builder, _regions), file) = (options.builder(), generate::file(&mut rng, &records));
        for algorithm in
            [Algorithm::Kmp, Algorithm::BoyerMoore, Algorithm::RabinKarp, Algorithm::Naive]
        {
            let builder = with_patterns(builder.clone().algorithm(algorithm), &patterns);
            let level = pick(&mut rng, &Level::available());
            assert_hits(
                &tuned(&builder, level, Filters::Cheapest, &mut rng),
                &file,
                &expected,
                seed,
            );
        }
    }
}

/// Barcodes made of shared halves, as real whitelists are, at a fixed place in short reads.
#[test]
fn lookups_at_a_fixed_place_agree_with_the_oracle() {
    let mut total = 0;
    for (seed, mut rng) in seeds(60) {
        let (half, limit) = (pick(&mut rng, &[5, 8, 16]), rng.usize(..3));
        let (start, width) = (rng.i64(0..4), 2 * half as i64 + pick(&mut rng, &[0, 0, 1, 5]));
        let within = pick(&mut rng, &[(start, Some(start + width)), (-width, None)]);
        let options =
            Options { limit, within: Some(within), ..generate::options(&mut rng, Alphabet::Dna) };
        let halves: Vec<_> = (0..7).map(|_| generate::letters(&mut rng, b"ACGT", half)).collect();
        let mut sites: Vec<_> =
            (0..40).map(|_| [pick(&mut rng, &halves), pick(&mut rng, &halves)].concat()).collect();
        sites.extend(halves.iter().take(2).cloned());
        let read = |_| {
            let mut site = pick(&mut rng, &sites);
            for _ in 0..rng.usize(..3) {
                let at = rng.usize(..site.len());
                site[at] = pick(&mut rng, b"ACGTNu");
            }
            let (before, after) = (pick(&mut rng, &[start as usize, 1]), rng.usize(..3));
            [
                generate::letters(&mut rng, b"ACGT", before),
                site,
                generate::letters(&mut rng, b"ACGT", after),
            ]
            .concat()
        };
        let reads: Vec<_> = (0..80).map(read).collect();
        let patterns: Vec<_> = sites.iter().map(|site| Pattern::plain(site)).collect();
        let expected =
            options.hits(&reads, sites.len(), |motif, text| options.spans(&patterns[motif], text));
        let ((builder, _regions), file) = (options.builder(), generate::file(&mut rng, &reads));
        let builder = with_patterns(builder, &patterns);
        let ways = builder.build().unwrap().matcher.describe(sites.len());
        assert!(ways[0][0].contains("lookup"), "seed {seed}");
        for builder in tunings(&builder, &mut rng) {
            assert_hits(&builder, &file, &expected, seed);
        }
        total += expected.len();
    }
    assert!(total > 500);
}

#[test]
fn large_mixed_panels_over_several_tiles() {
    for (seed, mut rng) in seeds(4) {
        let (limit, edits) = [(0, false), (1, false), (2, false), (1, true)][seed as usize % 4];
        let options = Options {
            limit,
            edits,
            strands: Strands::Both,
            lenient: seed % 3 == 1,
            ..Options::default()
        };
        let lengths: Vec<usize> = (0..120).map(|_| rng.usize(9 + 3 * limit..45)).collect();
        let sites: Vec<_> =
            lengths.iter().map(|&length| generate::letters(&mut rng, b"AACGTT", length)).collect();
        let patterns: Vec<_> = sites
            .iter()
            .map(|site| generate::pattern(&mut rng, Alphabet::Dna, site, false))
            .collect();
        let mut record = generate::record(&mut rng, Alphabet::Dna, 30_000, &sites);
        record.retain(|&letter| letter != b'N' || !options.lenient);
        let records = [record];
        let expected = options
            .hits(&records, sites.len(), |motif, text| options.spans(&patterns[motif], text));
        assert!(expected.len() > 10);
        for mut builder in tunings(&with_patterns(options.builder().0, &patterns), &mut rng) {
            builder.tuning.as_mut().unwrap().chunk_size = 1 << 18;
            assert_hits(&builder, &generate::fasta(&records, 60), &expected, seed);
        }
    }
}

#[test]
fn panels_of_plain_motifs_of_any_length() {
    let mut packed = 0;
    for (seed, mut rng) in seeds(60) {
        let alphabet = if seed % 3 == 0 { Alphabet::Protein } else { Alphabet::Dna };
        let options = Options { limit: rng.usize(..3), ..generate::options(&mut rng, alphabet) };
        let longest = pick(&mut rng, &[12, 35, 70, 260]);
        let site = |_| {
            let length = rng.usize(longest / 3..=longest);
            generate::site(&mut rng, alphabet, length)
        };
        let sites: Vec<Vec<u8>> = (0..12).map(site).collect();
        let patterns: Vec<Pattern> = sites.iter().map(|site| Pattern::plain(site)).collect();
        let records = generate::records(&mut rng, alphabet, &sites);
        let expected = options
            .hits(&records, sites.len(), |motif, text| options.spans(&patterns[motif], text));
        let (builder, _regions) = options.builder();
        let file = generate::file(&mut rng, &records);
        for level in Level::available() {
            let builder =
                tuned(&with_patterns(builder.clone(), &patterns), level, Filters::Panel, &mut rng);
            assert_hits(&builder, &file, &expected, seed);
            packed +=
                usize::from(builder.build().unwrap().matcher.describe(12)[0][0].contains("packed"));
        }
    }
    assert!(packed > 50);
}

#[test]
fn rabin_karp_verifies_every_collision() {
    // N, R and '-' all hash as A, and a long motif is hashed by a part of itself.
    let motif = "AAGTCAGGCTTAACGTCAGGATCCAGTTGACCATGGCATTGCAGGCTAAGCTTGGCAATGGCCTAGGATTCCGAT";
    let mut decoys: Vec<String> =
        ["N", "R", "-"].iter().map(|letter| motif.replace('A', letter)).collect();
    decoys.extend((0..motif.len()).map(|at| format!("{}N{}", &motif[..at], &motif[at + 1..])));
    for length in [6, 20, motif.len()] {
        let mut records: Vec<Vec<u8>> =
            decoys.iter().map(|decoy| decoy.as_bytes()[..length].to_vec()).collect();
        records.retain(|record| *record != motif.as_bytes()[..length]);
        records.push(motif.into());
        let builder = Scanner::builder().motif(&motif[..length]).algorithm(Algorithm::RabinKarp);
        assert!(builder.build().unwrap().matcher.describe(1)[0][0].starts_with("rabin-karp"));
        let (hits, _) = scan(&builder, &generate::fasta(&records, 60)).unwrap();
        let found: Vec<_> = hits.iter().map(|hit| (hit.record.clone(), hit.start)).collect();
        assert_eq!(found, [(format!("r{}", records.len() - 1), 0)]);
    }
}

#[test]
fn wide_gaps_cost_their_span_and_not_their_combinations() {
    // There are 10¹² ways to fill these gaps.
    let text = format!(">s\nC{}G\n", "A".repeat(3000));
    let (hits, _) =
        scan(&Scanner::builder().motif(&format!("C{}G", "N(0,1000)A".repeat(4))), text.as_bytes())
            .unwrap();
    assert_eq!(hits.iter().map(|hit| (hit.start, hit.end)).collect::<Vec<_>>(), [(0, 3002)]);
}

#[test]
fn an_anchor_inside_a_class_is_the_letter_or_the_end() {
    let builder = Scanner::builder().alphabet(Alphabet::Protein).motif("F-[IV]-M-[G>].");
    let (hits, _) = scan(&builder, b">p\nFIMGAFVMAFVM\n").unwrap();
    assert_eq!(hits.iter().map(|hit| &hit.matched).collect::<Vec<_>>(), ["FIMG", "FVM"]);
    assert_eq!(hits[1].start, 9);
}
