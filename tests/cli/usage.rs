use crate::Shell;

#[test]
fn what_cannot_work_is_refused_with_its_reason() {
    let shell = Shell::new().with("bad.csv", "name,seq\na,ACGT\n\nb,AC?T\n").with("empty", "");
    for (flags, reason) in [
        ("", "no motifs"),
        ("-f empty", "empty: no motifs"),
        ("-f bad.csv", "bad.csv: line 4: motif 'b'"),
        ("-m 'G[AT'", "G[AT\n   ^"),
        ("-m A,,C", "empty"),
        ("-e '(A'", "unclosed group"),
        ("-m ACG -k 3", "match anything"),
        ("-m 'A(1001)' -k 1", "1,000"),
        ("-m 'A(100001)'", "100,000"),
        ("-m 'AN(1,2)C' --edits 1", "fixed length"),
        ("-m '<AC' --circular", "no ends"),
        ("-m ACN --algorithm kmp", "plain motifs"),
        ("-m ACG --pam 'N(1,2)'", "fixed length"),
        ("-e AC --circular", "--regex"),
        ("-e AC -k 1", "--regex"),
        ("-m HEL --alphabet protein -r", "protein"),
        ("-m a --alphabet text --skip-masked", "text"),
        ("-m AC -r --strand forward", "--revcomp"),
        ("-m AC --pvalue 0.1", "--pwm"),
        ("-m AC --pwm data/ctcf.jaspar", "--pwm"),
        ("--pwm data/ctcf.jaspar -k 1", "--mismatches"),
        ("--pwm data/ctcf.jaspar --pwm-id MA0139", "similar: MA0139.2"),
        ("--pwm data/ctcf.jaspar --pvalue 2", "at most 1"),
        ("--pwm data/ctcf.jaspar --background 1,1,1", "4 frequencies"),
        ("--pwm data/ctcf.jaspar --alphabet protein", "is for dna"),
        ("-m AC --format bed --one-based", "0-based"),
        ("-m AC --format bed --flank 3", "no column"),
        ("-m AC --count --format gff3", "--count"),
        ("-m AC --count --flank 3", "--flank"),
        ("-m AC --filter --format csv", "--filter"),
        ("-m AC -o out.csv.zst", ".gz"),
        ("-m bad.csv", "-f (--motif-file)"),
        ("-m gone.fa", "-f (--motif-file)"),
        ("-f data/ctcf.jaspar", "--pwm"),
        ("-f data/reads.fq", "these are reads"),
        ("--pwm data/enzymes.csv", "-f (--motif-file)"),
        ("--pwm data/barcodes.fa", "-f (--motif-file)"),
        ("GATTACA", "-m (--motif)"),
        ("-m AC --motif-column 2", "--motif-file"),
    ] {
        shell.assert_fails(&format!("motifscan {flags} in.fa"), 2, reason);
    }
    shell.assert_fails("MOTIFSCAN_SIMD=mmx motifscan -m AC in.fa", 2, "portable");
}

#[test]
fn warnings_are_given_once_and_quiet_silences_them() {
    let shell = Shell::new().with("r.bed", "1\t0\t9\n");
    for (flags, warning) in [
        ("-m x=CC,x=GG,x=TT", "share a name"),
        ("-m ^GGATCC,^GAATTC", "write '<'"),
        ("-m CC -k 0 -k 1 -k 1", "--mismatches takes one value"),
        ("-m CC -o o.parquet", "written as CSV"),
        ("-m CC -o o.json.gz", ".jsonl"),
        ("-m CC --regions r.bed", "no interval names any record"),
        ("--pwm data/ctcf.jaspar --pvalue 1e-12", "MA0139.2"),
    ] {
        let (code, _, errors) = shell.run(&format!("motifscan {flags} in.fa"));
        assert!(
            code == Some(0) && errors.lines().count() == 1 && errors.contains(warning),
            "{errors}"
        );
        shell.output(&format!("motifscan -q {flags} in.fa"));
    }
}

#[test]
fn help_completions_and_manual_know_the_flags() {
    for flags in
        ["-h", "--help", "--completions bash", "--completions zsh", "--completions fish", "--man"]
    {
        assert!(Shell::new().output(&format!("motifscan {flags}")).contains("revcomp"), "{flags}");
    }
}
