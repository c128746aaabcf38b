"""What the benchmark runs, and beside which peer."""

from dataclasses import dataclass

GUIDE = "GAGTCCGAGCAGAAGAAGAA"
ALU = "GGCTCACGCCTGT"
ALU_REVERSED = "ACAGGCGTGAGCC"
PROMOTER = "TTGACAN(15,19)TATAAT"
V4_PRIMERS = ("GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT")

SCAN = "motifscan -r --format bed"
SASSY = "sassy search --max-n-frac 0"
JASPAR = "--pwm vertebrates.jaspar"
EXACT = f"{SCAN} -m GATTACA genome.fa"
WHITELIST = "motifscan -f whitelist.txt --within 0:16 --count cells.fq"
AWK_COUNT = (
    "NR == FNR { n[$1] = 0; next } FNR % 4 == 2 { b = substr($0, 1, 16); if (b in n) n[b]++ } "
    "END { for (b in n) print b, n[b] }"
)


@dataclass(frozen=True)
class Workload:
    name: str
    command: str
    """`motifscan` is this project's build, and `python` runs in_python.py."""
    rows: int
    """The lines expected from the data that corpus.py makes."""
    peer_name: str
    peer: str
    peer_header: int | None = None
    """If the peer must print the same rows: how many more lines it has."""


WORKLOADS = [
    Workload("exact", EXACT, 221_732, "sassy -k 0", f"{SASSY} -k 0 -p GATTACA genome.fa", 1),
    Workload(
        "degenerate",
        f"{SCAN} -m GCCNNNNNGGC genome.fa",
        193_328,
        "sassy -k 0",
        f"{SASSY} -k 0 -p GCCNNNNNGGC genome.fa",
    ),
    Workload(
        "enzymes", f"{SCAN} -f enzymes.fa small.fa", 637_471, "sassy -k 0", f"{SASSY} -k 0 -f enzymes.fa small.fa"
    ),
    Workload("reads", f"{SCAN} -m {ALU} reads.fq", 14_006, "rg -ob", f"rg -ob -e {ALU} -e {ALU_REVERSED} reads.fq", 0),
    Workload(
        "worst case", f"{SCAN} -m A(500)CA(499) polyA.fa", 0, "itself, 20 letters", f"{SCAN} -m A(10)CA(9) polyA.fa", 0
    ),
    Workload(
        "periodic",
        f"{SCAN} -m {'AC' * 250}CA{'AC' * 249} polyAC.fa",
        0,
        "itself, 20 letters",
        f"{SCAN} -m {'AC' * 5}CA{'AC' * 4} polyAC.fa",
        0,
    ),
    Workload("gzip", f"{SCAN} -m {ALU} reads.fq.gz", 14_006, "igzip -t", "igzip -t reads.fq.gz"),
    Workload("bgzf", f"{SCAN} -m {ALU} reads.fq.bgz", 14_006, "bgzip -@2 -t", "bgzip -@2 -t reads.fq.bgz"),
    Workload(
        "mismatches", f"{SCAN} -m {GUIDE} -k 3 genome.fa", 104, "sassy -k 3", f"{SASSY} -k 3 -p {GUIDE} genome.fa"
    ),
    Workload(
        "edits", f"{SCAN} -m {GUIDE} --edits 3 genome.fa", 676, "sassy -k 3", f"{SASSY} -k 3 -p {GUIDE} genome.fa", 1
    ),
    Workload(
        "guides", f"{SCAN} -f guides100.fa -k 3 small.fa", 3_979, "sassy -k 3", f"{SASSY} -k 3 -f guides100.fa small.fa"
    ),
    Workload(
        "barcodes",
        f"{SCAN} -f barcodes96.fa --edits 1 reads.fq",
        2_222,
        "sassy --v2 -k 1",
        "sassy search --v2 -k 1 -f barcodes96.fa reads.fq",
    ),
    Workload("probes", f"{SCAN} -f probes100k.fa genome.fa", 359_544, "itself, exact", EXACT),
    Workload(
        "gapped",
        f"{SCAN} -m {PROMOTER} -k 2 chrX.fa",
        66_861,
        "fuzznuc",
        f"fuzznuc -auto -stdout -rformat excel -complement -pmismatch 2 -pattern {PROMOTER} chrX.fa",
    ),
    Workload(
        "one matrix",
        f"{SCAN} --pwm ctcf.jaspar --pvalue 1e-5 chrX.fa",
        1_408,
        "lightmotif",
        "python lightmotif ctcf.jaspar chrX.fa 1e-5",
    ),
    Workload(
        "all matrices",
        f"{SCAN} {JASPAR} --pvalue 1e-5 chrX.fa",
        1_327_282,
        "MOODS",
        "python MOODS vertebrates.jaspar chrX.fa 1e-5",
    ),
]

# Everyday jobs: each beside the usual tool for it, or else beside its nearest plain neighbour.
JOBS = [
    Workload(
        "gzip batch",
        f"{SCAN} -m {ALU}{' reads.fq.gz' * 4}",
        56_024,
        "one of the four files",
        f"{SCAN} -m {ALU} reads.fq.gz",
    ),
    Workload(
        "quadruplex",
        f"{SCAN} -e {'[ACGT]{1,7}'.join(['G{3,}'] * 4)} genome.fa",
        73_128,
        "as a pattern",
        f"{SCAN} -m {'N(1,7)'.join(['G(3,7)'] * 4)} --no-overlap genome.fa",
    ),
    Workload("repeat", f"{SCAN} -e (CAG){{5,}} genome.fa", 312, "five CAG", f"{SCAN} -m {'CAG' * 5} genome.fa"),
    Workload("gap regex", f"{SCAN} -e A.{{20,60}}?CCGCGG[^T] chrX.fa", 1_507, "CCGCGG", f"{SCAN} -m CCGCGG chrX.fa"),
    Workload("crowded", f"{EXACT} -j 64", 221_732, "two threads", f"{EXACT} -j 2"),
    Workload("first hit", f"{SCAN} -m A --select first genome.fa", 52_376, "exact", EXACT),
    Workload(
        "default matrices", f"{SCAN} {JASPAR} chrX.fa", 14_738_664, "p ≤ 1e-5", f"{SCAN} {JASPAR} --pvalue 1e-5 chrX.fa"
    ),
    Workload(
        "peaks",
        f"{SCAN} {JASPAR} --regions peaks.bed chrX.fa",
        2_111_975,
        "the peaks as FASTA",
        f"{SCAN} {JASPAR} peaks.fa",
        0,
    ),
    Workload(
        "best site",
        f"{SCAN} {JASPAR} --pvalue 1 --select best peaks5k.fa",
        879 * 5000,
        "p ≤ 1e-4",
        f"{SCAN} {JASPAR} peaks5k.fa",
    ),
    Workload(
        "q-values",
        f"motifscan -r {JASPAR} --qvalue 1 peaks.fa",
        2_111_976,
        "without them",
        f"motifscan -r {JASPAR} peaks.fa",
        0,
    ),
    Workload(
        "million",
        "motifscan -r -f kmers1m.fa --filter reads.fq",
        43_952,
        "one motif",
        f"motifscan -r -m {ALU} --filter reads.fq",
    ),
    Workload(
        "peptides",
        "motifscan --alphabet protein -k 1 -f peptides.fa proteins.fa",
        100_001,
        "no mismatch",
        "motifscan --alphabet protein -f peptides.fa proteins.fa",
    ),
    Workload(
        "long barcodes",
        f"{SCAN} -f barcodes24.fa --edits 5 reads.fq",
        91_426,
        "sassy --v2 -k 5",
        "sassy search --v2 -k 5 -f barcodes24.fa reads.fq",
    ),
    Workload(
        "screen",
        "motifscan -f library.tsv -k 1 --select unique --count screen.fq",
        77_001,
        "guide-counter",
        "guide-counter count --input screen.fq --library library.tsv --output counted",
    ),
    Workload("whitelist", WHITELIST, 3_000_001, "awk", f"awk '{AWK_COUNT}' whitelist.txt cells.fq", -1),
    Workload("corrected barcodes", f"{WHITELIST} -k 1 --select unique", 3_000_001, "no mismatch", WHITELIST, 0),
    Workload(
        "pairs",
        f"motifscan -r -m {ALU} --paired --filter reads.fq.gz reads.fq.gz",
        111_888,
        "unpaired",
        f"motifscan -r -m {ALU} --filter reads.fq.gz reads.fq.gz",
        0,
    ),
    Workload("bam", f"{SCAN} -m {ALU} reads.bam", 14_006, "samtools view -@2 -c", "samtools view -@2 -c reads.bam"),
    Workload("2bit", f"{SCAN} -m GATTACA chrX.2bit", 29_849, "as FASTA", f"{SCAN} -m GATTACA chrX.fa", 0),
    Workload(
        "pcr",
        f"motifscan pcr --forward {V4_PRIMERS[0]} --reverse {V4_PRIMERS[1]} -k 2 chrX.fa",
        1,
        "ipcress -m 2",
        "ipcress -m 2 v4.ipcress chrX.fa",
    ),
    Workload(
        "enrich", f"motifscan enrich {JASPAR} peaks.fa", 880, "--count", f"motifscan -r {JASPAR} --count peaks.fa", 0
    ),
    Workload(
        "variants",
        f"motifscan variants {JASPAR} --vcf snvs.vcf chrX.fa",
        360_471,
        "default matrices",
        f"{SCAN} {JASPAR} chrX.fa",
    ),
    Workload(
        "python",
        "python motifscan enzymes.fa genome.fa",
        7_184_312,
        "the command",
        f"{SCAN} -f enzymes.fa genome.fa",
        0,
    ),
]
