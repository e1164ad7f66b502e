"""`fis`: a backtest that asks whether rebalancing would have beaten holding, after costs."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from market_core.backtesting import trading
from market_core.backtesting.actions import Action
from market_core.backtesting.alternatives import (
    at_each_friction,
    band_name,
    by_each_calendar,
)
from market_core.backtesting.backtest import (
    ROUND_OFF,
    Outcome,
    Plan,
    outcome,
    outcome_of_values,
    rebalance_through,
)
from market_core.backtesting.calendar import (
    Calendar,
    common_year,
    due_rows,
    last_known,
    match_by_date,
    period_rows,
)
from market_core.backtesting.comparison_result import Asset, Comparison
from market_core.backtesting.future_results import Futures
from market_core.backtesting.future_source import shared_seed_warnings
from market_core.backtesting.futures import plan_futures, rebalancing, try_futures
from market_core.backtesting.growth import Growth
from market_core.backtesting.holdings import (
    split_adjusted,
)
from market_core.backtesting.planning import (
    Lineup,
    Terms,
    cash_flow_warnings,
    hold,
    line_up,
    make_plan,
)
from market_core.backtesting.trading import AUTO
from market_core.backtesting.weights import Weights, parse_fraction
from market_core.base.arguments import public
from market_core.base.arrays import Floats
from market_core.base.conversions import Label
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.base.results import PathLike, Progress
from market_core.parallel.pools import open_pool
from market_core.prices.series import PriceSeries
from market_core.sources.options import PricesOnly, SourceOptions
from market_core.sources.reading import Source, read_series
from market_core.stats.moments import Moments, moments
from market_core.stats.performance import require_risk_free

_DEFAULT_FRICTION = 0.1


@public
def fis(
    *sources: Source,
    capital: float = 100_000,
    friction: float | str = _DEFAULT_FRICTION,
    rebalance: str = "band",
    risk_free: float = 0,
    weights: Weights | None = None,
    fractional: bool = False,
    commission: float = 0,
    per_share: float = 0,
    included_shares: float = 0,
    fee_rate: float = 0,
    deposit: float = 0,
    interest: float = 0,
    actions: PathLike | None = None,
    benchmark: Source = None,
    benchmark_column: Label | None = None,
    replicates: int | None = None,
    growth: float | None = None,
    growth_error: float = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Comparison:
    """Backtest the fixed investment strategy (FIS), or rebalancing, against buy-and-hold.

    Args:
        *sources: The assets: price files, presets, or anything else that `read_prices` takes.
        capital: The cash at the start.
        friction: How far a price may stray before the asset is rebalanced, as a fraction. "auto"
            is twice the least that pays for the trades.
        rebalance: "band" to follow `friction`, or "weekly", "monthly", "quarterly" or "yearly".
        risk_free: The yearly rate that a safe investment pays, for the Sharpe and Sortino ratios.
        weights: Fractions of wealth by name, as in {"AAPL": 0.3, "cash": 0.1}. Whatever is not
            named, cash included, shares the rest equally.
        fractional: Whether parts of shares may be held.
        commission: The cost of each trade.
        per_share: A further cost for each share in a trade.
        included_shares: How many shares in a trade are free of `per_share`.
        fee_rate: A further cost, as a fraction of a trade's value.
        deposit: The amount paid in each month, or taken out if it is negative.
        interest: What cash earns in a year, as a fraction.
        actions: A CSV file of splits and takeovers, for prices that are not adjusted for them.
        benchmark: The prices of an index, to show beside the result.
        benchmark_column: The benchmark's column or ticker.
        replicates: How many possible futures to try as well: fresh runs, or a file resampled.
        growth: A yearly drift. It is added to a simulated market, and replaces a price file's own
            in its futures.
        growth_error: The standard deviation with which each future draws its yearly log growth.
        workers: How many processes share the futures. The default is one for each core.
        scheduler: The address of a dask scheduler, to use a cluster instead.
        executor: A `concurrent.futures` executor, to use that instead.
        progress: A function that is called with the futures done so far, and the futures in all.
        **options: The options of `read_prices`, such as `column`, `start`, `end` or `seed`.

    Returns:
        A `Comparison`. Its `fis` and `hold` say how rebalancing and holding did.

    Examples:
        >>> from market_core import fis
        >>> result = fis([100, 200, 100])  # half in stock, which doubles and falls back
        >>> result.fis.final_value, result.hold.final_value
        (112500.0, 100000.0)
    """
    terms = Terms.checked(
        capital, fractional, commission, per_share, included_shares, fee_rate, deposit, interest
    )
    require_risk_free(risk_free)
    band = _parse_friction(friction)
    drift = Growth.checked(growth, growth_error, has_futures=replicates is not None)
    reading = PricesOnly.of(options)

    lineup = line_up(sources, reading, weights, actions, drift, replicates is not None)
    calendar, year = lineup.calendar, lineup.days_a_year
    plan = make_plan(lineup, terms)._replace(due=due_rows(rebalance, calendar.times, year))

    held, path = hold(plan, lineup.names), rebalance_through(plan, band)
    closes = replace(lineup.closes, values=path.values)
    assets = [split_adjusted(each, lineup.actions) for each in lineup.assets]
    benchmark_prices = benchmark_outcome = None
    if benchmark is not None:
        benchmark_prices = _benchmark_prices(benchmark, benchmark_column, reading, lineup)
        benchmark_outcome = _benchmark_outcome(benchmark_prices, plan, closes, risk_free)
    break_even = max(
        trading.break_even(plan.costs, held.values[0], each) for each in plan.weights if each
    )
    has_periods = math.isfinite(closes.years) or rebalance != "band"
    futures = None
    if replicates is not None:
        setup = plan_futures(lineup, terms, reading, drift, rebalance)
        with open_pool(workers, scheduler, executor) as pool:
            rivals = {"fis": rebalancing(band)}
            futures = Futures.of(try_futures(setup, replicates, rivals, risk_free, pool, progress))
    end = min(path.rows_with_money, held.rows_with_money)
    lead = path.time_weighted[:end] / held.time_weighted[:end] - 1
    return Comparison(
        capital=plan.capital,
        deposit=terms.deposit,
        interest=terms.interest,
        friction=band_name(band),
        rebalance=rebalance,
        risk_free=risk_free,
        min_friction=break_even,
        first_date=closes.label(0) if closes.is_dated else None,
        last_date=closes.label(-1) if closes.is_dated else None,
        calendar=calendar,
        fis=outcome(path, plan.capital, closes, risk_free),
        hold=outcome(held, plan.capital, closes, risk_free),
        benchmark=benchmark_outcome,
        days_ahead=int((lead > ROUND_OFF).sum()),
        days_behind=int((lead < -ROUND_OFF).sum()),
        assets={
            each.name: Asset(
                each, lineup.weights[each.name], _moments(each, calendar), float(shares)
            )
            for each, shares in zip(assets, path.shares, strict=True)
        },
        cash_weight=lineup.weights["cash"],
        final_cash=float(path.cash[-1]),
        frictions=at_each_friction(plan, band, path, has_costs=break_even > 0),
        calendars=by_each_calendar(plan, calendar.times, year) if has_periods else [],
        warnings=[
            *dict.fromkeys(warning for each in assets for warning in each.warnings),
            *cash_flow_warnings(lineup, terms),
            *shared_seed_warnings(assets, calendar.prices),
            *_rule_warnings(rebalance, band, break_even, closes, year),
            *_data_warnings(lineup.actions, calendar, benchmark_prices),
        ],
        closes=closes,
        path=path,
        lead=lead,
        replicates=futures,
    )


def _benchmark_prices(
    source: Source, column: Label | None, reading: SourceOptions, lineup: Lineup
) -> Floats:
    """Read the benchmark, and return its latest price on each date of the backtest."""
    how = PricesOnly(
        column, date_order=reading.date_order, simulation_progress=reading.simulation_progress
    )
    index = read_series(source, how)
    common_year([*lineup.assets, index])  # raises if they differ
    matched = match_by_date([lineup.closes, index], follow_first=True)[1]
    return last_known(matched, lineup.calendar.times)


def _benchmark_outcome(
    prices: Floats, plan: Plan, closes: PriceSeries, risk_free: float
) -> Outcome:
    """Measure the same capital and deposits, all put in the benchmark at no cost."""
    if not len(plan.deposits):
        return outcome_of_values(plan.capital * prices / prices[0], plan.capital, closes, risk_free)
    alone = Plan(prices[:, None], np.ones(1), plan.capital, fractional=True, deposits=plan.deposits)
    return outcome(
        rebalance_through(alone, math.inf, keep_ledger=False), plan.capital, closes, risk_free
    )


def _moments(asset: PriceSeries, calendar: Calendar) -> Moments:
    """Measure an asset's log returns between the first and last dates of the backtest."""
    first = asset.times.searchsorted(calendar.times[0])
    end = asset.times.searchsorted(calendar.times[-1], "right")
    return moments(np.diff(np.log(asset.values[first:end])))


def _rule_warnings(
    rule: str, band: float, break_even: float, closes: PriceSeries, year: int
) -> Iterator[str]:
    if rule == "band" and 0 <= band < break_even:
        yield (
            f"a friction of {band:.2%} is below break-even, {break_even:.2%}: a round trip "
            f"costs more than it earns. Try {option('friction', 'auto')}."
        )
    if rule != "band" and band != _DEFAULT_FRICTION:
        yield (
            f"{option('rebalance', rule)} uses no band, so {option('friction')} only adds a row "
            "to the table of other rules."
        )
    if rule != "band" and math.isnan(closes.years):
        rows = period_rows(rule, year)
        yield f"the prices have no dates, so {rule} is taken as every {rows:g} rows."


def _data_warnings(
    actions: list[Action], calendar: Calendar, benchmark: Floats | None
) -> Iterator[str]:
    for each in actions:
        if not calendar.times[0] <= each.date <= calendar.times[-1]:
            yield f"the {each.kind} of {each.asset} on {each.date} is outside the backtest."
    if benchmark is not None and np.mean(np.diff(benchmark) == 0) > 0.2:
        yield "the benchmark has fewer dates than the assets, which inflates its kurtosis."


def _parse_friction(friction: float | str) -> float:
    if friction == "auto":
        return AUTO
    if not 0 <= parse_fraction(friction) < math.inf:
        raise InputError(
            f"{option('friction')} takes 0 or more, as in 0.1 or 10%, or auto; got "
            f"{quoted(friction)}."
        )
    return parse_fraction(friction)
