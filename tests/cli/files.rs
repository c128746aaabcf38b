use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::{FASTA, Shell};

const UNTOUCHED: &str = "data\nin.fa\nout.csv\nold\n";

#[test]
fn a_failed_run_leaves_the_old_output() {
    let shell = Shell::new().with("out.csv", "old\n");
    let scan = "motifscan -m A -o out.csv --report r.html data/lambda.fa";
    shell.assert_fails(&format!("printf '>a\\nA>b' | {scan} -"), 1, "stdin: line 2");
    shell.assert_fails(&format!("ulimit -f 16; {scan}"), 1, "cannot write out.csv");
    assert_eq!(shell.output("ls -A; cat out.csv"), UNTOUCHED);
}

#[test]
fn a_signal_leaves_the_old_output() {
    let shell = Shell::new().with("out.csv", "old\n");
    for signal in ["TERM", "USR1", "USR2", "XCPU", "ALRM"] {
        let mut scan = shell.command("ulimit -c 0; exec motifscan -m GATTACA -o out.csv");
        let mut child = scan.stdin(Stdio::piped()).spawn().unwrap();
        // More than a pipe holds, so that the scan has begun when this returns.
        let mut input = child.stdin.take().unwrap();
        input.write_all(FASTA.repeat(100_000).as_bytes()).unwrap();
        let number = shell.output(&format!("kill -{signal} {}; kill -l {signal}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), number.trim().parse().ok());
        assert_eq!(shell.output("ls -A; cat out.csv"), UNTOUCHED);
    }
}

#[test]
fn a_closed_pipe_leaves_no_other_output_unwritten() {
    let shell = Shell::new();
    shell.output("motifscan -r -m N data/lambda.fa --report r.html | head -1");
    assert!(shell.output("cat r.html").contains("97,004 hits"));
    shell.output("(sleep .2; motifscan -m CCG in.fa -o o.csv --report -) | true");
    assert_eq!(shell.output("wc -l <o.csv | xargs"), "2\n");
}

#[test]
fn explain_goes_to_the_output_file_which_keeps_its_owner() {
    let shell = Shell::new().with("o.txt", "");
    // Only root can give the file away; for others this shows that it stays theirs.
    let owner = "ls -n o.txt | awk '{print $3, $4}'";
    let before = shell.output(&format!("chown 12:34 o.txt 2>/dev/null; {owner}"));
    assert_eq!(shell.output(&format!("motifscan -m CCG --explain -o o.txt; {owner}")), before);
    assert!(shell.output("cat o.txt").contains("motif: CCG"));
}

#[test]
fn links_are_followed_and_permissions_are_the_usual() {
    let shell = Shell::new().with("kept.bed", "old\n");
    shell.output("umask 027; chmod 604 kept.bed; mkdir d; ln -s ../kept.bed d/a.bed; ln -s new.bed b.bed; for o in d/a.bed b.bed; do motifscan -m CCG in.fa -o $o; done");
    assert_eq!(
        shell.output("ls -l b.bed kept.bed new.bed | cut -c1-10 | sed 's/^l.*/l/' | xargs"),
        "l -rw----r-- -rw-r-----\n"
    );
    assert_eq!(shell.output("cat kept.bed new.bed"), "chr1\t0\t3\tCCG\t0\t+\n".repeat(2));
}

#[test]
fn devices_and_pipes_are_written_directly() {
    let (shell, scan) = (Shell::new().with("log", "old\n"), "motifscan -m CCG --no-header");
    assert_eq!(
        shell.output(&format!("{scan} in.fa -o /dev/stdout >> log; cat log")),
        "old\nchr1,0,3,+,CCG,CCG\n"
    );
    assert_eq!(
        shell.output(&format!("mkfifo p; {scan} <(cat in.fa) -o p & cat p")),
        "chr1,0,3,+,CCG,CCG\n"
    );
}

#[test]
fn an_output_is_never_an_input() {
    let shell = Shell::new().with("m.txt", "CCG\n");
    shell.output("ln in.fa hard.fa");
    for rest in [
        "in.fa -o ./in.fa",
        "in.fa -o hard.fa",
        "-o in.fa < in.fa",
        "in.fa --report m.txt",
        "in.fa >> in.fa",
    ] {
        shell.assert_fails(&format!("motifscan -f m.txt {rest}"), 2, "both an input and an output");
    }
    shell.assert_fails("motifscan -f m.txt in.fa -o x --report ./x", 2, "separate files");
    assert_eq!(shell.output("cat in.fa"), FASTA);
}

#[test]
fn inputs_are_checked_before_any_output() {
    Shell::new().assert_fails("motifscan -m A in.fa gone.fa", 1, "gone.fa");
    Shell::new().assert_fails("motifscan -m A in.fa data", 1, "directory");
    Shell::new().assert_fails("motifscan -f gone.csv in.fa", 1, "gone.csv");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    assert_eq!(
        Shell::new().output("motifscan -m A --no-header < <(yes A) | head -1"),
        "stdin,0,1,+,A,A\n"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    Shell::new().assert_fails(
        "motifscan -m A in.fa > /dev/full",
        1,
        "cannot write standard output",
    );
}

#[test]
fn a_bare_sequence_is_named_after_its_file() {
    let shell = Shell::new().with("my clone.txt", "ccGATT\nACA");
    assert_eq!(
        shell.output("gzip my*; motifscan -m GATTACA --no-header my*"),
        "my_clone,2,9,+,GATTACA,GATTACA\n"
    );
}

#[test]
fn steering_files_may_be_in_any_encoding() {
    let utf16 =
        |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    let shell = Shell::new()
        .with("m.csv", b"Name;Site\rEco\xe9;GATTACA\r")
        .with("r.bed", utf16("\u{FEFF}track x\r\nchr2\t0\t7\r\n"));
    assert_eq!(
        shell.output("motifscan -q -f m.csv --regions r.bed --no-header in.fa"),
        "chr2,0,7,+,Ecoé,gattaca\n"
    );
}
