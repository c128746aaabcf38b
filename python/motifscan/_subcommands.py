"""The subcommands. Each reads one file or several, or a dictionary of names and sequences."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from . import _keywords, _native
from ._keywords import EnrichOptions, Letters, MotifOptions, Path, Paths, Patterns, PcrOptions
from ._table import Table, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _check_not_negative(**numbers: int) -> None:
    for keyword, number in numbers.items():
        if not 0 <= number < 1 << 64:
            raise ValueError(f"{keyword}: {number} is out of range")


def pcr(
    inputs: Paths | Mapping[str, Letters],
    *,
    forward: str | None = None,
    reverse: str | None = None,
    primers: Paths | None = None,
    exact_end: int = 0,
    min_size: int = 0,
    max_size: int = 4000,
    count: bool = False,
    with_letters: bool = False,
    **options: Unpack[PcrOptions],
) -> Table:
    """Every product of one primer pair, or of a sheet of them. `with_letters` adds a `letters` column."""
    _keywords.check(options, PcrOptions)
    _check_not_negative(exact_end=exact_end, min_size=min_size, max_size=max_size)
    if (forward is None) != (reverse is None):
        raise ValueError("forward and reverse must be given together")
    reaction = {
        "pair": None if forward is None else (forward, reverse),
        "primers": _keywords.listed(primers),
        "exact_end": exact_end,
        "min_size": min_size,
        "max_size": max_size,
        "with_letters": bool(with_letters),
    }
    source = _keywords.source_of(inputs)
    layout = _keywords.for_layout(options, source, count)
    batches, messages = _native.pcr(source, _keywords.for_search(None, options), reaction, layout)
    warn(messages, options.get("quiet", False))
    return Table(batches)


def enrich(
    inputs: Paths | Mapping[str, Letters],
    motifs: Patterns | None = None,
    *,
    control: Paths | Mapping[str, Letters] | None = None,
    control_regions: Path | None = None,
    seed: int = 0,
    **options: Unpack[EnrichOptions],
) -> Table:
    """Tests each motif for being in more of the inputs than of the controls, which are shuffles by default."""
    _keywords.check(options, EnrichOptions)
    _check_not_negative(seed=seed)
    targets, controls = _keywords.source_of(inputs), _keywords.source_of(control)
    batches, messages = _native.enrich(targets, controls, _keywords.for_search(motifs, options), control_regions, seed)
    warn(messages, options.get("quiet", False))
    return Table(batches)


def variants(
    genome: Paths | Mapping[str, Letters],
    motifs: Patterns | None = None,
    *,
    vcf: Path,
    count: bool = False,
    **options: Unpack[MotifOptions],
) -> Table:
    """The sites that each variant destroys, creates or changes."""
    # The library refuses edits and regular expressions, with the reason.
    _keywords.check(options, EnrichOptions)
    source = _keywords.source_of(genome)
    layout = _keywords.for_layout({}, source, count)
    batches, messages = _native.variants(source, _keywords.for_search(motifs, options), vcf, layout)
    warn(messages, options.get("quiet", False))
    return Table(batches)
