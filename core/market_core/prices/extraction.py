"""Extract series from a parsed table: one for each column of prices, or for each ticker."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.prices import vocabulary
from market_core.prices.cells import distinct_texts
from market_core.prices.checks import checked, with_data_warnings
from market_core.prices.layout.column import Column
from market_core.prices.layout.headings import Heading
from market_core.prices.layout.price_columns import choice_warnings, price_columns, ticker_column
from market_core.prices.layout.time_columns import unread_date_warnings
from market_core.prices.options import ReadOptions
from market_core.prices.payouts import Payouts, payout_columns, with_payouts
from market_core.prices.series import IN_PER_CENT, PriceSeries
from market_core.prices.table import PriceTable
from market_core.prices.values.local_dates import on_local_dates, zone_of
from market_core.prices.values.numbers import guess_numbers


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


def offers_in(table: PriceTable, options: ReadOptions) -> Iterator[Offer]:
    """One offer for each column of prices, and for each ticker if a column holds tickers."""
    dates_repeat, newest_first = table.time_order()
    tickers = ticker_column(table.layout, options, dates_repeat)
    notes = list(table.notes)
    layout = table.layout.without(tickers) if tickers else table.layout
    prices = price_columns(layout, options, newest_first, notes)
    warnings = table.grid.warnings + choice_warnings(layout, prices, options)
    if not layout.date:
        warnings += unread_date_warnings(layout.columns, options)
    read = partial(_series, table, notes=notes, warnings=warnings, is_only_price=len(prices) == 1)
    if not tickers:
        for price in prices:
            yield Offer(price.asset, price.field, partial(read, price, price.asset, None))
        return
    names, codes = distinct_texts(table.cells(tickers))
    dated_codes = codes[~np.isnat(table.times)] if table.layout.date else codes
    present = [code for code in np.unique(dated_codes).tolist() if names[code]]
    for code in present:
        ticker = _TickerRows(codes, code) if len(present) > 1 else None
        for price in prices:
            yield Offer(names[code], price.field, partial(read, price, names[code], ticker))


def _series(
    table: PriceTable,
    price: Heading,
    asset: str,
    ticker: _TickerRows | None,
    notes: list[str],
    warnings: list[str],
    is_only_price: bool,
) -> PriceSeries:
    """Read one column of prices, or one ticker's rows of it, into a checked series."""
    notes, warnings = list(notes), list(warnings)  # other offers share the originals
    values, missing, mark = table.numbers(price.column)
    if mark == ",":
        notes.append("decimal commas")
    date, times = table.layout.date, table.times
    if not table.options.date_column and (beside := table.layout.date_beside(price.column)):
        date, times = [beside], table.read_times([beside], None, notes)
    kept = ticker.codes == ticker.code if ticker else np.ones(len(values), bool)
    if table.layout.has_dates_per_series:
        kept &= ~(missing & np.isnat(times))  # this pair of columns is shorter than another
    own = kept.copy()
    if date:
        stamps = table.layout.clock or date[0]
        zone = zone_of(stamps.words, stamps.sample, table.layout.date_style, notes)
        times = on_local_dates(times, own & ~missing, own & missing, zone, notes, warnings)
    if table.options.kind == "returns" and _is_per_cent(price.column):
        notes.append(IN_PER_CENT)

    faults = {
        "no date": np.isnat(times) if date else np.zeros(len(values), bool),
        "wrong number of fields": table.malformed_rows(kept),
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
            example = table.example(table.cells(faulty_column), faulty)
            warnings.append(
                f"skipped {faulty.sum():,} of the rows for {reason}, such as {example}."
            )
    if np.count_nonzero(kept) <= skipped.get("unreadable price", 0):
        whose = f" for {asset}" if ticker else ""
        cause = f": {warnings[-1]}" if skipped.keys() - {"missing price"} else "."
        raise InputError(
            f"The column {quoted(price.column.name)} has too few readable prices{whose}{cause} "
            f"Use {option('column')} to pick another, or {option('decimal')} or "
            f"{option('separator')} to say how it is written."
        )

    is_signed = price.column.is_called(vocabulary.SIGNED_PRICE)
    if is_signed and table.options.kind == "prices" and (values[kept] < 0).any():
        midpoints = np.count_nonzero(values[kept] < 0)
        notes.append(f"minus signs dropped from {midpoints:,} midpoints of bid and ask")
        values = np.abs(values)
    is_named_in_file = ticker or (asset and price.column.labels)
    name = asset if is_named_in_file else (table.stem or price.field)
    series = PriceSeries(
        table.source, name, price.field, values[kept], times[kept], skipped, notes, warnings
    )
    series = checked(series, table.options, table.lines[kept])

    def was_traded(row: int) -> bool:
        # The series is sorted and filtered, so its rows are found in the grid by their times.
        pair = [np.argmax(kept & (times == time)) for time in series.times[row : row + 2]]
        return _range_spans_move(table, price, table.rows[pair], series.values[row : row + 2])

    series = with_data_warnings(series, table.options, was_traded)
    if table.options.kind != "prices":
        return series
    payouts = [
        Payouts(column.name, times[own], table.amounts(column)[own])
        for column in payout_columns(table.payout_columns, price, is_only_price)
    ]
    return with_payouts(series, price.column, payouts, table.options.dividends)


def _range_spans_move(table: PriceTable, price: Heading, rows: Array, closes: Floats) -> bool:
    """Whether the open, high or low shows that a jump between two closes was traded.

    A split moves all three with the close. In a crash, one of them stays behind, which here
    means that it moves less than a third as far.
    """
    before, after = table.grid.rows(rows)
    for column in table.layout.value_columns:
        is_own = not price.asset or price.asset in column.labels
        if is_own and column.is_called(vocabulary.OPEN_HIGH_LOW):
            old, new = guess_numbers([before[column.index], after[column.index]])
            if old > 0 and new > 0 and 3 * abs(np.log(new / old)) < np.ptp(np.log(closes)):
                return True
    return False
