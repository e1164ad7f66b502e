"""Run one backtest over aligned prices, and measure how it did."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from market_core.backtesting import trading
from market_core.backtesting.trading import Costs, Portfolio
from market_core.base.arrays import Array, Floats
from market_core.base.results import Result
from market_core.stats.moments import Moments, moments
from market_core.stats.performance import Timeline, performance

ROUND_OFF = 1e-12
"""Two portfolios whose values differ by a smaller fraction than this are level."""


class Plan(NamedTuple):
    """The inputs of a backtest, except the friction, so that one plan can be tried at several."""

    prices: Floats
    """A row for each date, and a column for each asset."""
    weights: Floats
    capital: float
    costs: Costs = Costs()
    fractional: bool = False
    actions: Array = np.zeros(0, trading.ACTION)
    due: Array = np.zeros(0, bool)
    """For each row, whether to rebalance in full. Empty means the band."""


class Backtest(NamedTuple):
    """The record of a backtest: wealth and cash at each close, the final shares, and the trades."""

    values: Floats
    cash: Floats
    shares: Floats
    trades: int
    commissions: float
    ledger: Array


def backtest(plan: Plan, friction: float, keep_ledger: bool = True) -> Backtest:
    """Trade through the plan's prices. A friction of infinity is buy-and-hold."""
    rows, assets = plan.prices.shape
    account = np.zeros(1, trading.ACCOUNT)
    account["cash"] = plan.capital
    most_trades = assets * (1 if friction == math.inf else rows)
    # A takeover writes up to three entries: shares out, shares in, and cash for a fraction.
    most_entries = most_trades + 3 * len(plan.actions)
    ledger = np.empty(most_entries if keep_ledger else 0, trading.ENTRY)
    shares, values, cash = np.zeros(assets), np.empty(rows), np.empty(rows)
    portfolio = Portfolio(
        weights=plan.weights.copy(),
        shares=shares,
        orders=np.zeros(assets),
        sales=np.zeros(assets, np.uint32),
        purchases=np.zeros(assets, np.uint32),
        account=account,
        ledger=ledger,
        fractional=plan.fractional,
        costs=plan.costs,
    )
    trading.trade_through(
        plan.prices, plan.actions, plan.due, float(friction), portfolio, values, cash
    )
    _, commissions, trades, entries = account[0].item()
    return Backtest(values, cash, shares, trades, commissions, ledger[:entries])


@dataclass(frozen=True)
class Outcome(Result):
    """The performance of one way to invest: its growth, risk and costs.

    Growth is measured from the starting capital. Trades and commissions include the first
    purchases.
    """

    final_value: float
    annual_growth: float
    volatility: float
    """The deviation of log returns, scaled to a year."""
    sharpe: float
    sortino: float
    max_drawdown: float
    drawdown_start: str | int | None
    drawdown_bottom: str | int | None
    drawdown_end: str | int | None
    trades: int
    commissions: float
    returns: Moments = field(repr=False)
    values: Floats = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | self.returns.to_dict()


def outcome(
    values: Floats,
    capital: float,
    timeline: Timeline,
    risk_free: float = 0,
    trades: int = 0,
    commissions: float = 0,
) -> Outcome:
    """Measure the performance of a portfolio from its value at each close."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        shape = moments(np.diff(np.log(values)))
    figures = performance(values, timeline, risk_free, capital)
    return Outcome(
        final_value=float(values[-1]),
        annual_growth=figures.growth,
        volatility=shape.std * math.sqrt(timeline.rows_a_year),
        sharpe=figures.sharpe,
        sortino=figures.sortino,
        max_drawdown=figures.max_drawdown,
        drawdown_start=figures.drawdown_start,
        drawdown_bottom=figures.drawdown_bottom,
        drawdown_end=figures.drawdown_end,
        trades=trades,
        commissions=commissions,
        returns=shape,
        values=values,
    )
