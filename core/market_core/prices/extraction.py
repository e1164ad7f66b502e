"""Extract series from one grid: find its layout, parse its dates and prices, and check them."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, quoted
from market_core.prices import vocabulary
from market_core.prices.cells import Cells, Grid, as_mask, distinct_texts, take_rows
from market_core.prices.checks import checked, with_data_warnings
from market_core.prices.layout.column import Column
from market_core.prices.layout.headings import Heading
from market_core.prices.layout.price_columns import choice_warnings, price_columns, ticker_column
from market_core.prices.layout.table_layout import find_layout
from market_core.prices.layout.time_columns import unread_date_warnings
from market_core.prices.options import ReadOptions
from market_core.prices.payouts import Payouts, payout_columns, with_payouts
from market_core.prices.series import IN_PER_CENT, PriceSeries
from market_core.prices.values.dates import read_dates
from market_core.prices.values.local_dates import on_local_dates, zone_of
from market_core.prices.values.numbers import (
    decimal_mark,
    guess_numbers,
    huge_as_nan,
    missing_cells,
    parse_numbers,
)


class Offer(NamedTuple):
    """A series that a source holds, not yet read. Calling `read` parses and checks it."""

    asset: str
    column: str
    read: Callable[[], PriceSeries]


class _TickerRows(NamedTuple):
    """One ticker's rows in a table of several: those where `codes` equals `code`."""

    codes: Array
    code: int


def _is_per_cent(column: Column) -> bool:
    """Whether only the heading says per cent. A cell such as 2% is parsed as a fraction."""
    is_named = "%" in column.words or "in percent" in column.name.casefold()
    return is_named and not any("%" in text for text in column.sample)


class PriceTable:
    """A grid whose layout and dates are known, from which series can be read.

    `source` says where the grid came from. `stem`, the file's name without its ending, names a
    series that has no ticker.
    """

    def __init__(self, grid: Grid, source: str, stem: str, options: ReadOptions) -> None:
        self._grid, self._source, self._stem, self._options = grid, source, stem, options
        self.layout = find_layout(grid, options)
        self._notes = [f"sheet {grid.sheet}"] if grid.sheet else []
        self._notes += grid.notes
        self._rows = self._filled_rows()
        file_rows = self._rows if grid.file_rows is None else grid.file_rows[self._rows]
        self._lines = file_rows + grid.first_line
        self._times = self._read_times(self.layout.date, self.layout.clock, self._notes)
        self._numbers = cache(self._read_numbers)
        self._payout_columns = [
            column for column in self.layout.value_columns if column.words & vocabulary.PAYOUT
        ]

    def _filled_rows(self) -> Array:
        """The indices of the rows under the header that are not wholly blank."""
        rows = np.arange(self.layout.first_row, self._grid.height)
        blank = rows  # each column rules out the rows that it fills
        for index, column in enumerate(self._grid.columns):
            cells = take_rows(column, blank)
            if index in self._grid.headings:
                blank = blank[as_mask(cells.is_null()) & (blank > 0)]
            else:
                is_empty = pc.binary_length(cells).to_numpy() == 0
                blank = blank[as_mask(pc.ascii_is_space(cells)) | is_empty]
            if not len(blank):
                return rows
        if len(blank) == len(rows):
            raise InputError("It has no rows under its header.")
        return np.setdiff1d(rows, blank, assume_unique=True)

    def _cells(self, column: Column) -> Cells:
        return self._grid.cells(column.index, self._rows)

    def _native_values(self, column: Column, is_wanted: Callable[[Any], bool]) -> Any:
        """A native column's floats or dates if their type is wanted, or else None.

        Also None if the data start at row 0, since only the column's text includes that row.
        """
        stored = self._grid.columns[column.index]
        return take_rows(stored, self._rows) if is_wanted(stored.type) and self._rows[0] else None

    def _read_times(self, date: list[Column], clock: Column | None, notes: list[str]) -> Array:
        """Each row's time, NaT where it is unreadable. Without dates, the rows are numbered."""
        options = self._options
        if not date:
            first = "newest" if options.newest_first else "oldest"
            notes.append(f"no dates, so rows are taken {first} first")
            numbers = np.arange(1, len(self._rows) + 1)
            return numbers[::-1] if options.newest_first else numbers
        stored = self._native_values(date[0], pa.types.is_temporal)
        if stored and len(date) == 1 and not clock and not self.layout.date_style:
            return np.asarray(stored.cast(pa.timestamp("us")))
        parts = [self._cells(column) for column in date]
        cells = pc.binary_join_element_wise(*parts, "-") if len(parts) > 1 else parts[0]
        clocks = self._cells(clock) if clock else None
        times, found = read_dates(cells, clocks, self._lines, self.layout.date_style, options)
        notes += [note for note in found if note not in notes]
        unread = np.isnat(times)
        blank_count = as_mask(pc.equal(cells, "")).sum()
        if unread.sum() - blank_count >= (~unread).sum():
            raise InputError(
                f"Most dates cannot be read, such as {self._example(cells, unread)}. "
                "Check --date-order, or give --date-format or --date-column."
            )
        return times

    def _example(self, cells: Cells, among: Array) -> str:
        """Quote the first cell that the mask `among` marks, with its line, for a message."""
        row = int(among.argmax())
        return f"{quoted(cells[row].as_py())} on line {self._lines[row]:,}"

    def offers(self, options: ReadOptions) -> Iterator[Offer]:
        """One offer for each column of prices, and for each ticker if a column holds tickers."""
        dates_repeat, newest_first = self._time_order()
        tickers = ticker_column(self.layout, options, dates_repeat)
        notes = list(self._notes)
        layout = self.layout.without(tickers) if tickers else self.layout
        prices = price_columns(layout, options, newest_first, notes)
        warnings = self._grid.warnings + choice_warnings(layout, prices, options)
        if not layout.date:
            warnings += unread_date_warnings(layout.columns, options)
        read = partial(self._series, notes=notes, warnings=warnings, is_only_price=len(prices) == 1)
        if not tickers:
            for price in prices:
                yield Offer(price.asset, price.field, partial(read, price, price.asset, None))
            return
        names, codes = distinct_texts(self._cells(tickers))
        dated_codes = codes[~np.isnat(self._times)] if self.layout.date else codes
        present = [code for code in np.unique(dated_codes).tolist() if names[code]]
        for code in present:
            ticker = _TickerRows(codes, code) if len(present) > 1 else None
            for price in prices:
                yield Offer(names[code], price.field, partial(read, price, names[code], ticker))

    def _time_order(self) -> tuple[bool, bool]:
        """Whether any time stands twice, and whether the rows mostly run from newest to oldest."""
        times = self._times[~np.isnat(self._times)] if self.layout.date else self._times
        ticks = times.view(np.int64)
        rises = np.count_nonzero(ticks[1:] > ticks[:-1])
        falls = np.count_nonzero(ticks[1:] < ticks[:-1])
        is_strictly_ordered = max(rises, falls) >= len(ticks) - 1  # which spares a sort
        has_repeats = not is_strictly_ordered and len(np.unique(ticks)) < len(ticks)
        return has_repeats, bool(falls > rises)

    def _read_numbers(self, column: Column) -> tuple[Floats, Array, str]:
        """Parse a column into its values, a mask of its missing cells, and its decimal mark."""
        options, stored = self._options, self._native_values(column, pa.types.is_floating)
        if stored and options.missing is None:
            values = stored.to_numpy(zero_copy_only=False)
            return huge_as_nan(values), ~np.isfinite(values), "."
        cells = self._cells(column)
        missing = missing_cells(cells)
        if options.missing is not None:
            padding = r"([.,]0*)?" if "." not in options.missing else "0*"  # -999 is -999.0 too
            pattern = f"^{re.escape(options.missing)}{padding}$"
            missing = missing | as_mask(pc.match_substring_regex(cells, pattern))
        filled = pc.if_else(missing, "0", cells) if missing.any() else cells
        mark = "." if column.index in self._grid.typed else options.decimal
        if not mark:
            around = [
                cell
                for each in self.layout.value_columns[:50]
                if each.kind == "number"
                for cell in each.sample
            ]
            mark = decimal_mark(filled, self._lines, around, self._grid.separator)
        return parse_numbers(filled, mark), missing, mark

    def _series(
        self,
        price: Heading,
        asset: str,
        ticker: _TickerRows | None,
        notes: list[str],
        warnings: list[str],
        is_only_price: bool,
    ) -> PriceSeries:
        """Read one column of prices, or one ticker's rows of it, into a checked series."""
        notes, warnings = list(notes), list(warnings)  # other offers share the originals
        values, missing, mark = self._numbers(price.column)
        if mark == ",":
            notes.append("decimal commas")
        date, times = self.layout.date, self._times
        if not self._options.date_column and (beside := self.layout.date_beside(price.column)):
            date, times = [beside], self._read_times([beside], None, notes)
        kept = ticker.codes == ticker.code if ticker else np.ones(len(values), bool)
        if self.layout.has_dates_per_series:
            kept &= ~(missing & np.isnat(times))  # this pair of columns is shorter than another
        own = kept.copy()
        if date:
            stamps = self.layout.clock or date[0]
            zone = zone_of(stamps.words, stamps.sample, self.layout.date_style, notes)
            times = on_local_dates(times, own & ~missing, own & missing, zone, notes, warnings)
        if self._options.kind == "returns" and _is_per_cent(price.column):
            notes.append(IN_PER_CENT)

        faults = {
            "no date": np.isnat(times) if date else np.zeros(len(values), bool),
            "wrong number of fields": self._malformed_rows(kept),
            "missing price": missing,
            "unreadable price": np.isnan(values),
        }
        skipped = {}
        for reason, rows in faults.items():
            faulty = rows & kept
            if not faulty.any():
                continue
            skipped[reason] = int(faulty.sum())
            kept &= ~faulty
            if reason != "missing price":
                faulty_column = date[0] if reason == "no date" else price.column
                example = self._example(self._cells(faulty_column), faulty)
                warnings.append(
                    f"skipped {faulty.sum():,} of the rows for {reason}, such as {example}."
                )
        if np.count_nonzero(kept) <= skipped.get("unreadable price", 0):
            whose = f" for {asset}" if ticker else ""
            cause = f": {warnings[-1]}" if skipped.keys() - {"missing price"} else "."
            raise InputError(
                f"The column {quoted(price.column.name)} has too few readable prices{whose}{cause} "
                "Check --column, --decimal and --separator."
            )

        is_signed = price.column.is_called(vocabulary.SIGNED_PRICE)
        if is_signed and self._options.kind == "prices" and (values[kept] < 0).any():
            midpoints = np.count_nonzero(values[kept] < 0)
            notes.append(f"minus signs dropped from {midpoints:,} midpoints of bid and ask")
            values = np.abs(values)
        is_named_in_file = ticker or (asset and price.column.labels)
        name = asset if is_named_in_file else (self._stem or price.field)
        series = PriceSeries(
            self._source, name, price.field, values[kept], times[kept], skipped, notes, warnings
        )
        series = checked(series, self._options, self._lines[kept])

        def was_traded(row: int) -> bool:
            # The series is sorted and filtered, so its rows are found in the grid by their times.
            pair = [np.argmax(kept & (times == time)) for time in series.times[row : row + 2]]
            return self._range_spans_move(price, self._rows[pair], series.values[row : row + 2])

        series = with_data_warnings(series, self._options, was_traded)
        if self._options.kind != "prices":
            return series
        payouts = [
            Payouts(column.name, times[own], self._amounts(column)[own])
            for column in payout_columns(self._payout_columns, price, is_only_price)
        ]
        return with_payouts(series, price.column, payouts, self._options.dividends)

    def _amounts(self, column: Column) -> Floats:
        """A column of payouts. Doubt about its decimal mark matters only if they are to be used."""
        try:
            return self._numbers(column)[0]
        except InputError:
            if self._options.dividends:
                raise
            return parse_numbers(self._cells(column), ".")

    def _range_spans_move(self, price: Heading, rows: Array, closes: Floats) -> bool:
        """Whether the open, high or low shows that a jump between two closes was traded.

        A split moves all three with the close. In a crash, one of them stays behind, which here
        means that it moves less than a third as far.
        """
        before, after = self._grid.rows(rows)
        for column in self.layout.value_columns:
            is_own = not price.asset or price.asset in column.labels
            if is_own and column.is_called(vocabulary.OPEN_HIGH_LOW):
                old, new = guess_numbers([before[column.index], after[column.index]])
                if old > 0 and new > 0 and 3 * abs(np.log(new / old)) < np.ptp(np.log(closes)):
                    return True
        return False

    def _malformed_rows(self, kept: Array) -> Array:
        """Mark rows with extra fields, and a last row that was cut off.

        The table is refused if more than 2, and more than 2%, of the `kept` rows are such.
        """
        width, last = len(self._grid.columns), self._rows[-1]
        short_rows = sum(
            fields < width for row, fields in self._grid.widths.items() if row >= self._rows[0]
        )
        odd = [
            row
            for row, fields in self._grid.widths.items()
            if fields > width or (row == last and short_rows == 1)
        ]
        malformed = np.isin(self._rows, odd) if odd else np.zeros(len(self._rows), bool)
        if np.count_nonzero(malformed & kept) > max(2, np.count_nonzero(kept) / 50):
            raise InputError(
                f"Line {self._lines[malformed.argmax()]:,} and many others have more fields "
                "than the rest. A comma inside numbers needs quotes around them, or another "
                "separator."
            )
        return malformed
