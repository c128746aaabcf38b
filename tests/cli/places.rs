use fastrand::Rng;

use crate::Shell;

#[test]
fn a_region_is_named_by_its_name_column_or_its_place() {
    let names = |regions: &str| {
        Shell::new().with("r.txt", regions).output(
            "motifscan -m GATTACA --regions r.txt --with-region --no-header in.fa | cut -d, -f7 | xargs",
        )
    };
    assert_eq!(
        names("chr1\t1\t18\twide\nchr1\t0\t9\t.\nchr1\t3\t9\tlate\nchr2 0 7 x\n"),
        "wide chr1:0-9 x\n"
    );
    assert_eq!(names("seqnames,start,end,width\nchr1,0,9,9\n"), "chr1:0-9\n");
    assert_eq!(names("id,chr,start,end\np1,chr1,0,9\n"), "p1\n");
    assert_eq!(names("chr,start,end,gene\nchr1,0,9,lacZ\n"), "lacZ\n");
    Shell::new().assert_fails("motifscan -m A --count-by-region in.fa", 2, "need --regions");
}

/// Unsorted, nested and repeated regions, against the plain rows held up to each in turn.
#[test]
fn rows_and_counts_by_region_follow_from_the_plain_rows() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let length = [30, 400, 40_000][seed as usize % 3];
        let mut letters = || -> String {
            (0..length).map(|_| rng.choice(['A', 'C', 'G', 'T']).unwrap()).collect()
        };
        let fasta = format!(">b\n{}\n>a\n{}\n>b\n{}\n", letters(), letters(), letters());
        let region = |_| {
            let start = rng.usize(..length) * rng.usize(..8).min(1);
            let longest = rng.choice([10, 300, 2 * length]).unwrap();
            (rng.choice(["a", "b"]).unwrap(), start, start + rng.usize(..longest))
        };
        let regions: Vec<_> = (0..40).map(region).chain([("a", 0, length)]).collect();
        let line = |(index, (record, start, end)): (usize, &(&str, usize, usize))| {
            format!("{record}\t{start}\t{end}\tr{index}\n")
        };
        let shell = Shell::new()
            .with("s.fa", &fasta)
            .with("r.bed", regions.iter().enumerate().map(line).collect::<String>());
        let scan = format!(
            "motifscan -r -m a=ACN,b=GNNT --no-header {}",
            if seed % 2 == 0 { "--circular" } else { "" }
        );

        let (mut rows, mut counts) = (String::new(), String::new());
        for first in [1, 3, 5] {
            let plain = shell.output(&format!("sed -n {first},+1p s.fa | {scan}"));
            let mut hits = vec![[0; 2]; regions.len()];
            for row in plain.lines() {
                let cells: Vec<&str> = row.split(',').collect();
                let [start, end] = [1, 2].map(|column| cells[column].parse::<usize>().unwrap());
                for (index, &(record, from, to)) in regions.iter().enumerate() {
                    if record == cells[0]
                        && from <= start
                        && (end <= to || from == 0 && to >= length)
                    {
                        rows += &format!("{row},r{index}\n");
                        hits[index][usize::from(cells[4] == "b")] += 1;
                    }
                }
            }
            for (index, hits) in hits.iter().enumerate() {
                for (motif, hits) in ["a", "b"].iter().zip(hits).filter(|(_, hits)| **hits > 0) {
                    counts += &format!("r{index},{motif},{hits}\n");
                }
            }
        }
        assert!(
            shell.output(&format!("{scan} s.fa --regions r.bed --with-region")) == rows,
            "seed {seed}"
        );
        assert_eq!(
            shell.output(&format!("{scan} s.fa --regions r.bed --count-by-region")),
            counts,
            "seed {seed}"
        );
    }
}

/// A piece cut from lambda, in each spelling, must give the rows of lambda itself.
#[test]
fn headers_place_hits_on_their_chromosome() {
    let shell = Shell::new().with("r.bed", "NC_001416.1\t100\t40000\n");
    let scan = "motifscan -r -m GATACAAC --edits 1 --flank 3 --no-header";
    let expected = shell.output(&format!("{scan} --regions r.bed data/lambda.fa | sort"));
    assert!(expected.lines().count() > 20);
    let piece = "grep -v '>' data/lambda.fa | tr -d '\\n' | cut -c101-40000";
    for (name, turn) in [
        ("NC_001416.1:100-40000", "cat"),
        ("NC_001416.1:101-40000(+)_x", "cat"),
        ("p::NC_001416.1:100-40000(-)", "rev | tr ACGT TGCA"),
        ("NC_001416.1:101-40000/rc", "rev | tr ACGT TGCA"),
    ] {
        for way in ["|", "| gzip |", "> p.fa; < p.fa"] {
            let script =
                format!("(echo '>{name}'; {piece} | {turn}) {way} {scan} --header-coords | sort");
            assert_eq!(shell.output(&script), expected, "{script}");
        }
    }
}

#[test]
fn a_first_record_of_any_length_tells_how_headers_count() {
    let record = "(echo '>c:11-6000017'; echo GATTACA; yes ACGTACGTAC | head -600000; echo '>d:1-7'; echo GATTACA)";
    let rows = Shell::new().output(&format!(
        "set +o pipefail; {record} | motifscan -m GATTACA --header-coords --format bed | cut -f1-3"
    ));
    assert_eq!(rows, "c\t10\t17\nd\t0\t7\n");
}

#[test]
fn a_header_that_does_not_fit_is_an_error() {
    let refuse = |fasta: &str, message: &str| {
        Shell::new().with("p.fa", fasta).assert_fails(
            "motifscan -m AC --header-coords p.fa",
            1,
            message,
        );
    };
    refuse(">c:0-9\nACGT\n", "p.fa: record c:0-9: it has 4 letters");
    refuse(">c:0-3\nACGT\n", "fits neither");
    refuse(">c:0-4\nACGT\n>c:1-4\nACGT\n", "record c:1-4: its length does not fit a 0-based start");
    refuse(">c:0-4\nACGT\n>c:9-1(-)\nACGT\n", "record c:9-1(-): it has 4 letters");
    refuse(">c:0-4\nACGT\n>peak\nACGT\n", "record peak: --header-coords needs a name like");
}

#[test]
fn within_counts_from_either_end() {
    let shell = Shell::new().with("s.fa", ">long\nACGGACGGAC\n>short\nAC\n");
    let starts = |within: &str| {
        shell.output(&format!(
            "motifscan -m AC --within {within} --no-header s.fa | cut -d, -f2 | xargs"
        ))
    };
    assert_eq!(starts("0:5"), "0 0\n");
    assert_eq!(starts(":6"), "0 4 0\n");
    assert_eq!(starts("-6:"), "4 8 0\n");
    assert_eq!(starts("1:-1"), "4\n");
    assert_eq!(starts(":"), "0 4 8 0\n");
    for (within, message) in
        [("5", "START:END"), ("5:5", "no letter"), ("-3:-9", "no letter"), ("-1000001:", "limit")]
    {
        shell.assert_fails(&format!("motifscan -m AC --within {within} s.fa"), 2, message);
    }
    let (_, _, warning) = shell.run("motifscan -m fits=AC,long=ACG --within 0:2 s.fa");
    assert!(warning.ends_with("too long for --within 0:2, so never reported: long\n"), "{warning}");
}
