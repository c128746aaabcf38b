//! The whole public interface, used as an outside program uses it.

use std::error::Error as _;
use std::io::{self, ErrorKind as IoKind};
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};

use motifscan::{
    Algorithm, Alphabet, Background, Batch, Builder, Count, Error, ErrorKind, Hit, HitRef, Input,
    Scanner, Select, Strand, Strands, Summary,
};

const LAMBDA: &str = "data/lambda.fa";

fn hits(builder: Builder, file: &str) -> Vec<Hit> {
    let mut hits = Vec::new();
    let keep = |hit| {
        hits.push(hit);
        Ok(())
    };
    let warnings: Vec<String> =
        builder.build().unwrap().scan_reader(file.as_bytes(), keep).unwrap();
    assert_eq!(warnings, [""; 0]);
    hits
}

fn starts(builder: Builder, file: &str) -> Vec<u64> {
    hits(builder, file).iter().map(|hit| hit.start).collect()
}

fn file(text: &str) -> tempfile::TempPath {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, text).unwrap();
    path
}

#[test]
fn types_keep_their_traits() {
    fn is_plain<T: Clone + std::fmt::Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static>() {
    }
    fn is_choice<T: Copy + Eq + std::fmt::Debug>() {}
    fn is_shared<T: std::fmt::Debug + Send + Sync>() {}
    is_plain::<(Builder, Error, Hit, Background, Summary, Count)>();
    is_choice::<(Algorithm, Alphabet, ErrorKind, Select, Strand, Strands, Count)>();
    is_shared::<(Scanner, Batch, HitRef)>();
    assert_eq!(
        <(Algorithm, Alphabet, Strands, Background)>::default(),
        (Algorithm::Auto, Alphabet::Dna, Strands::Forward, Background::Uniform)
    );
    assert!(Strand::Plus < Strand::Minus && Strand::Minus.symbol() == '-');
}

#[test]
fn a_hit_has_every_field() {
    let builder =
        Builder::default().named_motif("m", "GATACA").edits(1).strands(Strands::Reverse).flank(2);
    let hit = hits(builder, ">s x\nGGTGTAATCA\n").remove(0);
    assert_eq!(
        (hit.record.as_str(), hit.start, hit.end, hit.strand, hit.motif),
        ("s", 2, 9, Strand::Minus, 0)
    );
    assert_eq!([hit.upstream, hit.matched, hit.downstream], ["T", "GATTACA", "CC"]);
    assert_eq!(
        (hit.differences, hit.cigar.as_deref(), hit.score, hit.pvalue),
        (1, Some("4=1D2="), None, None)
    );
}

#[test]
fn every_pattern_option_takes_effect() {
    let aca = || Scanner::builder().motif("ACA").threads(2);
    let text = ">s\nCAGACACANAacaTA\n";
    let regions = file("s\t4\t9\n");
    for (builder, expected) in [
        (aca(), &[3, 5, 10][..]),
        (aca().no_overlap(true), &[3, 10]),
        (aca().select(Select::First), &[3]),
        (aca().select(Select::Last), &[10]),
        (aca().mismatches(1).select(Select::Best), &[3]),
        (aca().match_ambiguous(true), &[3, 5, 7, 10]),
        (aca().skip_masked(true), &[3, 5]),
        (aca().circular(true), &[3, 5, 10, 14]),
        (aca().pam("T"), &[10]),
        (aca().pam5("G"), &[2]),
        (aca().regions(regions.to_path_buf()), &[5]),
        (aca().alphabet(Alphabet::Text), &[3, 5]),
        (aca().alphabet(Alphabet::Protein).algorithm(Algorithm::Kmp), &[3, 5, 10]),
        (aca().algorithm(Algorithm::BoyerMoore), &[3, 5, 10]),
        (aca().algorithm(Algorithm::RabinKarp), &[3, 5, 10]),
        (aca().algorithm(Algorithm::Naive), &[3, 5, 10]),
        (Scanner::builder().regex("", "(AC)+"), &[3, 10]),
    ] {
        assert_eq!(starts(builder.clone(), text), expected, "{builder:?}");
    }
}

#[test]
fn motif_files_give_names_and_warnings() {
    let sheet = file("id,a,b\nx,GAT,G+\nx,TAC,T+\n");
    let builder = Scanner::builder().name_column("id");
    let scanner =
        builder.clone().motif_file(sheet.to_path_buf()).motif_column("a").build().unwrap();
    assert_eq!(scanner.motif_names().collect::<Vec<_>>(), ["x", "x"]);
    assert!(scanner.warnings()[0].contains("share a name"));
    assert_eq!(starts(builder.regex_file(sheet.to_path_buf()).motif_column("3"), "GGATT"), [0, 3]);
}

#[test]
fn matrices_from_files_and_numbers_agree_under_each_background() {
    let counts = [[1.0, 1.0, 17.0, 1.0], [17.0, 1.0, 1.0, 1.0], [1.0, 1.0, 1.0, 17.0]];
    let matrix = file(">other\n1\n2\n3\n4\n>m\n1 1 17 1\n17 1 1 1\n1 1 1 17\n");
    let frequencies = file("A 0.4\nC 0.2\nG 0.2\nT 0.2\n");
    let from_file = Scanner::builder().pwm(matrix.to_path_buf()).pwm_id("m").pvalue(0.02);
    let from_numbers = Scanner::builder().matrix("m", counts).min_score(4.0);
    for background in
        [Background::Uniform, Background::Nrdb, Background::File(frequencies.to_path_buf())]
    {
        let expected = hits(from_file.clone().background(background.clone()), "CGATA");
        assert!(expected.len() == 1 && expected[0].pvalue.is_some());
        assert_eq!(hits(from_numbers.clone().background(background), "CGATA"), expected);
    }

    let given = from_numbers.clone().background(Background::Frequencies(vec![2.0, 1.0, 1.0, 1.0]));
    let estimated = from_numbers.background(Background::Input);
    assert_eq!(estimated.build().unwrap_err().kind(), ErrorKind::Usage);
    let mut inputs = [Input::sequences([("input", "CGATA")])];
    let scanner = estimated.build_for(&mut inputs).unwrap();
    assert_eq!(collect(&scanner, inputs).0, [(0, hits(given, "CGATA").remove(0))]);
    let ragged = Scanner::builder().matrix("r", [&[1.0, 2.0][..]]).build().unwrap_err();
    assert!(ragged.to_string().starts_with("matrix r: position 1"), "{ragged}");
}

fn collect<'a>(
    scanner: &Scanner,
    inputs: impl IntoIterator<Item = Input<'a>>,
) -> (Vec<(usize, Hit)>, Summary) {
    let mut hits = Vec::new();
    let summary = scanner.scan(inputs, |batch| {
        hits.extend(batch.iter().map(|hit| (hit.input, Hit::from(hit))));
        Ok(ControlFlow::Continue(()))
    });
    (hits, summary.unwrap())
}

#[test]
fn inputs_of_every_kind_are_scanned_and_counted_in_order() {
    let scanner = Scanner::builder().motif("GATTACA").motif("TTTTTTTTTTTT").build().unwrap();
    let clones = [("clone 1".to_owned(), "GATT\nACAGATTACA"), ("empty".to_owned(), "")];
    let inputs = || {
        let in_memory = Input::sequences(clones.iter().map(|(name, letters)| (name, letters)));
        [Input::path(LAMBDA).unwrap(), in_memory, Input::reader("pasted", &b"GAT-TACA GATTACA"[..])]
    };
    let (hits, summary) = collect(&scanner, inputs());
    let places: Vec<_> =
        hits.iter().map(|(input, hit)| (*input, hit.record.as_str(), hit.start)).collect();
    let lambda = "NC_001416.1";
    assert_eq!(
        places,
        [
            (0, lambda, 11843),
            (0, lambda, 38915),
            (1, "clone 1", 0),
            (1, "clone 1", 7),
            (2, "pasted", 8)
        ]
    );
    assert_eq!((summary.hits, summary.records, summary.letters), (5, 4, 48_502 + 14 + 15));
    assert!(summary.warnings[0].starts_with("pasted: "));

    let (counts, counted) = scanner.count(inputs()).unwrap();
    assert_eq!(
        (counts[0].hits, counts[0].records, counts[1], counted),
        (5, 3, Count::default(), summary)
    );
    let two_records = scanner.count([Input::sequences([("a", "AC\n>b\nGT")])]);
    assert!(two_records.unwrap_err().to_string().contains("record a"));
}

#[test]
fn a_scan_stops_early_without_an_error() {
    let scanner = Scanner::builder().motif("A").threads(3).build().unwrap();
    let mut batches = 0;
    let stop = |_: &Batch| {
        batches += 1;
        Ok(ControlFlow::Break(()))
    };
    scanner.scan([Input::reader("endless", io::repeat(b'A'))], stop).unwrap();
    assert_eq!(batches, 1);
}

#[test]
fn errors_have_a_kind_and_their_io_cause() {
    let scanner = Scanner::builder().motif("A").build().unwrap();
    let fails = |kind: IoKind| scanner.scan_path(LAMBDA, |_| Err(kind.into()));
    for (error, kind, cause) in [
        (Scanner::builder().motif("?").build().unwrap_err(), ErrorKind::Usage, None),
        (
            Scanner::builder().motif_file("gone").build().unwrap_err(),
            ErrorKind::Input,
            Some(IoKind::NotFound),
        ),
        (
            scanner.scan_path("gone", |_| Ok(())).unwrap_err(),
            ErrorKind::Input,
            Some(IoKind::NotFound),
        ),
        (scanner.scan_reader(&b">a\nA>"[..], |_| Ok(())).unwrap_err(), ErrorKind::Input, None),
        (
            scanner.scan_reader(&b"\x1f\x8b\x08"[..], |_| Ok(())).unwrap_err(),
            ErrorKind::Input,
            Some(IoKind::UnexpectedEof),
        ),
        (fails(IoKind::StorageFull).unwrap_err(), ErrorKind::Output, Some(IoKind::StorageFull)),
        (fails(IoKind::BrokenPipe).unwrap_err(), ErrorKind::BrokenPipe, Some(IoKind::BrokenPipe)),
    ] {
        let source = error.source().and_then(|source| source.downcast_ref::<io::Error>());
        assert_eq!((error.kind(), source.map(io::Error::kind)), (kind, cause), "{error}");
    }
}

#[test]
fn an_input_can_be_stopped_from_outside() {
    let stop = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let endless = Input::reader("endless", io::repeat(b'A')).stopped_by(stop.clone());
    let outcome = Scanner::builder().motif("GATTACA").build().unwrap().scan([endless], |_| {
        stop.store(true, std::sync::atomic::Ordering::Relaxed);
        Ok(ControlFlow::Continue(()))
    });
    assert_eq!(outcome.unwrap_err().to_string(), "endless: the reading was stopped");
}

#[test]
fn a_subcommand_refuses_the_options_that_do_not_apply() {
    let pcr = motifscan::Pcr::new(Scanner::builder().flank(1)).pair("p", "GATT", "ACAG");
    assert_eq!(pcr.count([]).unwrap_err().to_string(), "--flank does not apply to pcr");
}
