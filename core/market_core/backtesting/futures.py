"""Rebalancing against holding, over many simulated futures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from market_core.backtesting.backtest import Backtest, Plan, backtest
from market_core.base.arrays import Array, Floats, Table
from market_core.base.errors import InputError
from market_core.base.results import Progress, Result
from market_core.base.seeds import stream
from market_core.parallel.pools import Pool, mapped
from market_core.prices.series import TRADING_DAYS, PriceSeries
from market_core.scenario.parameters import Parameter
from market_core.stats.performance import performance
from market_core.sweeps.measures import Task, days_of

if TYPE_CHECKING:
    from market_core.runs.running import Run

_REPLICATES = Parameter("replicates", None, "", "whole", 1, 1_000_000)
_GROWTH = Parameter("growth", None, "", low=-0.9, high=2)
_DAYS_PER_JOB = 30_000


@dataclass(frozen=True)
class Spread(Result):
    """Over the futures: the 5%, 50% and 95% points."""

    low: float
    median: float
    high: float
    values: Floats = field(repr=False)

    @classmethod
    def of(cls, values: Floats) -> "Spread":
        known = values[np.isfinite(values)]
        points = np.quantile(known, [0.05, 0.5, 0.95]).tolist() if len(known) else [math.nan] * 3
        return cls(points[0], points[1], points[2], values)


@dataclass(frozen=True)
class Outcomes(Result):
    final_value: Spread
    max_drawdown: Spread
    sharpe: Spread
    sortino: Spread
    commissions: Spread


@dataclass(frozen=True)
class Futures(Result):
    count: int
    fis_wins: int
    """In how many of them rebalancing ended ahead."""
    win_rate: float
    ratio: Spread
    """Of the final values, rebalanced over held."""
    fis: Outcomes
    hold: Outcomes
    growth: float
    seed: int

    def table(self) -> Table:
        """A row for each future."""
        return {
            f"{way}_{name}": spread.values
            for way in ("fis", "hold")
            for name, spread in vars(getattr(self, way)).items()
        }


class FutureSettings(NamedTuple):
    plan: Plan
    friction: float
    growth: float
    risk_free: float


class _Job(NamedTuple):
    settings: FutureSettings
    markets: list[tuple[Task, list[str]]]
    seeds: list[list[int]]
    """For each future, one for each market."""


def with_growth(assets: Sequence[PriceSeries], growth: float) -> list[PriceSeries]:
    _runs_of(assets)
    growth = _GROWTH.parse(growth)
    return [replace(each, values=_grown(each.values, growth)) for each in assets]


def _grown(prices: Floats, growth: float) -> Floats:
    """With a drift that the markets lack."""
    years = np.arange(len(prices)) / TRADING_DAYS
    if years[-1] * abs(math.log1p(growth)) > 200:
        raise InputError("That growth for so many days would overflow. Give fewer --days.")
    return np.asarray(prices * (1 + growth) ** years)


def _runs_of(assets: Sequence[PriceSeries]) -> list[tuple["Run", list[str]]]:
    """Each market, with those of its columns that are assets."""
    found: list[tuple[Run, list[str]]] = []
    for each in assets:
        if not (run := getattr(each, "run", None)):
            raise InputError(
                f"--replicates and --growth need simulated markets, and {each.name} is not one. "
                "Fit a market to it first, with: tui-market calibrate"
            )
        if not found or found[-1][0] is not run:
            found.append((run, []))
        found[-1][1].append(each.column)
    return found


def simulate_futures(
    assets: Sequence[PriceSeries],
    settings: FutureSettings,
    count: int,
    pool: Pool,
    progress: Progress | None,
) -> Futures:
    """Every market in every future has a seed of its own, drawn from the first market's."""
    count, runs, days = _REPLICATES.parse(count), _runs_of(assets), len(settings.plan.prices)
    markets = [(Task.of(run.scenario.replace(days=days)), columns) for run, columns in runs]
    seed = runs[0][0].seed
    seeds = stream(seed, "futures").integers(2**48, size=(count, len(runs))).tolist()
    without_prices = settings._replace(plan=settings.plan._replace(prices=np.empty((0, 0))))
    size, rows = max(_DAYS_PER_JOB // (days * len(assets)), 1), list[Any]()
    jobs = [
        _Job(without_prices, markets, seeds[first : first + size])
        for first in range(0, count, size)
    ]
    for done in mapped(pool, _outcomes, jobs):
        rows += done
        if progress:
            progress(len(rows), count)
    fis, hold = (Outcomes(*map(Spread.of, each)) for each in np.transpose(rows, (1, 2, 0)))
    ratios = fis.final_value.values / hold.final_value.values
    wins = int(np.sum(ratios > 1 + 1e-12))
    return Futures(count, wins, wins / count, Spread.of(ratios), fis, hold, settings.growth, seed)


def _outcomes(job: _Job) -> list[list[tuple[float, ...]]]:
    """For each future and each way to invest, the figures of `Outcomes`."""
    (plan, friction, growth, risk_free), found = job.settings, []
    for seeds in job.seeds:
        closes = [
            _grown(days[column], growth)
            for (market, columns), seed in zip(job.markets, seeds, strict=True)
            for days in [days_of(market._replace(scenario=market.scenario | {"seed": seed}))]
            for column in columns
        ]
        plan = plan._replace(prices=np.column_stack(closes))
        paths = backtest(plan, friction, False), backtest(plan, math.inf, False)
        found.append([_figures(path, risk_free) for path in paths])
    return found


def _figures(path: Backtest, risk_free: float) -> tuple[float, ...]:
    own = performance(path.values, _SimulatedDays(np.arange(len(path.values))), risk_free)
    return path.values[-1], own.max_drawdown, own.sharpe, own.sortino, path.commissions


class _SimulatedDays(NamedTuple):
    times: Array
    is_dated: bool = False
    years: float = math.nan
    rows_a_year: float = TRADING_DAYS

    def label(self, row: int) -> str:
        return str(row)
