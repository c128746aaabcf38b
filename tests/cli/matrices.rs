use crate::Shell;

/// A MEME file of one matrix for `AC`, with `preamble` above it.
fn meme(id: &str, preamble: &str) -> String {
    format!(
        "MEME version 5\n\n{preamble}\n\nMOTIF {id} Alt,{id}\nletter-probability matrix:\n\
         0.7 0.1 0.1 0.1\n0.1 0.7 0.1 0.1\n"
    )
}

#[test]
fn a_relative_score_runs_from_the_lowest_to_the_highest() {
    let shell = Shell::new().with("m.meme", meme("m", "")).with("s.fa", ">s\nACCGG\n");
    let hits = |percent: &str| {
        shell.output(&format!(
            "motifscan --pwm m.meme --min-score {percent} --no-header s.fa | cut -d, -f6 | xargs"
        ))
    };
    assert_eq!(hits("100%"), "AC\n");
    assert_eq!(hits("50.1%"), "AC\n");
    assert_eq!(hits("50%"), "AC CC\n");
    assert_eq!(hits("0%"), "AC CC CG GG\n");
    shell.assert_fails("motifscan --pwm m.meme --min-score 101% s.fa", 2, "from 0 to 100");
}

#[test]
fn each_meme_file_brings_its_own_background() {
    let heading = "Background letter frequencies";
    let shell = Shell::new()
        .with("a.meme", meme("a", &format!("{heading}\nA 0.4 C 0.1\nG 0.1 T 0.4")))
        .with(
            "b.meme",
            meme("b", &format!("{heading} (from file\n`x.bg'):\n\nA 0.1 C 0.2 G 0.3 U 0.4")),
        )
        .with("bad.meme", meme("bad", &format!("{heading}\nA 0.4 C x")))
        .with("none.meme", meme("none", ""));
    let scan = "motifscan --pvalue 1 --select first --no-header in.fa";
    assert_eq!(
        shell.output(&format!(
            "{scan} --pwm a.meme --pwm none.meme --pwm b.meme --pwm-id a --pwm-id b --background motif"
        )),
        shell.output(&format!(
            "({scan} --pwm a.meme --background 4,1,1,4; {scan} --pwm b.meme --background 1,2,3,4) | sort"
        ))
    );
    shell.assert_fails(
        &format!("{scan} --pwm a.meme --pwm none.meme --background motif"),
        2,
        "none.meme: ",
    );
    shell.assert_fails(&format!("{scan} --pwm bad.meme --background motif"), 2, "bad.meme: line 4");
    assert!(!shell.output(&format!("{scan} --pwm bad.meme")).is_empty());
}

/// A matrix, and a record with four windows of which two are hits with a p-value of 1/16.
fn two_hits() -> Shell {
    Shell::new().with("m.meme", meme("m", "")).with("s.fa", ">s\nACACNGT\n")
}

#[test]
fn qvalues_reach_every_output() {
    let shell = two_hits();
    let scan = |flags: &str| {
        shell.output(&format!("cat s.fa | motifscan --pwm m.meme --pvalue 0.1 {flags}"))
    };
    assert_eq!(
        scan("--qvalue 1 --select first --flank 1 --with-alt-name --with-file"),
        "record,start,end,strand,motif,matched,score,pvalue,qvalue,upstream,downstream,alt_name,file\n\
         s,0,2,+,m,AC,2.96167,6.250e-02,1.250e-01,,A,\"Alt,m\",stdin\n"
    );
    assert!(scan("--qvalue 1 --format gff3").contains(";qvalue=1.250e-01\n"));
    assert!(scan("--qvalue 1 --format jsonl").contains("\"qvalue\":0.125}"));
    assert_eq!(scan("--qvalue 0.125 --count --no-header --with-alt-name"), "m,2,1,\"Alt,m\"\n");
    assert_eq!(scan("--qvalue 0.12 --count --no-header"), "m,0,0\n");
    assert_eq!(scan("--qvalue 0.12 --format bed") + &scan("--qvalue 0.12 --filter"), "");
    assert!(scan("--qvalue 1 -o /dev/null --report -").contains("<td>0.125</td><td>0</td>"));
    shell.assert_fails("motifscan -m AC --qvalue 1 s.fa", 2, "applies to matrices");
    shell.assert_fails("motifscan --pwm m.meme --qvalue 0 s.fa", 2, "above 0");
}

#[test]
fn fimos_table_has_its_ten_columns() {
    let shell = two_hits();
    let scan = "motifscan --strand reverse --pwm m.meme --pvalue 0.1 --format fimo s.fa";
    assert_eq!(
        shell.output(scan).replace('\t', " "),
        "motif_id motif_alt_id sequence_name start stop strand score p-value q-value matched_sequence\n\
         m Alt,m s 6 7 - 2.96167 6.250e-02  AC\n"
    );
    assert_eq!(
        shell.output(&format!("{scan} s.fa --qvalue 1 --no-header | cut -f9-")),
        "2.500e-01\tAC\n".repeat(2)
    );
    shell.assert_fails(&format!("{scan} --flank 2"), 2, "no column for --flank");
    shell.assert_fails(&format!("{scan} --count"), 2, "use csv");
    shell.assert_fails("motifscan -m AC --format fimo s.fa", 2, "applies to matrices");
}
