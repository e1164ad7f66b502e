"""Candlestick charts: a wick from a day's low to its high, and a body from open to close."""

import numpy as np

from market_core.base.arrays import Table
from market_core.presentation.axes import Axis
from market_core.presentation.chart import Ink, Series
from tui_market.charts.canvas import Canvas

_NOTHING, _WICK, _BODY = range(3)
# Indexed by what the upper half of a cell holds, then by what the lower half holds.
_GLYPHS = np.array([[ord(char) for char in row] for row in (" ╷▄", "╵│▄", "▀▀█")], np.uint32)


def day_candles(days: Table, ticks: Table) -> Series:
    """Make a candle for each day.

    A day opens at the close before. Its low and high come from its trades, where those are known.
    """
    closes, numbers = days["price"], days["day"]
    opens = np.append(closes[:1], closes[:-1])
    low, high = np.minimum(opens, closes), np.maximum(opens, closes)
    if len(numbers):
        within = slice(*np.searchsorted(ticks["time"], [numbers[0], numbers[-1] + 1]))
        rows = np.searchsorted(numbers, np.floor(ticks["time"][within]))
        np.minimum.at(low, rows, ticks["price"][within])
        np.maximum.at(high, rows, ticks["price"][within])
    return Series(
        numbers + 0.5, closes, "a candle a day", style="candles", low=low, high=high, opens=opens
    )


def draw_candles(canvas: Canvas, candles: Series, x_axis: Axis, y_axis: Axis) -> None:
    """Draw the candles to half a cell, with gaps. Without colour, a falling body is shaded."""
    assert candles.opens is not None and candles.low is not None and candles.high is not None
    columns = np.floor(x_axis.fraction(candles.x) * canvas.width - 1e-6).astype(np.intp)
    shown = (columns >= 0) & (columns < canvas.width)
    halves = np.arange(2 * canvas.height)[:, None]
    top, bottom, opened, closed = (
        np.round((1 - y_axis.fraction(prices[shown])) * (4 * canvas.height - 1)) // 2
        for prices in (candles.high, candles.low, candles.opens, candles.y)
    )
    body = (halves >= np.minimum(opened, closed)) & (halves <= np.maximum(opened, closed))
    wick = (halves >= top) & (halves <= bottom)
    parts = np.select([body, wick], [_BODY, _WICK], _NOTHING)
    falls = (candles.y < candles.opens)[shown]
    columns_a_day = round(canvas.width / (x_axis.high - x_axis.low))
    reach = max(columns_a_day - 2, 0) // 2  # of the body, on each side of the wick
    for offset in range(-reach, reach + 1):
        halves_held = parts * body if offset else parts
        glyphs = _GLYPHS[halves_held[::2], halves_held[1::2]]
        if not canvas.colour:
            glyphs[(body[::2] | body[1::2]) & falls] = ord("░")
        places = columns[shown] + offset
        rows, which = np.nonzero((glyphs != ord(" ")) & (places >= 0) & (places < canvas.width))
        canvas.chars[rows, places[which]] = glyphs[rows, which]
        canvas.inks[rows, places[which]] = np.where(falls[which], Ink.DOWN, Ink.UP)
