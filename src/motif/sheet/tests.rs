use fastrand::Rng;

use super::*;
use crate::motif::syntax::Pattern;

const DNA: Request = Request {
    alphabet: Alphabet::Dna,
    kind: Kind::Pattern,
    motif_columns: &[],
    name_column: None,
    mismatches: 0,
    reads_pairs: false,
};
const PROTEIN: Request = Request { alphabet: Alphabet::Protein, ..DNA };

/// The names and texts of the motifs, and the warnings.
type Reading = (Vec<(String, String)>, Vec<String>);

/// A pattern that cannot compile is an error.
fn outcome(file: impl AsRef<[u8]>, request: Request) -> std::result::Result<Reading, String> {
    let (path, mut motifs) = (crate::tests::temporary_file(file), Motifs::default());
    let account = read(&path, request, &mut motifs).map_err(|error| error.to_string())?;
    let is_bad = |motif: &Motif| {
        motif.kind == Kind::Pattern && Pattern::parse(motif.text, request.alphabet).is_err()
    };
    if let Some(bad) = motifs.iter().find(is_bad) {
        return Err(format!("line {}: bad pattern", bad.line));
    }
    Ok((
        motifs.iter().map(|motif| (motif.name.to_owned(), motif.text.to_owned())).collect(),
        account.warnings,
    ))
}

/// `NAME=TEXT | …`, then ` ! WARNING` for each warning; or `error: …`.
fn summary(file: impl AsRef<[u8]>, request: Request) -> String {
    match outcome(file, request) {
        Ok((motifs, warnings)) => {
            let spell = |(name, text): &(String, String)| {
                if name == text { text.clone() } else { format!("{name}={text}") }
            };
            let motifs: Vec<String> = motifs.iter().map(spell).collect();
            [motifs.join(" | ")].into_iter().chain(warnings).collect::<Vec<_>>().join(" ! ")
        }
        Err(error) => format!("error: {error}"),
    }
}

/// Each summary must be as expected, where `…` stands for any text.
#[track_caller]
fn check(request: Request, cases: &[(&str, &str)]) {
    let fits = |(file, expected): &&(&str, &str)| {
        let pattern = regex::escape(expected).replace('…', "[^!]*");
        regex::Regex::new(&format!("^{pattern}$")).unwrap().is_match(&summary(file, request))
    };
    let wrong = cases.iter().filter(|case| !fits(case));
    let wrong: Vec<String> = wrong
        .map(|(file, expected)| {
            format!("{file:?}\n gave {}\n  not {expected}", summary(file, request))
        })
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn ordinary_sheets_give_their_motifs_and_no_message() {
    let sheets = [
        "name,sequence\nEcoRI,GAATTC\nBamHI,GGATCC\n",
        "GAATTC\tEcoRI\nGGATCC\tBamHI",
        "EcoRI  GAATTC\n\n# it's \"old\nBamHI\u{a0}GGATCC\n",
        "Enzymes, May 2024\nEcoRI GAATTC\nBamHI GGATCC\n",
        "Restriction site list\nEcoRI GAATTC\nBamHI GGATCC\n",
        "Primer list;;\n;;\nSupplier;Name;Site\nA;EcoRI;GAATTC\n;;\nB;\"BamHI\"; GGATCC \n",
        "Primers\nEcoRI,GAATTC\nBamHI,GGATCC\n",
        "sep=;\nEcoRI;GAATTC;1,5\nBamHI;GGATCC;2,5\n",
        "primer,sequence,Tm\nEcoRI,GAATTC,60\nBamHI,GGATCC,61\n",
        "No,Enzyme name,Recognition site (5'-3')\n1,EcoRI,GAATTC\n2,BamHI,GGATCC\n",
        "1,EcoRI,GAATTC\n2,BamHI,GGATCC\n",
        "name,seq,note\nEcoRI,GAATTC,\"two, or\nmore lines\"\nBamHI, \"GGATCC\",\n",
        "Enzyme,Recognises\nEcoRI,GAATTC\nBamHI,GGATCC\n",
        "EcoRI=GAATTC\nBamHI=GGATCC\n",
        "Name,Sequence,Scale,Purification\nEcoRI,GAATTC,25nm,STD\nBamHI,GGATCC,25nm,STD\n",
        "EcoRI,GAATTC,STD,Standard\nBamHI,GGATCC,STD,Standard\n",
        "#SampleID\tBarcodeSequence\n#a note\nEcoRI\tGAATTC\nBamHI\tGGATCC\n",
        "#,Name,Oligo\n1,EcoRI,GAATTC\n2,BamHI,GGATCC\n",
        "# primer list\nEcoRI GAATTC\nBamHI GGATCC\n",
        "Index,Label,Tag\n1,EcoRI,GAATTC\n2,BamHI,GGATCC\n",
        "RefSeq,Name,Guide RNA\nNM_1,EcoRI,GAATTC\nNM_2,BamHI,GGATCC\n",
        "gene_id,UID,seq\nG,EcoRI,GAATTC\nG,BamHI,GGATCC\n",
        "EcoRI\t\tGAATTC\nBamHI\t\t\tGGATCC\n",
        "name,seq\nEcoRI,GAATTC\nname,seq\nBamHI,GGATCC\n",
        "ref\t0\t6\tEcoRI\t1\t+\tGAATTC\nref2\t6\t12\tBamHI\t2\t-\tGGATCC\n",
        "[Header]\nDate,1\n[Settings]\nAdapter,AGATCGGAAGAG\n[BCLConvert_Data]\nLane,Sample_ID,Name,Index\n\
         1,EcoRI,x,GAATTC\n1,BamHI,y,GGATCC\n[Cloud_Data]\nSample_ID,Project\nEcoRI,p\n",
        "REBASE version 1   bionet.1\n  Copyright, 2018\nRich Roberts   Sep 28\n\nEcoRI   GAATTC\nBamHI (BstI)  GGATCC\n",
        "# panel\n\n> EcoRI first\nGAA\n;note\nTTC\n\n>BamHI <mismatch=0>\nGGATCC",
    ];
    check(DNA, &sheets.map(|sheet| (sheet, "EcoRI=GAATTC | BamHI=GGATCC")));
}

#[test]
fn names_and_headings_are_not_mixed_up() {
    check(
        DNA,
        &[
            ("CA(2,3)G\nAN(1,2)T\n", "CA(2,3)G | AN(1,2)T"),
            ("p1,CA(2,3)G\n", "p1=CA(2,3)G"),
            ("primer 1,ACGT\nprimer 2,GGCC\n", "primer 1=ACGT | primer 2=GGCC"),
            ("primer1=GAATTC\nprimer2=GGATCC\n", "primer1=GAATTC | primer2=GGATCC"),
            ("site,ACGT\nother,GGCC\n", "site=ACGT | other=GGCC"),
            ("barcode,ACGT\n", "barcode=ACGT"),
            ("name,seq\nA,ACGT\nC,GGCC\n", "A=ACGT | C=GGCC"),
            ("ATM,GAATTC\nHindIII,AAGCTT\n", "ATM=GAATTC | HindIII=AAGCTT"),
            ("name,seq\n,ACGT\n", "ACGT"),
            ("sgRNA\nGAATTC\n", "GAATTC"),
            ("TAG\nTAA\n", "TAG | TAA"),
            ("1,GAATTC\n2,GGATCC\n", "1=GAATTC | 2=GGATCC"),
            ("GAATTC,,3,1\nGGATCC,,3,1\n", "GAATTC | GGATCC"),
            ("p53,RRRCWWGYYY\nGATA,WGATAR\n", "p53=RRRCWWGYYY | GATA=WGATAR"),
        ],
    );
    check(
        PROTEIN,
        &[
            (
                "name,pattern\nMYRISTYL,N-{P}-[ST]-{P}\nrgd,RGD\n",
                "MYRISTYL=N-{P}-[ST]-{P} | rgd=RGD",
            ),
            ("A_SITE=[ST]-x-[RK]\nc=W-W\n", "A_SITE=[ST]-x-[RK] | c=W-W"),
            ("PEPTIDE,LENGTH\nSIINFEKL,8\nKDEL,8\n", "8=SIINFEKL | 8=KDEL"),
            ("PEPTIDE\nSIINFEKL\n", "SIINFEKL ! line 1: took 'PEPTIDE' for a heading…"),
            ("N {P} [ST] {P}\nKDEL\n", "N {P} [ST] {P} | KDEL"),
            (
                "CC   notice\n//\nID   A; PATTERN.\nAC   PS1;\nPA   C-x(3)-\nPA   H.\n//\nID   B; MATRIX.\nAC   PS2;\n//\n",
                "PS1=C-x(3)-H. ! profiles…PS2",
            ),
        ],
    );
    check(
        Request { alphabet: Alphabet::Text, ..DNA },
        &[("a, \"b\nc d\n", "a, \"b | c d"), ("name,pattern\nx,a b\n", "x=a b")],
    );
    check(
        Request { kind: Kind::Regex, ..PROTEIN },
        &[
            ("ID\tRegex\tP\none\tKR.\t0.1\ntwo\t[^A]{2,3}\t0.2\n", "one=KR. | two=[^A]{2,3}"),
            ("K{2,3}R\nb=(?i)A|C{1,}\n", "K{2,3}R | b=(?i)A|C{1,}"),
            ("CLV_1,R.{1,2}R\nLIG_2,P..P\n", "CLV_1=R.{1,2}R | LIG_2=P..P"),
        ],
    );
}

#[test]
fn spaces_never_cut_a_pattern() {
    check(
        DNA,
        &[
            ("GAA TTC\nGGA TCC A\n", "GAA TTC | GGA TCC A"),
            ("sequence\nGAAT TC\n", "GAAT TC"),
            ("GGATCC\nTTGACA N(15,19) TATAAT\n", "GGATCC | TTGACA N(15,19) TATAAT"),
            ("TTGACA N(15, 19) TATAAT\n", "TTGACA N(15, 19) TATAAT"),
            ("GAGTCCGAGCAGAAGAAGAA NGG\n", "GAGTCCGAGCAGAAGAAGAA NGG"),
            ("EcoRI GAATTC\nTTGACA N(15,19) TATAAT\n", "EcoRI=GAATTC | TTGACA N(15,19) TATAAT"),
            ("GAATTC EcoRI\nTTGACA N(15,19) TATAAT\n", "EcoRI=GAATTC | TTGACA N(15,19) TATAAT"),
            ("name seq\np1 GAAT TC\n", "p1=GAAT TC"),
            ("p1 5'- GAA TTC -3'\n", "p1=5'- GAA TTC -3'"),
            ("my site = GAA TTC\n", "my site= GAA TTC"),
            ("My first primer   GAATTC\nOther  GGATCC\n", "My first primer=GAATTC | Other=GGATCC"),
            ("p1 GAATTC F\np2 GGATCC R\n", "p1=GAATTC | p2=GGATCC"),
            (
                "GATA WGATAR\np53 RRRCWWGYYY\n",
                "GATA=WGATAR | p53=RRRCWWGYYY ! line 1: …a name and a pattern…",
            ),
            ("GGATCC\nGAATTC AAGCTT\n", "GGATCC | GAATTC AAGCTT ! line 2: …one pattern…"),
            ("GAATTC AAGCTT\n", "error: …--motif-column…"),
            ("p1 GAATTC WS\n", "error: line 1: the spaces…"),
        ],
    );
}

#[test]
fn whatever_is_left_out_is_named() {
    check(
        DNA,
        &[
            ("s\tbarcode\tprimer\na\tAAAAAA\tGAATTC\n", "a=GAATTC ! …'barcode'…--motif-column…"),
            ("a\tGAATTC\tCCGGAAT\nb\tGGATCC\n", "a=GAATTC | b=GGATCC ! …column 3…"),
            (
                "name,seq\na,GAATTC\nGGATCC,ATM\nc,AAGCTT",
                "a=GAATTC | GGATCC=ATM | c=AAGCTT ! …'name'…",
            ),
            ("GAATTC\tGAATTA,GAATTG\t3\nGGATCC\t\t3\n", "GAATTC | GGATCC ! …column 2…"),
            ("name,seq,note\na,GAATTC,\"5\nb,GGATCC,x\"\n", "a=GAATTC ! line 2: …stray quotes"),
            ("a,GAATTC\n#2,GGATCC\n#old,AAGCTT\n", "a=GAATTC ! line 2: '#2' is not searched…"),
            ("Human\nGAATTC\n", "GAATTC ! line 1: took 'Human' for a heading…"),
            ("p1,pending\np2,GGATCC\n", "p2=GGATCC ! line 1: took 'pending'…"),
            ("name,seq\na,NA\n", "a=NA ! line 2: …missing…"),
            ("p1,??,STD\np2,??,STD\n", "p1=STD | p2=STD ! took column 3…"),
            (
                "/5Phos/GAATTC\nGG*ATCC\n",
                "/5Phos/GAATTC=GAATTC | GG*ATCC=GGATCC ! line 1: dropped '/5Phos/'…",
            ),
            (">a <mismatch=2>\nGAATTC\n", "a=GAATTC ! line 1: …-k 2…"),
            ("GAATTC\n>a\nGGATCC\n", "a=GGATCC ! line 1: skipped…"),
        ],
    );
    assert!(summary(b"name,seq\n\xe9,GAATTC\n", DNA).contains("Windows-1252"));
    assert_eq!(summary(b"name,seq,note\na,GAATTC,\xe9\n", DNA), "a=GAATTC");
}

#[test]
fn doubt_and_bad_cells_are_errors() {
    check(
        DNA,
        &[
            ("ACGT,GGCC\nTTGA,CCAT\n", "error: …column 1, column 2…--motif-column…"),
            (
                "id,Forward primer,Reverse primer\np1,ACGT,GGCC\n",
                "error: …Forward primer…Reverse primer…",
            ),
            ("CAT,RGC\n", "error: …--motif-column…"),
            ("name,sequence,direction\na,???,R\nb,???,R\n", "error: line 2…"),
            ("name,guide,gene\na,12,GATTACA\n", "error: line 2…"),
            ("A,GAA?TC\nB,GGA?CC\n", "error: line 1…"),
            ("p1,EEEE\np2,GGATCC\n", "error: line 1…"),
            ("one,GAA TT? (x)\ntwo,GGATCC\n", "error: line 1…"),
            ("primer1=???\nprimer2=GGATCC\n", "error: line 1…"),
            (
                "Primers, with GAATTC\nname\tseq\na\tGGATCC\n",
                "error: line 1: 'GAATTC' looks like a pattern…",
            ),
            ("# c\n\nname,seq\n\n\np1,\"ACGT\"\n\np2,N/A\n", "error: line 8…"),
            ("name,seq\na,missing\n", "error: line 2: 'missing' is a word…"),
            ("name,seq,note\np1,ACGT,\"open\np2,GGCC,x\n", "error: line 2: a quote…"),
            (">a\nGAT\n\n>empty\n>last\nA", "error: line 4…"),
            ("@r\nACGT\n+\nIIII\n", "error: these are reads…"),
            (">M1\nA [1 2]\nC [1 2]\nG [1 2]\nT [1 2]\n", "error: …--pwm"),
            ("A,1,2\nC,1,2\nG,1,2\nT,1,2\n", "error: …--pwm"),
            ("", "error: no motifs…"),
            ("# nothing\n\n", "error: no motifs…"),
            ("name,sequence\n", "error: no motifs…"),
        ],
    );
}

#[test]
fn columns_can_be_asked_for() {
    let columns = ["f".to_owned(), "3".to_owned()];
    let sheet = "Plate 1\nid,F,R\np,GAATTC,GGATCC\nq,AAAAAA,\n";
    check(
        Request { motif_columns: &columns, ..DNA },
        &[
            (sheet, "p:f=GAATTC | p:3=GGATCC | q:f=AAAAAA"),
            ("id,left\np,GAATTC\n", "error: --motif-column: there is no column 'f'…'left'"),
            (">a\nGAATTC\n", "error: …this is FASTA"),
        ],
    );
    check(
        Request { motif_columns: &columns[..1], name_column: Some("R"), ..DNA },
        &[(sheet, "GGATCC=GAATTC | AAAAAA")],
    );
}

#[test]
fn lines_are_counted_across_blocks_and_past_the_head() {
    for (entry, lines) in [(">a\nGAATTC\n", 2), ("a,\"GAATTC\"\n", 1)] {
        let file = entry.repeat(20_000) + &entry.replace("GAATTC", "GA?");
        assert_eq!(summary(file, DNA), format!("error: line {}: bad pattern", 20_000 * lines + 1));
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn bases(rng: &mut Rng, length: std::ops::Range<usize>) -> String {
    (0..rng.usize(length)).map(|_| pick(rng, &['A', 'C', 'G', 'T'])).collect()
}

/// A random sheet and the motifs planted in it.
struct Planted {
    text: String,
    motifs: Vec<String>,
    /// Whether it has a bad cell or a second column of sequences, either of which needs a message.
    needs_message: bool,
    may_be_title: bool,
    /// Whether it has a header with a pattern heading, and a delimiter other than spaces.
    is_ordinary: bool,
}

fn plant(rng: &mut Rng) -> Planted {
    let count = rng.usize(1..7);
    let pattern = |rng: &mut Rng| match rng.u8(..12) {
        0 => format!("{} N({},9) {}", bases(rng, 3..7), rng.u8(..9), bases(rng, 3..7)),
        1 => format!("{} {}", bases(rng, 3..4), bases(rng, 3..4)),
        2 => format!("{}RY{}", bases(rng, 2..9), bases(rng, 2..9)),
        3 => bases(rng, 6..20).to_lowercase(),
        4 => bases(rng, 4..6),
        _ => bases(rng, 6..25),
    };
    let motifs: Vec<String> = (0..count).map(|_| pattern(rng)).collect();
    let mut cells = motifs.clone();
    let mut needs_message = rng.u8(..6) == 0;
    for _ in 0..if needs_message { rng.usize(1..=count) } else { 0 } {
        cells[rng.usize(..count)] =
            pick(rng, &["GAA?TCA", "ACGTXACGT", "12", "???", "N/A", "pending"]).to_owned();
    }
    let starts_badly = ["12", "pending", "N/A"].contains(&cells[0].as_str());
    let headings =
        ["sequence", "Seq", "Primer sequence", "BarcodeSequence", "sgRNA", "OLIGO", "Probe"];
    let mut columns = vec![(pick(rng, &headings), cells)];
    let mut column = |rng: &mut Rng, heading, values: &[&str]| {
        columns.push((
            heading,
            (0..count).map(|row| pick(rng, values).replace('#', &row.to_string())).collect(),
        ));
    };
    match rng.u8(..5) {
        0 => {}
        1 => column(rng, "gene", &["ATM", "GATA#", "TP53", "BRAT", "KRAS", "AR", "HindIII"]),
        _ => column(
            rng,
            pick(&mut rng.clone(), &["name", "ID", "Primer name"]),
            &["p#", "primer#", "site_#", "probe #"],
        ),
    }
    for (heading, values) in [
        ("Purification", &["STD"][..]),
        ("direction", &["F", "R"]),
        ("strand", &["R"]),
        ("Tm", &["60.#", "5#"]),
        ("note", &["", "see above", "Human", "mutant"]),
    ] {
        if rng.u8(..4) == 0 {
            column(rng, heading, values);
        }
    }
    let delimiter = pick(rng, &[",", ";", "\t", "\t", " "]);
    // A second column of sequences is rightly taken for short or bad patterns, or after a space
    // for the rest of one.
    let can_be_told =
        !needs_message && delimiter != " " && motifs.iter().all(|motif| motif.len() >= 6);
    if rng.u8(..4) == 0 && can_be_told {
        columns.push(("partner", (0..count).map(|_| bases(rng, 6..20)).collect()));
        needs_message = true;
    }
    rng.shuffle(&mut columns);

    let quotes = rng.u8(..5) == 0;
    let line = |cells: Vec<&str>| {
        let cells: Vec<String> = cells
            .iter()
            .map(|cell| if quotes { format!("\"{cell}\"") } else { (*cell).to_owned() })
            .collect();
        cells.join(delimiter) + "\n"
    };
    let mut text =
        pick(rng, &["", "", "", "Primer list 2024\n", "# made by hand\n", "Oligos\n\n"]).to_owned();
    let has_header = rng.bool();
    if has_header {
        text += if !quotes && rng.u8(..8) == 0 { "#" } else { "" };
        text += &line(columns.iter().map(|column| column.0).collect());
    }
    for row in 0..count {
        text += &line(columns.iter().map(|column| column.1[row].as_str()).collect());
    }
    Planted {
        text,
        motifs,
        needs_message,
        may_be_title: starts_badly && !has_header && delimiter == " ",
        is_ordinary: has_header && delimiter != " " && columns.len() > 1,
    }
}

#[test]
fn a_sheet_gives_its_planted_motifs_or_a_message() {
    let mut silent = 0;
    let mut wrong = Vec::new();
    for (seed, mut rng) in crate::tests::seeds(4000) {
        let Planted { text, motifs, needs_message, may_be_title, is_ordinary } = plant(&mut rng);
        let is_right = match outcome(&text, DNA) {
            // A first row with nothing like a pattern in it may pass for a title.
            Ok((read, _)) if may_be_title && read.iter().map(|motif| &motif.1).eq(&motifs[1..]) => {
                true
            }
            Ok((read, warnings)) if warnings.is_empty() => {
                silent += 1;
                !needs_message && read.iter().map(|motif| &motif.1).eq(&motifs)
            }
            _ => needs_message || !is_ordinary,
        };
        if !is_right {
            wrong.push(format!("seed {seed}: {text:?} gave {}", summary(&text, DNA)));
        }
    }
    assert!(
        wrong.is_empty(),
        "{} sheets, such as\n{}",
        wrong.len(),
        wrong[..wrong.len().min(25)].join("\n")
    );
    assert!(silent > 2000, "only {silent} sheets were read without a message");
}
