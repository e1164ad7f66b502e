"""Line up several assets on their common dates, and find the dates on which to rebalance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from market_core.backtesting.actions import Action
from market_core.backtesting.periods import MONTHS, match_by_period, period_numbers
from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, require_choice
from market_core.base.option_names import option
from market_core.base.results import Result
from market_core.prices.series import TRADING_DAYS, PriceSeries, has_clock

RULE = "only dates on which every asset then held has a price; none is filled in"
PERIODS = ("weekly", "monthly", "quarterly", "yearly")

_ROUND_OFF = 1e-9  # so that twelve months of 365/12 days end with the year


@dataclass(frozen=True)
class Calendar(Result):
    """The dates that a backtest uses, and each asset's price on them."""

    rule: str
    dates: int
    dropped: dict[str, int]
    """For each asset, how many of its prices fell on other dates."""
    times: Array = field(repr=False)
    prices: Floats = field(repr=False)
    """By date and asset; NaN while an asset is not held."""


def match_by_date(assets: Sequence[PriceSeries], follow_first: bool = False) -> list[PriceSeries]:
    """Line up different vendors' closes: daily ones by date, and longer ones by their period.

    With `follow_first`, the first series keeps its dates.
    """
    return match_by_period(_without_clocks(assets), follow_first)


def _without_clocks(assets: Sequence[PriceSeries]) -> list[PriceSeries]:
    """Drop the times of day, unless a series has two prices on one date."""
    if len({each.is_dated for each in assets}) > 1:
        undated = next(each.name for each in assets if not each.is_dated)
        raise InputError(f"{undated} has no dates, so it cannot be lined up with series that have.")
    if not assets[0].is_dated or not any(has_clock(each.times) for each in assets):
        return list(assets)
    dates = [each.times.astype("datetime64[D]") for each in assets]
    if any((days[1:] == days[:-1]).any() for days in dates):
        return list(assets)
    return [
        replace(each, times=days.astype(each.times.dtype))
        for each, days in zip(assets, dates, strict=True)
    ]


def common_calendar(
    assets: Sequence[PriceSeries], weights: Mapping[str, float], actions: Sequence[Action]
) -> Calendar:
    """Keep the dates on which every asset then held has a price.

    Whether a date is kept depends on that date alone, so the rule never looks ahead.
    """
    times = assets[0].times
    if not all(np.array_equal(times, each.times) for each in assets):
        times = np.unique(np.concatenate([each.times for each in assets]))
    prices = np.full((len(times), len(assets)), np.nan)
    for column, each in enumerate(assets):
        has_every_date = len(each.times) == len(times)
        rows = slice(None) if has_every_date else np.searchsorted(times, each.times)
        prices[rows, column] = each.values
    names = [each.name for each in assets]
    held = _held_on_each_date(names, times, weights, actions)
    priced = ~np.isnan(prices)
    kept = np.ones(len(times), bool)
    rows_lacking_a_price = np.flatnonzero(held & ~priced) // len(assets)
    kept[rows_lacking_a_price] = False
    if kept.sum() < 2 or not held[kept.argmax()].any():
        raise InputError(_why_no_common_dates(assets, int(kept.sum())))
    dropped = dict(zip(names, (priced & held)[~kept].sum(axis=0).tolist(), strict=True))
    prices[~held] = np.nan
    return Calendar(
        RULE, int(kept.sum()), dropped, times[kept], prices if kept.all() else prices[kept]
    )


def _held_on_each_date(
    names: list[str], times: Array, weights: Mapping[str, float], actions: Sequence[Action]
) -> Array:
    """Mark which assets are held, by date and asset. A takeover swaps its target for the buyer."""
    held = np.tile([weights[name] > 0 for name in names], (len(times), 1))
    for action in actions:
        if action.kind == "takeover":
            row, target = np.searchsorted(times, action.date), names.index(action.asset)
            if action.into != "cash":
                held[row:, names.index(action.into)] |= held[row:, target]
            held[row:, target] = False
    return held


def _why_no_common_dates(assets: Sequence[PriceSeries], count: int) -> str:
    """Explain to the user why the assets share fewer than two dates."""
    if len(assets) == 1:
        return f"{assets[0].name} has too few prices: a backtest needs two."
    ends = min(assets, key=lambda each: each.times[-1])
    starts = max(assets, key=lambda each: each.times[0])
    if ends.times[-1] < starts.times[0]:
        cause = f"{ends.name} ends on {ends.label(-1)}, "
        cause += f"before {starts.name} starts on {starts.label(0)}"
    else:
        cause = "their spacings are " + ", ".join(sorted({each.spacing for each in assets}))
    shared = "only one common date" if count == 1 else "no common dates"
    return f"The assets have {shared}: {cause}. Leave one out."


def common_year(assets: Sequence[PriceSeries]) -> int:
    """The rows in a year of prices without dates: the simulated markets' `days_a_year`, or 252."""
    years = {
        run.scenario.days_a_year: each.name
        for each in assets
        if (run := getattr(each, "run", None))
    }
    if len(years) > 1:
        lengths = ", ".join(f"{name} has {days:,}" for days, name in years.items())
        raise InputError(
            f"The markets differ in their days a year ({lengths}), so their days do not line up. "
            "Give their scenarios the same days_a_year."
        )
    return int(next(iter(years), TRADING_DAYS))


def period_rows(rule: str, days_a_year: int) -> float:
    """The rows in a week, month, quarter or year of prices without dates."""
    if rule == "weekly":
        return max(round(days_a_year / 52), 1)
    return days_a_year * MONTHS[rule] / 12


def due_rows(rule: str, times: Array, days_a_year: int = TRADING_DAYS) -> Array:
    """Mark the first close of each week, month, quarter or year. "band" gives an empty array.

    `days_a_year` matters only if the times are not dates.
    """
    require_choice("way to rebalance", rule, ["band", *PERIODS])
    if rule == "band":
        return np.zeros(0, bool)
    if times.dtype.kind != "M":
        periods = np.floor((times - times[0]) / period_rows(rule, days_a_year) + _ROUND_OFF)
    else:
        periods = period_numbers(times, rule)
    return np.append(True, periods[1:] != periods[:-1])


def last_known(series: PriceSeries, times: Array) -> Floats:
    """Return a benchmark's latest price at each time, so that its gaps drop no dates."""
    rows = np.searchsorted(series.times, times, side="right") - 1
    no_gap = series.times[0] - series.times[0]  # zero, whether the times are dates or rows
    longest_gap = np.diff(series.times).max(initial=no_gap)
    if rows[0] < 0 or times[-1] - series.times[-1] > longest_gap:
        raise InputError(
            f"The benchmark runs from {series.label(0)} to {series.label(-1)}, which does not "
            f"cover the backtest. Give another, or narrow the backtest with {option('start')} and "
            f"{option('end')}."
        )
    return np.asarray(series.values[rows])
