"""Find a grid's layout: where its data begin, and what its columns hold and are called."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.prices import vocabulary
from market_core.prices.cells import Grid
from market_core.prices.layout.cell_kinds import (
    anchor_column,
    column_kinds,
    first_filled_kind,
    kind_of,
    sample_size,
    sampled_rows,
    usual_kind,
)
from market_core.prices.layout.column import Column
from market_core.prices.layout.header_rows import column_names
from market_core.prices.layout.time_columns import clock_column, date_columns
from market_core.prices.options import ReadOptions
from market_core.prices.values.numbers import guess_numbers


@dataclass(frozen=True)
class Layout:
    """Where a grid's data begin, its columns, and which of them give the date and time of day."""

    first_row: int
    columns: list[Column]
    date: list[Column]
    """The columns of the date: none, one, or the year, the month and perhaps the day."""
    date_style: str
    """How the dates are written: see `read_dates`."""
    clock: Column | None
    grid: Grid = field(repr=False, compare=False)

    @property
    def has_dates_per_series(self) -> bool:
        """Whether each series has dates of its own to its left, as Bloomberg's have."""
        if len(self._varying_date_columns) < 2:
            return False
        return any(self.date_beside(column) for column in self.columns[1:])

    @cached_property
    def _varying_date_columns(self) -> list[Column]:
        return [each for each in self.columns if each.kind == "date" and each.varies]

    def date_beside(self, column: Column) -> Column | None:
        """The column's own dates, or None if it shares the table's first column of dates.

        In "Date, A, Date, B", the second column of dates belongs to B.
        """
        # A later date column starts a new block if it repeats a heading, with prices in between.
        blocks = [
            each
            for before, each in pairwise(self._varying_date_columns)
            if before.index + 1 < each.index < column.index and _same_heading(before, each)
        ]
        return blocks[-1] if blocks and column.kind == "number" else None

    def without(self, unwanted: Column) -> "Layout":
        return replace(self, columns=[column for column in self.columns if column is not unwanted])

    @property
    def value_columns(self) -> list[Column]:
        """The columns that give neither the date nor the time of day."""
        return [column for column in self.columns if column not in (*self.date, self.clock)]


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    """Work out a grid's layout from its top rows and a sample of the rest."""
    if not grid.height:
        raise InputError("It is empty.")
    count, spread = sample_size(grid), sampled_rows(grid)
    top = np.arange(min(grid.height, 3 * count + (options.header_rows or 0)))
    first_row = options.header_rows
    if first_row is None:
        first_row = grid.header_rows
    if first_row is None:
        first_row = _first_data_row(grid.rows(top), column_kinds(grid))
    if first_row >= grid.height:
        raise _no_numbers_error()
    # The sample is the first rows of data, then rows spread over the rest.
    body = np.append(top[first_row:][:count], spread[spread >= first_row + count])
    samples = [tuple(grid.cells(index, body).to_pylist()) for index in range(len(grid.columns))]
    kinds = [
        first_filled_kind(cells) if first_row and index in grid.headings else usual_kind(cells)
        for index, cells in enumerate(samples)
    ]
    names = column_names(grid, grid.rows(top[:first_row]), kinds)
    kinds = [
        _sparse_kind(grid, index, first_row) if kind == "empty" and name.labels else kind
        for index, (kind, name) in enumerate(zip(kinds, names, strict=True))
    ]
    columns = [
        Column(index, name.labels, kind, sample, name.aliases)
        for index, (name, kind, sample) in enumerate(zip(names, kinds, samples, strict=True))
    ]
    date, style = date_columns(columns, options)
    clock = clock_column(columns, date, options)
    return Layout(first_row, columns, date, options.date_format or style, clock, grid)


def _no_numbers_error() -> InputError:
    return InputError(
        f"It has no rows of numbers. If it should, use {option('separator')} or "
        f"{option('header_rows')} to say how it is laid out."
    )


def _sparse_kind(grid: Grid, index: int, first_row: int) -> str:
    """The kind of a column whose sample was empty, going by the whole column.

    A sample can miss the few prices of an asset that was listed for a short while.
    """
    cells = grid.cells(index, np.arange(first_row, grid.height))
    return usual_kind(pc.unique(cells)[:50].to_pylist())


def _first_data_row(rows: list[tuple[str, ...]], kinds: list[str]) -> int:
    """The index of the first row of data among the top `rows` of a grid."""
    anchor = anchor_column(kinds)
    numeric = [index for index, kind in enumerate(kinds) if kind == "number"]

    def has_figures(row: tuple[str, ...]) -> bool:
        return any(
            kind_of(row[index]) == "number"
            for index in numeric
            if index != anchor or len(numeric) == 1
        )

    anchored = [kind_of(row[anchor]) == kinds[anchor] for row in rows]
    if not numeric or not any(anchored):
        raise _no_numbers_error()
    first = next(
        (index for index, row in enumerate(rows) if anchored[index] and has_figures(row)),
        anchored.index(True),
    )
    counting = tuple(map(str, range(len(kinds))))
    if len(kinds) > 1 and rows[0] in (counting, ("", *counting[:-1])):
        return 1  # pandas numbers unnamed columns
    # Step back over rows of data that lack a price, or have an odd date.
    while first and (
        anchored[first - 1]
        or (kinds[anchor] == "date" and _is_data(rows[first - 1], rows[first], anchor, numeric))
    ):
        first -= 1
    return first


def _is_data(row: tuple[str, ...], below: tuple[str, ...], anchor: int, numeric: list[int]) -> bool:
    """Whether a row with "14:37", "Today" or a bare year for its date is data all the same.

    Where its date is a word, one of its figures must lie within 25% of that in the row `below`.
    """
    if not row[anchor] or vocabulary.consists_of(row[anchor], vocabulary.DATE | vocabulary.TICKER):
        return False
    if any(kind_of(row[index]) == "text" for index in numeric):
        return False
    if kind_of(row[anchor]) != "text" and any(row[index] for index in numeric):
        return True
    ours, next_ones = (guess_numbers([each[at] for at in numeric]) for each in (row, below))
    return bool((np.abs(ours - next_ones) < 0.25 * np.abs(next_ones)).any())


def _same_heading(first: Column, second: Column) -> bool:
    """Whether two headings match: Date and Date.1 do, but Date and Ex-dividend date do not."""
    left, right = ({word for word in each.words if not word.isdigit()} for each in (first, second))
    differ_in_one_word = len(left ^ right) == 2 and len(left) == len(right) > 1  # Date A, Date B
    return left == right or differ_in_one_word
