"""Finds motifs in sequence files and strings, and gives tables for pandas, polars and DuckDB.

Keywords are the command's long flags with underscores. A wrong pattern or option raises
`ValueError`, unreadable or malformed input raises `OSError`, and warnings go through `warnings`.
"""

from ._native import VERSION as __version__
from ._scanner import Scanner
from ._subcommands import enrich, pcr, variants
from ._table import Table

__all__ = ["Scanner", "Table", "__version__", "enrich", "pcr", "variants"]
