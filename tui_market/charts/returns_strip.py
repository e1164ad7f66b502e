"""The strip of daily returns under a price chart, where calm and wild spells show."""

import numpy as np

from market_core.base.arrays import Floats, Table
from market_core.presentation.axes import Axis
from market_core.presentation.chart import Ink, Series
from tui_market.charts.canvas import Canvas


def daily_returns(days: Table, label: str) -> Series:
    """Each day's log return. Old rows that cover many days have none."""
    is_daily = np.diff(days["day"]) == 1
    changes = np.diff(np.log(days["price"]))
    return Series(days["day"][1:][is_daily] + 0.5, changes[is_daily], label)


def draw_returns(canvas: Canvas, returns: Series, x_axis: Axis) -> float:
    """Draw rises up from the middle and falls down from it. Return the size of the largest.

    Where days share a column, it shows their largest rise and their largest fall.
    """
    half, columns = canvas.height // 2, 2 * canvas.width
    places = np.floor(x_axis.fraction(returns.x) * columns).astype(np.intp)
    inside = (places >= 0) & (places < columns)
    places, changes = places[inside], returns.y[inside]
    largest = float(np.abs(changes).max(initial=0))

    def dots_for(sizes: Floats) -> Floats:
        tallest = np.zeros(columns)
        np.maximum.at(tallest, places, sizes)
        return np.ceil(tallest / (largest or 1) * 4 * half - 0.25)

    from_middle = np.arange(4 * half)[:, None]
    canvas.part(0, 0, canvas.width, half).dots(from_middle[::-1] < dots_for(changes), Ink.UP)
    canvas.part(0, half, canvas.width, half).dots(from_middle < dots_for(-changes), Ink.DOWN)
    return largest
