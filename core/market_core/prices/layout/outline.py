"""Where a grid's data begin, and what its columns hold and are called."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from market_core.base.errors import InputError
from market_core.prices import vocabulary
from market_core.prices.cells import Grid
from market_core.prices.layout.column import Column
from market_core.prices.layout.time_columns import clock_column, date_columns
from market_core.prices.options import ReadOptions
from market_core.prices.values.numbers import is_missing, is_number
from market_core.prices.values.written_dates import is_date, read_clock

_SAMPLED_CELLS = 20_000
_MOST_HEADER_ROWS = 6


@dataclass(frozen=True)
class Layout:
    first_row: int
    columns: list[Column]
    date: list[Column]
    """None, one, or the year, the month and perhaps the day."""
    date_style: str
    clock: Column | None

    @property
    def has_pairs(self) -> bool:
        """Whether each series has dates of its own to its left, as Bloomberg's have."""
        return any(map(self.date_beside, self.columns[1:])) if len(self._dated) > 1 else False

    @cached_property
    def _dated(self) -> list[Column]:
        return [each for each in self.columns if each.kind == "date" and each.varies]

    def date_beside(self, column: Column) -> Column | None:
        """A later column of dates, if one with the same heading has started a new block."""
        blocks = [
            each
            for before, each in pairwise(self._dated)
            if before.index + 1 < each.index < column.index and _same_heading(before, each)
        ]
        return blocks[-1] if blocks and column.kind == "number" else None

    def without(self, unwanted: Column) -> "Layout":
        return replace(self, columns=[column for column in self.columns if column is not unwanted])

    @property
    def others(self) -> list[Column]:
        return [column for column in self.columns if column not in (*self.date, self.clock)]


@lru_cache(maxsize=4096)
def _kind(text: str) -> str:
    if re.fullmatch(r"-?\d{1,30}(\.\d{1,30})?", text, re.ASCII):
        return "number"
    if is_missing(text[:50]):
        return "empty"
    if is_number(text):
        return "number"
    return "clock" if read_clock(text[:50]) else "date" if is_date(text) else "text"


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    if not grid.height:
        raise InputError("It is empty.")
    count = int(np.clip(_SAMPLED_CELLS // len(grid.columns), 12, 200))
    spread = np.unique(np.linspace(grid.height // 8, grid.height - 1, count).astype(np.int64))
    kinds = [_usual_kind(cells) for cells in zip(*grid.rows(spread), strict=True)]
    top = grid.rows(np.arange(min(grid.height, 3 * count + (options.header_rows or 0))))
    first_row = next(
        (rows for rows in (options.header_rows, grid.header_rows) if rows is not None), None
    )
    if first_row is None:
        first_row = _first_data_row(top, kinds)
    if first_row >= grid.height:
        raise _no_numbers()
    body = top[first_row:][:count] + grid.rows(spread[spread >= first_row + count])
    samples = list(zip(*body, strict=True))
    kinds = [_usual_kind(cells) for cells in samples]
    labels = _labels(grid, top[:first_row], kinds)
    columns = [
        Column(index, *each) for index, each in enumerate(zip(labels, kinds, samples, strict=True))
    ]
    date, style = date_columns(columns, options)
    return Layout(
        first_row, columns, date, options.date_format or style, clock_column(columns, date, options)
    )


def _no_numbers() -> InputError:
    return InputError("It has no rows of numbers. If it should, give --separator or --header-rows.")


def _usual_kind(cells: tuple[str, ...]) -> str:
    kinds = Counter(kind for cell in cells if (kind := _kind(cell)) != "empty")
    # Headings and footnotes are text too, so text wins only by a wide margin.
    return max(
        kinds, key=lambda kind: kinds[kind] / (3.1 if kind == "text" else 1), default="empty"
    )


def _first_data_row(rows: list[tuple[str, ...]], kinds: list[str]) -> int:
    anchor = next((kinds.index(kind) for kind in ("date", "number") if kind in kinds), 0)
    numeric = [index for index, kind in enumerate(kinds) if kind == "number"]

    def has_figures(row: tuple[str, ...]) -> bool:
        return any(
            _kind(row[index]) == "number"
            for index in numeric
            if index != anchor or len(numeric) == 1
        )

    anchored = [_kind(row[anchor]) == kinds[anchor] for row in rows]
    if not numeric or not any(anchored):
        raise _no_numbers()
    first = next(
        (index for index, row in enumerate(rows) if anchored[index] and has_figures(row)),
        anchored.index(True),
    )
    counting = tuple(map(str, range(len(kinds))))
    if len(kinds) > 1 and rows[0] in (counting, ("", *counting[:-1])):
        return 1  # pandas numbers unnamed columns
    while first and anchored[first - 1]:
        first -= 1
    return first


def _labels(grid: Grid, above: list[tuple[str, ...]], kinds: list[str]) -> list[tuple[str, ...]]:
    numeric = [index for index, kind in enumerate(kinds) if kind == "number"]
    dated = [index for index, kind in enumerate(kinds) if kind == "date"]
    header: list[list[str]] = []
    for number in range(len(above) - 1, -1, -1):
        row = [cell if _is_label(cell) else "" for cell in above[number]]
        for index in dated if header and len(dated) > 1 else ():  # a ticker over a pair of columns
            if index + 1 < len(row) and not row[index + 1]:
                row[index], row[index + 1] = "", row[index]
        names_figures = any(row[index] for index in numeric)
        is_title = any(header) and any(header[0][index] for index in numeric) and not names_figures
        if is_title or len(header) == _MOST_HEADER_ROWS or (header and len(kinds) == 1):
            break
        if number in grid.widths and names_figures:
            if any(each[index] for each in header for index in numeric):
                break
            row = _fitted(row, grid.widths[number], kinds, number)
        if any(row):
            header.insert(0, row)
    for row in header[:-1]:  # a merged cell names the columns to its right
        for before, index in pairwise(numeric):
            row[index] = row[index] or row[before]
    return [tuple(row[index] for row in header if row[index]) for index in range(len(kinds))]


def _same_heading(first: Column, second: Column) -> bool:
    """Date and Date.1 are; Date and Ex-dividend date are not."""
    left, right = ({word for word in each.words if not word.isdigit()} for each in (first, second))
    return left == right or (len(left ^ right) == 2 and len(left) == len(right) > 1)


def _is_label(cell: str) -> bool:
    return bool(re.search(r"[\w%]", cell)) and _kind(cell) not in ("date", "clock")


def _fitted(header: list[str], width: int, kinds: list[str], number: int) -> list[str]:
    """A header with fewer names than the rows have fields."""
    if all(kind == "empty" for kind in kinds[width:]):
        return header
    names_the_time = set(vocabulary.words(header[0])) & (
        vocabulary.DATE | vocabulary.TIME | vocabulary.DAY
    )
    if width == len(kinds) - 1 and not names_the_time and _kind(header[0]) == "text":
        return ["", *header[:-1]]  # R and pandas leave the row names unnamed
    if width == len(kinds) - 1 and kinds[:2] == ["date", "clock"]:
        return [header[0], "", *header[1:-1]]
    if width == len(kinds) - 1 and kinds[:2] == ["number", "date"]:
        return ["", *header[:-1]]
    raise InputError(
        f"Line {number + 1} names {width} columns, but the rows have {len(kinds)} fields. A comma "
        "inside numbers needs quotes around them, or another separator."
    )
