"""Backtests of the same portfolio under other rules: a range of frictions, and each calendar."""

from dataclasses import dataclass

import numpy as np

from market_core.backtesting.backtest import Backtest, Plan, rebalance_through
from market_core.backtesting.calendar import PERIODS, due_rows
from market_core.backtesting.trading import AUTO
from market_core.base.arrays import Array
from market_core.base.results import Result
from market_core.stats.performance import max_drawdown

_FRICTIONS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


@dataclass(frozen=True)
class FrictionOutcome(Result):
    """How rebalancing did with a band of one width."""

    friction: float | str
    final_value: float
    max_drawdown: float
    trades: int
    commissions: float
    money_lasted: bool


@dataclass(frozen=True)
class CalendarOutcome(Result):
    """How rebalancing did on one schedule, such as monthly."""

    rebalance: str
    final_value: float
    max_drawdown: float
    trades: int
    commissions: float
    money_lasted: bool


def band_name(band: float) -> float | str:
    """Return a friction as results show it: a number, or "auto"."""
    return "auto" if band == AUTO else band


def at_each_friction(
    plan: Plan, chosen: float, path: Backtest, has_costs: bool
) -> list[FrictionOutcome]:
    """Backtest the usual frictions and the chosen one, whose backtest is already in `path`."""
    bands = sorted({*_FRICTIONS, chosen} - {AUTO})
    if has_costs or chosen == AUTO:
        bands.append(AUTO)
    path_used_a_band = len(plan.due) == 0
    band_plan = plan._replace(due=np.zeros(0, bool))
    outcomes = []
    for band in bands:
        is_done = path_used_a_band and band == chosen
        result = path if is_done else rebalance_through(band_plan, band, keep_ledger=False)
        outcomes.append(FrictionOutcome(band_name(band), *_figures(result)))
    return outcomes


def by_each_calendar(plan: Plan, times: Array, days_a_year: int) -> list[CalendarOutcome]:
    """Backtest weekly, monthly, quarterly and yearly rebalancing."""
    outcomes = []
    for rule in PERIODS:
        due = due_rows(rule, times, days_a_year)
        result = rebalance_through(plan._replace(due=due), 0.0, keep_ledger=False)
        outcomes.append(CalendarOutcome(rule, *_figures(result)))
    return outcomes


def _figures(path: Backtest) -> tuple[float, float, int, float, bool]:
    """Return the fields that both kinds of outcome share, in their order."""
    fall, has_lasted = max_drawdown(path.time_weighted), path.ran_out is None
    return float(path.values[-1]), fall, path.trades, path.commissions, has_lasted
