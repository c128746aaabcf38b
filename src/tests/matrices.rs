//! Both matrix filters against plain scoring.

use fastrand::Rng;

use super::oracle::{Span, residues};
use super::{assert_hits, generate, pick, scan, seeds, temporary_file, tunings};
use crate::{Alphabet, Background, Scanner, Strands};

/// A MEME file with a matrix for each site, some sharp and some vague.
fn meme_file(rng: &mut Rng, alphabet: Alphabet, sites: &[Vec<u8>]) -> String {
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
        let column = |letter: u8| match residues(letter, alphabet) {
            [residue] => alphabet.matrix_letters().iter().position(|known| known == residue),
            _ => None,
        };
        let records = generate::records(&mut rng, alphabet, &sites);
        let expected = options.hits(&records, sites.len(), |motif, text| {
            let scoring = &scorings[motif];
            let span = |(start, window): (usize, &[u8])| {
                let cells = scoring
                    .cells
                    .iter()
                    .zip(window)
                    .map(|(cells, &letter)| Some(cells[column(letter)?]));
                let sum = cells.sum::<Option<u32>>().filter(|&sum| sum >= scoring.least_sum)?;
                let score = Some((scoring.score(sum), scoring.pvalue(sum)));
                Some(Span { start, end: start + window.len(), score, ..Span::default() })
            };
            text.windows(scoring.width()).enumerate().filter_map(span).collect()
        });
        let file = generate::file(&mut rng, &records);
        for builder in tunings(&builder, &mut rng) {
            assert_hits(&builder, &file, &expected, seed);
        }
        total += expected.len();
    }
    assert!(total > 1000);
}
