"""Parse one grid: find its layout, and turn its columns into dates and numbers."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.prices import vocabulary
from market_core.prices.cells import Cells, Grid, as_mask, take_rows
from market_core.prices.layout.column import Column
from market_core.prices.layout.table_layout import find_layout
from market_core.prices.options import ReadOptions
from market_core.prices.values.dates import read_dates
from market_core.prices.values.numbers import (
    decimal_mark,
    huge_as_nan,
    missing_cells,
    parse_numbers,
)


class PriceTable:
    """A grid whose layout and dates are known. Its numbers are parsed when they are asked for.

    `source` says where the grid came from. `stem`, the file's name without its ending, names a
    series that has no ticker. `rows` are the grid's rows of data; `lines` and `times` give the
    line in the file, and the time, of each of them.
    """

    def __init__(self, grid: Grid, source: str, stem: str, options: ReadOptions) -> None:
        self.grid, self.source, self.stem, self.options = grid, source, stem, options
        self.layout = find_layout(grid, options)
        self.notes = [f"sheet {grid.sheet}"] if grid.sheet else []
        self.notes += grid.notes
        self.rows = self._filled_rows()
        file_rows = self.rows if grid.file_rows is None else grid.file_rows[self.rows]
        self.lines = file_rows + grid.first_line
        self.times = self.read_times(self.layout.date, self.layout.clock, self.notes)
        self.numbers = cache(self._read_numbers)
        self.payout_columns = [
            column for column in self.layout.value_columns if column.words & vocabulary.PAYOUT
        ]

    def _filled_rows(self) -> Array:
        """The indices of the rows under the header that are not wholly blank."""
        rows = np.arange(self.layout.first_row, self.grid.height)
        blank = rows  # each column rules out the rows that it fills
        for index, column in enumerate(self.grid.columns):
            cells = take_rows(column, blank)
            if index in self.grid.headings:
                blank = blank[as_mask(cells.is_null()) & (blank > 0)]
            else:
                is_empty = pc.binary_length(cells).to_numpy() == 0
                blank = blank[as_mask(pc.ascii_is_space(cells)) | is_empty]
            if not len(blank):
                return rows
        if len(blank) == len(rows):
            raise InputError("It has no rows under its header.")
        return np.setdiff1d(rows, blank, assume_unique=True)

    def cells(self, column: Column) -> Cells:
        return self.grid.cells(column.index, self.rows)

    def _native_values(self, column: Column, is_wanted: Callable[[Any], bool]) -> Any:
        """A native column's floats or dates if their type is wanted, or else None.

        Also None if the data start at row 0, since only the column's text includes that row.
        """
        stored = self.grid.columns[column.index]
        return take_rows(stored, self.rows) if is_wanted(stored.type) and self.rows[0] else None

    def read_times(self, date: list[Column], clock: Column | None, notes: list[str]) -> Array:
        """Each row's time, NaT where it is unreadable. Without dates, the rows are numbered."""
        options = self.options
        if not date:
            first = "newest" if options.newest_first else "oldest"
            notes.append(f"no dates, so rows are taken {first} first")
            numbers = np.arange(1, len(self.rows) + 1)
            return numbers[::-1] if options.newest_first else numbers
        stored = self._native_values(date[0], pa.types.is_temporal)
        if stored and len(date) == 1 and not clock and not self.layout.date_style:
            return np.asarray(stored.cast(pa.timestamp("us")))
        parts = [self.cells(column) for column in date]
        cells = pc.binary_join_element_wise(*parts, "-") if len(parts) > 1 else parts[0]
        clocks = self.cells(clock) if clock else None
        times, found = read_dates(cells, clocks, self.lines, self.layout.date_style, options)
        notes += [note for note in found if note not in notes]
        unread = np.isnat(times)
        blank_count = as_mask(pc.equal(cells, "")).sum()
        if unread.sum() - blank_count >= (~unread).sum():
            raise InputError(
                f"Most dates cannot be read, such as {self.example(cells, unread)}. "
                f"Use {option('date_order')} or {option('date_format')} to say how they are "
                f"written, or {option('date_column')} to pick another column."
            )
        return times

    def example(self, cells: Cells, among: Array) -> str:
        """Quote the first cell that the mask `among` marks, with its line, for a message."""
        row = int(among.argmax())
        return f"{quoted(cells[row].as_py())} on line {self.lines[row]:,}"

    def time_order(self) -> tuple[bool, bool]:
        """Whether any time stands twice, and whether the rows mostly run from newest to oldest."""
        times = self.times[~np.isnat(self.times)] if self.layout.date else self.times
        ticks = times.view(np.int64)
        rises = np.count_nonzero(ticks[1:] > ticks[:-1])
        falls = np.count_nonzero(ticks[1:] < ticks[:-1])
        is_strictly_ordered = max(rises, falls) >= len(ticks) - 1  # which spares a sort
        has_repeats = not is_strictly_ordered and len(np.unique(ticks)) < len(ticks)
        return has_repeats, bool(falls > rises)

    def _read_numbers(self, column: Column) -> tuple[Floats, Array, str]:
        """Parse a column into its values, a mask of its missing cells, and its decimal mark."""
        options, stored = self.options, self._native_values(column, pa.types.is_floating)
        if stored and options.missing is None:
            values = stored.to_numpy(zero_copy_only=False)
            return huge_as_nan(values), ~np.isfinite(values), "."
        cells = self.cells(column)
        missing = missing_cells(cells)
        if options.missing is not None:
            padding = r"([.,]0*)?" if "." not in options.missing else "0*"  # -999 is -999.0 too
            pattern = f"^{re.escape(options.missing)}{padding}$"
            missing = missing | as_mask(pc.match_substring_regex(cells, pattern))
        filled = pc.if_else(missing, "0", cells) if missing.any() else cells
        mark = "." if column.index in self.grid.typed else options.decimal
        if not mark:
            around = [
                cell
                for each in self.layout.value_columns[:50]
                if each.kind == "number"
                for cell in each.sample
            ]
            mark = decimal_mark(filled, self.lines, around, self.grid.separator)
        return parse_numbers(filled, mark), missing, mark

    def amounts(self, column: Column) -> Floats:
        """A column of payouts. Doubt about its decimal mark matters only if they are to be used."""
        try:
            return self.numbers(column)[0]
        except InputError:
            if self.options.dividends:
                raise
            return parse_numbers(self.cells(column), ".")

    def malformed_rows(self, kept: Array) -> Array:
        """Mark rows with extra fields, and a last row that was cut off.

        The table is refused if more than 2, and more than 2%, of the `kept` rows are such.
        """
        width, last = len(self.grid.columns), self.rows[-1]
        short_rows = sum(
            fields < width for row, fields in self.grid.widths.items() if row >= self.rows[0]
        )
        odd = [
            row
            for row, fields in self.grid.widths.items()
            if fields > width or (row == last and short_rows == 1)
        ]
        malformed = np.isin(self.rows, odd) if odd else np.zeros(len(self.rows), bool)
        if np.count_nonzero(malformed & kept) > max(2, np.count_nonzero(kept) / 50):
            raise InputError(
                f"Line {self.lines[malformed.argmax()]:,} and many others have more fields "
                "than the rest. A comma inside numbers needs quotes around them, or another "
                "separator."
            )
        return malformed
