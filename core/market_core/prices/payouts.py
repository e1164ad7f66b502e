"""Find the dividends and other payouts that stand beside a price, and reinvest them if asked."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, listed, quoted
from market_core.base.option_names import option
from market_core.prices import vocabulary
from market_core.prices.layout.column import Column
from market_core.prices.layout.headings import Heading
from market_core.prices.series import PriceSeries


class Payouts(NamedTuple):
    """One column of amounts paid for each share, and the time of each of its rows."""

    column: str
    times: Array
    amounts: Floats


def payout_columns(columns: list[Column], price: Heading, is_only_price: bool) -> list[Column]:
    """The columns that hold payouts on the asset whose price is given."""
    asset = set(vocabulary.words(price.asset))
    found = []
    for column in columns:
        if not column.words & vocabulary.PAYOUT or column.index == price.column.index:
            continue
        is_own = asset <= column.words or is_only_price
        rest = column.words - asset - vocabulary.PAYOUT - vocabulary.BESIDE_PAYOUT
        rest -= price.column.words
        # A lone digit numbers the heading, as in "7. dividend amount".
        is_amount = all(word.isdigit() and len(word) == 1 for word in rest)
        if is_own and is_amount and column.kind != "date" and not _is_adjusted(column):
            found.append(column)
    return found


def _is_adjusted(column: Column) -> bool:
    """Whether a heading says that its prices allow for payouts, and not for splits alone."""
    is_for_splits = column.words & {"split", "splits"} and not column.words & vocabulary.PAYOUT
    is_total_return = {"total", "return"} <= column.words
    return bool(is_total_return or (column.words & vocabulary.ADJUSTED and not is_for_splits))


def with_payouts(
    series: PriceSeries, price: Column, payouts: list[Payouts], reinvest: bool
) -> PriceSeries:
    """Reinvest the payouts at the close of their day, or else warn that they are unused.

    A plain heading such as Close comes with adjusted and unadjusted prices alike, so the user must
    say which these are.
    """
    if _is_adjusted(price):
        note = f"no payouts added, as {quoted(price.name)} holds them already"
        return replace(series, notes=[*series.notes, note]) if reinvest else series
    amounts = {each.column: paid for each in payouts if (paid := _by_row(series, each)).any()}
    flag = option("dividends", True)
    if not amounts:
        warning = f"{flag} changes nothing for {series.name}: no payouts were found."
        return replace(series, warnings=[*series.warnings, warning]) if reinvest else series
    paid, names = np.sum(list(amounts.values()), axis=0), listed(amounts)
    count = np.count_nonzero(paid)
    if not reinvest:
        warning = (
            f"the payouts of {series.name} ({names}) are not counted. If its prices are not "
            f"adjusted for them already, give {flag}."
        )
        return replace(series, warnings=[*series.warnings, warning])
    with np.errstate(over="ignore"):
        values = series.values * np.cumprod(1 + paid / series.values)
    if not np.isfinite(values).all():
        raise InputError(f"{names} is too large to be paid on one share. Leave out {flag}.")
    warnings = list(series.warnings)
    if count > max(12, 0.9 * len(paid)):
        warnings.append(
            f"{series.name} pays on nearly every row. If {names} is a yearly rate, and not the "
            f"amount paid on that row, leave out {flag}."
        )
    note = f"payouts reinvested on {count:,} of the rows, from {names}"
    return replace(series, values=values, notes=[*series.notes, note], warnings=warnings)


def _by_row(series: PriceSeries, payouts: Payouts) -> Floats:
    """What is paid on each of the series' rows. A payout without a price waits for the next."""
    first, last = series.times[[0, -1]]
    # Who buys at the first close has missed that day's payout.
    due = (payouts.amounts > 0) & (payouts.times > first) & (payouts.times <= last)
    once = set(zip(payouts.times[due], payouts.amounts[due], strict=True))  # rows may repeat
    paid = np.zeros(len(series.times))
    for time, amount in sorted(once):
        paid[np.searchsorted(series.times, time)] += amount
    return paid
