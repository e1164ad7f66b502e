"""Choose the columns that hold prices, and the column of tickers if there is one.

A wide table has a column for each asset. A long table has one column of prices, and another that
gives each row's ticker.
"""

import numpy as np

from market_core.base.errors import InputError, listed, quoted, unknown
from market_core.base.option_names import option
from market_core.prices import vocabulary
from market_core.prices.layout.bars import close_among
from market_core.prices.layout.column import Column, named_columns, one_column
from market_core.prices.layout.headings import (
    ASSET_NAME,
    OTHER_FIGURE,
    Heading,
    distinctive_label,
    is_sentence,
    rank_by_any_word,
    read_heading,
)
from market_core.prices.layout.table_layout import Layout
from market_core.prices.options import ReadOptions
from market_core.prices.values.numbers import guess_numbers, is_missing, is_number


def price_columns(
    layout: Layout, options: ReadOptions, newest_first: bool, notes: list[str]
) -> list[Heading]:
    """The best column of each asset: an adjusted close, else a close, a last price, a price."""
    numeric = [column for column in layout.value_columns if column.kind == "number"]
    if options.price_column:
        chosen = named_columns(layout.value_columns, options.price_column)
        if not chosen:
            raise unknown(
                "column", options.price_column, [column.name for column in layout.value_columns]
            )
        return [read_heading(column, numeric, options.kind) for column in chosen]
    if not numeric:
        raise InputError(
            f"It has no column of numbers. If it should, use {option('separator')} or "
            f"{option('header_rows')} to say how it is laid out."
        )
    numeric = [column for column in numeric if not _counts_rows(column)] or numeric[-1:]
    as_written = [read_heading(each, numeric, options.kind) for each in numeric]
    headings = _without_false_fields(as_written, numeric)
    prices = [each for each in headings if each.rank > ASSET_NAME]
    if prices:
        if unread := [each.field for each in as_written if each.rank == ASSET_NAME]:
            notes.append(f"not read: {listed(unread, 5)}")
        return _best_of_each_asset(prices)
    if close := close_among(numeric, layout.grid, layout.first_row, newest_first):
        notes.append(f"{close.name} is the close, going by the open, high and low beside it")
        return [Heading(close, ASSET_NAME, close.name)]
    # A wide table: each column is an asset.
    assets = [each for each in headings if each.rank == ASSET_NAME]
    if not assets and len(headings) > 1:
        names = listed(column.name for column in numeric)
        raise InputError(
            f"None of its columns looks like a closing price. "
            f"Use {option('column')} to pick one: {names}."
        )
    if assets and len(assets) < len(headings):
        notes.append(
            f"not prices: {listed(each.field for each in headings if each.rank != ASSET_NAME)}"
        )
    return assets or headings


def choice_warnings(layout: Layout, chosen: list[Heading], options: ReadOptions) -> list[str]:
    """Warn if the choice of column was a guess, or if an asset was left out for lack of prices."""
    if options.price_column or options.column:
        return []
    numeric = [column for column in layout.value_columns if column.kind == "number"]
    taken = {each.column.index for each in chosen}
    rest = [
        read_heading(each, numeric, options.kind)
        for each in layout.value_columns
        if each.labels and each.index not in taken and not is_sentence(each.name)
    ]
    best, assets = max(each.rank for each in chosen), {each.asset for each in chosen}
    found = []
    if empty := [
        each.column.name
        for each in rest
        if _lacks_prices(each)
        and (each.rank > best or (each.rank == best and each.asset not in assets))
    ]:
        found.append(f"left out, for having no prices: {listed(empty)}.")
    alternatives = [
        each for each in rest if each.column.kind == "number" and not _counts_rows(each.column)
    ]
    is_outranked = any(
        each.rank == ASSET_NAME and rank_by_any_word(each.column) > best for each in alternatives
    )
    if len(chosen) == 1 and (
        best < ASSET_NAME or (alternatives and best == ASSET_NAME) or is_outranked
    ):
        warning = f"that {quoted(chosen[0].column.name)} holds the price is a guess."
        if alternatives:
            names = listed(each.column.name for each in alternatives)
            warning += f" Use {option('column')} to pick another: {names}."
        found.append(warning)
    return found


def _lacks_prices(heading: Heading) -> bool:
    """Whether a column is blank, or is a ticker's that says only a word such as "delisted"."""
    column = heading.column
    is_ticker = column.name.isupper() and not column.is_called(
        vocabulary.TICKER | vocabulary.REMARKS
    )
    return column.kind == "empty" or (column.kind == "text" and is_ticker and not column.varies)


def _without_false_fields(headings: list[Heading], numeric: list[Column]) -> list[Heading]:
    """Take headings such as "Value Fund" or LOW as assets' names, where their neighbours are.

    If some headings are surely prices, only those are returned.
    """
    has_names = any(each.rank == ASSET_NAME for each in headings)
    sure_prices = [
        each
        for each in headings
        if each.rank > ASSET_NAME
        and not each.is_joined
        and not (has_names and each.could_be_ticker)
    ]
    if sure_prices:
        return sure_prices
    figures = [each for each in headings if each.rank == OTHER_FIGURE and not each.is_joined]
    has_open_high_low = {"open", "high", "low"} <= {
        each.field.lower().strip("<>") for each in figures
    }
    has_joined_price = any(each.is_joined and each.rank > ASSET_NAME for each in headings)
    if has_open_high_low or (has_joined_price and not has_names):
        return headings

    def as_name(heading: Heading) -> Heading:
        label = distinctive_label(heading.column, numeric)
        return Heading(heading.column, ASSET_NAME, label, label)

    return [
        as_name(each) if each.is_joined or (has_names and each.could_be_ticker) else each
        for each in headings
    ]


def _best_of_each_asset(prices: list[Heading]) -> list[Heading]:
    """Keep the headings of the highest rank for each asset."""
    best: dict[str, int] = {}
    for each in prices:
        best[each.asset] = max(best.get(each.asset, ASSET_NAME), each.rank)
    return [each for each in prices if each.rank == best[each.asset]]


def _counts_rows(column: Column) -> bool:
    """Whether a column only numbers the rows.

    It does if it has a name such as "step" and rises, or if it comes first and rises by ones.
    """
    is_named = column.is_called(vocabulary.COUNTER | vocabulary.TIME | vocabulary.DATE)
    if column.index and not is_named:
        return False
    steps = np.diff(guess_numbers(column.sample)[:10])
    if not len(steps):
        return False
    return bool((steps > 0).all() if is_named else (steps == 1).all())


def _is_partly_text(column: Column) -> bool:
    """Whether over a fifth of a column of numbers is words."""
    word_count = sum(
        cell[:1].isalpha() and not is_missing(cell) and not is_number(cell)
        for cell in column.sample
    )
    return column.kind == "number" and word_count > len(column.sample) / 5


def ticker_column(layout: Layout, options: ReadOptions, dates_repeat: bool) -> Column | None:
    """The column that says whose price each row holds, or None if the table has none.

    A column with a name such as "Symbol" comes first. Failing that, if dates repeat, a column of
    text whose values repeat too.
    """
    if options.ticker_column == "none":
        return None
    if options.ticker_column:
        return one_column(layout.columns, options.ticker_column)
    named = [
        column for column in layout.value_columns if column.is_called(vocabulary.TICKER | {"id"})
    ]
    named = [
        each
        for each in named
        if each.kind == "text" or (dates_repeat and len(set(each.sample)) < len(each.sample))
    ]
    varied = [
        column
        for column in layout.value_columns
        if dates_repeat
        and (column.kind == "text" or _is_partly_text(column))  # some tickers are numbers
        and 1 < len(set(column.sample)) < len(column.sample)
    ]
    named.sort(key=lambda column: len(set(column.sample)) == 1)  # constant columns go last
    candidates = named + varied
    return candidates[0] if candidates else None
