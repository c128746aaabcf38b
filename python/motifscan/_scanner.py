"""The plain scan."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from . import _keywords, _native
from ._keywords import ColumnOptions, Letters, Paths, Patterns, ScanOptions, Sequences, Source
from ._table import Table, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Scanner:
    """Motifs, compiled once for any number of scans, from any number of threads.

    `motifs` is one pattern, a list of them, or a dictionary of names and patterns. `pwm` takes paths,
    or a dictionary of names and arrays of positions by A, C, G and T. Only the forward strand is
    searched unless `revcomp` is set.
    """

    def __init__(self, motifs: Patterns | None = None, **options: Unpack[ScanOptions]) -> None:
        _keywords.check(options, ScanOptions)
        self._search = _native.Search(_keywords.for_search(motifs, options))
        self._options = options
        warn(self._search.warnings(), options.get("quiet", False))

    @property
    def motif_names(self) -> list[str]:
        """The motifs' names, in the order they were given."""
        return self._search.motif_names()

    def scan(self, paths: Paths, **columns: Unpack[ColumnOptions]) -> Table:
        """The hits in one file or several."""
        return self._run((_keywords.listed(paths), None), columns)

    def scan_sequences(self, sequences: Sequences, **columns: Unpack[ColumnOptions]) -> Table:
        """The hits in one string, a list of them named 0, 1 and so on, or a dictionary of names and strings."""
        return self._run(_keywords.source_of_sequences(sequences), columns)

    def count(
        self, inputs: Paths | Mapping[str, Letters], *, paired: bool = False, **columns: Unpack[ColumnOptions]
    ) -> Table:
        """The hits, and the records with a hit, of each motif: in files, or in a dictionary of sequences."""
        return self._run(_keywords.source_of(inputs), columns, count=True, paired=paired)

    def _run(self, source: Source, columns: ColumnOptions, count: bool = False, paired: bool = False) -> Table:
        _keywords.check(columns, ColumnOptions)
        layout = _keywords.for_layout({**self._options, **columns}, source, count, paired)
        batches, messages = self._search.run(source, layout)
        warn(messages, self._options.get("quiet", False), depth=1)
        return Table(batches)
