"""The entry point: list the series that a price file, or a table in memory, holds.

Each comes as an `Offer`, whose prices are parsed only if the caller asks for them.
"""

import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from market_core.base.errors import InputError, listed, quoted, unknown
from market_core.base.option_names import is_command_line, option
from market_core.prices import vocabulary
from market_core.prices.cells import MAX_BYTES, Grid, too_large_error
from market_core.prices.extraction import Offer, offers_in
from market_core.prices.formats.arrow import table_grid
from market_core.prices.formats.detection import grids, read_limited
from market_core.prices.layout.calendar_grids import unfolded
from market_core.prices.layout.column import named_columns
from market_core.prices.layout.stacked_tables import chosen_table
from market_core.prices.options import ReadOptions
from market_core.prices.table import PriceTable


def file_offers(path: str, options: ReadOptions, names: Sequence[str] = ()) -> list[Offer]:
    """Every series in a file, or those named. The path "-" is standard input."""
    sheets = list(grids(_read_bytes(path), options))  # a list, so that the bytes are freed
    return _offers(_table_of_prices(sheets, path, options), options, names)


def table_offers(table: Any, options: ReadOptions, names: Sequence[str] = ()) -> list[Offer]:
    """Every series in an Arrow table, or those named."""
    grid = table_grid(table, "from memory")
    return _offers(
        PriceTable(unfolded(grid, options) or grid, "memory", "", options), options, names
    )


def _read_bytes(path: str) -> bytes:
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            reader = "tui-market analyze -" if is_command_line() else "python my_script.py"
            raise InputError(f"Nothing is piped in. Try: cat prices.csv | {reader}")
        return read_limited(sys.stdin.buffer)
    try:
        if (size := Path(path).stat().st_size) > MAX_BYTES:
            raise too_large_error()
        with Path(path).open("rb") as file:
            return read_limited(file, size)
    except FileNotFoundError:
        raise InputError(f"There is no file {quoted(path, 300)}.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _table_of_prices(sheets: list[Grid], path: str, options: ReadOptions) -> PriceTable:
    """Pick the one grid that holds the prices. Only a workbook has several to pick from."""
    stem = "" if path == "-" else Path(re.sub(r"\.(gz|bz2|xz)$", "", path)).stem
    tables, heights, errors_by_height = {}, {}, {}
    for grid in sheets:
        try:
            table = unfolded(grid, options) or chosen_table(grid, options.sheet)
            tables[grid.sheet] = PriceTable(table, path, stem, options)
            heights[grid.sheet] = grid.height
        except InputError as error:
            errors_by_height[grid.height] = error
    if not tables and not errors_by_height:
        raise InputError("It has no sheets.")
    tallest = max(heights.values(), default=0)
    tallest_unreadable = max(errors_by_height, default=0)
    # An unreadable sheet that is far longer than the rest is the one that the user meant.
    if not tables or tallest_unreadable > 3 * tallest:
        raise errors_by_height[tallest_unreadable]
    # Vendors add short sheets of notes, which may hold a date or a figure too.
    candidates = [
        sheet
        for sheet, height in heights.items()
        if height == tallest or (tables[sheet].layout.date and height >= min(20, tallest / 2))
    ]
    if len(candidates) > 1:
        raise InputError(
            f"Several sheets hold prices. Use {option('sheet')} to pick one: {listed(candidates)}."
        )
    return tables[candidates[0]]


def _offers(table: PriceTable, options: ReadOptions, names: Sequence[str]) -> list[Offer]:
    """The series that are named, or all of them if none is."""
    offers = [offer for name in names for offer in _named_offers(table, options, name)]
    if not offers:
        offers = list(offers_in(table, options))
    if not offers:
        raise InputError(
            f"No row has both a date and a ticker. Use {option('ticker_column')} to name the "
            "column of tickers."
        )
    return offers


def _named_offers(table: PriceTable, options: ReadOptions, name: str) -> list[Offer]:
    """The series that a name stands for: a ticker if there is one so called, else a column."""
    is_column = named_columns(table.layout.value_columns, name)
    try:
        offers = list(offers_in(table, options))
    except InputError:
        if not is_column:
            raise
        offers = []
    for normalize in (str, str.casefold):  # first as written, then in any case
        if found := [offer for offer in offers if normalize(offer.asset) == normalize(name)]:
            return found
    if is_column:
        return list(offers_in(table, replace(options, price_column=name)))
    # A list of funds gives each a code and a name, and either will do.
    for column in table.layout.value_columns:
        if (
            offers
            and not options.ticker_column
            and column.kind == "text"
            and column.is_called(vocabulary.TICKER)
        ):
            renamed = offers_in(table, replace(options, ticker_column=column.name))
            if found := [offer for offer in renamed if offer.asset.casefold() == name.casefold()]:
                return found
    assets = [offer.asset for offer in offers if offer.asset]
    raise unknown(
        "column or ticker", name, assets + [column.name for column in table.layout.value_columns]
    )
