//! Both matrix filters against plain scoring.

use fastrand::Rng;

use super::oracle::{Options, Span, residues};
use super::{assert_hits, generate, pick, scan, seeds, temporary_file, tunings};
use crate::motif::matrix::scoring::Scoring;
use crate::{Alphabet, Background, Hit, Input, Scanner, Strands};

/// A MEME file with a matrix for each site, some sharp and some vague.
pub fn meme_file(rng: &mut Rng, alphabet: Alphabet, sites: &[Vec<u8>]) -> String {
    let mut text = String::from("MEME version 4\n");
    for (index, site) in sites.iter().enumerate() {
        text += &format!(
            "MOTIF m{index}\nletter-probability matrix: nsites= {}\n",
            pick(rng, &[5, 20, 5000])
        );
        for &favourite in site {
            let lead = pick(rng, &[1, 10, 300]);
            let count = |&letter: &u8| {
                (rng.u32(..4) + if letter == favourite { lead } else { 0 }).to_string()
            };
            text +=
                &(alphabet.matrix_letters().iter().map(count).collect::<Vec<_>>().join(" ") + "\n");
        }
    }
    text
}

/// Every window of `text` whose sum is at least `least_sum`.
pub fn scored(scoring: &Scoring, text: &[u8], least_sum: u32) -> Vec<Span> {
    let alphabet = scoring.matrix.alphabet;
    let column = |letter: u8| match residues(letter, alphabet) {
        [residue] => alphabet.matrix_letters().iter().position(|known| known == residue),
        _ => None,
    };
    let span = |(start, window): (usize, &[u8])| {
        let cells = scoring.cells.iter().zip(window);
        let cells = cells.map(|(cells, &letter)| Some(cells[column(letter)?]));
        let sum = cells.sum::<Option<u32>>().filter(|&sum| sum >= least_sum)?;
        let score = Some((scoring.score(sum), scoring.pvalue(sum)));
        Some(Span { start, end: start + window.len(), score, ..Span::default() })
    };
    text.windows(scoring.width()).enumerate().filter_map(span).collect()
}

/// The values are those of pymemesuite, the MEME Suite's own FIMO code, with `symmetrical=True`.
#[test]
fn ctcf_on_lambda_scores_as_in_fimo() {
    let builder = Scanner::builder().pwm("data/ctcf.jaspar").background(Background::Nrdb);
    let lambda = std::fs::read("data/lambda.fa").unwrap();
    let (hits, _) = scan(&builder.strands(Strands::Both).pvalue(2e-5), &lambda).unwrap();
    let expected = [
        (582, '-', 13.0, 1.074978199637935e-05),
        (16818, '+', 15.295081967213122, 2.946402127243241e-06),
        (29111, '-', 12.95081967213116, 1.1044110626381243e-05),
        (32029, '-', 12.885245901639337, 1.1422248362138532e-05),
        (38476, '+', 12.590163934426243, 1.3304138972430594e-05),
    ];
    assert_eq!(hits.len(), expected.len());
    for (hit, (start, strand, score, pvalue)) in hits.iter().zip(expected) {
        assert_eq!((hit.start, hit.strand.symbol()), (start, strand));
        assert!((hit.score.unwrap() - score).abs() < 1e-9, "{hit:?}");
        assert!((hit.pvalue.unwrap() / pvalue - 1.0).abs() < 1e-5, "{hit:?}");
    }
}

#[test]
fn filters_lose_nothing() {
    let mut total = 0;
    for (seed, mut rng) in seeds(120) {
        let alphabet = if seed % 5 == 0 { Alphabet::Protein } else { Alphabet::Dna };
        let options = generate::options(&mut rng, alphabet);
        let lengths = [
            rng.usize(1..10),
            rng.usize(8..16),
            rng.usize(10..if seed % 8 == 0 { 70 } else { 24 }),
        ];
        let sites = lengths.map(|length| generate::site(&mut rng, alphabet, length));
        let matrices = temporary_file(meme_file(&mut rng, alphabet, &sites));
        let (builder, _regions) = options.builder();
        let builder = builder
            .pwm(matrices.to_path_buf())
            .background(pick(&mut rng, &[Background::Uniform, Background::Nrdb]));
        let builder = match rng.u8(..4) {
            0 => builder.min_score(rng.f64() * 20.0 - 5.0),
            _ => builder.pvalue(pick(&mut rng, &[1.0, 0.05, 1e-3, 1e-4, 1e-6, 1e-9])),
        };

        let scorings = builder.build().unwrap().catalog.scorings;
        let records = generate::records(&mut rng, alphabet, &sites);
        let expected = options.hits(&records, sites.len(), |motif, text| {
            scored(&scorings[motif], text, scorings[motif].least_sum)
        });
        let file = generate::file(&mut rng, &records);
        for builder in tunings(&builder, &mut rng) {
            assert_hits(&builder, &file, &expected, seed);
        }
        total += expected.len();
    }
    assert!(total > 1000);
}

/// Benjamini–Hochberg, straight from its definition.
fn qvalue(pvalue: f64, hits: &[f64], windows: usize) -> f64 {
    let rank = |&pvalue: &f64| hits.partition_point(|&other| other <= pvalue) as f64;
    let weaker = hits.iter().filter(|&&other| other >= pvalue);
    weaker.map(|other| other * windows as f64 / rank(other)).fold(1.0, f64::min)
}

#[test]
fn qvalues_equal_a_direct_computation_on_the_listed_hits() {
    let (mut kept, mut dropped) = (0, 0);
    for (seed, mut rng) in seeds(120) {
        let alphabet = if seed % 5 == 0 { Alphabet::Protein } else { Alphabet::Dna };
        let options = generate::options(&mut rng, alphabet);
        let sites = [rng.usize(1..10), rng.usize(8..40)]
            .map(|length| generate::site(&mut rng, alphabet, length));
        let matrices = temporary_file(meme_file(&mut rng, alphabet, &sites));
        let (pvalue, limit) = (pick(&mut rng, &[0.05, 0.005]), pick(&mut rng, &[1.0, 0.5, 0.01]));
        let (builder, _regions) = options.builder();
        let builder = builder.pwm(matrices.to_path_buf());
        let scorings = builder.clone().pvalue(1.0).build().unwrap().catalog.scorings;
        let records = generate::records(&mut rng, alphabet, &sites);

        let unthinned = Options { no_overlap: false, select: None, ..options.clone() };
        let windows = unthinned.hits(&records, 2, |motif, text| scored(&scorings[motif], text, 0));
        let of_motif = [0, 1].map(|motif| {
            let mut all: Vec<f64> = windows
                .iter()
                .filter(|hit| hit.motif == motif)
                .filter_map(|hit| hit.pvalue)
                .collect();
            all.sort_by(f64::total_cmp);
            (all[..all.partition_point(|&one| one <= pvalue)].to_vec(), all.len())
        });
        let q = |motif: usize, pvalue: f64| qvalue(pvalue, &of_motif[motif].0, of_motif[motif].1);
        let mut expected = options.hits(&records, 2, |motif, text| {
            let mut spans = scored(&scorings[motif], text, 0);
            spans.retain(|span| {
                span.score.is_some_and(|(_, p)| p <= pvalue && q(motif, p) <= limit)
            });
            spans
        });
        expected.iter_mut().for_each(|hit| hit.qvalue = hit.pvalue.map(|p| q(hit.motif, p)));

        let file = generate::file(&mut rng, &records);
        let tuned = tunings(&builder.pvalue(pvalue).qvalue(limit), &mut rng);
        let mut inputs = [Input::reader("pipe", &file[..])];
        let scanner = pick(&mut rng, &tuned).build_for(&mut inputs).unwrap();
        let mut hits = Vec::new();
        let keep = |batch: &crate::Batch| {
            hits.extend(batch.iter().map(Hit::from));
            Ok(std::ops::ControlFlow::Continue(()))
        };
        scanner.scan(inputs, keep).unwrap();
        assert_eq!(hits.len(), expected.len(), "seed {seed}");
        hits.iter()
            .zip(&expected)
            .for_each(|(hit, expected)| assert_eq!(hit, expected, "seed {seed}"));
        kept += hits.len();
        dropped += usize::from(
            hits.len() < of_motif[0].0.len() + of_motif[1].0.len() && !options.no_overlap,
        );
    }
    assert!(kept > 1000 && dropped > 10, "{kept} hits kept, and some dropped in {dropped} cases");
}
