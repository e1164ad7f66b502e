"""The confidence indicator: on each date, the share of windows that look like a bubble.

One fit depends much on where its window starts, so windows of many lengths are fitted, all ending
on that date. The share that look like a crash is counted too.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.base.results import Progress, Result
from market_core.bubbles.clock import date_writer
from market_core.bubbles.curve import Window
from market_core.parallel.threads import in_threads
from market_core.prices.series import PriceSeries
from market_core.stats.sufficiency import reason_too_short

WINDOWS = (40, 50, 63, 80, 100, 126, 159, 200, 252, 316, 398, 500)
"""The lengths of the windows, in prices."""
STRONG = 0.25
"""The share of windows from which the report counts a date as a strong signal."""
STRONG_BY_CHANCE = {"bubble": 0.006, "crash": 0.002}
"""The share of dates on which a random walk gives a strong signal by chance, at most.

`python -m benchmarks portfolio` measures it.
"""
LEAST_PRICES = 100
"""Enough to fill five windows. A share of fewer says little."""
MOST_DATES = 1300


@dataclass(frozen=True)
class Confidence(Result):
    """The shares of the windows ending on one date that look like a bubble, and like a crash."""

    date: str | None
    day: float
    bubble: float
    crash: float
    windows: int
    """Those that the history so far can fill."""
    row: int = field(repr=False)


def confidence_along(
    series: PriceSeries, form: str, omega: float | None, progress: Progress | None
) -> list[Confidence]:
    """Judge each date from its past alone.

    A long series is judged at evenly spaced dates, which always include the last.
    """
    days, prices = series.days, series.values
    if len(prices) < LEAST_PRICES:
        raise InputError(
            f"{option('confidence', True)} needs {LEAST_PRICES} prices, and {series.name} has "
            f"{len(prices)}. Give more, or leave it out for a single fit."
        )
    rows = np.arange(LEAST_PRICES - 1, len(prices))
    stride = math.ceil(len(rows) / MOST_DATES)
    rows = rows[(len(rows) - 1) % stride :: stride]
    date_at = date_writer(series)

    def judged(row: int) -> Confidence:
        spans = [slice(row + 1 - length, row + 1) for length in WINDOWS if length <= row + 1]
        curves = [
            Window(days[span], prices[span], form, omega).best_curve()
            for span in spans
            if not reason_too_short(prices[span], 2)  # a price that never moves has no curve
        ]
        return Confidence(
            date=date_at(days[row]),
            day=float(days[row]),
            bubble=sum(each.is_bubble for each in curves) / len(spans),
            crash=sum(each.is_crash for each in curves) / len(spans),
            windows=len(spans),
            row=row,
        )

    return in_threads(judged, rows.tolist(), progress)
