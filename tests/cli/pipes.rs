//! Inputs that come slowly, late, or changed.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{FASTA, Shell};

/// These tests hold a pipe open for good, so a wait for it is a hang and not a slow run.
#[test]
fn rows_do_not_wait_for_a_stalled_pipe() {
    let shell = Shell::new();
    shell.output("gzip <in.fa >in.gz; motifscan -m N --filter in.fa -o in.bgz");
    let packed = |name: &str| std::fs::read(shell.0.path().join(name)).unwrap();
    let utf16: Vec<u8> = FASTA.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (inputs, start) in [
        ("-j1", FASTA.into()),
        ("-j3", packed("in.gz")),
        ("-j2", packed("in.bgz")),
        ("-j2", utf16),
        ("-j2 --no-file in.fa -", Vec::new()),
    ] {
        let mut scan = shell.command(&format!("exec motifscan --no-header -m CCG {inputs}"));
        let mut child = scan.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(&start).unwrap();
        let first = BufReader::new(child.stdout.as_mut().unwrap()).lines().next();
        assert_eq!(first.unwrap().unwrap(), "chr1,0,3,+,CCG,CCG", "{inputs}");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn an_error_does_not_wait_for_a_stalled_pipe() {
    let shell = Shell::new().with("bad.fa", ">a\nA\0\n");
    shell.assert_fails("mkfifo unopened; motifscan -j3 -m C bad.fa unopened", 1, "bad.fa");
    let script = "mkfifo p; exec 3<>p; cat bad.fa >&3; motifscan -j3 -m C p";
    shell.assert_fails(script, 1, "a NUL byte");
}

#[test]
fn a_pipe_that_stalls_anywhere_gives_the_same_rows() {
    let shell = Shell::new();
    let expected = shell.output("gzip <data/reads.fq >r.gz; motifscan -m GAT data/reads.fq");
    for file in ["data/reads.fq", "r.gz"] {
        let slow = format!(
            "(head -c 5 {file}; sleep .3; head -c 2000 {file} | tail -c +6; sleep .3; tail -c +2001 {file})"
        );
        assert_eq!(shell.output(&format!("{slow} | motifscan -m GAT")), expected);
    }
}

#[test]
fn a_file_is_read_as_it_is_at_its_turn() {
    let long = format!(">a\n{}", "ACGTACGT\n".repeat(40_000));
    for change in
        ["printf '>b\\nGATTACA\\n' >>long.fa", "printf '>b\\nGATTACA\\n' >new; mv new long.fa"]
    {
        let shell = Shell::new().with("long.fa", &long);
        // Opening the named pipe waits until the scan has begun.
        let script = format!(
            "mkfifo p; (exec >p; {change}) & motifscan --no-header --no-file -m GATTACA p long.fa"
        );
        assert_eq!(shell.output(&script), "b,0,7,+,GATTACA,GATTACA\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_for_a_window_is_not_called_corruption() {
    // A zstd frame that asks for a window of 2 GiB, and holds one raw block.
    let frame = b"\x28\xb5\x2f\xfd\x00\xa8\x29\x00\x00>a\nA\n";
    let shell = Shell::new().with("big.zst", frame);
    assert_eq!(shell.output("motifscan -m A --no-header big.zst"), "a,0,1,+,A,A\n");
    shell.assert_fails(
        "ulimit -v 1000000; motifscan -j1 -m A big.zst",
        1,
        "too large for the memory",
    );
}
