use fastrand::Rng;

use crate::Shell;

fn fastq(reads: &[(&str, &str)]) -> String {
    reads
        .iter()
        .map(|(name, text)| format!("@{name}\n{text}\n+\n{}\n", "I".repeat(text.len())))
        .collect()
}

#[test]
fn each_read_is_assigned_ambiguous_or_without_a_hit() {
    let reads =
        [("exact", "AACCGGTT"), ("near", "TACCGGTT"), ("tie", "AACCGGTA"), ("none", "TTTTTTTT")];
    let shell = Shell::new().with("r.fq", fastq(&reads));
    let scan = "motifscan -m a=AACCGGTT,b=AACCGGTC -k 1 --select unique r.fq";
    assert_eq!(
        shell.output(&format!("{scan} --count --no-header --report r.html")),
        "a,2,2\nb,0,0\n"
    );
    assert!(shell.output("cat r.html").contains("2 assigned, 1 ambiguous and 1 without a hit"));
    assert_eq!(shell.output(&format!("{scan} -v")), fastq(&reads[2..]));
}

#[test]
fn mates_of_unequal_length_stay_together_across_chunks() {
    let mut rng = Rng::with_seed(1);
    let mut read = |name: String, longest: usize| {
        let letters: String =
            (0..rng.usize(..longest)).map(|_| rng.choice(['A', 'C', 'G', 'T']).unwrap()).collect();
        fastq(&[(&name, &letters)])
    };
    let pairs: Vec<[String; 2]> = (0..6000)
        .map(|pair| [read(format!("p{pair} 1:N"), 40), read(format!("p{pair} 2:N"), 600)])
        .collect();
    let side = |side: usize, keep: &dyn Fn(bool) -> bool| -> String {
        let kept = pairs.iter().filter(|pair| keep(pair.concat().contains("GATTA")));
        kept.map(|pair| pair.get(side).cloned().unwrap_or(pair.concat())).collect()
    };
    let shell = Shell::new().with("1.fq", side(0, &|_| true)).with("2.fq", side(1, &|_| true));
    for threads in 1..=3 {
        let scan = format!("motifscan -j {threads} -m GATTA --paired");
        assert_eq!(
            shell.output(&format!("gzip -c 2.fq | {scan} --filter 1.fq -")),
            side(2, &|has| has)
        );
        shell.output(&format!("{scan} -v 1.fq 2.fq -o a.fq --output2 b.fq.gz --report r.html"));
        assert_eq!(shell.output("cat a.fq"), side(0, &|has| !has));
        assert_eq!(shell.output("gzip -dc b.fq.gz"), side(1, &|has| !has));
        assert!(shell.output("cat r.html").contains("in 6,000 pairs"));
    }
}

#[test]
fn mates_out_of_step_name_both_records_and_write_nothing() {
    let shell = Shell::new()
        .with("1.fq", fastq(&[("p/1", "A"), ("q/1", "A")]))
        .with("2.fq", fastq(&[("p/2", "A"), ("x/2", "A")]))
        .with("short.fq", fastq(&[("p/2", "A")]));
    let scan = "motifscan -m A --paired --filter -o a.fq --output2 b.fq";
    for (files, message) in [
        ("1.fq 2.fq", "1.fq: record 2, q/1 is paired with 2.fq: record 2, x/2"),
        ("1.fq short.fq", "1.fq: record 2, q/1: it has no mate, as short.fq ends"),
        ("short.fq 1.fq", "1.fq: record 2, q/1: it has no mate, as short.fq ends"),
        ("1.fq", "1.fq: record 1, p/1 is paired with 1.fq: record 2, q/1"),
        ("1.fq <(head -7 1.fq)", "line 5"),
    ] {
        shell.assert_fails(&format!("{scan} {files}"), 1, message);
        assert_eq!(shell.output("ls -A | xargs"), "1.fq 2.fq data in.fa short.fq\n");
    }
    for (flags, message) in [
        ("--paired 1.fq 2.fq", "needs --filter"),
        ("--paired --count 1.fq 2.fq 1.fq", "two files"),
        ("--filter --output2 b.fq 1.fq", "--output2 takes"),
        ("--paired -v -o b.fq --output2 ./b.fq 1.fq 2.fq", "separate files"),
        ("--paired -v --output2 2.fq 1.fq 2.fq", "both an input and an output"),
    ] {
        shell.assert_fails(&format!("motifscan -m A {flags}"), 2, message);
    }
}
