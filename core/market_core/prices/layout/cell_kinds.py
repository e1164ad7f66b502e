"""Classify a cell, or a column, as `date`, `clock` (a time of day), `number`, `text` or `empty`."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from market_core.base.arrays import Array
from market_core.prices.cells import Grid
from market_core.prices.values.numbers import is_missing, is_number
from market_core.prices.values.written_dates import is_date, read_clock

_SAMPLED_CELLS = 20_000
_PLAIN_NUMBER = re.compile(r"-?\d{1,30}(\.\d{1,30})?", re.ASCII)


@lru_cache(maxsize=4096)
def kind_of(text: str) -> str:
    """The kind of one cell. A mark for a missing value, such as N/A, counts as `empty`."""
    if _PLAIN_NUMBER.fullmatch(text):
        return "number"
    if is_missing(text[:50]):
        return "empty"
    if is_number(text):
        return "number"
    if read_clock(text[:50]):
        return "clock"
    return "date" if is_date(text) else "text"


def usual_kind(cells: Iterable[str]) -> str:
    """The commonest kind among the cells that are not empty."""
    kinds = Counter(kind for cell in cells if (kind := kind_of(cell)) != "empty")
    # Headings and footnotes are text too, so text wins only by more than three to one.
    return max(
        kinds, key=lambda kind: kinds[kind] / (3.1 if kind == "text" else 1), default="empty"
    )


def first_filled_kind(cells: Iterable[str]) -> str:
    """The kind of the first cell that is not empty, which is enough for a column of one type."""
    return next((kind for kind in map(kind_of, cells) if kind != "empty"), "empty")


def sample_size(grid: Grid) -> int:
    """How many rows to sample: the wider the grid, the fewer."""
    return int(np.clip(_SAMPLED_CELLS // len(grid.columns), 12, 200))


def sampled_rows(grid: Grid) -> Array:
    """Indices of rows spread evenly over the grid, leaving out the top, where the header is."""
    rows = np.linspace(grid.height // 8, grid.height - 1, sample_size(grid))
    return np.unique(rows.astype(np.int64))


def column_kinds(grid: Grid) -> list[str]:
    """The usual kind of each column, going by a sample of the rows."""
    return [usual_kind(cells) for cells in zip(*grid.rows(sampled_rows(grid)), strict=True)]


def anchor_column(kinds: list[str]) -> int:
    """The index of the anchor: the first column of dates, or else the first of numbers.

    A line's cell in the anchor column shows whether the line is a row of data.
    """
    return next((kinds.index(kind) for kind in ("date", "number") if kind in kinds), 0)
