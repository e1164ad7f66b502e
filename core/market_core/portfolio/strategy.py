"""Would rebalancing have beaten holding, after costs?"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from market_core.arrays import Table
from market_core.errors import InputError, quoted
from market_core.portfolio import backtest as testing
from market_core.portfolio import rebalancing
from market_core.portfolio.actions import read_actions
from market_core.portfolio.backtest import Outcome, Plan, backtest
from market_core.portfolio.calendar import Calendar, common_calendar, last_known, on_one_clock
from market_core.portfolio.holdings import action_rows, adjusted, gather_assets
from market_core.portfolio.rebalancing import AUTO, Costs
from market_core.portfolio.weights import fraction, target_weights
from market_core.reader.options import ReadOptions
from market_core.reader.series import TRADING_DAYS, PriceSeries
from market_core.reader.sources import Source, read_prices
from market_core.results import PathLike, Result
from market_core.scenario.parameters import Parameter
from market_core.stats.moments import Moments, moments

_FRICTIONS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
_ENTRY_KINDS = ("trade", "split", "takeover", "cash in lieu")


@dataclass(frozen=True)
class Asset(Result):
    series: PriceSeries
    weight: float
    returns: Moments
    final_shares: float


@dataclass(frozen=True)
class FrictionOutcome(Result):
    friction: float | str
    final_value: float
    max_drawdown: float
    trades: int
    commissions: float


@dataclass(frozen=True)
class Comparison(Result):
    capital: float
    friction: float | str
    min_friction: float
    """Break-even for the asset that needs most, at the wealth left by the first purchases."""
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
    warnings: list[str]
    closes: PriceSeries = field(repr=False)
    """The strategy's value at each close."""
    path: testing.Path = field(repr=False)

    def ledger(self) -> Table:
        """Every change of holdings. `shares` is signed, and `cash` is the balance after it."""
        entries = self.path.ledger
        trades = np.where(entries["shares"] > 0, "buy", "sell")
        return {
            "date": self.calendar.times[entries["row"]],
            "asset": np.array(list(self.assets))[entries["asset"]],
            "action": np.where(
                entries["kind"] == rebalancing.TRADE,
                trades,
                np.array(_ENTRY_KINDS)[entries["kind"]],
            ),
            "shares": entries["shares"],
            "price": self.calendar.prices[entries["row"], entries["asset"]],
            "commission": entries["commission"],
            "cash": entries["cash"],
        }

    def daily_values(self) -> Table:
        table = {
            "date": self.calendar.times,
            "fis": self.fis.values,
            "hold": self.hold.values,
            "cash": self.path.cash,
        }
        return table | ({"benchmark": self.benchmark.values} if self.benchmark else {})


def fis(
    *sources: Source,
    capital: float = 100_000,
    friction: float | str = 0.1,
    weights: Mapping[str, float] | str | None = None,
    fractional: bool = False,
    commission: float = 0,
    per_share: float = 0,
    included_shares: float = 0,
    fee_rate: float = 0,
    actions: PathLike | None = None,
    benchmark: Source = None,
    benchmark_column: str | None = None,
    **options: Any,
) -> Comparison:
    """Backtest the fixed investment strategy against buy-and-hold."""
    capital = Parameter("capital", None, "", low=0.01, high=1e15).parse(capital)
    costs = _costs(
        commission=commission,
        per_share=per_share,
        included_shares=included_shares,
        fee_rate=fee_rate,
    )
    band, reading = _band(friction), ReadOptions.of(options)
    assets = on_one_clock(gather_assets(sources, reading))
    names = [each.name for each in assets]
    if actions and not assets[0].is_dated:
        raise InputError("--actions needs prices with dates.")
    happenings = read_actions(Path(actions), names, reading.date_order) if actions else []
    # A buyer whose prices begin late is there only to take over.
    opening = min(each.times[0] for each in assets)
    buyers = {each.into for each in happenings if each.kind == "takeover"}
    sharing = [each.name for each in assets if each.name not in buyers or each.times[0] == opening]
    targets = target_weights(weights, names, sharing)
    calendar = common_calendar(assets, targets, happenings)
    rows = action_rows(happenings, names, calendar.times)
    plan = Plan(
        calendar.prices,
        np.array([targets[name] for name in names]),
        capital,
        costs,
        bool(fractional),
        rows,
    )

    held = backtest(plan, math.inf)
    _require_first_purchases(plan, held, names)
    path = backtest(plan, band)
    closes = replace(assets[0], name="portfolio", values=path.values, times=calendar.times)
    span = closes.days[-1] - closes.days[0]
    years = span / 365.25 if closes.is_dated else span / TRADING_DAYS if closes.run else math.nan
    measure = partial(testing.outcome, capital=capital, years=years, rows_a_year=closes.rows_a_year)

    assets = [adjusted(each, happenings) for each in assets]
    warnings = [warning for each in assets for warning in each.warnings]
    yardstick = None
    if benchmark is not None:
        index = on_one_clock(
            [closes, read_prices(benchmark, column=benchmark_column, date_order=reading.date_order)]
        )[1]
        levels = last_known(index, calendar.times)
        yardstick = measure(capital * levels / levels[0])
        if np.mean(np.diff(levels) == 0) > 0.2:
            warnings.append(
                "the benchmark has fewer dates than the assets, which inflates its kurtosis."
            )
    warnings += [
        f"the {each.kind} of {each.asset} on {each.date} is outside the backtest."
        for each in happenings
        if not calendar.times[0] <= each.date <= calendar.times[-1]
    ]
    least = max(
        rebalancing.break_even(costs, held.values[0], each) for each in plan.weights if each
    )
    if 0 <= band < least:
        warnings.append(
            f"a friction of {band:.2%} is below break-even, {least:.2%}: a round trip costs more "
            "than it earns. Try --friction auto."
        )
    margin = path.values / held.values - 1
    within = [
        each.values[(each.times >= calendar.times[0]) & (each.times <= calendar.times[-1])]
        for each in assets
    ]
    return Comparison(
        capital=capital,
        friction=_named(band),
        min_friction=least,
        first_date=closes.label(0) if closes.is_dated else None,
        last_date=closes.label(-1) if closes.is_dated else None,
        calendar=calendar,
        fis=measure(path.values, trades=path.trades, commissions=path.commissions),
        hold=measure(held.values, trades=held.trades, commissions=held.commissions),
        benchmark=yardstick,
        days_ahead=int((margin > 1e-12).sum()),
        days_behind=int((margin < -1e-12).sum()),
        assets={
            each.name: Asset(
                each, targets[each.name], moments(np.diff(np.log(values))), float(shares)
            )
            for each, values, shares in zip(assets, within, path.shares, strict=True)
        },
        cash_weight=targets["cash"],
        final_cash=float(path.cash[-1]),
        frictions=[
            _at_friction(plan, each)
            for each in (
                *sorted({*_FRICTIONS, band} - {AUTO}),
                *[AUTO] * (least > 0 or band == AUTO),
            )
        ],
        warnings=warnings,
        closes=closes,
        path=path,
    )


def _costs(**given: float) -> Costs:
    def checked(name: str) -> float:
        highest = 0.5 if name == "fee_rate" else 1e15
        return float(Parameter(name, None, "", low=0, high=highest).parse(given[name]))

    return Costs(*map(checked, Costs._fields))


def _band(friction: float | str) -> float:
    if friction == "auto":
        return AUTO
    if not 0 <= fraction(friction) < math.inf:
        raise InputError(
            f"--friction takes 0 or more, as in 0.1 or 10%, or auto; got {quoted(friction)}."
        )
    return fraction(friction)


def _named(band: float) -> float | str:
    return "auto" if band == AUTO else band


def _at_friction(plan: Plan, band: float) -> FrictionOutcome:
    path = backtest(plan, band, keep_ledger=False)
    drawdown = testing.max_drawdown(path.values)
    return FrictionOutcome(
        _named(band), float(path.values[-1]), drawdown, path.trades, path.commissions
    )


def _require_first_purchases(plan: Plan, held: testing.Path, names: list[str]) -> None:
    first = held.ledger[(held.ledger["row"] == 0) & (held.ledger["kind"] == rebalancing.TRADE)]
    for index in sorted(set(np.flatnonzero(~np.isnan(plan.prices[0]))) - set(first["asset"])):
        way_out = "Raise --capital" + (
            "." if plan.fractional else ", or allow --fractional shares."
        )
        raise InputError(
            f"Too little capital: {names[index]}'s part of {plan.capital:,.2f} buys no share at "
            f"{plan.prices[0, index]:,.2f} after commissions. {way_out}"
        )
