"""Dates along an axis that counts rows."""

import math

from market_core.base.arrays import Array
from market_core.presentation.axes import Axis
from market_core.prices.series import as_days


def date_ticks(dates: Array, first: float, last: float, most: int) -> list[tuple[float, str]]:
    """Label with round dates an axis that counts rows, given the date of each row."""
    days = as_days(dates[max(math.floor(first), 0) : math.ceil(last)])
    if len(days) < 2:
        return []
    ticks = Axis(days[0], days[-1], dated=True).ticks(most)
    return [(math.floor(first) + 1.0 + int(days.searchsorted(day)), label) for day, label in ticks]
