"""A Monte Carlo comparison of rebalancing with holding, over many simulated price histories.

Each history is called a future. It has nothing to do with a futures contract.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from market_core.backtesting.backtest import ROUND_OFF, Backtest, Plan, backtest
from market_core.backtesting.growth import Growth
from market_core.base.arrays import Array, Floats, Table
from market_core.base.errors import InputError
from market_core.base.results import Progress, Result
from market_core.base.seeds import stream
from market_core.parallel.pools import Pool, mapped
from market_core.prices.series import PriceSeries
from market_core.runs.tasks import Task, days_of
from market_core.scenario.parameters import DAYS_A_YEAR, Parameter
from market_core.stats.performance import performance

if TYPE_CHECKING:
    from market_core.runs.running import Run

_REPLICATES = Parameter("replicates", None, "", "whole", 1, 1_000_000)
_DAYS_PER_JOB = 30_000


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
    growth_error: float = 0.0
    """The standard deviation of the yearly log growth that each future drew."""
    days_a_year: int = DAYS_A_YEAR.default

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
    growth: Growth
    risk_free: float
    days_a_year: int


class _Job(NamedTuple):
    """A batch of futures for one worker."""

    settings: FutureSettings
    markets: list[tuple[Task, list[str]]]
    seeds: list[list[int]]
    """For each future, one for each market."""
    surprises: list[float]
    """For each future, how far its yearly log growth lies from the assumed one."""


def with_growth(
    assets: Sequence[PriceSeries], growth: Growth, days_a_year: int
) -> list[PriceSeries]:
    """Add a yearly growth to each asset's prices. Assets that are not simulated are refused."""
    _runs_of(assets)  # raises unless all are simulated
    return [replace(each, values=growth.applied(each.values, days_a_year)) for each in assets]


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
    growth, year = settings.growth, settings.days_a_year
    surprises = growth.surprises(seed, count, (days - 1) / year).tolist()
    # Each future brings its own prices, so these need not travel to the workers.
    without_prices = settings._replace(plan=settings.plan._replace(prices=np.empty((0, 0))))
    size = max(_DAYS_PER_JOB // (days * len(assets)), 1)
    jobs = [
        _Job(without_prices, markets, seeds[first : first + size], surprises[first : first + size])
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
    return Futures(
        count,
        wins,
        wins / count,
        Spread.of(ratios),
        fis,
        hold,
        growth.rate,
        seed,
        growth.error,
        year,
    )


def _outcomes(job: _Job) -> list[list[tuple[float, ...]]]:
    """Run a job. Return the figures of `Outcomes`, by future and by way to invest."""
    plan, friction, growth, risk_free, year = job.settings
    found = []
    for seeds, surprise in zip(job.seeds, job.surprises, strict=True):
        closes = []
        for (market, columns), seed in zip(job.markets, seeds, strict=True):
            days = days_of(market._replace(scenario=market.scenario | {"seed": seed}))
            closes += [growth.applied(days[column], year, surprise) for column in columns]
        plan = plan._replace(prices=np.column_stack(closes))
        rebalanced = backtest(plan, friction, keep_ledger=False)
        held = backtest(plan, math.inf, keep_ledger=False)
        found.append([_figures(each, risk_free, year) for each in (rebalanced, held)])
    return found


def _figures(path: Backtest, risk_free: float, days_a_year: int) -> tuple[float, ...]:
    timeline = _SimulatedDays(np.arange(len(path.values)), days_a_year)
    own = performance(path.values, timeline, risk_free)
    return path.values[-1], own.max_drawdown, own.sharpe, own.sortino, path.commissions


class _SimulatedDays(NamedTuple):
    """The timeline that `performance` needs, for undated rows that are one trading day each."""

    times: Array
    rows_a_year: float
    is_dated: bool = False
    years: float = math.nan

    def label(self, row: int) -> str:
        return str(row)
