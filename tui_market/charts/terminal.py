"""Draw charts and heat maps on a canvas, for both the live view and the reports."""

import math
from collections.abc import Callable

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.presentation.axes import Axis
from market_core.presentation.chart import Chart, HeatMap, Ink, Series
from market_core.presentation.wording import MISSING, brief, percent
from tui_market.charts.candles import draw_candles
from tui_market.charts.canvas import Canvas
from tui_market.charts.raster import column_means, series_dots
from tui_market.charts.returns_strip import draw_returns

_LEGEND_SYMBOLS = {
    "line": "──",
    "dotted": "··",
    "points": "•",
    "bars": "▮",
    "measured": "──",
    "candles": "▮",
}
TAG_ROOM = 8
"""The columns that an axis with a tag takes, unless its figures are unusually long."""
_ROWS_CLEAR_OF_A_RULE = 1.6
_RETURNS_ROWS = ((20, 7), (13, 5), (7, 3), (0, 0))
"""From each height of chart, the rows of the strip of returns. One of them is its heading."""
_SHADES = "·░▒▓█"


def draw_chart(
    canvas: Canvas, chart: Chart, x_labels: bool = True, returns: Series | None = None
) -> None:
    """Draw a chart with its axes and any volume bars. A canvas too small is left blank.

    The y axis is on the left, unless the chart has a tag (a highlighted value, such as the last
    price), which puts it on the right. `returns` are drawn in a strip, in place of the volume.
    """
    strip_rows = min(canvas.height // 7, 3) if chart.volume else 0
    if returns:
        strip_rows = next(rows for least, rows in _RETURNS_ROWS if canvas.height >= least)
    height = canvas.height - strip_rows - (1 if x_labels else 0)
    if height < 1 or canvas.width < 10:
        return
    x_axis, y_axis = _axes(chart)
    y_ticks = _y_ticks(y_axis, chart, height)
    margin = max([4, *(len(label) for _, label in y_ticks)]) + 1
    if chart.tag:
        margin = max(margin, TAG_ROOM, len(chart.tag.text) + 1)
    left = 0 if chart.tag else margin
    plot = canvas.part(left, 0, canvas.width - margin, height)
    if plot.width < 2:
        return

    def row_of(value: float) -> int:
        return round(float(1 - y_axis.fraction(value)) * (4 * height - 1)) // 4

    def label_row(row: int, text: str, ink: Ink, tick: bool) -> None:
        if chart.tag:
            canvas.write_all(plot.width, row, ("├" if tick else "│", Ink.FAINT), (text, ink))
        else:
            canvas.write_all(
                0, row, (text.rjust(margin - 1), ink), ("┤" if tick else "│", Ink.FAINT)
            )

    for row in range(height + strip_rows):
        label_row(row, "", Ink.MUTED, tick=False)
    for value, label in y_ticks:
        label_row(row_of(value), label, Ink.MUTED, tick=True)
    if tag := chart.tag:
        row = min(max(row_of(tag.y), 0), height - 1)
        label_row(row, tag.text.ljust(margin - 1), tag.ink, tick=True)
    for rule in chart.rules:
        plot.write(0, row_of(rule), "╌" * plot.width, Ink.FAINT)
    _draw_inside(plot, chart, x_axis, y_axis, row_of)
    strip, last_row = canvas.part(left, height, plot.width, strip_rows), height + strip_rows - 1
    if returns and strip_rows:
        strip.write_all(0, 0, (f"{returns.label} ", Ink.MUTED), ("╌" * strip.width, Ink.FAINT))
        largest = draw_returns(strip.below(1), returns, x_axis)
        for row, log_return in ((height + 1, largest), (last_row, -largest)):
            change = percent(math.expm1(log_return), 1 if largest < 0.5 else 0, signed=True)
            label_row(row, change, Ink.MUTED, tick=True)
    elif chart.volume and strip_rows:
        label_row(last_row, "vol", Ink.MUTED, tick=False)
        _draw_volume(strip, chart.volume, x_axis)
    if x_labels:
        _draw_x_labels(canvas.part(left, canvas.height - 1, plot.width, 1), x_axis, chart)


def _y_ticks(axis: Axis, chart: Chart, height: int) -> list[tuple[float, str]]:
    """Choose the y axis's labels: one for each horizontal rule, and round values clear of them."""
    ticks = axis.ticks(max(height // 3, min(height, 3)))
    clearance = _ROWS_CLEAR_OF_A_RULE / height
    for rule in chart.rules:
        place = axis.fraction(rule)
        ticks = [tick for tick in ticks if abs(axis.fraction(tick[0]) - place) > clearance]
    return ticks + [(rule, brief(rule)) for rule in chart.rules]


def _draw_inside(
    plot: Canvas, chart: Chart, x_axis: Axis, y_axis: Axis, row_of: Callable[[float], int]
) -> None:
    """Draw the plot area: upright lines at the back, then the series, then the marks."""
    marks = [(_column_of(x_axis, mark.x, plot.width), mark) for mark in chart.marks]
    uprights = {column: ("╎", Ink.FAINT) for column, mark in marks if mark.y is None}
    if chart.cursor is not None:
        uprights[_column_of(x_axis, chart.cursor, plot.width)] = "│", Ink.MUTED
    for column, (char, ink) in uprights.items():
        if column >= 0:
            upright = plot.part(column, 0, 1, plot.height)
            upright.chars[:], upright.inks[:] = ord(char), ink
    bars = np.zeros((4 * plot.height, 2 * plot.width), bool)
    for series in chart.series:
        if series.style == "candles":
            draw_candles(plot, series, x_axis, y_axis)
            continue
        lit = series_dots(series, x_axis, y_axis, (4 * plot.height, 2 * plot.width))
        if series.style == "bars":
            bars = lit
        elif bars.any():
            lit = _across_bars(lit, bars)
        plot.dots(lit, series.ink, light=series.style == "dotted" or not series.sets_range)
    for column, mark in marks:
        row = 0 if mark.y is None else min(max(row_of(mark.y), 0), plot.height - 1)
        plot.write(column, row, mark.symbol, mark.ink)


def _across_bars(curve: Array, bars: Array) -> Array:
    """The dots to draw for a curve that crosses bars, so that the bars keep their shape.

    A cell has one colour. So the curve leaves out each bar's top cell, and only colours the rest.
    """

    def cells_of(dots: Array) -> Array:
        return np.asarray(dots.reshape(len(dots) // 4, 4, -1, 2).any(axis=(1, 3)))

    tops = cells_of(bars) & (np.cumsum(cells_of(bars), axis=0) == 1)
    drawn = (cells_of(curve) & ~tops).repeat(4, axis=0).repeat(2, axis=1)
    return np.asarray((curve | bars) & drawn)


def draw_legend(canvas: Canvas, x: int, y: int, series: list[Series]) -> None:
    """Write a symbol and label for each labelled series that fits on the row."""
    for each in series:
        key = _LEGEND_SYMBOLS[each.style]
        if each.label and x + len(key) + 1 + len(each.label) <= canvas.width:
            x = canvas.write_all(x, y, (key, each.ink), (f" {each.label}  ", Ink.MUTED))


def _axes(chart: Chart) -> tuple[Axis, Axis]:
    """Make x and y axes that hold the chart's series, rules and stated ranges."""
    setting = [series for series in chart.series if series.sets_range]
    xs = [np.array(chart.x_range)] if chart.x_range else [series.x for series in setting]
    ys: list[Floats] = [np.array([*chart.rules, *(chart.y_range or ())], float)]
    for series in setting:
        ys += [values for values in (series.y, series.low, series.high) if values is not None]
    x_axis = Axis.around(np.concatenate([np.empty(0), *xs]), chart.log_x, chart.dated)
    return x_axis, Axis.around(np.concatenate(ys), chart.log_y)


def _column_of(axis: Axis, value: float, width: int) -> int:
    """Return the column of an x value. One on a border belongs to the column on its left."""
    column = min(math.floor(float(axis.fraction(value)) * width - 1e-6), width - 1)
    return column + 1 if value == axis.low else column  # the low end has no column on its left


def _draw_volume(canvas: Canvas, volume: Series, x_axis: Axis) -> None:
    means = np.nan_to_num(column_means(volume, x_axis, canvas.width))
    canvas.bars(means / (means.max() or 1), volume.ink)


def _draw_x_labels(canvas: Canvas, axis: Axis, chart: Chart) -> None:
    """Centre each label on its value, skipping any that would touch the one before."""
    free_from = 0
    for value, label in chart.x_ticks or axis.ticks(canvas.width // (13 if axis.dated else 9)):
        column = _column_of(axis, value, canvas.width) - len(label) // 2
        column = min(max(column, 0), canvas.width - len(label))
        if column >= free_from:
            free_from = canvas.write(column, 0, label, Ink.MUTED) + 1


def heat_map_canvas(heat: HeatMap, width: int) -> Canvas:
    """Draw a heat map, shaded by value, with the figure in each cell where there is room."""
    margin = max(map(len, heat.rows)) + 1
    stride = math.ceil(len(heat.columns) / max(width - margin, 1))
    columns, values = heat.columns[::stride], heat.values[:, ::stride]
    cell = min(max((width - margin) // len(columns), 1), 10)
    canvas = Canvas(width, len(heat.rows) + 2)
    axis = Axis.around(values.ravel())
    shades = np.clip(np.nan_to_num(axis.fraction(values)) * len(_SHADES), 0, len(_SHADES) - 1)
    for index, label in enumerate(heat.rows):
        y = len(heat.rows) - 1 - index
        canvas.write_all(0, y, (label.rjust(margin - 1), Ink.MUTED), ("┤", Ink.FAINT))
        for x, value in enumerate(values[index]):
            figure = f"{brief(value, 2)} "[: cell - 1].ljust(6) if cell >= 8 else ""
            shade = MISSING if np.isnan(value) else _SHADES[int(shades[index, x])]
            pieces = (shade * (cell - len(figure)), Ink.FIRST), (figure, Ink.TEXT)
            canvas.write_all(margin + x * cell, y, *pieces)
    free_from = 0
    for x, label in enumerate(columns):
        if margin + x * cell >= free_from:
            free_from = canvas.write(margin + x * cell, len(heat.rows), label, Ink.MUTED) + 1
    scale = (
        (f"{brief(axis.low)} ", Ink.MUTED),
        (_SHADES, Ink.FIRST),
        (f" {brief(axis.high)}", Ink.MUTED),
    )
    canvas.write_all(margin, len(heat.rows) + 1, *scale)
    return canvas
