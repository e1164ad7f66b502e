"""Run one backtest over aligned prices, and measure how it did."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from market_core.backtesting import accounts, trading
from market_core.backtesting.accounts import Costs, Portfolio
from market_core.backtesting.cash_flows import CashFlows
from market_core.base.arrays import Array, Floats
from market_core.base.results import Result
from market_core.prices.series import PriceSeries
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
    actions: Array = np.zeros(0, accounts.ACTION)
    due: Array = np.zeros(0, bool)
    """For each row, whether to rebalance in full. Empty means the band."""
    deposits: Floats = np.zeros(0)
    """For each row, the money paid in, or if negative taken out. Empty means none."""
    interest: float = 0.0
    """What cash earns from one row to the next, as a fraction."""


class Backtest(NamedTuple):
    """The record of a backtest: wealth and cash at each close, the final shares, and the trades."""

    values: Floats
    cash: Floats
    shares: Floats
    trades: int
    commissions: float
    ledger: Array
    deposits: Floats
    """What was really paid in on each row: a withdrawal stops at what is left. May be empty."""
    ran_out: int | None
    """The row on which withdrawals used up the money."""

    @property
    def time_weighted(self) -> Floats:
        """The values with deposits and withdrawals taken out of each row's return.

        They stay level once the money has run out.
        """
        if not len(self.deposits):
            return self.values
        end = self.rows_with_money
        ratios = np.ones(len(self.values))
        ratios[1:end] = (self.values[1:end] - self.deposits[1:end]) / self.values[: end - 1]
        return np.asarray(self.values[0] * np.cumprod(ratios))

    @property
    def rows_with_money(self) -> int:
        """How many rows there are, up to and including the one on which the money ran out."""
        return len(self.values) if self.ran_out is None else self.ran_out + 1


class Books(NamedTuple):
    """The arrays that a trading loop fills, in the order of its last arguments."""

    portfolio: Portfolio
    flows: CashFlows
    values: Floats
    cash: Floats

    @classmethod
    def opened(cls, plan: Plan, trading_rows: int, keep_ledger: bool) -> "Books":
        """Start with the plan's capital in cash, and room for trades on that many rows."""
        rows, assets = plan.prices.shape
        account = np.zeros(1, accounts.ACCOUNT)
        account["cash"] = plan.capital
        most_trades = assets * (trading_rows + np.count_nonzero(plan.deposits))
        # A takeover writes up to three entries: shares out, shares in, and cash for a fraction.
        most_entries = most_trades + 3 * len(plan.actions)
        portfolio = Portfolio(
            weights=plan.weights.copy(),
            shares=np.zeros(assets),
            orders=np.zeros(assets),
            sales=np.zeros(assets, np.uint32),
            purchases=np.zeros(assets, np.uint32),
            account=account,
            ledger=np.empty(most_entries if keep_ledger else 0, accounts.ENTRY),
            fractional=plan.fractional,
            costs=plan.costs,
        )
        flows = CashFlows(plan.deposits.astype(float), float(plan.interest), np.zeros(assets))
        return cls(portfolio, flows, np.empty(rows), np.empty(rows))

    def closed(self) -> Backtest:
        """The record of what the loop did."""
        portfolio = self.portfolio
        _, commissions, trades, entries, ran_out = portfolio.account[0].item()
        return Backtest(
            self.values,
            self.cash,
            portfolio.shares,
            trades,
            commissions,
            portfolio.ledger[:entries],
            self.flows.deposits,
            ran_out or None,
        )


def rebalance_through(plan: Plan, friction: float, keep_ledger: bool = True) -> Backtest:
    """Trade through the plan's prices. A friction of infinity is buy-and-hold."""
    books = Books.opened(plan, 1 if friction == math.inf else len(plan.prices), keep_ledger)
    trading.trade_through(plan.prices, plan.actions, plan.due, float(friction), *books)
    return books.closed()


@dataclass(frozen=True)
class Outcome(Result):
    """The performance of one way to invest: its growth, risk and costs.

    Growth is measured from the starting capital. Trades and commissions include the first
    purchases. Growth, ratios and falls are time-weighted, and end where the money runs out.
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
    time_weighted: Floats = field(repr=False)
    deposited: float = 0.0
    """All deposits, less all withdrawals."""
    ran_out: str | int | None = None
    """The date, or else the day or row, on which withdrawals used up the money."""

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | self.returns.to_dict()


def outcome(path: Backtest, capital: float, closes: PriceSeries, risk_free: float) -> Outcome:
    """Measure the performance of a backtest. `closes` gives the dates of its rows."""
    end, weighted = path.rows_with_money, path.time_weighted
    ran_out: str | int | None = None
    if path.ran_out is not None:
        closes = replace(closes, times=closes.times[:end], values=closes.values[:end])
        ran_out = closes.label(-1) if closes.is_dated else int(closes.times[-1])
    return replace(
        outcome_of_values(weighted[:end], capital, closes, risk_free),
        final_value=float(path.values[-1]),
        trades=path.trades,
        commissions=path.commissions,
        values=path.values,
        time_weighted=weighted,
        deposited=float(path.deposits.sum()),
        ran_out=ran_out,
    )


def outcome_of_values(
    values: Floats, capital: float, timeline: Timeline, risk_free: float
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
        trades=0,
        commissions=0,
        returns=shape,
        values=values,
        time_weighted=values,
    )
