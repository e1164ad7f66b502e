"""How other bands, and each calendar rule, would have done."""

from dataclasses import dataclass

from market_core.backtesting.backtest import Backtest, Plan, backtest
from market_core.backtesting.calendar import PERIODS, due_rows
from market_core.backtesting.trading import AUTO
from market_core.base.arrays import Array
from market_core.base.results import Result
from market_core.stats.performance import max_drawdown

_FRICTIONS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


@dataclass(frozen=True)
class FrictionOutcome(Result):
    friction: float | str
    final_value: float
    max_drawdown: float
    trades: int
    commissions: float


@dataclass(frozen=True)
class CalendarOutcome(Result):
    rebalance: str
    final_value: float
    max_drawdown: float
    trades: int
    commissions: float


def band_name(band: float) -> float | str:
    return "auto" if band == AUTO else band


def at_each_friction(
    plan: Plan, chosen: float, path: Backtest, has_costs: bool
) -> list[FrictionOutcome]:
    """`path` is that of the plan at the chosen friction, which need not be run again."""
    bands = [*sorted({*_FRICTIONS, chosen} - {AUTO}), *[AUTO] * (has_costs or chosen == AUTO)]
    known, plan = {} if len(plan.due) else {chosen: path}, plan._replace(due=plan.due[:0])
    return [
        FrictionOutcome(band_name(band), *_figures(known.get(band) or backtest(plan, band, False)))
        for band in bands
    ]


def by_each_calendar(plan: Plan, times: Array) -> list[CalendarOutcome]:
    plans = {rule: plan._replace(due=due_rows(rule, times)) for rule in PERIODS}
    return [CalendarOutcome(rule, *_figures(backtest(plans[rule], 0.0, False))) for rule in plans]


def _figures(path: Backtest) -> tuple[float, float, int, float]:
    return float(path.values[-1]), max_drawdown(path.values), path.trades, path.commissions
