"""What the benchmark runs, and beside which peer."""

from dataclasses import dataclass

GUIDE = "GAGTCCGAGCAGAAGAAGAA"
ALU = "GGCTCACGCCTGT"
ALU_REVERSED = "ACAGGCGTGAGCC"
PROMOTER = "TTGACAN(15,19)TATAAT"
SASSY = "sassy search --max-n-frac 0"
JASPAR = "--pwm vertebrates.jaspar"


@dataclass(frozen=True)
class Workload:
    name: str
    arguments: str
    rows: int
    """The rows expected from the data that corpus.py makes."""
    peer_name: str
    peer: str
    """A command. `motifscan` is this project, and `python` runs matrix_peers.py."""
    peer_header: int | None = None
    """If the peer must print the same number of rows: its lines that are not rows."""


WORKLOADS = [
    Workload("exact", "-m GATTACA genome.fa", 221_732, "sassy -k 0", f"{SASSY} -k 0 -p GATTACA genome.fa", 1),
    Workload("degenerate", "-m GCCNNNNNGGC genome.fa", 193_328, "sassy -k 0", f"{SASSY} -k 0 -p GCCNNNNNGGC genome.fa"),
    Workload("enzymes", "-f enzymes.fa small.fa", 637_471, "sassy -k 0", f"{SASSY} -k 0 -f enzymes.fa small.fa"),
    Workload("reads", f"-m {ALU} reads.fq", 14_006, "rg -ob", f"rg -ob -e {ALU} -e {ALU_REVERSED} reads.fq", 0),
    Workload("worst case", "-m A(500)CA(499) polyA.fa", 0, "itself, 20 letters", "motifscan -m A(10)CA(9) polyA.fa", 0),
    Workload(
        "periodic",
        f"-m {'AC' * 250}CA{'AC' * 249} polyAC.fa",
        0,
        "itself, 20 letters",
        f"motifscan -m {'AC' * 5}CA{'AC' * 4} polyAC.fa",
        0,
    ),
    Workload("gzip", f"-m {ALU} reads.fq.gz", 14_006, "igzip -t", "igzip -t reads.fq.gz"),
    Workload("bgzf", f"-m {ALU} reads.fq.bgz", 14_006, "bgzip -@2 -t", "bgzip -@2 -t reads.fq.bgz"),
    Workload("mismatches", f"-m {GUIDE} -k 3 genome.fa", 104, "sassy -k 3", f"{SASSY} -k 3 -p {GUIDE} genome.fa"),
    Workload("edits", f"-m {GUIDE} --edits 3 genome.fa", 676, "sassy -k 3", f"{SASSY} -k 3 -p {GUIDE} genome.fa", 1),
    Workload("guides", "-f guides100.fa -k 3 small.fa", 3_979, "sassy -k 3", f"{SASSY} -k 3 -f guides100.fa small.fa"),
    Workload(
        "barcodes",
        "-f barcodes96.fa --edits 1 reads.fq",
        2_222,
        "sassy --v2 -k 1",
        "sassy search --v2 -k 1 -f barcodes96.fa reads.fq",
    ),
    Workload("probes", "-f probes100k.fa genome.fa", 359_544, "itself, exact", "motifscan -m GATTACA genome.fa"),
    Workload(
        "gapped",
        f"-m {PROMOTER} -k 2 chrX.fa",
        66_861,
        "fuzznuc",
        f"fuzznuc -auto -stdout -rformat excel -complement -pmismatch 2 -pattern {PROMOTER} chrX.fa",
    ),
    Workload(
        "one matrix",
        "--pwm ctcf.jaspar --pvalue 1e-5 chrX.fa",
        1_408,
        "lightmotif",
        "python lightmotif ctcf.jaspar chrX.fa 1e-5",
    ),
    Workload(
        "all matrices",
        "--pwm vertebrates.jaspar --pvalue 1e-5 chrX.fa",
        1_327_282,
        "MOODS",
        "python MOODS vertebrates.jaspar chrX.fa 1e-5",
    ),
]


def beside(name: str, arguments: str, rows: int, neighbour_name: str, neighbour: str) -> Workload:
    return Workload(name, arguments, rows, neighbour_name, f"motifscan {neighbour}")


# Jobs one step away from those above, most of them beside their nearest plain neighbour.
JOBS = [
    beside("gzip batch", f"-m {ALU}{' reads.fq.gz' * 4}", 56_024, "one of the four files", f"-m {ALU} reads.fq.gz"),
    beside(
        "quadruplex",
        f"-e {'[ACGT]{1,7}'.join(['G{3,}'] * 4)} genome.fa",
        0,
        "as a pattern",
        f"-m {'N(1,7)'.join(['G(3,7)'] * 4)} --no-overlap genome.fa",
    ),
    beside("repeat", "-e (CAG){5,} genome.fa", 0, "five CAG", f"-m {'CAG' * 5} genome.fa"),
    beside("gap regex", "-e A.{20,60}?CCGCGG[^T] chrX.fa", 0, "CCGCGG", "-m CCGCGG chrX.fa"),
    beside("crowded", "-j 64 -m GATTACA genome.fa", 221_732, "two threads", "-j 2 -m GATTACA genome.fa"),
    beside("first hit", "-m A --select first genome.fa", 0, "exact", "-m GATTACA genome.fa"),
    beside("default matrices", f"{JASPAR} chrX.fa", 0, "p ≤ 1e-5", f"{JASPAR} --pvalue 1e-5 chrX.fa"),
    beside("peaks", f"{JASPAR} --regions peaks.bed chrX.fa", 0, "the peaks as FASTA", f"{JASPAR} peaks.fa"),
    beside("best site", f"{JASPAR} --pvalue 1 --select best peaks5k.fa", 0, "p ≤ 1e-4", f"{JASPAR} peaks5k.fa"),
    beside("q-values", f"{JASPAR} --qvalue 1 peaks.fa", 0, "without them", f"{JASPAR} peaks.fa"),
    beside("million", "-f kmers1m.fa --filter reads.fq", 0, "one motif", f"-m {ALU} --filter reads.fq"),
    beside(
        "peptides",
        "--alphabet protein -k 1 -f peptides.fa proteins.fa",
        0,
        "no mismatch",
        "--alphabet protein -f peptides.fa proteins.fa",
    ),
    Workload(
        "long barcodes",
        "-f barcodes24.fa --edits 5 reads.fq",
        0,
        "sassy --v2 -k 5",
        "sassy search --v2 -k 5 -f barcodes24.fa reads.fq",
    ),
]
