"""A file as columns of text, before anything is known of what they mean."""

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

Cells: TypeAlias = Any
"""An Arrow array of strings, without nulls."""


@dataclass
class Grid:
    """Row i is line i + `first_line` of the file, header included."""

    columns: list[Any]
    """`Cells`, or else a table's own floats or dates, with a null in place of their heading."""
    notes: list[str] = field(default_factory=list)
    separator: str = ""
    sheet: str = ""
    typed: frozenset[int] = frozenset()
    """Columns that were stored as numbers, so that their decimal mark is a point."""
    widths: dict[int, int] = field(default_factory=dict)
    """The rows with another number of fields than most."""
    header_rows: int | None = None
    first_line: int = 1
    warnings: list[str] = field(default_factory=list)
    headings: dict[int, str] = field(default_factory=dict)
    """Of the columns that are not text."""

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def rows(self, which: Array) -> list[tuple[str, ...]]:
        columns = [self.cells(index, which).to_pylist() for index in range(len(self.columns))]
        return list(zip(*columns, strict=True))

    def cells(self, index: int, rows: Array) -> Cells:
        """As tidy text, whatever the column holds."""
        picked = take_rows(self.columns[index], rows)
        if index not in self.headings:
            return clean_cells(picked)
        if not picked.null_count:
            return picked.cast(pa.string())
        if not rows.any():
            return clean_cells(cells_of([self.headings[index]] * len(rows)))
        gaps = pc.if_else(rows == 0, self.headings[index], "")
        return clean_cells(pc.coalesce(picked.cast(pa.string()), gaps))


def take_rows(column: Any, rows: Array) -> Any:
    """Two rows may come in either order, but more must rise."""
    is_unbroken = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
    return column[int(rows[0]) : int(rows[-1]) + 1] if is_unbroken else column.take(rows)


def cells_of(texts: list[str]) -> Cells:
    return pa.array(texts, pa.string())


def clean_cells(cells: Cells) -> Cells:
    """Without padding, invisible marks, odd spaces and digits, or a spreadsheet's quoting."""
    _, offsets, data = cells.buffers()
    if not len(cells) or not data:
        return cells
    letters = np.frombuffer(data, np.uint8)
    edges = np.frombuffer(offsets, np.int32)[cells.offset : cells.offset + len(cells) + 1]
    if letters[edges[0] : edges[-1]].max(initial=0) > 127:
        cells = pc.replace_substring_regex(pc.utf8_normalize(cells, "NFKC"), r"\p{Cf}", "")
        cells = pc.replace_substring_regex(cells, "[−–—‐‑]", "-")
    elif not any(
        _IS_PADDING[letters.take(end, mode="clip")].any() for end in (edges[:-1], edges[1:] - 1)
    ):
        return cells  # a million clean cells need no copy
    return pc.ascii_trim(cells, _PADDING)


def as_mask(truths: Any) -> Array:
    return np.asarray(truths.to_numpy(zero_copy_only=False), bool)


def matches(cells: Cells, pattern: str) -> Array:
    return as_mask(pc.match_substring_regex(cells, pattern))


def distinct_texts(cells: Cells) -> tuple[list[str], Array]:
    """The different texts, and which of them each cell holds."""
    encoded = pc.dictionary_encode(cells)
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def require_table_size(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"It has {rows:,} rows of {columns:,} columns. The limits are {MAX_COLUMNS:,} columns "
            f"and {MAX_CELLS:,} cells: keep only what you need."
        )


def too_large_error() -> InputError:
    return InputError(
        f"It is larger than the limit of {MAX_BYTES // 10**6} MB, counted uncompressed. "
        "Keep only the rows and columns that you need."
    )
