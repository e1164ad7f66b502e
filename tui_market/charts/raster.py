"""Rasterise a series: decide which dots of a grid it lights."""

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.presentation.axes import Axis
from market_core.presentation.chart import Series


def series_dots(series: Series, x_axis: Axis, y_axis: Axis, shape: tuple[int, int]) -> Array:
    """Return a mask of `shape` (rows, columns) with the series drawn in its style."""
    rows, columns = shape
    x = x_axis.fraction(series.x) * (columns - 1)

    def row_of(values: Floats | None) -> Floats:
        """Place values on the rows, 0 being the top. None stands for the series' own values."""
        return (1 - y_axis.fraction(series.y if values is None else values)) * (rows - 1)

    y, top, bottom = row_of(series.y), row_of(series.high), row_of(series.low)
    if series.style == "bars" and len(x) > 1:
        # Each column of dots takes the nearest bar's height, so that bars fill their bins.
        nearest = np.searchsorted((x[:-1] + x[1:]) / 2, np.arange(columns))
        x, y = np.arange(columns, dtype=float), y[nearest]
        top = bottom = y
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    top, bottom = np.fmin(top[known], y), np.fmax(bottom[known], y)
    if not len(x):
        return np.zeros(shape, bool)
    if series.style == "bars":
        base = rows - 1.0 if y_axis.log else float(row_of(np.zeros(1))[0])
        return _strokes(x, np.minimum(y, base), np.maximum(y, base), shape)
    if series.style == "points":
        lit = np.zeros(shape, bool)
        inside = np.abs(x - (columns - 1) / 2) < columns / 2
        inside &= np.abs(y - (rows - 1) / 2) < rows / 2
        lit[np.round(y[inside]).astype(np.intp), np.round(x[inside]).astype(np.intp)] = True
        return lit
    lit = _line(x, y, shape) | _strokes(x, top, bottom, shape)
    if series.style == "dotted":
        lit &= (np.arange(rows)[:, None] + np.arange(columns)) % 2 == 0
    return lit


def _line(x: Floats, y: Floats, shape: tuple[int, int]) -> Array:
    """In each column, join the heights at which the line enters and leaves it."""
    edges = np.interp(np.arange(shape[1] + 1) - 0.5, x, y)
    columns = np.arange(shape[1], dtype=float)
    spanned = (columns >= round(x[0])) & (columns <= round(x[-1]))
    inside = columns[spanned]
    enters, leaves = edges[:-1][spanned], edges[1:][spanned]
    heights = np.concatenate([enters, leaves, y])
    return _strokes(np.concatenate([inside, inside, x]), heights, heights, shape)


def _strokes(x: Floats, top: Floats, bottom: Floats, shape: tuple[int, int]) -> Array:
    """Light each column from the highest `top` to the lowest `bottom` that falls in it."""
    rows, columns = shape
    # A spare column at each side catches the points that lie outside.
    column = np.round(np.clip(x, -1, columns)).astype(np.intp) + 1
    highest, lowest = np.full(columns + 2, np.inf), np.full(columns + 2, -np.inf)
    np.minimum.at(highest, column, top)
    np.maximum.at(lowest, column, bottom)
    row = np.arange(rows)[:, None]
    return np.asarray((row >= np.round(highest[1:-1])) & (row <= np.round(lowest[1:-1])))


def column_means(series: Series, x_axis: Axis, width: int) -> Floats:
    """A series averaged into character columns, for bars. NaN beyond its ends."""
    position = x_axis.fraction(series.x) * width
    if not len(position):
        return np.full(width, np.nan)
    inside = (position >= 0) & (position <= width)
    column = np.minimum(position[inside].astype(np.intp), width - 1)
    counts = np.bincount(column, minlength=width)
    nearest = np.minimum(np.searchsorted(position, np.arange(width)), len(position) - 1)
    means = np.bincount(column, series.y[inside], width) / np.maximum(counts, 1)
    covered = (np.arange(width) <= position[-1]) & (np.arange(width) + 1 >= position[0])
    return np.where(counts > 0, means, np.where(covered, series.y[nearest], np.nan))
