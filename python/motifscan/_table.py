"""The result of every call."""

from __future__ import annotations

import importlib.util
import warnings
from collections import namedtuple
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas
    import polars

    from ._native import Batches


@cache
def _row_maker(columns: tuple[str, ...]) -> Callable[[Iterable[object]], Any]:
    # A type made at run time is beyond the type checker.
    return namedtuple("Row", columns)._make  # type: ignore[attr-defined, no-any-return]


class _Views:
    """A table whose texts stay the views that they are held as, which polars takes without a copy."""

    def __init__(self, batches: Batches) -> None:
        self._batches = batches

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._batches.stream(has_views=True)


class Table:
    """The rows that the command would print, held as Arrow columns.

    Iterating gives named tuples, with `None` for an empty cell. pyarrow, polars and DuckDB take the
    table as it is, through the Arrow C stream interface.
    """

    def __init__(self, batches: Batches) -> None:
        self._batches = batches

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return self._batches.names()

    def __len__(self) -> int:
        return sum(self._batches.lengths())

    def __iter__(self) -> Iterator[Any]:
        make_row = _row_maker(tuple(self.columns))
        for batch in range(len(self._batches.lengths())):
            yield from map(make_row, zip(*self._batches.lists(batch), strict=True))

    def __repr__(self) -> str:
        return f"<motifscan.Table of {len(self):,} rows: {', '.join(self.columns)}>"

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """A new stream of the rows. As the interface allows, a requested schema is not applied."""
        return self._batches.stream(has_views=False)

    def to_polars(self) -> polars.DataFrame:
        """The table as a polars frame."""
        import polars

        return polars.DataFrame(_Views(self._batches))

    def to_pandas(self) -> pandas.DataFrame:
        """The table as a pandas frame. This is much faster if pyarrow is installed."""
        import pandas

        if importlib.util.find_spec("pyarrow"):
            import pyarrow

            return pyarrow.table(self).to_pandas()
        frame = pandas.DataFrame(list(self), columns=self.columns)
        # As pyarrow does, also for a table with no rows: whole numbers with gaps become floats.
        for name, kind in zip(self.columns, self._batches.types(), strict=True):
            if kind != "Utf8View":
                frame[name] = frame[name].astype("float64" if frame[name].isna().any() else kind.lower())
        return frame


def warn(messages: list[str], is_quiet: bool, depth: int = 0) -> None:
    """Warns at the user's line, `depth` calls above the caller of this function's caller."""
    for message in [] if is_quiet else messages:
        warnings.warn(message, stacklevel=3 + depth)
