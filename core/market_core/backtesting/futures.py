"""A Monte Carlo comparison of ways to invest with holding, over many price histories.

Each history is called a future. It has nothing to do with a futures contract.
"""

import math
import sys
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext, redirect_stdout
from functools import partial
from multiprocessing import parent_process
from typing import NamedTuple, TypeAlias

import numpy as np

from market_core.backtesting.backtest import ROUND_OFF, Backtest, Plan, rebalance_through
from market_core.backtesting.calendar import due_rows
from market_core.backtesting.contestants import Contestant
from market_core.backtesting.following import follow_strategy
from market_core.backtesting.future_results import (
    Fan,
    ManyFutures,
    Outcomes,
    Replicates,
    Spread,
    wilson_interval,
)
from market_core.backtesting.future_source import Draw, FutureSource, future_source
from market_core.backtesting.growth import Growth
from market_core.backtesting.planning import Lineup, Terms, make_plan
from market_core.backtesting.resampling import Resampling
from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.base.results import Progress
from market_core.parallel.pools import Pool, mapped
from market_core.sources.options import SourceOptions
from market_core.stats.performance import performance
from market_core.trading.strategy import StrategyError

_FAN_ROWS = 64
_MOST_FUTURES_IN_A_FAN = 10_000

Way: TypeAlias = Callable[[Plan], Backtest]
"""A way to invest. It is sent to workers, so it must be fit to pickle."""


class FutureSetup(NamedTuple):
    """Where the futures come from, and the plan to follow in each, which lacks only its prices."""

    source: FutureSource
    plan: Plan


class _Trial(NamedTuple):
    """What the backtests of all the futures have in common."""

    source: FutureSource
    plan: Plan
    ways: list[Way]
    risk_free: float


def rebalancing(friction: float) -> Way:
    return partial(rebalance_through, friction=friction, keep_ledger=False)


def following(contestant: Contestant, delay: int) -> Way:
    return partial(_follow_afresh, contestant, delay)


def _follow_afresh(contestant: Contestant, delay: int, plan: Plan) -> Backtest:
    try:
        with prints_to_stderr():
            return follow_strategy(plan, contestant.fresh(), delay, keep_ledger=False)
    except StrategyError as error:
        raise StrategyError(f"In one of the futures: {error}") from error


def prints_to_stderr() -> AbstractContextManager[object]:
    """Keep what a strategy prints in a worker process out of the report and the JSON."""
    return redirect_stdout(sys.stderr) if parent_process() else nullcontext()


def plan_futures(
    lineup: Lineup, terms: Terms, reading: SourceOptions, growth: Growth, rebalance: str = "band"
) -> FutureSetup:
    """Choose the source of futures, and lay the calendar of the terms over a future's rows."""
    past = make_plan(lineup, terms)
    source = future_source(
        lineup.assets, lineup.calendar.times, past.prices, past.actions, growth, reading
    )
    if isinstance(source.maker, Resampling) and not terms.fractional:
        _require_a_share_of_each(past, lineup.names)
    rows, year = np.arange(source.rows), source.rows_a_year
    deposits = np.zeros(0)
    if terms.deposit:
        deposits = np.where(due_rows("monthly", rows, year) & (rows > 0), terms.deposit, 0.0)
    plan = past._replace(
        prices=np.empty((0, 0)),
        actions=past.actions[:0],
        due=due_rows(rebalance, rows, year),
        deposits=deposits,
        interest=math.expm1(math.log1p(terms.interest) / year),
    )
    return FutureSetup(source, plan)


def _require_a_share_of_each(past: Plan, names: list[str]) -> None:
    """Refuse a capital too small for the last prices, at which the futures of a file start."""
    for name, weight, price in zip(names, past.weights, past.prices[-1], strict=True):
        if 0 < weight * past.capital < price:
            raise InputError(
                f"Too little capital: futures start at {name}'s last price, {price:,.2f}, and its "
                f"part buys no share. Raise {option('capital')}, or give "
                f"{option('fractional', True)}."
            )


def try_futures(
    setup: FutureSetup,
    count: int,
    rivals: Mapping[str, Way],
    risk_free: float,
    pool: Pool,
    progress: Progress | None,
) -> ManyFutures:
    """Backtest holding and each rival on the same `count` futures."""
    source, plan = setup
    trial = _Trial(source, plan, [rebalancing(math.inf), *rivals.values()], risk_free)
    figures: list[Floats] = []
    paths: list[Floats] = []
    for batch in mapped(pool, partial(_try_batch, trial), source.batches(count)):
        for own_figures, own_paths in batch:
            figures.append(own_figures)
            if len(paths) < _MOST_FUTURES_IN_A_FAN:
                paths.append(own_paths)
        if progress:
            progress(len(figures), count)
    by_way = np.transpose(figures, (1, 2, 0))  # by way, figure and future
    held_values = by_way[0, 0]
    hold, *others = (
        _replicates(own, held_values, Fan.of(_fan_rows(source.rows), values))
        for own, values in zip(by_way, np.swapaxes(paths, 0, 1), strict=True)
    )
    return ManyFutures(source.assumptions(), hold, dict(zip(rivals, others, strict=True)))


def _replicates(figures: Floats, held_values: Floats, fan: Fan) -> Replicates:
    """Summarise one way's figures, which are given by figure and future."""
    final_values, count = figures[0], len(held_values)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = final_values / held_values  # withdrawals can leave holding with nothing
    wins = int(np.sum(ratios > 1 + ROUND_OFF))
    low, high = wilson_interval(wins, count)
    return Replicates(
        count=count,
        wins=wins,
        win_rate=wins / count,
        win_rate_low=low,
        win_rate_high=high,
        ratio=Spread.of(ratios),
        outcomes=Outcomes(*map(Spread.of, figures)),
        ran_out=int(np.sum(final_values <= 0)),
        fan=fan,
    )


def _fan_rows(rows: int) -> Array:
    return np.unique(np.linspace(0, rows - 1, _FAN_ROWS).round().astype(int))


def _try_batch(trial: _Trial, draws: list[Draw]) -> list[tuple[Floats, Floats]]:
    """For each future, each way's figures of `Outcomes`, and its values at the fan's rows."""
    source, found = trial.source, []
    timeline = _FutureRows(np.arange(source.rows), source.rows_a_year)
    fan_rows = _fan_rows(source.rows)
    for draw in draws:
        plan = trial.plan._replace(prices=source.prices(draw))
        paths = [way(plan) for way in trial.ways]
        figures = [_figures(path, timeline, trial.risk_free) for path in paths]
        found.append((np.array(figures), np.array([path.values[fan_rows] for path in paths])))
    return found


def _figures(path: Backtest, timeline: "_FutureRows", risk_free: float) -> tuple[float, ...]:
    own = performance(path.time_weighted[: path.rows_with_money], timeline, risk_free)
    return path.values[-1], own.max_drawdown, own.sharpe, own.sortino, path.commissions


class _FutureRows(NamedTuple):
    """The timeline that `performance` needs, for a future's rows, which have no dates."""

    times: Array
    rows_a_year: float
    is_dated: bool = False
    years: float = math.nan

    def label(self, row: int) -> str:
        return str(row)
