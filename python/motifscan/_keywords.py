"""The keywords, and their translation from the forms that users write to the one the native half takes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Letters: TypeAlias = str | bytes
Sequences: TypeAlias = Letters | Iterable[Letters] | Mapping[str, Letters]
Patterns: TypeAlias = str | Iterable[str] | Mapping[str, str]
Source: TypeAlias = tuple[list[Path], list[tuple[str, Letters]] | None]


class SharedOptions(TypedDict, total=False):
    """The keywords of every search."""

    mismatches: int | None
    match_ambiguous: bool
    skip_masked: bool
    motif_column: str | int | Iterable[str | int] | None
    name_column: str | int | None
    threads: int | None
    quiet: bool


class MotifOptions(SharedOptions, total=False):
    """The keywords that give motifs and decide their hits."""

    motif: Patterns | None
    motif_file: Paths | None
    revcomp: bool
    strand: Literal["forward", "reverse", "both"] | None
    pam: str | None
    pam5: str | None
    pwm: Paths | Mapping[str, Iterable[Iterable[float]]] | None
    pwm_id: str | Iterable[str] | None
    pvalue: float | None
    min_score: float | str | None
    background: Path | Sequence[float] | None


class EnrichOptions(MotifOptions, total=False):
    """The keywords of a search that is not bound to alleles."""

    regex: Patterns | None
    regex_file: Paths | None
    alphabet: Literal["dna", "protein", "text"] | None
    edits: int | None
    regions: Path | None
    within: str | tuple[int | None, int | None] | None


class ColumnOptions(TypedDict, total=False):
    """The keywords that decide a table's columns."""

    one_based: bool
    with_alt_name: bool
    with_file: bool
    no_file: bool


class ScanOptions(EnrichOptions, ColumnOptions, total=False):
    """The keywords of a scanner."""

    circular: bool
    no_overlap: bool
    select: Literal["first", "last", "best", "unique"] | None
    qvalue: float | None
    flank: int | None
    with_region: bool
    header_coords: bool
    algorithm: Literal["auto", "kmp", "boyer-moore", "rabin-karp", "naive"] | None


class PcrOptions(SharedOptions, total=False):
    """The keywords of `pcr` that a scanner has too."""

    circular: bool
    one_based: bool
    with_file: bool
    no_file: bool


def listed(value: object) -> list[Any]:
    """One value or several, as a list."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | os.PathLike):
        return list(value)
    return [] if value is None else [value]


def source_of_sequences(sequences: Sequences) -> Source:
    named = sequences.items() if isinstance(sequences, Mapping) else enumerate(listed(sequences))
    return [], [(str(name), letters) for name, letters in named]


def source_of(inputs: Paths | Mapping[str, Letters] | None) -> Source:
    return source_of_sequences(inputs) if isinstance(inputs, Mapping) else (listed(inputs), None)


def _named(patterns: Patterns) -> list[tuple[str, str]]:
    if isinstance(patterns, Mapping):
        return [(str(name), pattern) for name, pattern in patterns.items()]
    return [("", pattern) for pattern in listed(patterns)]


def _within(text: str) -> tuple[int | None, int | None]:
    if text.count(":") != 1:
        raise ValueError("within: expected 'START:END', either of which may be left out")
    start, end = (int(side) if side else None for side in text.split(":"))
    return start, end


def check(options: Mapping[str, object], known: Any) -> None:  # noqa: ANN401
    """Refuses a keyword that is not in the `TypedDict` that is `known`."""
    for keyword in options:
        if keyword not in known.__optional_keys__:
            raise TypeError(f"unexpected keyword argument '{keyword}'")


def for_search(motifs: Patterns | None, options: Mapping[str, Any]) -> dict[str, object]:
    """The keywords that decide the hits, in the order given, which is the order of the motifs."""
    given = {keyword: value for keyword, value in options.items() if value is not None and value is not False}
    for one, other in [("mismatches", "edits"), ("pvalue", "min_score")]:
        if one in given and other in given:
            raise ValueError(f"{one} cannot be used with {other}")
    if given.pop("revcomp", False) and given.setdefault("strand", "both") != "both":
        raise ValueError("revcomp means strand='both'; give one of the two")

    keywords: dict[str, object] = {}
    if patterns := _named(motifs if motifs is not None else []) + _named(given.pop("motif", [])):
        keywords["motifs"] = patterns
    for keyword, value in given.items():
        if keyword == "regex":
            keywords[keyword] = _named(value)
        elif keyword == "pwm" and isinstance(value, Mapping):
            keywords["matrices"] = [(str(name), [list(row) for row in rows]) for name, rows in value.items()]
        elif keyword in ("motif_file", "regex_file", "pwm", "pwm_id"):
            keywords[keyword] = listed(value)
        elif keyword == "motif_column":
            keywords[keyword] = [str(column) for column in listed(value)]
        elif keyword == "name_column":
            keywords[keyword] = str(value)
        elif keyword == "within" and isinstance(value, str):
            keywords[keyword] = _within(value)
        elif keyword == "min_score" and isinstance(value, str):
            keywords["min_score_percent" if value.endswith("%") else keyword] = float(value.removesuffix("%"))
        elif keyword != "quiet" and keyword not in ColumnOptions.__optional_keys__:
            keywords[keyword] = value
    return keywords


def for_layout(options: Mapping[str, object], source: Source, count: bool, paired: bool = False) -> dict[str, bool]:
    """Several files get a `file` column, as they do from the command."""
    has_several = len(source[0]) > 1 and not paired
    return {
        "count": bool(count),
        "paired": bool(paired),
        "one_based": bool(options.get("one_based")),
        "flank": options.get("flank") is not None,
        "with_alt_name": bool(options.get("with_alt_name")),
        "with_file": bool(options.get("with_file") or has_several) and not options.get("no_file"),
    }
