//! Regular expressions, filtered and cut into windows, against the regex crate on whole strands.

use fastrand::Rng;

use super::oracle::{Options, Pattern, Span};
use super::{assert_hits, generate, pick, scan, seeds, tunings};
use crate::{Alphabet, Scanner};

fn expression(rng: &mut Rng, letters: &[u8], depth: usize) -> String {
    let word =
        |rng: &mut Rng, length| String::from_utf8(generate::letters(rng, letters, length)).unwrap();
    let part = |rng: &mut Rng| {
        let length = rng.usize(1..5);
        let atom = match rng.u8(..12) {
            0 => ".".to_owned(),
            1 => format!("[{}]", word(rng, 2)),
            2 => format!("[^{}]", word(rng, 1)),
            3 if depth > 0 => format!(
                "({}|{})",
                expression(rng, letters, depth - 1),
                expression(rng, letters, depth - 1)
            ),
            4 => format!("({})", word(rng, length)),
            5 if rng.u8(..3) == 0 => return pick(rng, &["^", "$", r"\b", "N"]).to_owned(),
            _ => word(rng, length),
        };
        atom + pick(
            rng,
            &["", "", "", "", "", "+", "*", "?", "{2}", "{2,}", "{1,7}", "{0,20}?", "+?"],
        )
    };
    (0..rng.usize(1..5)).map(|_| part(rng)).collect()
}

#[test]
fn windows_and_filters_keep_the_leftmost_matches_of_each_strand() {
    let (mut with_hits, mut filtered) = (0, 0);
    for (seed, mut rng) in seeds(150) {
        let alphabet = pick(
            &mut rng,
            &[Alphabet::Dna, Alphabet::Dna, Alphabet::Dna, Alphabet::Protein, Alphabet::Text],
        );
        let options = Options { circular: false, ..generate::options(&mut rng, alphabet) };
        let letters = &generate::pools(alphabet).0[..4];
        let chosen: Vec<String> =
            (0..rng.usize(1..3)).map(|_| expression(&mut rng, letters, 1)).collect();
        let sites: Vec<Vec<u8>> = chosen
            .iter()
            .map(|text| text.bytes().filter(|byte| letters.contains(byte)).collect())
            .collect();
        let records = generate::records(&mut rng, alphabet, &sites);
        let regexes: Vec<regex::Regex> =
            chosen.iter().map(|text| regex::Regex::new(text).unwrap()).collect();
        let plain = Pattern::plain(&letters[..3]);
        let motifs = chosen.len() + rng.usize(..2);
        let expected = options.hits(&records, motifs, |motif, text| {
            let Some(regex) = regexes.get(motif) else { return options.spans(&plain, text) };
            let text = String::from_utf8(text.to_vec()).unwrap();
            let text = match alphabet {
                Alphabet::Dna => text.to_uppercase().replace('U', "T"),
                Alphabet::Protein => text.to_uppercase(),
                Alphabet::Text => text,
            };
            let spans = regex.find_iter(&text).filter(|span| !span.is_empty());
            spans
                .map(|span| Span { start: span.start(), end: span.end(), ..Span::default() })
                .collect()
        });
        let (builder, _regions) = options.builder();
        let mut builder = chosen.iter().fold(builder, |builder, text| builder.regex("", text));
        if motifs > chosen.len() {
            builder = builder.motif(&plain.text());
        }
        let file = generate::file(&mut rng, &records);
        for builder in tunings(&builder, &mut rng).iter().step_by(2) {
            assert_hits(builder, &file, &expected, seed);
        }
        with_hits += usize::from(expected.iter().any(|hit| hit.motif == 0));
        filtered +=
            usize::from(builder.build().unwrap().matcher.describe(motifs)[0][0].contains("filter"));
    }
    assert!(with_hits > 60 && filtered > 50, "{with_hits} cases had a hit, {filtered} a filter");
}

#[test]
fn a_long_record_is_cut_unless_a_match_could_cross_anywhere() {
    let text = generate::letters(&mut Rng::with_seed(1), b"ACGT", 20_000);
    for (expression, can_be_cut) in [
        ("(CAG){5,}", true),
        ("G{3,}[ACGT]{1,7}G{3,}[ACGT]{1,7}G{3,}[ACGT]{1,7}G{3,}", true),
        ("A.{20,60}?CCGCGG[^T]", true),
        (".{100}GAATTC.{100}", true),
        ("[ACGT]{21}GG", true),
        ("A.*T", false),
        ("...", false),
    ] {
        let scanner =
            Scanner::builder().regex("", expression).strands(crate::Strands::Both).build().unwrap();
        assert_eq!(
            scanner.matcher.find_cut(&text, 4..19_990, None).is_some(),
            can_be_cut,
            "{expression}"
        );
    }
}

#[test]
fn u_equals_t_and_failed_attempts_do_not_take_quadratic_time() {
    let starts = |expression: &str, file: &[u8]| {
        let (hits, _) = scan(&Scanner::builder().regex("", expression), file).unwrap();
        hits.iter().map(|hit| hit.start).collect::<Vec<_>>()
    };
    assert_eq!(starts("[CU]G$", b">s\nUGTG\n"), [2]);
    assert_eq!(starts("[^U]", b">s\nUTGt\n"), [2]);
    // Each of 400,000 attempts would read to the end of the first record.
    let file = format!(">a\n{}\n>b\nGATTACAGG\n", "GATTACA".repeat(400_000));
    assert_eq!(starts("GATTACA.*GG", file.as_bytes()), [0]);
}
