"""Times a scan that runs in Python, without its set-up. Prints its seconds, and its hits on both strands.

usage: in_python.py lightmotif|MOODS MATRICES.jaspar SEQUENCE.fa PVALUE
       in_python.py motifscan MOTIFS.fa SEQUENCES.fa
The matrix scanners get sequence that is already in memory, and run on one thread.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

from corpus import bases

Counts = list[list[float]]


def read_jaspar(path: Path) -> list[Counts]:
    def row(line: str) -> list[float]:
        return [float(cell) for cell in line.strip("ACGT[] ").split()]

    return [[row(line) for line in entry.splitlines()[1:]] for entry in path.read_text().split(">")[1:]]


def lightmotif_scan(matrices: list[Counts], letters: str, pvalue: float) -> Callable[[], int]:
    import lightmotif

    striped = lightmotif.stripe(letters)
    scorers = []
    for counts in matrices:
        by_letter = {letter: [round(cell) for cell in row] for letter, row in zip("ACGT", counts, strict=True)}
        forward = lightmotif.CountMatrix(by_letter).normalize(0.025).log_odds()
        scorers += [(scorer, forward.score(pvalue)) for scorer in (forward, forward.reverse_complement())]
    return lambda: sum(1 for scorer, least in scorers for _ in lightmotif.scan(scorer, striped, threshold=least))


def moods_scan(matrices: list[Counts], letters: str, pvalue: float) -> Callable[[], int]:
    from MOODS import scan, tools

    background = tools.flat_bg(4)
    forward = [tools.log_odds(counts, background, 0.1) for counts in matrices]
    thresholds = [tools.threshold_from_p(matrix, background, pvalue) for matrix in forward]
    scanner = scan.Scanner(7)
    scanner.set_motifs(forward + [tools.reverse_complement(matrix) for matrix in forward], background, thresholds * 2)
    return lambda: sum(map(len, scanner.scan(letters)))


def frame_scan(motifs: str, sequences: str) -> Callable[[], int]:
    import motifscan

    scanner = motifscan.Scanner(motif_file=motifs, revcomp=True)
    scanner.scan_sequences("A").to_polars()
    frames = []

    def scan() -> int:
        # The frame is kept, as freeing it is no part of making it.
        frames.append(scanner.scan(sequences).to_polars())
        return len(frames[-1])

    return scan


def main() -> None:
    program, motifs, sequence, *pvalue = sys.argv[1:]
    if program == "motifscan":
        scan = frame_scan(motifs, sequence)
    else:
        prepare = {"lightmotif": lightmotif_scan, "MOODS": moods_scan}[program]
        scan = prepare(read_jaspar(Path(motifs)), bases(Path(sequence)).decode(), float(pvalue[0]))
    started = time.perf_counter()
    hits = scan()
    print(time.perf_counter() - started, hits)


if __name__ == "__main__":
    main()
