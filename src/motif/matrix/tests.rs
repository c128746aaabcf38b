use super::scoring::{Scoring, Threshold};
use super::*;

const JASPAR: &str = ">M1 demo\nA [ 17 1 0 ]\nC [ 1 17 0 ]\nG [ 1 1 10 ]\nT [ 1 1 10 ]\n";
const SHARES: &str = "0.85 0.05 0.05 0.05\n0.05 0.85 0.05 0.05\n0 0 0.5 0.5\n";

/// Every matrix, or the first fault.
fn parse(text: &str, fallback_id: &str) -> Result<Vec<Matrix>> {
    super::parse(text, fallback_id)?
        .into_iter()
        .filter_map(|parsed| parsed.matrix.transpose())
        .collect()
}

/// The consensus of each matrix, with `?` after one that was guessed at.
fn consensus(text: &str) -> String {
    let spell = |parsed: Parsed| {
        let scoring =
            Scoring::new(parsed.matrix.unwrap().unwrap(), &[0.25; 4], Threshold::default());
        scoring.consensus() + if parsed.doubt.is_some() { "?" } else { "" }
    };
    super::parse(text, "m").unwrap().into_iter().map(spell).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_square_follows_its_file_and_guesses_are_visible() {
    let square = "0 0 1 0\n1 0 0 0\n0 0 0 1\n0 1 0 0\n";
    for (text, expected) in [
        (format!(">a\n{SHARES}>b\n{square}"), "ACG GATC"),
        (format!("{JASPAR}>b\n{square}"), "ACG CTAG"),
        (format!("a\n{SHARES}\nb\n{square}"), "ACG GATC"),
        (square.to_owned(), "CTAG?"),
        ("G 0 0 1 0\nA 1 0 0 0\nT 0 0 0 1\nC 0 1 0 0\n".to_owned(), "GATC"),
        ("A 0 0 1 0\nC 1 0 0 0\nG 0 0 0 1\nT 0 1 0 0\n".to_owned(), "CTAG"),
        ("A\t1,200\t3\nC\t20\t1,190\nG\t10\t30\nT\t5\t12\n".to_owned(), "AC?"),
        (format!("{SHARES}0.1 0.2 0.1 0.1\n0 0 0 1\n"), "ACGCT?"),
    ] {
        assert_eq!(consensus(&text), expected, "{text}");
    }
}

#[test]
fn a_protein_like_alphabet_is_protein() {
    let text = format!(
        "ALPHABET \"mine\" PROTEIN-LIKE\nMOTIF m\nletter-probability matrix:\n0 1{}",
        " 0".repeat(18)
    );
    assert_eq!(parse(&text, "").unwrap()[0].alphabet, Alphabet::Protein);
}

#[test]
fn every_format_gives_the_same_matrix() {
    let expected = &parse(JASPAR, "").unwrap()[0];
    for text in [
        ">M1\n17 1 0\n1 17 0\n1 1 10\n1 1 10".to_owned(),
        "U: 1.0 1 10\nG: 1 1 10\nC: 1 17 0\nA: 17 1 0".to_owned(),
        "17,1,0\n1,17,0\n1,1,10\n1,1,10\n".to_owned(),
        "Pos\tA\tC\tT\tG\n1\t17\t1\t1\t1\n2\t1\t17\t1\t1\n3\t0\t0\t10\t10\n".to_owned(),
        SHARES.to_owned(),
        format!("M1\n{SHARES}"),
        "Gene:  M1  Motif:  AC.  Enrichment Score:  0.49\nA:\t.85\t.05\t0\nC:\t.05\t.85\t0\nG:\t.05\t.05\t.5\nT:\t.05\t.05\t.5".to_owned(),
        ">M1 note\nA 17 1 1 1\nC 1 17 1 1\nK 0 0 10 10".to_owned(),
        "TF\tT1\nTF Name\tdemo\nMotif\tM1\nFamily\tAP2\nPos\tA\tC\tG\tT\n1\t17\t1\t1\t1\n2\t1\t17\t1\t1\n3\t0\t0\t10\t10\n".to_owned(),
        "ID M1\nP0 A C G T\n01 17 1 1 1\n02 1 17 1 1\n03 0 0 10 10\nXX\nXL\n00 36\n01 2 3 4 5\nXX\n//".to_owned(),
        SHARES.replace(' ', ";").replace('.', ","),
        format!(">ACK\tM1\t5.0\t-20\t0\tT:5(1%)\n{SHARES}"),
        format!("MEME version 4\nALPHABET= ACGU\nMOTIF M1\nletter-probability matrix:\n{SHARES}URL x"),
        format!(
            "MOTIF M1 x\nlog-odds matrix: w= 1\n1 -2 3 4\n\
             letter-probability matrix: alength=4 w=3 nsites=20 E=1e-5\n{SHARES}-----\nTime 1 secs."
        ),
        "VV x\nXX\n//\nAC M1\nID demo\nPO A C G T\n01 17 1 1 1 A\n02 1 17 1 1 C\n03 0 0 10 10\nXX\n//"
            .to_owned(),
    ] {
        let matrices = parse(&text, "M1").unwrap_or_else(|error| panic!("{text}: {error}"));
        let [matrix] = &matrices[..] else { panic!("{text}") };
        assert_eq!((matrix.id.as_str(), matrix.positions.len()), ("M1", 3), "{text}");
        assert!((matrix.sites - 20.0).abs() < 1e-9, "{text}");
        let cells = matrix.positions.iter().flatten().zip(expected.positions.iter().flatten());
        assert!(cells.into_iter().all(|(a, b)| (a - b).abs() < 1e-9), "{text}");
    }
}

#[test]
fn a_square_grid_is_read_the_way_its_totals_agree() {
    let by_letter = parse("9 9 9 1\n1 1 1 1\n0 0 0 1\n0 0 0 7\n", "m").unwrap();
    let by_position = parse("9 1 0 0\n9 1 0 0\n9 1 0 0\n1 1 1 7\n", "m").unwrap();
    assert_eq!(by_letter, by_position);
    assert_eq!(by_letter[0].positions[3], [0.1, 0.1, 0.1, 0.7]);
}

#[test]
fn faults_name_the_matrix_and_the_layout() {
    for (text, cause) in [
        (">M1\nA [1 2]\nC [1 2]\nG [1]\nT [1 2]", "2, 2, 1, 2"),
        (">M1\nA [1 2 3 4]\nC [1 2 3 4]\nG [1 2 3 4]", "3 rows"),
        (">M1\n1 x\n1 2\n1 2\n1 2", "'x' is not a number"),
        (">M1\n1 -2\n1 2\n1 2\n1 2", "log-odds"),
        (">M1\n1 0\n1 0\n1 0\n1 0", "sums to 0"),
        (">M1\n", "no numbers"),
        ("MOTIF M1\nletter-probability matrix:\n1 0 0 0\nNA NA NA NA", "'NA' is not"),
        ("MOTIF M1\nletter-probability matrix:\n1 0 0 0\nlost\n1 0 0 0", "'lost' is not"),
        ("M1\n1 0 0 0\nNA NA NA NA\n1 0 0 0", "'NA' is not"),
        ("ID M1\nP0 A C G T\n01 1 1 1 1\nO2 1 1 1 1\n//", "no position number"),
        ("MOTIF M1\nletter-probability matrix: w= 2\n0.25 0.25 0.25 0.25", "w= 2"),
        ("MOTIF M1\nletter-probability matrix:\n0.5 0.25 0.25", "3 numbers"),
        ("ID M1\nP0 A C G T\n01 1 1 1 1\n03 1 1 1 1\n//", "out of order"),
    ] {
        let message = parse(text, "").unwrap_err().to_string();
        assert!(["M1", "expected", cause].iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn pvalues_equal_the_weight_of_all_words_that_score_as_well() {
    let background = background::prepare(&[4.0, 1.0, 2.0, 3.0], Alphabet::Dna, false).unwrap();
    let scoring =
        Scoring::new(parse(JASPAR, "").unwrap().remove(0), &background, Threshold::PValue(1.0));
    let words: Vec<(u32, f64)> = (0..64)
        .map(|word| {
            let letters = [word & 3, word >> 2 & 3, word >> 4];
            let sum = (0..3).map(|at| scoring.cells[at][letters[at]]).sum();
            (sum, letters.iter().map(|&letter| background[letter]).product())
        })
        .collect();
    for &(sum, _) in &words {
        let expected: f64 = words.iter().filter(|word| word.0 >= sum).map(|word| word.1).sum();
        assert!((scoring.pvalue(sum) - expected).abs() < 1e-12);
    }
}

#[test]
fn a_matrix_equal_to_the_background_scores_zero() {
    let background = background::prepare(&[1.0; 4], Alphabet::Dna, true).unwrap();
    let matrix = parse("1 1\n1 1\n1 1\n1 1", "m").unwrap().remove(0);
    let scoring = Scoring::new(matrix, &background, Threshold::Bits(0.0));
    assert!(scoring.is_reachable());
    assert!(scoring.score(scoring.best_sum).abs() < 1e-9);
}

#[test]
fn background_files_give_their_single_letters() {
    let text = "# order 0\nA 3e-1\nc 0.2 # note\nG 0.1\nT 0.4\n# order 1\nAA 0.1\n";
    assert_eq!(background::parse_file(text, Alphabet::Dna).unwrap(), [0.3, 0.2, 0.1, 0.4]);
    assert!(background::parse_file("A 0.5\nC 0.5\n", Alphabet::Dna).is_err());
}
