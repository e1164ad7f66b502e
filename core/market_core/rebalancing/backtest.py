"""One pass of a strategy over aligned prices, and how it did."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.results import Result
from market_core.rebalancing import trading
from market_core.rebalancing.trading import Costs, Portfolio
from market_core.stats.moments import Moments, moments


class Plan(NamedTuple):
    """Everything but the friction."""

    prices: Floats
    weights: Floats
    capital: float
    costs: Costs = Costs()
    fractional: bool = False
    actions: Array = np.zeros(0, trading.ACTION)
    due: Array = np.zeros(0, bool)
    """For each row, whether to rebalance in full. Empty means the band."""


class Path(NamedTuple):
    values: Floats
    cash: Floats
    shares: Floats
    trades: int
    commissions: float
    ledger: Array


def backtest(plan: Plan, friction: float, keep_ledger: bool = True) -> Path:
    rows, assets = plan.prices.shape
    account = np.zeros(1, trading.ACCOUNT)
    account["cash"] = plan.capital
    ledger = np.empty(keep_ledger * (rows * assets + 3 * len(plan.actions)), trading.ENTRY)
    shares, values, cash = np.zeros(assets), np.empty(rows), np.empty(rows)
    held = Portfolio(
        plan.weights.copy(), shares, np.zeros(assets), account, ledger, plan.fractional, plan.costs
    )
    trading.trade_through(plan.prices, plan.actions, plan.due, float(friction), held, values, cash)
    _, commissions, trades, entries = account[0].item()
    return Path(values, cash, shares, trades, commissions, ledger[:entries])


@dataclass(frozen=True)
class Outcome(Result):
    """Growth is from the capital; trades and commissions include the first purchases."""

    final_value: float
    annual_growth: float
    volatility: float
    """The deviation of log returns, scaled to a year."""
    max_drawdown: float
    trades: int
    commissions: float
    returns: Moments = field(repr=False)
    values: Floats = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | self.returns.to_dict()


def max_drawdown(values: Floats) -> float:
    return float((1 - values / np.maximum.accumulate(values)).max())


def outcome(
    values: Floats,
    capital: float,
    years: float,
    rows_a_year: float,
    trades: int = 0,
    commissions: float = 0,
) -> Outcome:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        shape = moments(np.diff(np.log(values)))
        growth = float((values[-1] / capital) ** (1 / years) - 1)
    drawdown = max_drawdown(values)
    volatility = shape.std * math.sqrt(rows_a_year)
    return Outcome(
        float(values[-1]), growth, volatility, drawdown, trades, commissions, shape, values
    )
