//! Motif sheets, matrices and regions, as the program reports them.

use crate::Shell;

#[test]
fn workbooks_are_read_from_their_first_sheet_with_content() {
    for format in ["xlsx", "xls", "ods"] {
        let book = format!("{}/tests/data/oligos.{format}", env!("CARGO_MANIFEST_DIR"));
        let shell = Shell::new().with("book", std::fs::read(book).unwrap());
        let (code, counts, errors) = shell.run("motifscan -f book --count --no-header in.fa");
        assert_eq!((code, counts.as_str()), (Some(0), "one,2,2\n2,1,1\n"), "{format}: {errors}");
        assert!(errors.lines().count() == 1 && errors.contains("not: Old"), "{errors}");
        let explained = shell.output("motifscan -q -f book --explain");
        for fact in
            ["sheet: Oligos", "header: line 3", "patterns: column 3 'Sequence'", "passed over: 1"]
        {
            assert!(explained.contains(fact), "{explained}");
        }
        shell.assert_fails("head -c 900 book >cut; motifscan -f cut in.fa", 1, "cut: ");
    }
}

#[test]
fn a_bad_matrix_stops_only_the_runs_that_use_it() {
    let shell = Shell::new().with("m.txt", ">a\n9 0\n0 9\n0 0\n0 0\n>b\n1 x\n");
    assert_eq!(
        shell.output("motifscan --pwm m.txt --pwm-id a --pvalue .1 --count --no-header in.fa"),
        "a,2,2\n"
    );
    shell.assert_fails("motifscan --pwm m.txt in.fa", 2, "m.txt: line 7: matrix b");
    shell.assert_fails(
        "echo '<?xml version=\"1.0\"?>' >m.xml; motifscan --pwm m.xml in.fa",
        2,
        "meme.txt",
    );
}

#[test]
fn the_input_background_is_that_of_the_strand_searched() {
    let shell = Shell::new().with("a.fa", ">a\nAAAAAAACCG\n");
    let explained = shell.output(
        "motifscan -q --pwm data/ctcf.jaspar --background input --strand reverse --explain a.fa",
    );
    assert!(explained.contains("C 0.100000, G 0.200000, T 0.699999"), "{explained}");
}

#[test]
fn regions_are_read_however_they_were_saved() {
    let scan = "motifscan -r -m GATTACA --no-header --regions r.bed in.fa";
    for text in [
        "track name=x\nchr1\t0\t10\n",
        "chr1 0\t10 a,b\n",
        "seqnames\tstart\tend\nchr1\t0\t1e+01\n",
        "Peaks,,\n\"End\",\"Start\",\"Chr\"\n10.0,0,\"chr1\"\n",
        "#name;chromEnd;chrom;chromStart\np;10;chr1;0\n",
        "\"seqnames\" \"start\" \"end\"\n\"1\" \"chr1\" 0 10\n",
    ] {
        assert_eq!(
            Shell::new().with("r.bed", text).output(scan),
            "chr1,2,9,+,GATTACA,GATTACA\n",
            "{text}"
        );
    }
    for (text, message) in [
        ("chr1\tx\t10\nchr1\t0\t10\n", "line 1: not a region"),
        ("chr1\t0\t10\nchr1\t0\t7.000\n", "line 2: not a region"),
        ("chr1\t0\t9.5\n", "line 1: not a region"),
        ("Only a title\n", "line 1: not a region"),
        ("chr1\t.\tgene\t1\t7\t.\t+\t.\tgene_id \"a\";\n", "GFF or GTF"),
        ("##fileformat=VCFv4.3\nchr1\t1\t5\tA\tC\t.\t.\t.\n", "VCF"),
    ] {
        Shell::new().with("r.bed", text).assert_fails(scan, 1, message);
    }
    let (_, _, errors) = Shell::new().with("r.bed", "chr1 0 9\n2 0 9\n3 0 9\n").run(scan);
    assert_eq!(errors, "motifscan: warning: r.bed: no input has 2 of its 3 records: 2, 3\n");
}

#[test]
fn a_whole_circle_holds_the_hits_across_its_origin() {
    let shell = Shell::new().with("in.fa", ">a\nTACACCGAT\n").with("r.bed", "a\t0\t9\n");
    let rows = shell.output("motifscan --circular -m GATTACA --no-header --regions r.bed in.fa");
    assert_eq!(rows, "a,6,13,+,GATTACA,GATTACA\n");
}
