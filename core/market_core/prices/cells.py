"""`Grid`, a file as columns of text whose meaning is still unknown, and tools for such columns."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array
from market_core.base.errors import InputError

MAX_BYTES = 400_000_000
MAX_CELLS = 100_000_000
MAX_COLUMNS = 20_000

_PADDING = " \t\r\n\"'="
_IS_PADDING = np.isin(np.arange(256), list(_PADDING.encode()))
"""For each value of a byte, whether it is padding. Spreadsheets quote text as ="text"."""

Cells: TypeAlias = Any
"""An Arrow array of strings, without nulls."""


@dataclass
class Grid:
    """One table of a file, header included, stored by column.

    Row i of the grid is line i + `first_line` of the file.
    """

    columns: list[Any]
    """Each is `Cells`, or native: an Arrow table's floats or dates, with a null for a heading."""
    notes: list[str] = field(default_factory=list)
    separator: str = ""
    sheet: str = ""
    typed: frozenset[int] = frozenset()
    """The columns that were stored as numbers, so that their decimal mark is a point."""
    widths: dict[int, int] = field(default_factory=dict)
    """The number of fields in each row that has more or fewer than the grid has columns."""
    header_rows: int | None = None
    """How many rows the header takes, if the file's format says so."""
    first_line: int = 1
    warnings: list[str] = field(default_factory=list)
    headings: dict[int, str] = field(default_factory=dict)
    """The heading of each native column, by the column's index."""
    file_rows: Array | None = None
    """For a grid that was rearranged, the row of the file from which each of its rows came."""

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def rows(self, which: Array) -> list[tuple[str, ...]]:
        """The rows with these indices, each as a tuple of clean text."""
        columns = [self.cells(index, which).to_pylist() for index in range(len(self.columns))]
        return list(zip(*columns, strict=True))

    def cells(self, index: int, rows: Array) -> Cells:
        """Some rows of one column as clean text, even if the column is native."""
        picked = take_rows(self.columns[index], rows)
        if index not in self.headings:
            return clean_cells(picked)
        if not picked.null_count:
            return picked.cast(pa.string())
        # Only row 0 is wanted, which is the heading.
        if not rows.any():
            return clean_cells(cells_of([self.headings[index]] * len(rows)))
        gaps = pc.if_else(rows == 0, self.headings[index], "")
        return clean_cells(pc.coalesce(picked.cast(pa.string()), gaps))


def take_rows(column: Any, rows: Array) -> Any:
    """Pick rows of a column, without a copy if they are consecutive.

    The indices must rise, unless there are only two.
    """
    is_unbroken = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
    return column[int(rows[0]) : int(rows[-1]) + 1] if is_unbroken else column.take(rows)


def cells_of(texts: list[str]) -> Cells:
    return pa.array(texts, pa.string())


def clean_cells(cells: Cells) -> Cells:
    """Strip padding, quotes and invisible marks, and make odd spaces, digits and dashes plain."""
    _, offsets, data = cells.buffers()
    if not len(cells) or not data:
        return cells
    # Arrow keeps the bytes of all cells end to end, and `edges` says where each cell starts.
    letters = np.frombuffer(data, np.uint8)
    edges = np.frombuffer(offsets, np.int32)[cells.offset : cells.offset + len(cells) + 1]
    is_ascii = letters[edges[0] : edges[-1]].max(initial=0) < 128
    if not is_ascii:
        # Unicode's category Cf holds the invisible marks, such as those of writing direction.
        cells = pc.replace_substring_regex(pc.utf8_normalize(cells, "NFKC"), r"\p{Cf}", "")
        cells = pc.replace_substring_regex(cells, "[−–—‐‑]", "-")
    else:
        first_bytes = letters.take(edges[:-1], mode="clip")
        last_bytes = letters.take(edges[1:] - 1, mode="clip")
        if not (_IS_PADDING[first_bytes].any() or _IS_PADDING[last_bytes].any()):
            return cells  # a million clean cells need no copy
    return pc.ascii_trim(cells, _PADDING)


def as_mask(truths: Any) -> Array:
    """Arrow's booleans as a numpy mask."""
    return np.asarray(truths.to_numpy(zero_copy_only=False), bool)


def matches(cells: Cells, pattern: str) -> Array:
    """Which cells hold a match for the regular expression."""
    return as_mask(pc.match_substring_regex(cells, pattern))


def distinct_texts(cells: Cells) -> tuple[list[str], Array]:
    """The different texts, and each cell's index among them: a, b, a gives [a, b], [0, 1, 0]."""
    encoded = pc.dictionary_encode(cells)
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def require_table_size(rows: int, columns: int) -> None:
    """Refuse a table that is past the limits on columns or cells."""
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"It has {rows:,} rows of {columns:,} columns. The limits are {MAX_COLUMNS:,} columns "
            f"and {MAX_CELLS:,} cells: keep only what you need."
        )


def too_wide_error() -> InputError:
    return InputError(
        f"It has more columns than the limit of {MAX_COLUMNS:,}: keep only what you need."
    )


def too_large_error() -> InputError:
    return InputError(
        f"It is larger than the limit of {MAX_BYTES // 10**6} MB, counted uncompressed. "
        "Keep only the rows and columns that you need."
    )
