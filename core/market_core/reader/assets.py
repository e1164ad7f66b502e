"""Which columns hold prices, and whose."""

import re
from itertools import permutations
from typing import NamedTuple

import numpy as np

from market_core.arrays import Floats
from market_core.errors import InputError, listed, unknown
from market_core.reader import vocabulary as known
from market_core.reader.columns import Column, named_columns, one_column
from market_core.reader.grid import cells_of
from market_core.reader.layout import Layout
from market_core.reader.numbers import is_missing, is_number, parse_numbers
from market_core.reader.options import ReadOptions

_FIELD_WORDS = known.ANY_PRICE | known.NOT_PRICE | known.RETURNS | known.LEVELS
_OWN_WORDS = {"returns": known.RETURNS, "levels": known.LEVELS, "prices": frozenset[str]()}


class PriceColumn(NamedTuple):
    column: Column
    asset: str
    """Empty unless the header names one."""
    field: str


def price_columns(
    layout: Layout, options: ReadOptions, newest_first: bool, notes: list[str]
) -> list[PriceColumn]:
    """The best column of each asset: an adjusted close, else a close, a last price, a price."""
    numeric = [column for column in layout.others if column.kind == "number"]
    if not numeric:
        raise InputError(
            "It has no column of numbers. If it should, give --separator or --header-rows."
        )
    if options.price_column:
        chosen = named_columns(layout.others, options.price_column)
        if not chosen:
            raise unknown("column", options.price_column, [column.name for column in layout.others])
        return [_described(column, numeric) for column in chosen]
    ranks = [_rank(column, options.kind) for column in numeric]
    unnamed = [column for column, rank in zip(numeric, ranks, strict=True) if rank == 0]
    if max(ranks) > 0:
        best: dict[str, list[tuple[int, PriceColumn]]] = {}
        for column, rank in zip(numeric, ranks, strict=True):
            if rank > 0:
                described = _described(column, numeric)
                best.setdefault(described.asset, []).append((rank, described))
        if "" in best and max(rank for rank, _ in best[""]) == max(ranks):
            best = {"": best[""]}
        found = [
            each
            for rivals in best.values()
            for rank, each in rivals
            if rank == max(r for r, _ in rivals)
        ]
        if (
            len(unnamed) < 2
            or min(ranks) < 0
            or not all(_could_be_ticker(each.column) or each.asset for each in found)
        ):
            return found
    elif close := _close_among_four(numeric, newest_first):
        notes.append(f"{close.name} is the close, going by the open, high and low beside it")
        return [PriceColumn(close, "", close.name)]

    # A wide table: each column is an asset. LOW and OPEN are tickers too, if they stand alone.
    lone_field = sum(rank < 0 for rank in ranks) == 1 and len(unnamed) > 1
    assets = [
        column
        for column, rank in zip(numeric, ranks, strict=True)
        if (rank >= 0 or (lone_field and _could_be_ticker(column)))
        and not (len(numeric) > 1 and _counts_rows(column))
    ]
    if not assets and len(numeric) > 1:
        names = listed(column.name for column in numeric)
        raise InputError(
            f"None of its columns looks like a closing price. Pick one with --column: {names}."
        )
    return [
        PriceColumn(each, _asset_label(each, numeric), _asset_label(each, numeric))
        for each in assets or numeric
    ]


def _field_label(column: Column) -> str:
    """The lowest label that says what the figures are."""
    saying = [label for label in column.labels if set(known.words(label)) & _FIELD_WORDS]
    in_words = [label for label in saying if not label.isupper()]
    return (in_words or saying or list(column.labels) or [column.name])[-1]


def _rank(column: Column, kind: str) -> int:
    """Above 0 for a price, the higher the better; 0 for a mere name; -1 for some other figure."""
    label = set(known.words(_field_label(column)))
    if label & _OWN_WORDS[kind]:
        return 5
    if label & (known.NOT_PRICE | known.TIME | known.DATE | known.RETURNS):
        return -1
    tiers = (known.PRICE, known.LAST, known.CLOSE, known.ADJUSTED)
    return max((rank for rank, tier in enumerate(tiers, 1) if label & tier), default=0)


def _described(column: Column, numeric: list[Column]) -> PriceColumn:
    field = _field_label(column)
    others = [label for label in column.labels if label != field]
    if others:
        return PriceColumn(column, _asset_label(column, numeric, others), field)
    # As in AAPL.Close, Close_AAPL and ('Close', 'AAPL'); but not Close (USD) or 4. close.
    pieces = re.split(
        r"[\s_,:/<>()\[\]'\"]+|\.(?=[A-Z][a-z])", re.sub(r"^\d\w?\. |(?<=\w) ?\(.*\)$", "", field)
    )
    rest = [
        piece
        for piece in pieces
        if not set(known.words(piece)) <= _FIELD_WORDS | {"de", "di", "do"}
    ]
    return PriceColumn(column, " ".join(rest) if column.labels else "", field)


def _asset_label(column: Column, numeric: list[Column], labels: list[str] | None = None) -> str:
    """Of several labels, the one that fewest other columns share."""
    choices = labels or list(column.labels) or [column.name]
    if len(choices) == 1:
        return choices[0]
    return min(
        reversed(choices), key=lambda label: sum(label in each.labels for each in numeric[:200])
    )


def _could_be_ticker(column: Column) -> bool:
    return bool(re.fullmatch(r"[A-Z]{1,5}", column.name))


def _values(column: Column) -> Floats:
    cells = cells_of(list(column.sample))
    return min(
        (parse_numbers(cells, mark) for mark in ".,"), key=lambda values: np.isnan(values).sum()
    )


def _counts_rows(column: Column) -> bool:
    steps = np.diff(_values(column)[:10])
    is_named = column.is_called(known.COUNTER | known.TIME | known.DATE)
    return bool(len(steps)) and bool(
        (steps > 0).all() if is_named else column.index == 0 and (steps == 1).all()
    )


def _close_among_four(numeric: list[Column], newest_first: bool) -> Column | None:
    """With no header, or one in an unknown language, the figures themselves can tell.

    The high and the low bound the other two, and each open lies near the close before it.
    """
    for start in range(min(len(numeric) - 3, 4)):
        four = numeric[start : start + 4]
        values = np.array([_values(column)[:60] for column in four])
        values = values[:, ~np.isnan(values).any(axis=0)][:, :: -1 if newest_first else 1]
        for places in permutations(range(4)) if values.shape[1] > 3 else ():
            first, high, low, last = values[list(places)]
            bounded = (high >= np.maximum(first, last)) & (low <= np.minimum(first, last))
            overnight, backwards = (
                np.abs(first[1:] - last[:-1]).mean(),
                np.abs(last[1:] - first[:-1]).mean(),
            )
            if (
                bounded.mean() > 0.95
                and overnight < 0.75 * backwards
                and np.mean(high - low) < 10 * backwards
            ):
                return four[places[3]]
    return None


def _is_partly_text(column: Column) -> bool:
    wordy = sum(
        cell[:1].isalpha() and not is_missing(cell) and not is_number(cell)
        for cell in column.sample
    )
    return column.kind == "number" and wordy > len(column.sample) / 5


def ticker_column(layout: Layout, options: ReadOptions, dates_repeat: bool) -> Column | None:
    """In a long table, the column that says whose price each row holds."""
    if options.ticker_column:
        return (
            None
            if options.ticker_column == "none"
            else one_column(layout.columns, options.ticker_column)
        )
    texts = [  # some tickers are numbers
        column for column in layout.others if column.kind == "text" or _is_partly_text(column)
    ]
    named = [column for column in layout.others if column.is_called(known.TICKER | {"id"})]
    named = [
        each
        for each in named
        if each.kind == "text" or (dates_repeat and len(set(each.sample)) < len(each.sample))
    ]
    varied = [
        column
        for column in texts
        if dates_repeat and 1 < len(set(column.sample)) < len(column.sample)
    ]
    return next(iter(sorted(named, key=lambda column: len(set(column.sample)) == 1) + varied), None)
