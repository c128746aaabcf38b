"""Each call gives the rows of the command that the wheel installs."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import motifscan
import pytest
from motifscan import Scanner

LAMBDA, READS, MATES = "data/lambda.fa", "data/reads.fq", "data/mates.fq"
CTCF, PEAKS = "data/ctcf.jaspar", "data/peaks.bed"
PAIR = {"forward": "GATGAGTTCGTGTCCGTACA", "reverse": "GGTTATCGAAATCAGCCACA"}
PAIR_FLAGS = f"--forward {PAIR['forward']} --reverse {PAIR['reverse']}"

CASES = {
    f"-r -m EcoRI=GAATTC {LAMBDA}": lambda: Scanner({"EcoRI": "GAATTC"}, revcomp=True).scan(Path(LAMBDA)),
    f"-m GATTACA,CCGGA -k 1 --flank 2 --one-based {LAMBDA} {READS}": lambda: Scanner(
        ["GATTACA", "CCGGA"], mismatches=1, flank=2
    ).scan([LAMBDA, READS], one_based=True),
    f"-f data/barcodes.fa --edits 1 --within :13 --select unique {READS}": lambda: Scanner(
        motif_file="data/barcodes.fa", edits=1, within=":13", select="unique"
    ).scan(READS),
    f"-e GAT+AC --regions {PEAKS} --with-region {LAMBDA}": lambda: Scanner(
        regex="GAT+AC", regions=PEAKS, with_region=True
    ).scan(LAMBDA),
    f"-r --pwm {CTCF} --qvalue 1 --background input --with-alt-name {LAMBDA}": lambda: Scanner(
        pwm=CTCF, revcomp=True, qvalue=1, background="input", with_alt_name=True
    ).scan(LAMBDA),
    f"--pwm {CTCF} --min-score 80% --background .3,.2,.2,.3 {LAMBDA}": lambda: Scanner(
        pwm=CTCF, min_score="80%", background=[0.3, 0.2, 0.2, 0.3]
    ).scan(LAMBDA),
    f"-m ACGT,GATT --count {READS} {MATES}": lambda: Scanner(["ACGT", "GATT"]).count([READS, MATES]),
    f"-m ACGT --count --paired {READS} {MATES}": lambda: Scanner("ACGT").count([READS, MATES], paired=True),
    f"pcr {PAIR_FLAGS} -k 2 --exact-end 3 {LAMBDA}": lambda: motifscan.pcr(LAMBDA, **PAIR, mismatches=2, exact_end=3),
    f"pcr {PAIR_FLAGS} --count {LAMBDA} {READS}": lambda: motifscan.pcr([LAMBDA, READS], **PAIR, count=True),
    f"enrich -f data/barcodes.fa --seed 3 {READS}": lambda: motifscan.enrich(
        READS, motif_file="data/barcodes.fa", seed=3
    ),
    f"enrich -q -m ACGT --control {MATES} {READS}": lambda: motifscan.enrich(READS, "ACGT", control=MATES, quiet=True),
    f"variants --vcf data/lambda.vcf -m GAATTC,GGATCC -k 0 {LAMBDA}": lambda: motifscan.variants(
        LAMBDA, vcf="data/lambda.vcf", motifs=["GAATTC", "GGATCC"], mismatches=0
    ),
    f"variants --vcf data/lambda.vcf --pwm {CTCF} --count {LAMBDA}": lambda: motifscan.variants(
        LAMBDA, vcf="data/lambda.vcf", pwm=CTCF, count=True
    ),
}


@pytest.mark.parametrize("arguments", CASES)
def test_a_call_gives_the_rows_of_its_command(arguments):
    command = [Path(sys.executable).parent / "motifscan", *shlex.split(arguments), "--format", "jsonl"]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    expected = [json.loads(line) for line in lines]
    table = CASES[arguments]()
    assert len(table) == len(expected) > 0
    assert table.columns == list(expected[0])
    assert [row._asdict() for row in table] == expected


def test_sequences_are_named_by_their_keys_or_places():
    scanner = Scanner("GAATTC")
    assert [row.record for row in scanner.scan_sequences({"my clone": "AGAATTC"})] == ["my clone"]
    assert [(row.record, row.start) for row in scanner.scan_sequences(["", b"gaattc"])] == [("1", 0)]
    assert len(scanner.scan_sequences("GAATTC" * 100_000)) == 100_000


def test_bytes_that_are_not_utf8_become_text():
    hits = Scanner("aba", alphabet="text", mismatches=1).scan_sequences({"é": b"a\xe8aba"})
    assert [(hit.record, hit.matched) for hit in hits] == [("é", "aèa"), ("é", "aba")]


def test_a_matrix_may_be_an_array():
    import numpy

    counts = numpy.array([[0, 0, 9, 1], [8, 1, 1, 0], [0, 0, 0, 10]])
    [hit] = Scanner(pwm={"m": counts}, min_score=4).scan_sequences("CCGATCC")
    assert (hit.motif, hit.matched) == ("m", "GAT")
