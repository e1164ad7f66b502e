"""What a cell, or a column, seems to hold: `date`, `clock`, `number`, `text` or `empty`."""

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
    if _PLAIN_NUMBER.fullmatch(text):
        return "number"
    if is_missing(text[:50]):
        return "empty"
    if is_number(text):
        return "number"
    return "clock" if read_clock(text[:50]) else "date" if is_date(text) else "text"


def usual_kind(cells: Iterable[str]) -> str:
    kinds = Counter(kind for cell in cells if (kind := kind_of(cell)) != "empty")
    # Headings and footnotes are text too, so text wins only by a wide margin.
    return max(
        kinds, key=lambda kind: kinds[kind] / (3.1 if kind == "text" else 1), default="empty"
    )


def first_filled_kind(cells: Iterable[str]) -> str:
    """For a column of one type, the first filled cell tells."""
    return next((kind for kind in map(kind_of, cells) if kind != "empty"), "empty")


def sample_size(grid: Grid) -> int:
    return int(np.clip(_SAMPLED_CELLS // len(grid.columns), 12, 200))


def sampled_rows(grid: Grid) -> Array:
    rows = np.linspace(grid.height // 8, grid.height - 1, sample_size(grid))
    return np.unique(rows.astype(np.int64))


def column_kinds(grid: Grid) -> list[str]:
    return [usual_kind(cells) for cells in zip(*grid.rows(sampled_rows(grid)), strict=True)]


def anchor_column(kinds: list[str]) -> int:
    """The column that tells a row of data from any other line: the dates, or the first numbers."""
    return next((kinds.index(kind) for kind in ("date", "number") if kind in kinds), 0)
