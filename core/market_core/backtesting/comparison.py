"""`fis`: a backtest that asks whether rebalancing would have beaten holding, after costs."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from market_core.backtesting import trading
from market_core.backtesting.actions import Action, read_actions
from market_core.backtesting.alternatives import (
    CalendarOutcome,
    FrictionOutcome,
    at_each_friction,
    band_name,
    by_each_calendar,
)
from market_core.backtesting.backtest import ROUND_OFF, Backtest, Outcome, Plan, backtest, outcome
from market_core.backtesting.calendar import (
    Calendar,
    common_calendar,
    common_year,
    due_rows,
    last_known,
    match_by_date,
    period_rows,
)
from market_core.backtesting.futures import Futures, FutureSettings, simulate_futures, with_growth
from market_core.backtesting.growth import Growth
from market_core.backtesting.holdings import (
    action_rows,
    first_holdings,
    gather_assets,
    split_adjusted,
)
from market_core.backtesting.trading import AUTO, Costs
from market_core.backtesting.weights import Weights, parse_fraction, target_weights
from market_core.base.arguments import public
from market_core.base.arrays import Floats, Table
from market_core.base.conversions import Label
from market_core.base.errors import InputError, quoted
from market_core.base.results import PathLike, Progress, Result
from market_core.parallel.pools import open_pool
from market_core.prices.series import PriceSeries
from market_core.scenario.parameters import Parameter
from market_core.sources.options import PricesOnly, SourceOptions
from market_core.sources.reading import Source, read_series
from market_core.stats.moments import Moments, moments
from market_core.stats.performance import require_risk_free

_DEFAULT_FRICTION = 0.1
_ENTRY_KINDS = ("trade", "split", "takeover", "cash in lieu")


@dataclass(frozen=True)
class Asset(Result):
    """One asset of a backtest: its prices, target weight, log returns and final holding."""

    series: PriceSeries
    weight: float
    returns: Moments
    final_shares: float


@dataclass(frozen=True)
class Comparison(Result):
    """The result of `fis`: rebalancing (`fis`) beside buy-and-hold (`hold`) and any benchmark."""

    capital: float
    friction: float | str
    rebalance: str
    risk_free: float
    min_friction: float
    """The highest break-even friction of any asset, at the wealth after the first purchases."""
    first_date: str | None
    last_date: str | None
    calendar: Calendar
    fis: Outcome
    hold: Outcome
    benchmark: Outcome | None
    days_ahead: int
    days_behind: int
    assets: dict[str, Asset]
    cash_weight: float
    final_cash: float
    frictions: list[FrictionOutcome]
    calendars: list[CalendarOutcome]
    """Empty for undated prices, unless a calendar rule was asked for."""
    warnings: list[str]
    closes: PriceSeries = field(repr=False)
    """The strategy's value at each close."""
    path: Backtest = field(repr=False)
    replicates: Futures | None = None

    def ledger(self) -> Table:
        """Every change of holdings. `shares` is signed, and `cash` is the balance after it."""
        entries = self.path.ledger
        trades = np.where(entries["shares"] > 0, "buy", "sell")
        return {
            "date": self.calendar.times[entries["row"]],
            "asset": np.array(list(self.assets))[entries["asset"]],
            "action": np.where(
                entries["kind"] == trading.TRADE,
                trades,
                np.array(_ENTRY_KINDS)[entries["kind"]],
            ),
            "shares": entries["shares"],
            "price": self.calendar.prices[entries["row"], entries["asset"]],
            "commission": entries["commission"],
            "cash": entries["cash"],
        }

    def daily_values(self) -> Table:
        """The value of each way to invest at each close, and the strategy's cash."""
        table = {
            "date": self.calendar.times,
            "fis": self.fis.values,
            "hold": self.hold.values,
            "cash": self.path.cash,
        }
        return table | ({"benchmark": self.benchmark.values} if self.benchmark else {})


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
    actions: PathLike | None = None,
    benchmark: Source = None,
    benchmark_column: Label | None = None,
    replicates: int | None = None,
    growth: float = 0,
    growth_error: float = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Comparison:
    """Backtest the fixed investment strategy against buy-and-hold.

    For simulated markets, `growth` adds a yearly drift, and `replicates` tries that many futures.
    With `growth_error`, each future draws its own yearly log growth, with that standard deviation.
    """
    capital = Parameter("capital", None, "", low=0.01, high=1e15).parse(capital)
    costs = _parse_costs(
        commission=commission,
        per_share=per_share,
        included_shares=included_shares,
        fee_rate=fee_rate,
    )
    require_risk_free(risk_free)
    band = _parse_friction(friction)
    drift = Growth.checked(growth, growth_error, has_futures=replicates is not None)
    reading = PricesOnly.of(options)

    # Read the prices, and line them up in a plan.
    assets = match_by_date(gather_assets(sources, reading))
    year = common_year(assets)
    if growth or replicates is not None:
        assets = with_growth(assets, drift, year)
    names = [each.name for each in assets]
    corporate_actions = _corporate_actions(actions, assets, reading)
    targets = target_weights(weights, names, first_holdings(assets, corporate_actions))
    calendar = common_calendar(assets, targets, corporate_actions)
    rows = action_rows(corporate_actions, names, calendar.times)
    fractions = np.array([targets[name] for name in names])
    due = due_rows(rebalance, calendar.times, year)
    plan = Plan(calendar.prices, fractions, capital, costs, bool(fractional), rows, due)

    # Buy-and-hold is the same plan with an infinite friction.
    held = backtest(plan, math.inf)
    _require_first_purchases(plan, held, names)
    path = backtest(plan, band)
    closes = replace(assets[0], name="portfolio", values=path.values, times=calendar.times)
    measure = partial(outcome, capital=capital, timeline=closes, risk_free=risk_free)
    assets = [split_adjusted(each, corporate_actions) for each in assets]
    benchmark_prices = benchmark_outcome = None
    if benchmark is not None:
        how = PricesOnly(
            benchmark_column,
            date_order=reading.date_order,
            simulation_progress=reading.simulation_progress,
        )
        index = read_series(benchmark, how)
        common_year([*assets, index])  # raises if they differ
        benchmark_prices = last_known(match_by_date([closes, index])[1], calendar.times)
        benchmark_outcome = measure(capital * benchmark_prices / benchmark_prices[0])
    break_even = max(trading.break_even(costs, held.values[0], each) for each in fractions if each)
    has_periods = math.isfinite(closes.years) or rebalance != "band"
    futures = None
    if replicates is not None:
        with open_pool(workers, scheduler, executor) as pool:
            settings = FutureSettings(plan, band, drift, risk_free, year)
            futures = simulate_futures(assets, settings, replicates, pool, progress)
    lead = path.values / held.values - 1
    return Comparison(
        capital=capital,
        friction=band_name(band),
        rebalance=rebalance,
        risk_free=risk_free,
        min_friction=break_even,
        first_date=closes.label(0) if closes.is_dated else None,
        last_date=closes.label(-1) if closes.is_dated else None,
        calendar=calendar,
        fis=measure(path.values, trades=path.trades, commissions=path.commissions),
        hold=measure(held.values, trades=held.trades, commissions=held.commissions),
        benchmark=benchmark_outcome,
        days_ahead=int((lead > ROUND_OFF).sum()),
        days_behind=int((lead < -ROUND_OFF).sum()),
        assets={
            each.name: Asset(each, targets[each.name], _moments(each, calendar), float(shares))
            for each, shares in zip(assets, path.shares, strict=True)
        },
        cash_weight=targets["cash"],
        final_cash=float(path.cash[-1]),
        frictions=at_each_friction(plan, band, path, has_costs=break_even > 0),
        calendars=by_each_calendar(plan, calendar.times, year) if has_periods else [],
        warnings=[
            *dict.fromkeys(warning for each in assets for warning in each.warnings),
            *_rule_warnings(rebalance, band, break_even, closes, year),
            *_data_warnings(corporate_actions, calendar, benchmark_prices),
        ],
        closes=closes,
        path=path,
        replicates=futures,
    )


def _corporate_actions(
    path: PathLike | None, assets: list[PriceSeries], reading: SourceOptions
) -> list[Action]:
    if path is None:
        return []
    if not assets[0].is_dated:
        raise InputError("--actions needs prices with dates.")
    return read_actions(Path(path), [each.name for each in assets], reading.date_order)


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
            "costs more than it earns. Try --friction auto."
        )
    if rule != "band" and band != _DEFAULT_FRICTION:
        yield f"--rebalance {rule} uses no band, so --friction only adds a row to the table."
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


def _parse_costs(**given: float) -> Costs:
    def checked(name: str) -> float:
        highest = 0.5 if name == "fee_rate" else 1e15
        return float(Parameter(name, None, "", low=0, high=highest).parse(given[name]))

    return Costs(*map(checked, Costs._fields))


def _parse_friction(friction: float | str) -> float:
    if friction == "auto":
        return AUTO
    if not 0 <= parse_fraction(friction) < math.inf:
        raise InputError(
            f"--friction takes 0 or more, as in 0.1 or 10%, or auto; got {quoted(friction)}."
        )
    return parse_fraction(friction)


def _require_first_purchases(plan: Plan, held: Backtest, names: list[str]) -> None:
    """Refuse a capital too small to buy some of every asset on the first day."""
    first = held.ledger[(held.ledger["row"] == 0) & (held.ledger["kind"] == trading.TRADE)]
    wanted = set(np.flatnonzero(~np.isnan(plan.prices[0])))
    if not_bought := wanted - set(first["asset"]):
        index = min(not_bought)
        way_out = "Raise --capital" + (
            "." if plan.fractional else ", or allow --fractional shares."
        )
        raise InputError(
            f"Too little capital: {names[index]}'s part of {plan.capital:,.2f} buys no share at "
            f"{plan.prices[0, index]:,.2f} after commissions. {way_out}"
        )
