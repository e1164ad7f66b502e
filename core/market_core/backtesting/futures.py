"""A Monte Carlo comparison of rebalancing with holding, over many simulated price histories.

Each history is called a future. It has nothing to do with a futures contract.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from market_core.backtesting.backtest import ROUND_OFF, Backtest, Plan, backtest
from market_core.base.arrays import Array, Floats, Table
from market_core.base.errors import InputError
from market_core.base.results import Progress, Result
from market_core.base.seeds import stream
from market_core.parallel.pools import Pool, mapped
from market_core.prices.series import TRADING_DAYS, PriceSeries
from market_core.runs.tasks import Task, days_of
from market_core.scenario.parameters import Parameter
from market_core.stats.performance import performance

if TYPE_CHECKING:
    from market_core.runs.running import Run

_REPLICATES = Parameter("replicates", None, "", "whole", 1, 1_000_000)
_GROWTH = Parameter("growth", None, "", low=-0.9, high=2)
_DAYS_PER_JOB = 30_000
_MAX_LOG_GROWTH = 200


@dataclass(frozen=True)
class Spread(Result):
    """How one figure varies over the futures: its 5th, 50th and 95th percentiles."""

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
    """The performance of one way to invest, over all the futures."""

    final_value: Spread
    max_drawdown: Spread
    sharpe: Spread
    sortino: Spread
    commissions: Spread


@dataclass(frozen=True)
class Futures(Result):
    """The result of `fis --replicates`: how often rebalancing beat holding, and by how much."""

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
    """What the backtests of all the futures have in common."""

    plan: Plan
    friction: float
    growth: float
    risk_free: float


class _Job(NamedTuple):
    """A batch of futures for one worker."""

    settings: FutureSettings
    markets: list[tuple[Task, list[str]]]
    seeds: list[list[int]]
    """For each future, one for each market."""


def with_growth(assets: Sequence[PriceSeries], growth: float) -> list[PriceSeries]:
    """Add a yearly growth to each asset's prices. Assets that are not simulated are refused."""
    _runs_of(assets)  # raises unless all are simulated
    growth = _GROWTH.parse(growth)
    return [replace(each, values=_grown(each.values, growth)) for each in assets]


def _grown(prices: Floats, growth: float) -> Floats:
    """Multiply daily prices by a steady yearly growth, which the simulated markets lack."""
    years = np.arange(len(prices)) / TRADING_DAYS
    if years[-1] * abs(math.log1p(growth)) > _MAX_LOG_GROWTH:
        raise InputError("That growth for so many days would overflow. Give fewer --days.")
    return np.asarray(prices * (1 + growth) ** years)


def _runs_of(assets: Sequence[PriceSeries]) -> list[tuple["Run", list[str]]]:
    """Return each simulated run behind the assets, with the columns that are taken from it."""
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
    """Simulate `count` futures, and backtest rebalancing and holding on each.

    Every market in every future has a seed of its own, drawn from the first market's.
    """
    count = _REPLICATES.parse(count)
    runs = _runs_of(assets)
    days = len(settings.plan.prices)
    markets = [(Task.of(run.scenario.replace(days=days)), columns) for run, columns in runs]
    seed = runs[0][0].seed
    seeds = stream(seed, "futures").integers(2**48, size=(count, len(runs))).tolist()
    # Each future brings its own prices, so these need not travel to the workers.
    without_prices = settings._replace(plan=settings.plan._replace(prices=np.empty((0, 0))))
    size = max(_DAYS_PER_JOB // (days * len(assets)), 1)
    jobs = [
        _Job(without_prices, markets, seeds[first : first + size])
        for first in range(0, count, size)
    ]
    rows: list[list[tuple[float, ...]]] = []
    for done in mapped(pool, _outcomes, jobs):
        rows += done
        if progress:
            progress(len(rows), count)
    fis_figures, hold_figures = np.transpose(rows, (1, 2, 0))  # each by figure, then by future
    fis = Outcomes(*map(Spread.of, fis_figures))
    hold = Outcomes(*map(Spread.of, hold_figures))
    ratios = fis.final_value.values / hold.final_value.values
    wins = int(np.sum(ratios > 1 + ROUND_OFF))
    return Futures(count, wins, wins / count, Spread.of(ratios), fis, hold, settings.growth, seed)


def _outcomes(job: _Job) -> list[list[tuple[float, ...]]]:
    """Run a job. Return the figures of `Outcomes`, by future and by way to invest."""
    plan, friction, growth, risk_free = job.settings
    found = []
    for seeds in job.seeds:
        closes = []
        for (market, columns), seed in zip(job.markets, seeds, strict=True):
            days = days_of(market._replace(scenario=market.scenario | {"seed": seed}))
            closes += [_grown(days[column], growth) for column in columns]
        plan = plan._replace(prices=np.column_stack(closes))
        rebalanced = backtest(plan, friction, keep_ledger=False)
        held = backtest(plan, math.inf, keep_ledger=False)
        found.append([_figures(rebalanced, risk_free), _figures(held, risk_free)])
    return found


def _figures(path: Backtest, risk_free: float) -> tuple[float, ...]:
    own = performance(path.values, _SimulatedDays(np.arange(len(path.values))), risk_free)
    return path.values[-1], own.max_drawdown, own.sharpe, own.sortino, path.commissions


class _SimulatedDays(NamedTuple):
    """The timeline that `performance` needs, for undated rows that are one trading day each."""

    times: Array
    is_dated: bool = False
    years: float = math.nan
    rows_a_year: float = TRADING_DAYS

    def label(self, row: int) -> str:
        return str(row)
