"""Backtest a user's strategy: show it each close in turn, and trade as it answers."""

from numbers import Real
from typing import Any

import numpy as np

from market_core.backtesting import trading
from market_core.backtesting.backtest import Backtest, Books, Plan
from market_core.base.errors import quoted
from market_core.base.user_code import FAILURES, blame, calls_user_code, source_location
from market_core.kernels.binding import bound
from market_core.trading.strategy import Strategy, StrategyError, View

_MOST_IN_ALL = 1 + 1e-9  # so that round-off in a sum of fractions is no error


def follow_strategy(
    plan: Plan, strategy: Strategy, delay: int = 0, keep_ledger: bool = True
) -> Backtest:
    """Ask the strategy at each close but the last, and trade `delay` rows later.

    It starts with all the capital in cash. The plan's weights, actions and calendar are not used.
    """
    rows, assets = plan.prices.shape
    books = Books.opened(plan, rows, keep_ledger)
    cash, shares = books.cash, books.portfolio.shares
    targets = np.full((rows, assets), np.nan)
    # Closes are copied here only as they come, so nothing in a view leads to a later one.
    seen = np.full((rows, assets), np.nan)
    seen[0], cash[0] = plan.prices[0], plan.capital
    shown = seen[:, 0] if assets == 1 else seen.view()
    shown.flags.writeable = False
    cursor = np.zeros(1, np.int64)
    trade_one_row = bound(trading.trade_one_row, plan.prices, targets, cursor, seen, *books)
    for row in range(rows - 1):
        held: Any = shares.item() if assets == 1 else shares.copy()
        fractions = _asked(strategy, View(row + 1, shown[: row + 1], cash.item(row), held), assets)
        if fractions is not None and row + delay < rows:
            targets[row + delay] = fractions
        trade_one_row()
    trade_one_row()
    return books.closed()


@calls_user_code
def _asked(strategy: Strategy, view: View, assets: int) -> float | list[float] | None:
    """Call a strategy, and check its answer."""
    try:
        answer = strategy(view)
    except FAILURES as error:
        place = blame(error, *source_location(strategy))
        raise StrategyError(f"{place}, on day {view.day:,}.") from error
    if answer is None or (assets == 1 and isinstance(answer, float) and 0 <= answer <= 1):
        return answer  # the usual cases, kept quick
    answer = answer.tolist() if hasattr(answer, "tolist") else answer
    fractions = list(answer) if isinstance(answer, list | tuple) else [answer]
    if way_out := _way_out(fractions, assets):
        file, line = source_location(strategy)
        place = f"{file}, line {line}: " if file else ""
        raise StrategyError(
            f"{place}the strategy returned {quoted(answer)} on day {view.day:,}. {way_out}"
        )
    return fractions


def _way_out(fractions: list[Any], assets: int) -> str:
    """Say what to return instead, or nothing if the fractions are good."""
    if len(fractions) != assets or not all(map(_is_fraction, fractions)):
        if assets == 1:
            return "Return the fraction of wealth to hold in stock, from 0 to 1, or None."
        return f"Return {assets:,} fractions of wealth from 0 to 1, one for each asset, or None."
    if sum(fractions) > _MOST_IN_ALL:
        return f"These add up to {float(sum(fractions)):.10g}. It cannot borrow, so keep to 1."
    return ""


def _is_fraction(value: Any) -> bool:
    is_number = type(value) is float or isinstance(value, Real | np.bool_)
    return is_number and 0 <= value <= 1
