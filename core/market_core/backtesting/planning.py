"""From a user's sources and terms to the `Plan` of a backtest. `fis` and `backtest` share this."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from market_core.backtesting import accounts
from market_core.backtesting.accounts import Costs
from market_core.backtesting.actions import Action, read_actions
from market_core.backtesting.backtest import Backtest, Plan, rebalance_through
from market_core.backtesting.calendar import (
    Calendar,
    common_calendar,
    common_year,
    due_rows,
    match_by_date,
    period_rows,
)
from market_core.backtesting.future_source import read_for_futures, with_growth
from market_core.backtesting.growth import Growth
from market_core.backtesting.holdings import action_rows, first_holdings
from market_core.backtesting.weights import Weights, target_weights
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.base.results import PathLike
from market_core.prices.series import PriceSeries
from market_core.scenario.parameters import Parameter
from market_core.sources.options import SourceOptions
from market_core.sources.reading import Source

_MOST_MONEY = 1e15


class Terms(NamedTuple):
    """The money of a backtest: what there is, what is added, and what trading costs."""

    capital: float
    fractional: bool
    costs: Costs
    deposit: float
    """For each month."""
    interest: float
    """For a year."""

    @classmethod
    def checked(
        cls,
        capital: float,
        fractional: bool,
        commission: float,
        per_share: float,
        included_shares: float,
        fee_rate: float,
        deposit: float,
        interest: float,
    ) -> "Terms":
        """Refuse amounts and rates that have no meaning."""
        capital = _within("capital", capital, 0.01)
        costs = Costs(
            _within("commission", commission, 0),
            _within("per_share", per_share, 0),
            _within("included_shares", included_shares, 0),
            _within("fee_rate", fee_rate, 0, 0.5),
        )
        if not -0.5 <= interest < 1:
            raise InputError(
                f"{option('interest')} takes a yearly rate from -0.5 to below 1, as in 0.03 for "
                f"3%; got {quoted(interest)}."
            )
        deposit = _within("deposit", deposit, -_MOST_MONEY)
        return cls(capital, bool(fractional), costs, deposit, interest)


def _within(name: str, value: float, low: float, high: float = _MOST_MONEY) -> float:
    return float(Parameter(name, None, "", low=low, high=high).parse(value))


class Lineup(NamedTuple):
    """The assets of a backtest, lined up on their common dates."""

    assets: list[PriceSeries]
    actions: list[Action]
    weights: dict[str, float]
    """For each asset, and for cash."""
    calendar: Calendar
    days_a_year: int
    """For prices without dates."""

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.assets]

    @property
    def closes(self) -> PriceSeries:
        """A series on the common dates, to serve as their timeline. Its values are all 1."""
        times = self.calendar.times
        return replace(self.assets[0], name="portfolio", values=np.ones(len(times)), times=times)


def line_up(
    sources: Sequence[Source],
    reading: SourceOptions,
    weights: Weights | None,
    actions: PathLike | None = None,
    growth: Growth | None = None,
    has_futures: bool = False,
) -> Lineup:
    """Read the assets and any file of their splits and takeovers, and find their common dates."""
    assets = match_by_date(read_for_futures(sources, reading, has_futures))
    year = common_year(assets)
    if growth:
        assets = with_growth(assets, growth, has_futures)
    names = [each.name for each in assets]
    changes = _corporate_actions(actions, assets, reading)
    targets = target_weights(weights, names, first_holdings(assets, changes))
    return Lineup(assets, changes, targets, common_calendar(assets, targets, changes), year)


def _corporate_actions(
    path: PathLike | None, assets: list[PriceSeries], reading: SourceOptions
) -> list[Action]:
    if path is None:
        return []
    if not assets[0].is_dated:
        raise InputError(f"{option('actions')} needs prices with dates.")
    return read_actions(Path(path), [each.name for each in assets], reading.date_order)


def make_plan(lineup: Lineup, terms: Terms) -> Plan:
    """Put the prices and the terms in the form that the trading loops take."""
    times = lineup.calendar.times
    deposits = np.zeros(0)
    if terms.deposit:
        deposits = np.where(due_rows("monthly", times, lineup.days_a_year), terms.deposit, 0.0)
        deposits[0] = 0.0
    return Plan(
        lineup.calendar.prices,
        np.array([lineup.weights[name] for name in lineup.names]),
        terms.capital,
        terms.costs,
        terms.fractional,
        action_rows(lineup.actions, lineup.names, times),
        deposits=deposits,
        interest=_interest_a_row(terms.interest, lineup),
    )


def _interest_a_row(rate: float, lineup: Lineup) -> float:
    if not rate:
        return 0.0
    rows_a_year = lineup.closes.rows_a_year
    if not math.isfinite(rows_a_year):
        rows_a_year = lineup.days_a_year
    return math.expm1(math.log1p(rate) / rows_a_year)


def cash_flow_warnings(lineup: Lineup, terms: Terms) -> Iterator[str]:
    """Say where the months or years of deposits and interest are not what a user may expect."""
    closes, year = lineup.closes, lineup.days_a_year
    if (terms.deposit or terms.interest) and math.isnan(closes.years):
        yield (
            f"the prices have no dates, so a year is taken as {year:,} rows, "
            f"and a month as {period_rows('monthly', year):g}."
        )
    if terms.deposit and closes.is_dated:
        months = closes.times.astype("datetime64[M]").astype(np.int64)
        if missed := int(np.maximum(np.diff(months) - 1, 0).sum()):
            yield f"{option('deposit')} skips each month that has no price: {missed:,} in all."


def hold(plan: Plan, names: list[str]) -> Backtest:
    """Backtest buy-and-hold, which is the plan with an infinite friction."""
    held = rebalance_through(plan, math.inf)
    _require_first_purchases(plan, held, names)
    return held


def _require_first_purchases(plan: Plan, held: Backtest, names: list[str]) -> None:
    """Refuse a capital too small to buy some of every asset on the first day."""
    first = held.ledger[(held.ledger["row"] == 0) & (held.ledger["kind"] == accounts.TRADE)]
    wanted = set(np.flatnonzero(~np.isnan(plan.prices[0])))
    if not_bought := wanted - set(first["asset"]):
        index = min(not_bought)
        way_out = f"Raise {option('capital')}" + (
            "." if plan.fractional else f", or give {option('fractional', True)}."
        )
        raise InputError(
            f"Too little capital: {names[index]}'s part of {plan.capital:,.2f} buys no share at "
            f"{plan.prices[0, index]:,.2f} after commissions. {way_out}"
        )
