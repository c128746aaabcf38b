use crate::Shell;

#[test]
fn counts_cover_every_motif_and_file() {
    let shell = Shell::new().with("empty.fa", "");
    let count = |flags: &str| {
        shell.output(&format!("motifscan -r -m a=GATTACA,b=AAAA,c=CC {flags} | xargs"))
    };
    assert_eq!(count("--count in.fa"), "motif,hits,records a,3,2 b,0,0 c,2,1\n");
    assert_eq!(count("--count --no-file in.fa in.fa"), "motif,hits,records a,6,4 b,0,0 c,4,2\n");
    assert_eq!(
        count("--count empty.fa in.fa - --no-header"),
        "a,0,0,empty.fa b,0,0,empty.fa c,0,0,empty.fa a,3,2,in.fa b,0,0,in.fa c,2,1,in.fa a,0,0,stdin b,0,0,stdin c,0,0,stdin\n"
    );
    assert_eq!(count("--count-by-record in.fa"), "record,motif,hits chr1,a,2 chr1,c,2 chr2,a,1\n");
    assert_eq!(
        shell.output("motifscan -m CC --count --format jsonl in.fa"),
        "{\"motif\":\"CC\",\"hits\":1,\"records\":1}\n"
    );
}

#[test]
fn a_record_that_spans_many_chunks_is_counted_once() {
    let shell = Shell::new().with("long.fa", format!(">a\n{0}\n>b\n{0}\n", "ACGT".repeat(300_000)));
    assert_eq!(shell.output("motifscan -m CG --count --no-header long.fa"), "CG,600000,2\n");
    assert_eq!(
        shell.output("motifscan -m CG --count-by-record --no-header long.fa"),
        "a,CG,300000\nb,CG,300000\n"
    );
}

#[test]
fn filtered_reads_are_intact_across_chunks() {
    let read = |index: usize| {
        let length = if index % 5000 == 6 { 400_001 } else { index % 97 };
        let letters = "c".repeat(length) + if index.is_multiple_of(3) { "GATtaca" } else { "" };
        let qualities: String =
            "@+I#5".chars().cycle().skip(index % 5).take(letters.len()).collect();
        format!("@r{index} note\t{index}\n{letters}\n+\n{qualities}\n")
    };
    let reads = |keep: fn(&usize) -> bool| (0..12_000).filter(keep).map(read).collect::<String>();
    let shell = Shell::new().with("in.fq", reads(|_| true));
    assert!(
        shell.output("motifscan -m GATTACA --filter in.fq")
            == reads(|index| index.is_multiple_of(3))
    );
    assert!(
        shell.output("cat in.fq | motifscan -e 'GAT+ACA' -v")
            == reads(|index| !index.is_multiple_of(3))
    );
    assert_eq!(
        shell.output("motifscan -m CCGA --filter in.fa"),
        ">chr1 first\nCCGATTACAGGTGTAATC\n"
    );
    assert!(shell.run("motifscan -m GATTACA --filter in.fa in.fq").2.contains("FASTA and FASTQ"));
}

#[test]
fn many_files_keep_their_order_with_few_descriptors() {
    let content = |index: usize| format!(">r{index}\n{}GATTACA\n", "C".repeat(index * 7919 % 3000));
    let shell = (0..1500)
        .fold(Shell::new(), |shell, index| shell.with(&format!("f{index:04}.fa"), content(index)));
    let expected: String = (0..1500).map(|index| format!("r{index},f{index:04}.fa\n")).collect();
    assert!(
        shell.output("ulimit -n 32; motifscan -j 6 -m GATTACA --no-header f*.fa | cut -d, -f1,7")
            == expected
    );
    let shell = shell.with("f0700.fa", ">a\nA>b").with("f0701.fa", "LOCUS   x");
    assert!(
        shell.run("motifscan -j 6 -m GATTACA f*.fa").2.starts_with("motifscan: error: f0700.fa")
    );
}

#[test]
fn the_report_is_self_contained_and_escapes_names() {
    let shell = Shell::new().with("<u>.fa", ">x<b>&\nGATTACAGATCACA\n");
    let page = |flags: &str| {
        shell.output(&format!("motifscan {flags} --report r.html >/dev/null && cat r.html"))
    };
    let genome = page("-r -m '<i>'=GATTACA -k 1 '<u>.fa' in.fa");
    for text in ["5 hits", "x&lt;b&gt;&amp;", "&lt;i&gt;", "&lt;u&gt;.fa", "<title>1: 1</title>"] {
        assert!(genome.contains(text), "{text}");
    }
    assert!(
        ["<b>", "<i>", "<u>", "http:", "https:", "<script"]
            .iter()
            .all(|text| !genome.contains(text))
    );
    assert!(page("-f data/barcodes.fa data/reads.fq --count").contains("position in the read"));
    assert!(page("--pwm data/ctcf.jaspar data/lambda.fa").contains("Sequence logo"));
    assert!(page("-m AAAAAA in.fa").contains("No hits"));
}

#[test]
fn the_report_stays_small_with_a_large_panel() {
    let mut rng = fastrand::Rng::with_seed(1);
    let motif = |_| {
        (0..10).map(|_| rng.choice(['A', 'C', 'G', 'T']).unwrap()).chain(['\n']).collect::<String>()
    };
    let shell = Shell::new().with("panel.txt", (0..30_000).map(motif).collect::<String>());
    let page =
        shell.output("motifscan -q -f panel.txt data/lambda.fa --count --report - -o counts.csv");
    assert!(page.len() < 200_000 && page.contains("29,500 more motifs"));
}
