use crate::Shell;

#[test]
fn unlike_controls_and_short_matrices_are_pointed_out() {
    let shell = Shell::new()
        .with("t.fa", ">a\nGATTACAC\n>b\nCTGTAATC\n>c\nGATTACAG\n")
        .with("c.fa", ">x\nGGCCGGCCGGCC\n>y\nGGCCGGCCGATC\n>z\nGGCCGGCCGGCC\n")
        .with("m.txt", ">M1 short\nA [0 9 0]\nC [0 0 0]\nG [9 0 0]\nT [0 0 9]\n");
    let (code, rows, warnings) =
        shell.run("motifscan enrich --pwm m.txt --control c.fa --no-header t.fa --report r.html");
    assert_eq!(
        (code, &*rows),
        (Some(0), "M1,short,3,3,3,1,2.00000,2.000e-01,2.000e-01,-0.698970\n")
    );
    for warning in
        ["best-scoring words: M1", "mean length is 8 in the targets and 12", "GC content"]
    {
        assert!(warnings.contains(warning), "{warnings}");
    }
    assert!(shell.output("cat r.html").contains("<small>short</small>"));
    shell.assert_fails("motifscan enrich -m A --control - < t.fa", 2, "only once");
    shell.assert_fails(
        "motifscan enrich -m A --control c.fa t.fa -o c.fa",
        2,
        "both an input and an output",
    );
    shell.assert_fails("motifscan enrich -m A --control /dev/null t.fa", 1, "no control sequence");
}

#[test]
fn the_seed_decides_the_shuffles_and_a_pipe_does_not() {
    let shell = Shell::new();
    let rows = |flags: &str| {
        shell.output(&format!(
            "cat data/reads.fq | motifscan enrich -f data/enzymes.csv -m ACGT,GATT {flags}"
        ))
    };
    assert_eq!(rows("-j 1"), rows("--seed 0 data/reads.fq"));
    // A seed must keep its meaning from release to release.
    assert!(rows("").contains("ACGT,,60,11,60,23,"));
    assert_ne!(rows(""), rows("--seed 1"));
}
