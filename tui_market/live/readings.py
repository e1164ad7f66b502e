"""The statistics that the panels show. All come from one window on the market's recent past."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from market_core.base.arrays import Floats
from market_core.runs.history import History
from market_core.scenario.events import Event
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.memory import clustering_hurst, variance_ratio_hurst
from market_core.stats.moments import moments
from market_core.stats.stylized_facts import Facts, stylized_facts_of
from market_core.stats.sufficiency import reason_too_short

Since: TypeAlias = Literal["change", "shock", "all"]
"""How far back the window reaches: to the last change of settings; to that or extra news; or on."""

_LONGEST_WINDOW = {False: 4000, True: 8000}  # by the day, and by the trade
_MOST_POINTS = 32


class Figures(NamedTuple):
    """The figures that are measured on one window of returns."""

    hurst: float
    volatility_hurst: float
    kurtosis: float


REAL_INDEX = Figures(hurst=0.45, volatility_hurst=0.74, kurtosis=8.1)
"""`figures_of` the S&P 500's 4,000 daily returns up to the end of 2015: the longest window here.

Shorter windows hold fewer crashes. Over 1,000 days, its kurtosis is typically about 3.
"""


class Measuring(NamedTuple):
    """How the user has asked to measure."""

    by_tick: bool = False
    since: Since = "change"


class Rolling(NamedTuple):
    """Each figure as it stood on past days. The last is today's."""

    days: Floats
    hurst: Floats
    volatility_hurst: Floats
    kurtosis: Floats


@dataclass(frozen=True)
class Readings:
    """The returns in the window, and the statistics measured on them."""

    unit: str
    """What one return spans: a `day` or a `trade`."""
    returns: Floats
    """Those in the window."""
    facts: Facts
    rolling: Rolling
    events: list[Event]
    """The changes and shocks that have happened."""
    starts_at: Event | None
    """The one that cuts the window short, if any does."""
    spans: Event | None
    """The last one inside the window, if any is."""

    def latest(self, figure: str) -> float:
        is_known = len(self.rolling.days) and not reason_too_short(self.returns, LEAST_FOR_HURST)
        return float(getattr(self.rolling, figure)[-1]) if is_known else math.nan


def take_readings(
    history: History, events: Sequence[Event], measuring: Measuring, unit: str = "day"
) -> Readings:
    """Measure the latest returns. `events` are the changes and shocks that have happened."""
    unit, returns = "trade" if measuring.by_tick else unit, history.returns(measuring.by_tick)
    # A day's return is timed at the day's start, where its events act.
    times = (history.ticks["time"] if measuring.by_tick else history.recent["day"])[1:]
    cuts = [event for event in events if event.day and _cuts_window(event, measuring.since)]
    fresh = 0  # the first return after the last event that cuts the window
    if cuts:  # the day of extra news is left out with it
        first_day = cuts[-1].day + 1 if cuts[-1].news else cuts[-1].day
        fresh = int(np.searchsorted(times, first_day))
    duration = 0 if measuring.by_tick else 1  # a day's figure is plotted at its close
    points, reach = [], _LONGEST_WINDOW[measuring.by_tick]
    for end in _line_ends(times[fresh:], reach):
        window = returns[fresh : fresh + end][-reach:]
        if not reason_too_short(window, LEAST_FOR_HURST):
            points.append((times[fresh + end - 1] + duration, *figures_of(window)))
    start = max(len(returns) - reach, fresh)
    inside = [event for event in events if start < len(times) and event.day > times[start]]
    return Readings(
        unit=unit,
        returns=returns[start:],
        facts=stylized_facts_of(returns[start:]),
        rolling=Rolling(*np.reshape(points, (-1, 4)).T),
        events=list(events),
        starts_at=cuts[-1] if cuts and start == fresh else None,
        spans=inside[-1] if inside else None,
    )


def readings_of_whole_series(prices: Floats, unit: str) -> Readings:
    """Measure a finished series, such as a price file, from end to end."""
    returns = np.diff(np.log(prices))
    points = (
        [] if reason_too_short(returns, LEAST_FOR_HURST) else [(len(prices), *figures_of(returns))]
    )
    rolling = Rolling(*np.reshape(points, (-1, 4)).T)
    return Readings(unit, returns, stylized_facts_of(returns), rolling, [], None, None)


def figures_of(window: Floats) -> Figures:
    return Figures(variance_ratio_hurst(window), clustering_hurst(window), moments(window).kurtosis)


def _cuts_window(event: Event, since: Since) -> bool:
    return since == "shock" or (since == "change" and event.changes_rules)


def _line_ends(times: Floats, reach: int) -> list[int]:
    """The rows at which to measure the rolling figures: round times, which keep still, and now."""
    if len(times) < LEAST_FOR_HURST:
        return []
    first, last = times[max(len(times) - reach, 0)], times[-1]
    stride = 2.0 ** math.ceil(math.log2(max(last - first, 1e-6) / _MOST_POINTS))
    rows = np.searchsorted(times, np.arange(math.ceil(first / stride) * stride, last, stride))
    return sorted({*rows.tolist(), len(times)} - {0})
