use crate::Shell;

#[test]
fn known_sites_on_lambda() {
    let starts = |motif: &str| {
        Shell::new().output(&format!(
            "motifscan -m {motif} --no-header data/lambda.fa | cut -d, -f2 | xargs"
        ))
    };
    assert_eq!(starts("GATTACA"), "11843 38915\n");
    assert_eq!(starts("GAATTC"), "21225 26103 31746 39167 44971\n");
    assert_eq!(starts("GGATCC"), "5504 22345 27971 34498 41731\n");
}

#[test]
fn each_format_has_its_columns() {
    let row = |flags: &str| {
        Shell::new()
            .output(&format!("motifscan --strand reverse -m m=GATACA --edits 1 in.fa {flags}"))
    };
    let extras = "--flank 2 --with-file";
    assert_eq!(
        row(extras),
        "record,start,end,strand,motif,matched,edits,cigar,upstream,downstream,file\nchr1,11,18,-,m,GATTACA,1,4=1D2=,,CC,in.fa\n"
    );
    assert_eq!(
        row("--format tsv --one-based --no-header"),
        "chr1\t12\t18\t-\tm\tGATTACA\t1\t4=1D2=\n"
    );
    assert_eq!(row("-o out.BED && cat out.BED"), "chr1\t11\t18\tm\t1\t-\n");
    assert_eq!(
        row(&format!("--format gff3 {extras}")),
        "##gff-version 3\nchr1\tmotifscan\tnucleotide_motif\t12\t18\t1\t-\t.\t\
         Name=m;matched=GATTACA;edits=1;cigar=4%3D1D2%3D;downstream=CC;file=in.fa\n"
    );
    assert_eq!(
        row(&format!("--format jsonl {extras}")).trim_end(),
        r#"{"record":"chr1","start":11,"end":18,"strand":"-","motif":"m","matched":"GATTACA","edits":1,"cigar":"4=1D2=","upstream":"","downstream":"CC","file":"in.fa"}"#
    );
}

#[test]
fn matrix_rows() {
    let row = |flags: &str| {
        Shell::new().output(&format!("motifscan -r --pwm data/ctcf.jaspar --background nrdb --select best {flags} | tail -1 | cut -d, -f2,7,8"))
    };
    assert_eq!(row("data/lambda.fa"), "16818,15.29508,2.946e-06\n");
    assert_eq!(row("data/lambda.fa --format bed"), "NC_001416.1\t16818\t16833\tMA0139.2\t55\t+\n");
}

#[test]
fn the_input_background_is_one_estimate_over_files_and_pipes() {
    let shell = Shell::new().with("a.fa", ">a\nAAAAAC\n").with("b.fa", ">b\nGgTNN\n>c\nA\n");
    let scan = "motifscan --pwm data/ctcf.jaspar --background";
    let explained = shell.output(&format!("{scan} input --explain a.fa b.fa"));
    assert!(explained.contains("A 0.599999, C 0.100000, G 0.200000, T 0.100000"), "{explained}");
    assert_eq!(
        shell.output(&format!("cat data/lambda.fa | {scan} input")),
        shell.output(&format!("{scan} 12334,11362,12820,11986 data/lambda.fa"))
    );
}

#[test]
fn names_stay_text() {
    let shell =
        Shell::new().with("in.fa", ">=a,\"b\";%\n-CC+\n").with("m.csv", "name,seq\n\"@x\ty\",CC\n");
    let row =
        |flags: &str| shell.output(&format!("motifscan -q -f m.csv --no-header in.fa {flags}"));
    assert_eq!(row("--flank 1"), "\"'=a,\"\"b\"\";%\",1,3,+,'@x\ty,CC,'-,'+\n");
    assert_eq!(row("--count-by-record"), "\"'=a,\"\"b\"\";%\",'@x\ty,1\n");
    assert_eq!(row("--format bed"), "=a,\"b\";%\t1\t3\t@x\\ty\t0\t+\n");
    assert!(row("--format gff3").starts_with("%3Da%2C%22b%22%3B%25\t"));
    let json: serde_json::Value = serde_json::from_str(&row("--format jsonl")).unwrap();
    assert_eq!((&json["record"], &json["motif"]), (&"=a,\"b\";%".into(), &"@x\ty".into()));
    let long = shell
        .output(&format!("motifscan -q -m {}=CC --format bed in.fa | cut -f4", "é".repeat(200)));
    assert_eq!(long.trim_end(), "é".repeat(127));
}

#[test]
fn motifs_keep_the_order_they_were_typed_in() {
    let shell = Shell::new().with("m.txt", "b=CCG\n");
    assert_eq!(
        shell.output(
            "motifscan -e a=CC. -f m.txt -m c=CCG,d=CCN --no-header in.fa | cut -d, -f5 | xargs"
        ),
        "a b c d\n"
    );
}

#[test]
fn a_motif_with_uracil_gives_rna_on_the_minus_strand() {
    let matched =
        Shell::new().output("motifscan -r -m GAUUACA --no-header in.fa | cut -d, -f6 | xargs");
    assert_eq!(matched, "GATTACA GAUUACA gattaca\n");
}

#[test]
fn compressed_output_is_bgzf_at_any_thread_count() {
    let shell = Shell::new();
    let scan = "motifscan -r -m N,W data/lambda.fa";
    shell.output(&format!(
        "{scan} -j1 -o 1.csv.gz && {scan} -j3 -o 3.csv.gz && cmp 1.csv.gz 3.csv.gz"
    ));
    shell.output(&format!("gzip -dc 1.csv.gz | cmp - <({scan})"));
    let (file, mut blocks) = (std::fs::read(shell.0.path().join("1.csv.gz")).unwrap(), Vec::new());
    while let Some(header) = file[blocks.iter().sum::<usize>()..].first_chunk::<18>() {
        assert_eq!(&header[12..14], b"BC");
        blocks.push(usize::from(u16::from_le_bytes([header[16], header[17]])) + 1);
    }
    assert!(blocks.len() > 50 && blocks.last() == Some(&28));
}

#[test]
fn explain_shows_the_table_and_the_engine() {
    let explained = Shell::new().output(
        "MOTIFSCAN_SIMD=portable motifscan --alphabet text -m ABABCABAB --explain missing.fa",
    );
    for line in ["simd: portable", "engine: kmp", "lps: 0 0 1 2 0 1 2 3 4"] {
        assert!(explained.contains(line), "{explained}");
    }
}

#[test]
fn hits_as_fasta_cover_their_flanks() {
    let shell = Shell::new().with("peak.fa", ">chr2:100-110(-)\nCCGATTACAG\n");
    assert_eq!(
        shell.output("motifscan -r -m x=GATTACA --flank 1 in.fa -o o.fa.gz && gzip -dc o.fa.gz"),
        ">chr1:1-10(+) x\nCGATTACAG\n>chr1:10-18(-) x\nGATTACAC\n>chr2:0-7(+) x\ngattaca\n"
    );
    assert_eq!(
        shell.output("motifscan -m x=GATTACA --flank 5 --header-coords --format fasta peak.fa"),
        ">chr2:100-110(-) x\nCCGATTACAG\n"
    );
    assert!(
        shell.output("motifscan -m A --count in.fa -o o.fa && cat o.fa").starts_with("motif,hits")
    );
}

#[test]
fn pretty_sets_the_motif_over_its_hit() {
    for (letters, flags, lines) in [
        ("CCGATCACAGG", "-m GAYTANA -k 1", ["GAYTANA", "||:x|.|", "GATCACA"]),
        (
            "CCTGTAATCGG",
            "-m GATTCACA --edits 1 --strand reverse",
            ["GATTCACA", "||||x|||", "GATT-ACA"],
        ),
        ("CCGATTGACAGG", "-m GATTACA --edits 1", ["GATT-ACA", "||||x|||", "GATTGACA"]),
        ("CCGATCCCACAGG", "-m 'GATN(1,5)ACA'", ["GATNNNACA", "|||...|||", "GATCCCACA"]),
        ("CCGATTACAGG", "-m GATT --pam NCA", ["GATTNCA", "|||||||", "GATTACA"]),
    ] {
        let shown = Shell::new()
            .with("s.fa", letters)
            .output(&format!("motifscan {flags} --format pretty --flank 0 s.fa"));
        let [motif, marks, letters] = lines;
        assert_eq!(
            shown.split_once('\n').unwrap().1,
            format!("     {motif}\n     {marks}\n  5' {letters} 3'\n\n")
        );
    }
}

#[test]
fn alignments_are_filtered_as_the_reads_that_were_sequenced() {
    let line = |name: &str, flags: u16, qualities: &str| {
        format!("{name}\t{flags}\t*\t0\t0\t*\t*\t0\t0\tAACG\t{qualities}\n")
    };
    let shell = Shell::new()
        .with("p.sam", line("a", 149, "ABCD") + &line("a", 69, "ABCD"))
        .with("f.sam", line("a", 4, "*") + &line("b", 4, "ABCD"));
    assert_eq!(
        shell.output("motifscan -m AACG --paired --filter p.sam"),
        "@a/1\nAACG\n+\nABCD\n@a/2\nCGTT\n+\nDCBA\n"
    );
    let (_, records, warnings) = shell.run("motifscan -m AACG --filter f.sam");
    assert_eq!(records, ">a\nAACG\n>b\nAACG\n");
    assert!(warnings.contains("read b has qualities"), "{warnings}");
}
