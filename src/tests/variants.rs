//! Effects against the naive search of whole mutated records.

use std::ops::{ControlFlow, Range};

use fastrand::Rng;

use super::input::any_tuning;
use super::oracle::{Options, Pattern};
use super::{generate, pick, scan, seeds, temporary_file};
use crate::{Allele, Alphabet, Builder, Change, Effect, Hit, Input, Scanner, Strands, Variants};

/// A record, a start, REF and ALT.
type Variant = (usize, usize, Vec<u8>, Vec<u8>);

fn effects(
    search: &Builder,
    records: &[Vec<u8>],
    variants: &[Variant],
    rng: &mut Rng,
) -> Vec<Effect> {
    let line = |(number, (record, start, reference, alternative)): (usize, &Variant)| {
        let [reference, alternative] =
            [reference, alternative].map(|letters| letters.escape_ascii());
        format!(
            "r{record}\t{}\t{number}\t{reference}\t<DEL>,{alternative}\t.\t.\t.\tGT\t0/1\r\n",
            start + 1
        )
    };
    let vcf = temporary_file(variants.iter().enumerate().map(line).collect::<String>());
    let genome = generate::file(rng, records);
    let mut effects = Vec::new();
    let keep = |effect: &Effect| {
        effects.push(effect.clone());
        Ok(ControlFlow::Continue(()))
    };
    Variants::new(any_tuning(search, rng), &*vcf)
        .scan([Input::reader("in", &genome[..])], keep)
        .unwrap();
    effects
}

fn some_variants(records: &[Vec<u8>], rng: &mut Rng) -> Vec<Variant> {
    let variant = |_| {
        let record = rng.usize(..records.len());
        let letters = &records[record];
        let anywhere = rng.usize(..letters.len());
        let start = pick(rng, &[0, letters.len() - 1, anywhere, anywhere, anywhere]);
        let reference =
            letters[start..letters.len().min(start + pick(rng, &[1, 1, 2, 3, 30]))].to_vec();
        let length = rng.usize(1..4);
        let random = generate::letters(rng, b"ACGT", length);
        let alternative = pick(
            rng,
            &[
                random.clone(),
                reference[..1].to_vec(),
                reference.repeat(2),
                [&reference[..1], &random].concat(),
            ],
        );
        (record, start, reference, alternative)
    };
    (0..15).map(variant).collect()
}

/// The mutated record, and where each side's allele lies, found by trying every placement.
fn mutate(
    record: &[u8],
    (_, start, reference, alternative): &Variant,
) -> (Vec<u8>, [Range<usize>; 2]) {
    let mutated = [&record[..*start], alternative, &record[start + reference.len()..]].concat();
    let shared = |a: &mut dyn Iterator<Item = &u8>, b: &mut dyn Iterator<Item = &u8>| {
        a.zip(b).take_while(|(a, b)| a == b).count()
    };
    let suffix = shared(&mut reference.iter().rev(), &mut alternative.iter().rev());
    let [removed, added] =
        [reference, alternative].map(|letters| &letters[..letters.len() - suffix]);
    let prefix = shared(&mut removed.iter(), &mut added.iter());
    let mut first = start + prefix;
    let mut tail = record.len() - start - removed.len();
    if prefix == removed.len().min(added.len()) {
        let shorter = record.len().min(mutated.len());
        first = shorter - shared(&mut record.iter().rev(), &mut mutated.iter().rev());
        tail = shorter - shared(&mut record.iter(), &mut mutated.iter());
    }
    let alleles = [first..record.len() - tail, first..mutated.len() - tail];
    (mutated, alleles)
}

/// `windows` gives every hit in a record, and for matrices every window; `is_hit` tells them apart.
fn expected(
    records: &[Vec<u8>],
    variants: &[Variant],
    motifs: usize,
    windows: impl Fn(&[u8]) -> Vec<Hit>,
    is_hit: impl Fn(&Hit) -> bool,
) -> Vec<(String, String, Change, [Allele; 2])> {
    let mut order: Vec<usize> = (0..variants.len()).collect();
    order.sort_by_key(|&number| (variants[number].0, variants[number].1));
    let mut rows = Vec::new();
    for number in order.into_iter().filter(|&number| variants[number].2 != variants[number].3) {
        let variant = &variants[number];
        let (mutated, alleles) = mutate(&records[variant.0], variant);
        let found = [windows(&records[variant.0]), windows(&mutated)];
        for motif in 0..motifs {
            let sides = [0, 1].map(|side| {
                let Range { start, end } = alleles[side];
                let overlaps = |hit: &&Hit| {
                    hit.motif == motif && hit.start < end as u64 && hit.end > start as u64
                };
                let near: Vec<&Hit> = found[side].iter().filter(overlaps).collect();
                let badness = |hit: &Hit| hit.score.map_or(hit.differences.into(), |score| -score);
                let best = near.iter().min_by(|a, b| badness(a).total_cmp(&badness(b)));
                Allele {
                    letters: [&variant.2, &variant.3][side].escape_ascii().to_string(),
                    hits: near.iter().filter(|hit| is_hit(hit)).count() as u64,
                    strand: best.map(|hit| hit.strand),
                    matched: best.map(|hit| hit.matched.clone()),
                    mismatches: best.filter(|hit| hit.score.is_none()).map(|hit| hit.differences),
                    score: best.and_then(|hit| hit.score),
                    pvalue: best.and_then(|hit| hit.pvalue),
                }
            });
            let [before, after] =
                sides.each_ref().map(|side| (side.hits, side.mismatches, side.score));
            let change = match (before.0, after.0) {
                (0, 0) => continue,
                (_, 0) => Change::Lost,
                (0, _) => Change::Gained,
                _ if before != after => Change::Changed,
                _ => continue,
            };
            rows.push((number.to_string(), format!("m{motif}"), change, sides));
        }
    }
    rows
}

fn some_records(rng: &mut Rng, sites: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let base = |letter: &u8| if b"ACGT".contains(letter) { *letter } else { b'N' };
    (0..2)
        .map(|_| generate::record(rng, Alphabet::Dna, 60, sites).iter().map(base).collect())
        .collect()
}

#[test]
fn effects_follow_from_the_hits_in_whole_mutated_records() {
    let mut total = 0;
    for (seed, mut rng) in seeds(120) {
        let sites: Vec<Vec<u8>> =
            (0..3).map(|_| generate::site(&mut rng, Alphabet::Dna, 5)).collect();
        let records = some_records(&mut rng, &sites);
        let variants = some_variants(&records, &mut rng);
        let strands = pick(&mut rng, &[Strands::Both, Strands::Both, Strands::Reverse]);
        let (search, rows) = if seed % 3 == 0 {
            let mut search = Scanner::builder().strands(strands);
            for motif in 0..3 {
                let counts: Vec<[f64; 4]> =
                    (0..3 + 2 * motif).map(|_| [(); 4].map(|()| rng.f64().powi(4))).collect();
                search = search.matrix(&format!("m{motif}"), counts);
            }
            let windows = |record: &[u8]| {
                scan(&search.clone().pvalue(1.0), &[b">r\n", record].concat()).unwrap().0
            };
            let rows = expected(&records, &variants, 3, windows, |hit| hit.pvalue <= Some(0.03));
            (search.pvalue(0.03), rows)
        } else {
            let is_gapped = rng.bool();
            let patterns: Vec<Pattern> = sites
                .iter()
                .map(|site| generate::pattern(&mut rng, Alphabet::Dna, site, is_gapped))
                .collect();
            let pam = pick(&mut rng, &["", "", "NR"]).to_owned();
            let options = Options { strands, limit: rng.usize(..2), pam, ..Options::default() };
            let named = |search: Builder, (motif, pattern): (usize, &Pattern)| {
                search.named_motif(&format!("m{motif}"), &pattern.text())
            };
            let hits = |record: &[u8]| {
                options.hits(&[record.to_vec()], 3, |motif, text| {
                    options.spans(&patterns[motif], text)
                })
            };
            (
                patterns.iter().enumerate().fold(options.builder().0, named),
                expected(&records, &variants, 3, hits, |_| true),
            )
        };
        let actual = effects(&search, &records, &variants, &mut rng);
        let actual: Vec<_> = actual
            .into_iter()
            .map(|one| (one.id, one.motif, one.change, [one.reference, one.alternative]))
            .collect();
        assert_eq!(actual, rows, "seed {seed}");
        total += rows.len();
    }
    assert!(total > 500, "{total}");
}

#[test]
fn every_spelling_of_an_indel_has_the_same_effects() {
    let mut rng = Rng::with_seed(1);
    let repeat = "CAG".repeat(2000);
    let records = [format!("TTGAT{repeat}CTT").into_bytes()];
    let search = Scanner::builder().motif("GATCAG").motif("CAGCAGC").motif("AGCTT").mismatches(1);
    let spellings = |is_deletion: bool| -> Vec<Variant> {
        let spell = |start: usize| {
            let [long, short] = [1501, 1].map(|length| records[0][start..start + length].to_vec());
            if is_deletion { (0, start, long, short) } else { (0, start, short, long) }
        };
        [4, 5, 3000, 4504, 4505].map(spell).into()
    };
    for variants in [spellings(true), spellings(false)] {
        let rows = effects(&search, &records, &variants, &mut rng);
        let rows: Vec<_> = rows
            .iter()
            .map(|one| (&one.motif, one.change, one.reference.hits, one.alternative.hits))
            .collect();
        assert!(!rows.is_empty());
        assert_eq!(rows, rows[..rows.len() / 5].repeat(5));
    }
}
