#!/usr/bin/env python3
"""Builds motifscan, prepares the data and times each workload beside the peers that are installed."""

import argparse
import importlib.util
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import corpus
from plot import ratio_plot
from workloads import JOBS, SCAN, WORKLOADS, Workload

ROOT = Path(__file__).resolve().parent.parent
MOTIFSCAN = str(ROOT / "target/release/motifscan")

# A command is repeated until it has run this long, within these counts.
SECONDS, FEWEST_RUNS, MOST_RUNS = 3.0, 3, 21


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    lines: int


def words_of(command: str) -> list[str]:
    program, *arguments = shlex.split(command)
    programs = {"motifscan": [MOTIFSCAN], "python": [sys.executable, str(ROOT / "benches/in_python.py")]}
    return [*programs.get(program, [program]), *arguments]


def run_once(command: str, folder: Path) -> Timing:
    words = words_of(command)
    if command.startswith("python"):
        report = subprocess.run(words, cwd=folder, stdout=subprocess.PIPE, check=True).stdout.split()
        return Timing(float(report[0]), int(report[1]))
    with subprocess.Popen(["wc", "-l"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as counter:
        started = time.perf_counter()
        subprocess.run(words, cwd=folder, stdout=counter.stdin, stderr=subprocess.DEVNULL, check=True)
        seconds = time.perf_counter() - started
        return Timing(seconds, int(counter.communicate()[0]))


def measure(folder: Path, *commands: str) -> list[Timing]:
    """The median run of each command. They take turns, so that drift hits all alike."""
    runs: list[list[Timing]] = [[] for _ in commands]
    for _ in range(MOST_RUNS):
        for command, timings in zip(commands, runs, strict=True):
            if len(timings) < FEWEST_RUNS or sum(timing.seconds for timing in timings) < SECONDS:
                timings.append(run_once(command, folder))
    return [sorted(timings)[len(timings) // 2] for timings in runs]


def peak_megabytes(command: str, folder: Path) -> str:
    # A child of this script would inherit its peak, so a small program has to start it.
    if not shutil.which("time"):
        return "?"
    words = ["time", "-f", "%M", *words_of(command)]
    report = subprocess.run(words, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return f"{int(report.stderr.split()[-1]) / 1024:.0f}"


def is_installed(command: str) -> bool:
    program, first, *_ = command.split()
    if program == "python":
        return importlib.util.find_spec(first) is not None
    return program == "motifscan" or shutil.which(program) is not None


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")


def compare(workloads: list[Workload], folder: Path, plot: Path | None) -> list[str]:
    """Prints the ratio table, and returns what was wrong with the rows."""
    print_header("Workload", "Lines", "Time (s)", "Memory (MB)", "Peer", "Its time (s)", "Ratio")
    bars, faults = [], []
    for workload in (workload for workload in workloads if is_installed(workload.command)):
        memory = peak_megabytes(workload.command, folder)
        peers = [workload.peer] if is_installed(workload.peer) else []
        ours, *theirs = measure(folder, workload.command, *peers)
        counts = {"expected": workload.rows}
        verdict = ["not installed", ""]
        for peer in theirs:
            ratio = peer.seconds / ours.seconds
            verdict = [f"{peer.seconds:.3g}", f"**{ratio:.3g}×**"]
            bars.append((f"{workload.name} ({workload.peer_name})", ratio))
            if workload.peer_header is not None:
                counts["from the peer"] = peer.lines - workload.peer_header
        faults += [
            f"{workload.name}: {ours.lines} rows, but {n} {source}" for source, n in counts.items() if n != ours.lines
        ]
        print_row(workload.name, f"{ours.lines:,}", f"{ours.seconds:.3f}", memory, workload.peer_name, *verdict)
    if plot:
        plot.write_text(ratio_plot(bars))
    return faults


def sweep_panels(folder: Path) -> None:
    cases = [(f, d) for f in ("chrX.fa", "pfal.fa") for d in ("", "-k 1", "-k 2", "--edits 1")] + [("polyA.fa", "-k 2")]
    print_header("Motifs", *(f"{file} {differences}".strip() for file, differences in cases))
    for size in (10**power for power in range(6)):
        with (folder / "probes100k.fa").open() as probes:
            (folder / "panel.fa").write_text("".join(islice(probes, 2 * size)))
        commands = [f"{SCAN} -f panel.fa {differences} {file}" for file, differences in cases]
        print_row(f"{size:,}", *(f"{timing.seconds:.3f}" for timing in measure(folder, *commands)))


def sweep_threads(workloads: list[Workload], folder: Path) -> None:
    print_header("Workload", "One thread (s)", "Two threads (s)", "Speed-up")
    for workload in workloads:
        command, file = workload.command.rsplit(maxsplit=1)
        if file in ("genome.fa", "small.fa", "chrX.fa"):
            commands = [f"{command} -j {threads} long.fa" for threads in (1, 2)]
            one, two = (timing.seconds for timing in measure(folder, *commands))
            print_row(workload.name, f"{one:.3f}", f"{two:.3f}", f"{one / two:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the data is kept; it takes about 4 GB")
    parser.add_argument("--only", action="append", choices=[workload.name for workload in WORKLOADS + JOBS])
    parser.add_argument("--jobs", action="store_true", help="run the everyday jobs instead of the main table")
    parser.add_argument("--plot", type=Path, help="write the ratios as SVG")
    parser.add_argument("--sweep", choices=["panels", "threads"], help="vary this instead of running the peers")
    options = parser.parse_args()
    subprocess.run(["cargo", "build", "--release", "--locked", "-q"], cwd=ROOT, check=True)
    corpus.prepare(options.folder)
    workloads = JOBS if options.jobs else WORKLOADS
    if options.only:
        workloads = [workload for workload in WORKLOADS + JOBS if workload.name in options.only]
    if options.sweep == "panels":
        sweep_panels(options.folder)
    elif options.sweep == "threads":
        sweep_threads(workloads, options.folder)
    elif faults := compare(workloads, options.folder, options.plot):
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
