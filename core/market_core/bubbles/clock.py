"""Time steps and dates for a log-periodic fit, whose prices may come more often than daily."""

from collections.abc import Callable

import numpy as np

from market_core.base.arrays import Floats
from market_core.prices.series import PriceSeries


def least_days_ahead(days: Floats) -> float:
    """Return how near t_c may come to the last price: the usual gap, but at most a day."""
    gaps = np.diff(days)
    return min(float(np.median(gaps[gaps > 0])), 1.0)


def date_writer(series: PriceSeries) -> Callable[[float], str | None]:
    """Return a function from days to ISO dates, with the time of day for intraday prices."""
    if not series.is_dated or least_days_ahead(series.days) > 0.9:
        return series.date_at
    return lambda day: str(np.datetime64(round(day * 86_400), "s"))
