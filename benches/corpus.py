"""Prepares the benchmark's inputs, from Debian's smalt-examples and PyPI's pyjaspar.

Everything made here is seeded. A file that is already in the folder is left as it is.
"""

import csv
import gzip
import random
import re
import sqlite3
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import islice
from pathlib import Path

from workloads import V4_PRIMERS

DATA = Path(__file__).resolve().parent.parent / "data"

PEAK_LENGTH = 200

# How many, and how long.
GUIDES = (77_000, 20)
CELL_BARCODES = (3_000_000, 16)

# Our name for each assembly in the Debian package.
ASSEMBLIES = {
    "chrX.fa": "hs37chrXtrunc.fa.gz",
    "contigs.fa": "contigs.fa.gz",
    "pfal.fa": "genome_1.fa.gz",
    "pkno.fa": "cigar_ref.fa.gz",
}


@cache
def packaged_assemblies() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["apt-get", "-qq", "download", "smalt-examples"], cwd=scratch, check=True)
        subprocess.run(["dpkg", "-x", next(Path(scratch).glob("*.deb")), scratch], check=True)
        return {path.name: path.read_bytes() for path in Path(scratch).rglob("*.fa.gz")}


def assembly(packaged_name: str) -> Iterator[bytes]:
    yield gzip.decompress(packaged_assemblies()[packaged_name])


@cache
def bases(path: Path) -> bytes:
    return b"".join(line for line in path.read_bytes().splitlines() if line[:1] != b">").upper()


def stretches(path: Path, length: int, rng: random.Random) -> Iterator[bytes]:
    """Endless random stretches that hold only A, C, G and T."""
    letters = bases(path)
    while True:
        stretch = letters[(start := rng.randint(0, len(letters) - length)) : start + length]
        if not stretch.translate(None, b"ACGT"):
            yield stretch


def panel(folder: Path, count: int, length: int) -> Iterator[bytes]:
    """Distinct motifs: half random, and half from P. falciparum, leaving out its simple repeats."""
    rng = random.Random(count * length)
    real = stretches(folder / "pfal.fa", length, rng)
    seen: set[bytes] = set()
    while len(seen) < count:
        motif = next(real) if len(seen) % 2 else bytes(rng.choices(b"ACGT", (3, 2, 2, 3), k=length))
        triplets = set(zip(motif, motif[1:], motif[2:], strict=False))
        if motif not in seen and len(triplets) >= 0.7 * length:
            seen.add(motif)
            yield b">motif%d\n%s\n" % (len(seen), motif)


def reads(folder: Path) -> Iterator[bytes]:
    """1.5 million reads of chrX, with the headers and binned qualities of a NovaSeq run."""
    rng = random.Random(150)
    scores = bytes(rng.choices(b"F:,#", (90, 6, 3, 1), k=1 << 20))
    for number, letters in zip(range(1_500_000), stretches(folder / "chrX.fa", 150, rng), strict=False):
        tile, y = divmod(number, 30_000)
        offset = rng.randrange(len(scores) - 150)
        name = b"@A00987:12:HBENCHDSXY:2:%d:%d:%d 1:N:0:GATCAGCG" % (1101 + tile, rng.randrange(32_000), y)
        yield b"\n".join([name, letters, b"+", scores[offset : offset + 150], b""])


@cache
def peak_starts(folder: Path) -> list[int]:
    """50,000 places in chrX, in order, for peaks that neither overlap nor hold an N."""
    letters = bases(folder / "chrX.fa")
    slots = range(0, len(letters) - PEAK_LENGTH, PEAK_LENGTH + 1)
    known = [start for start in slots if b"N" not in letters[start : start + PEAK_LENGTH]]
    return sorted(random.Random(PEAK_LENGTH).sample(known, 50_000))


def first_name(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.readline()[1:].split()[0]


def peak_regions(folder: Path) -> Iterator[bytes]:
    name = first_name(folder / "chrX.fa")
    for start in peak_starts(folder):
        yield b"%s\t%d\t%d\n" % (name, start, start + PEAK_LENGTH)


def peak_sequences(folder: Path, step: int) -> Iterator[bytes]:
    for start in peak_starts(folder)[::step]:
        yield b">peak%d\n%s\n" % (start, bases(folder / "chrX.fa")[start : start + PEAK_LENGTH])


def pieces(path: Path, count: int, length: int, wildcard: bytes) -> Iterator[bytes]:
    """Distinct motifs cut from a file at even steps, leaving out those with a wildcard."""
    letters = bases(path)
    starts = range(0, len(letters) - length, len(letters) // (count + count // 4))
    distinct = dict.fromkeys(letters[start : start + length] for start in starts)
    for number, piece in enumerate(islice((piece for piece in distinct if wildcard not in piece), count)):
        yield b">piece%d\n%s\n" % (number, piece)


def proteins() -> Iterator[bytes]:
    """20,000 random proteins, with about the amino acid frequencies of Swiss-Prot."""
    rng = random.Random(20)
    percent = (8, 1, 5, 7, 4, 7, 2, 6, 6, 10, 2, 4, 5, 4, 6, 7, 5, 7, 1, 3)
    for number in range(20_000):
        yield b">protein%d\n%s\n" % (number, bytes(rng.choices(b"ACDEFGHIKLMNPQRSTVWY", percent, k=500)))


def snvs(folder: Path) -> Iterator[bytes]:
    """Two substitutions in each peak."""
    rng = random.Random(2)
    name = first_name(folder / "chrX.fa")
    letters = bases(folder / "chrX.fa")
    yield b"##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    for start in peak_starts(folder):
        for at in (start + 50, start + 150):
            other = rng.choice([base for base in b"ACGT" if base != letters[at]])
            yield b"%s\t%d\t.\t%c\t%c\t.\t.\t.\n" % (name, at + 1, letters[at], other)


@cache
def random_words(count: int, length: int) -> list[bytes]:
    """Distinct words, in no order."""
    letters = bytes(b"ACGT"[byte % 4] for byte in range(256))
    text = random.Random(length).randbytes((count + count // 10) * length).translate(letters)
    return list(dict.fromkeys(text[at : at + length] for at in range(0, len(text), length)))[:count]


def library() -> Iterator[bytes]:
    yield b"id\tsequence\tgene\n"
    for number, guide in enumerate(random_words(*GUIDES)):
        yield b"guide%d\t%s\tgene%d\n" % (number, guide, number // 4)


def tagged_reads(words: list[bytes], leads: list[bytes], tail: bytes) -> Iterator[bytes]:
    """Two million reads of a lead, a word and a tail. One word in ten has a letter drawn anew."""
    rng = random.Random(len(words))
    for number in range(2_000_000):
        word = bytearray(rng.choice(words))
        if number % 10 == 0:
            word[rng.randrange(len(word))] = rng.choice(b"ACGT")
        letters = rng.choice(leads) + word + tail
        yield b"@read%d\n%s\n+\n%s\n" % (number, letters, b"F" * len(letters))


def screen_reads() -> Iterator[bytes]:
    staggered = [b"TCGATCG"[stagger:] + b"TTGTGGAAAGGACGAAACACCG" for stagger in range(8)]
    return tagged_reads(random_words(*GUIDES), staggered, b"GTTTTAGAGCTAGAAATAGCAAGTTAAAA")


def two_bit(path: Path) -> Iterator[bytes]:
    """The one record of a FASTA file, in upper case."""
    name = first_name(path)
    letters = bases(path)
    gaps = [gap.span() for gap in re.finditer(b"[^ACGT]+", letters)]
    numbers = [len(letters), len(gaps), *(start for start, _ in gaps), *(end - start for start, end in gaps), 0, 0]
    yield struct.pack(f"<4IB{len(name)}sI", 0x1A412743, 0, 1, 0, len(name), name, 21 + len(name))
    yield struct.pack(f"<{len(numbers)}I", *numbers)
    digits = letters.translate(bytes(b"0123"[max(b"TCAG".find(byte), 0)] for byte in range(256)))
    size = (len(digits) + 3) // 4
    yield int(digits.ljust(4 * size, b"0"), 4).to_bytes(size, "big")


def joined(folder: Path, names: Iterable[str], copies: int) -> Iterator[bytes]:
    for copy in range(copies):
        for name in names:
            text = (folder / name).read_bytes()
            yield text.replace(b">", b">c%d_" % copy) if copies > 1 else text


def one_record(path: Path, copies: int) -> Iterator[bytes]:
    header, lines = path.read_bytes().split(b"\n", 1)
    yield from [header, b"\n", *[lines] * copies]


def enzymes() -> Iterator[bytes]:
    with (DATA / "enzymes.csv").open() as table:
        for row in csv.DictReader(table):
            yield f">{row['name']}\n{row['site'].replace('^', '')}\n".encode()


def vertebrate_matrices() -> Iterator[bytes]:
    """The latest version of each JASPAR 2024 CORE vertebrate matrix."""
    with tempfile.TemporaryDirectory() as scratch:
        pip = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "--only-binary", ":all:"]
        subprocess.run([*pip, "-d", scratch, "pyjaspar==4.0.0"], check=True)
        with zipfile.ZipFile(next(Path(scratch).glob("*.whl"))) as wheel:
            database = sqlite3.connect(wheel.extract("pyjaspar/data/JASPAR2024.sqlite", scratch))
        vertebrates = "select ID from MATRIX_ANNOTATION where TAG = 'tax_group' and VAL = 'vertebrates'"
        core = f"select BASE_ID, VERSION, NAME, ID from MATRIX where COLLECTION = 'CORE' and ID in ({vertebrates})"
        latest = {row[0]: row for row in sorted(database.execute(core))}
        counts = defaultdict(list)
        for key, letter, count in database.execute("select ID, row, val from MATRIX_DATA order by col"):
            counts[key, letter].append(f"{float(count):g}")
        database.close()
    for base, version, name, key in latest.values():
        rows = "".join(f"{letter} [ {' '.join(counts[key, letter])} ]\n" for letter in "ACGT")
        yield f">{base}.{version}\t{name}\n{rows}".encode()


def piped(*command: str | Path) -> Iterator[bytes]:
    yield subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


def prepare(folder: Path) -> None:
    recipes: dict[str, Callable[[], Iterable[bytes]]] = {
        **{name: partial(assembly, packaged) for name, packaged in ASSEMBLIES.items()},
        "genome.fa": partial(joined, folder, ASSEMBLIES, 4),
        "small.fa": partial(joined, folder, ["chrX.fa", "pfal.fa"], 1),
        "long.fa": partial(one_record, folder / "chrX.fa", 10),
        "polyA.fa": lambda: [b">polyA\n", *[b"A" * 60 + b"\n"] * 2_000_000],
        "polyAC.fa": lambda: [b">polyAC\n", *[b"AC" * 30 + b"\n"] * 2_000_000],
        "reads.fq": partial(reads, folder),
        "reads.fq.gz": partial(piped, "gzip", "-c", folder / "reads.fq"),
        "reads.fq.bgz": partial(piped, "bgzip", "-c", folder / "reads.fq"),
        "reads.bam": partial(piped, "samtools", "import", "-O", "bam", "-0", folder / "reads.fq"),
        "chrX.2bit": partial(two_bit, folder / "chrX.fa"),
        "enzymes.fa": enzymes,
        "barcodes96.fa": partial(panel, folder, 96, 16),
        "guides100.fa": partial(panel, folder, 100, 20),
        "probes100k.fa": partial(panel, folder, 100_000, 25),
        "barcodes24.fa": partial(panel, folder, 96, 24),
        "kmers1m.fa": partial(pieces, folder / "pfal.fa", 1_000_000, 31, b"N"),
        "proteins.fa": proteins,
        "peptides.fa": partial(pieces, folder / "proteins.fa", 100_000, 12, b"X"),
        "peaks.bed": partial(peak_regions, folder),
        "peaks.fa": partial(peak_sequences, folder, 1),
        "peaks5k.fa": partial(peak_sequences, folder, 10),
        "snvs.vcf": partial(snvs, folder),
        "library.tsv": library,
        "screen.fq": screen_reads,
        "whitelist.txt": lambda: (word + b"\n" for word in sorted(random_words(*CELL_BARCODES))),
        "cells.fq": lambda: tagged_reads(random_words(*CELL_BARCODES)[:10_000], [b""], b"ACGTTGCAAGCT"),
        "v4.ipcress": lambda: [f"V4 {' '.join(V4_PRIMERS)} 1 4000\n".encode()],
        "vertebrates.jaspar": vertebrate_matrices,
        "ctcf.jaspar": lambda: [(DATA / "ctcf.jaspar").read_bytes()],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, recipe in recipes.items():
        if not (folder / name).exists():
            print(f"making {name}", file=sys.stderr)
            with (folder / "unfinished").open("wb") as file:
                file.writelines(recipe())
            (folder / "unfinished").rename(folder / name)
