use crate::Shell;

const VARIANTS: &str = "motifscan variants --vcf v.vcf --no-header in.fa";

fn shell(lines: &str) -> Shell {
    let header = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n";
    Shell::new().with("v.vcf", header.to_owned() + &lines.replace(' ', "\t"))
}

#[test]
fn what_is_left_out_is_counted() {
    let (code, rows, warnings) = shell(
        "chr2 1 a g t,*,<DEL> . . .\nchrU 1 b A C . . .\nchr1 3 c G ]x:1]G . . .\n",
    )
    .run(&format!("gzip v.vcf && mv v.vcf.gz v.vcf && {VARIANTS} -m GATTACA --format jsonl"));
    assert_eq!(code, Some(0));
    assert_eq!(
        rows,
        r#"{"record":"chr2","position":1,"id":"a","ref":"g","alt":"t","motif":"GATTACA","effect":"lost","ref_hits":1,"alt_hits":0,"ref_strand":"+","alt_strand":null,"ref_matched":"gattaca","alt_matched":null}"#.to_owned() + "\n"
    );
    assert!(
        warnings.contains("'*' or '.': 3") && warnings.contains("1 of its 2 records: chrU"),
        "{warnings}"
    );
}

#[test]
fn a_bad_line_or_option_is_named() {
    for (line, message) in [
        ("chr1 3 . A C . . .", "line 3: REF is A at 3, but record chr1 has G there"),
        ("chr1 18 . CA C . . .", "has only 18 letters"),
        ("chr1 3 . G C", "line 3: it has 5 of the 8"),
        ("chr1 x . G C . . .", "line 3: POS 'x'"),
        ("chr1 0 . G C . . .", "line 3: POS '0'"),
        ("chr1 3 . G C,- . . .", "line 3: ALT '-'"),
        ("1 3 . G C . . .", "no input has any of its records: 1"),
    ] {
        shell(line).assert_fails(&format!("{VARIANTS} -m GATTACA"), 1, message);
    }
    for (flags, message) in [
        ("-m GATT --edits 1", "--edits cannot"),
        ("-e GAT+", "--regex cannot"),
        ("-m '<GATT'", "an anchor cannot"),
    ] {
        shell("").assert_fails(&format!("{VARIANTS} {flags}"), 2, message);
    }
}
