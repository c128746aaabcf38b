use crate::Shell;

const TEMPLATE: &str = ">s\nTTGATTACAGAAAAGACCATGGAAGACCATGGTT\n";

#[test]
fn a_sheet_of_primers_is_read_in_each_of_its_layouts() {
    for sheet in [
        "p,GATTACAG,CCATGGTC\n",
        "Assay,Reverse primer,Forward primer\np,CCATGGTC,GATTACAG\n",
        "Primers for Tuesday\ntarget\tTm\tR\tF\np\t60\tCCATGGTC\tGATTACAG\n",
        "name,Forward name,ForwardSequence,Rev_seq\np,27F,/5Phos/GATTACAG,CCATGGTC\n",
        "c\t0\t8\tp_LEFT_1\t1\t+\tGATTACAG\nc\t9\t17\tp_RIGHT_0\t1\t-\tCCATGGTC\nc\t9\t17\tp_RIGHT_alt\t1\t-\tGGGGGGGG\n",
        ">p-R\nCCATGGTC\n>p-F\nGATTACAG\n",
    ] {
        let shell = Shell::new().with("t.fa", TEMPLATE).with("p.txt", sheet);
        assert_eq!(
            shell.output("motifscan pcr -q --primers p.txt --max-size 25 --format bed t.fa"),
            "s\t2\t22\tp\t0\t+\n",
            "{sheet}"
        );
    }
}

#[test]
fn whatever_could_be_a_primer_is_used_or_named() {
    let shell = |sheet: &str| Shell::new().with("p.csv", sheet);
    let pcr = "motifscan pcr --primers p.csv in.fa";
    for (sheet, message) in [
        ("p,GATTACAG,CCATGGTC,ACGTACGTAC\n", "several columns could hold the primers"),
        ("name,forward,reverse\np,GATTACAG,CCATGGTC\nq,GATTACAG,\n", "line 3: primer 'q:reverse'"),
        ("p_LEFT,GATTACAG\n", "'p' has no reverse primer"),
        ("p,GATTACAG\n", "primer 'p' is in no pair"),
    ] {
        shell(sheet).assert_fails(pcr, 2, message);
    }
    let (_, _, warnings) =
        shell("name,forward,probe,reverse\np,GATTACAG,ACGTACGTAC,CCATGGTC\n").run(pcr);
    assert!(warnings.contains("not the sequences in column 3 'probe'"), "{warnings}");
}

#[test]
fn a_subcommand_has_its_own_flags_and_yields_to_a_file() {
    let shell = Shell::new().with("t.fa", TEMPLATE);
    let pcr = "motifscan pcr --forward GATTACAG --reverse CCATGGTC";
    assert_eq!(
        shell.output(&format!("{pcr} --count in.fa t.fa in.fa")),
        "pair,products,records,file\nproduct,0,0,in.fa\nproduct,2,1,t.fa\nproduct,0,0,in.fa\n"
    );
    shell.assert_fails(&format!("{pcr} -r t.fa"), 2, "--revcomp does not apply to pcr");
    shell.assert_fails(&format!("{pcr} t.fa -o x.gff3"), 2, "pcr does not write GFF3");
    shell.assert_fails(&format!("{pcr} --max-size 1000001 t.fa"), 2, "limit");
    let help = shell.output("motifscan pcr --help");
    assert!(help.contains("--min-size") && !help.contains("--pwm"), "{help}");
    assert!(shell.output("motifscan pcr --man").contains(r"\-\-min\-size"));
    assert!(shell.output("motifscan --completions bash").contains("--exact-end"));

    let shell = shell.with("pcr", "GATTACA");
    assert_eq!(shell.output("motifscan pcr -m GATTACA --count --no-header"), "GATTACA,1,1\n");
    assert_eq!(shell.output(&format!("{pcr} --count --no-header t.fa")), "product,2,1\n");
}
