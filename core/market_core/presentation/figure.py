"""Draw charts as one matplotlib figure, fit for a paper."""

import io
import logging
import math
import string
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, ticker
from matplotlib.figure import Figure
from matplotlib.text import Text

from market_core.base.errors import MarketError
from market_core.base.folders import replacing
from market_core.base.text import printable
from market_core.presentation.axes import Axis
from market_core.presentation.chart import Chart, HeatMap, Ink, Plot, Series, in_rows
from market_core.presentation.fonts import fonts_for

# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = {
    Ink.FIRST: "#0072B2",
    Ink.SECOND: "#D55E00",
    Ink.THIRD: "#CC79A7",
    Ink.UP: "#009E73",
    Ink.DOWN: "#E69F00",
    Ink.UP_TAG: "#009E73",
    Ink.DOWN_TAG: "#D55E00",
    Ink.MUTED: "#666666",
    Ink.FAINT: "#BBBBBB",
}
_TITLE_WIDTH = 95  # in characters; matplotlib's own wrapping reads $ as a formula
_MOST_HEAT_MAP_LABELS = 8
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "text.parse_math": False,  # a column called $x_ is text
    "text.usetex": False,
    "pdf.fonttype": 42,
    "agg.path.chunksize": 20_000,
}


class _ResultFigure(Figure):
    """A figure that a notebook shows without pyplot, which would keep every figure alive."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def draw_figure(plot: Plot, figure: Figure | None = None) -> Figure:
    """Draw the charts on the figure, or on a new one."""
    with _styled(plot):
        return _lay_out(plot, figure or _ResultFigure())


def save_figure(path: Path, title: str, charts: Sequence[Chart | HeatMap]) -> list[str]:
    """Save the charts in the format that the path's suffix names. Return any warnings."""
    plot, kind, drawn = Plot(title, charts), path.suffix[1:].lower(), io.BytesIO()
    with _styled(plot) as lacking:
        figure = _lay_out(plot, Figure())
        if lacking and kind == "svg":
            matplotlib.rcParams["svg.fonttype"], lacking = "none", set()  # the viewer draws it
        if lacking:
            codes = {ord(char): f"<{ord(char):X}>" for char in lacking}
            for text in figure.findobj(Text):
                text.set_text(text.get_text().translate(codes))
        # Draw into memory first, since matplotlib's PDF writer cannot survive a full disk.
        figure.savefig(drawn, format=kind, dpi=160)
    try:
        with replacing(path) as file:
            file.write(drawn.getvalue())
    except OSError as error:
        raise MarketError(f"Cannot write {path}: {error.strerror}.") from None
    if not lacking:
        return []
    return [
        f"no font here has {''.join(sorted(lacking)[:10])}, so the figure shows their codes. "
        "Install one, such as Noto Sans CJK, or save it as .svg."
    ]


@contextmanager
def _styled(plot: Plot) -> Iterator[set[str]]:
    """Apply the style, with fonts for the plot's text. Give the characters that no font has."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)  # a font has no bold
    families, lacking = fonts_for(printable(plot.title + "".join(map(_all_text, plot.charts))))
    with matplotlib.rc_context(_STYLE | {"font.family": families}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Data has no positive|.* not support")
        yield lacking


def _all_text(chart: Chart | HeatMap) -> str:
    """Join a chart's titles and labels, to find fonts that can draw them."""
    if isinstance(chart, HeatMap):
        names = chart.columns + chart.rows
    else:
        names = [each.label for each in chart.series] + [name for _, name in chart.x_ticks or []]
    return "".join([chart.title, chart.x_label, chart.y_label, *names])


def _lay_out(plot: Plot, figure: Figure) -> Figure:
    """Lay the charts out two to a row, lettered (a), (b) and so on."""
    title, charts = plot
    rows = in_rows(charts, 2)
    letters = iter(f"({letter}) " for letter in string.ascii_lowercase * 4)
    figure.set_size_inches(9, 0.9 + 2.8 * len(rows))
    figure.set_layout_engine("constrained")
    figure.suptitle(textwrap.fill(printable(title), _TITLE_WIDTH), fontweight="bold")
    grid = figure.add_gridspec(len(rows), 2)
    for index, row in enumerate(rows):
        for column, chart in enumerate(row):
            axes = figure.add_subplot(grid[index, :] if len(row) == 1 else grid[index, column])
            axes.set_title((next(letters) if len(charts) > 1 else "") + printable(chart.title))
            axes.set(xlabel=printable(chart.x_label), ylabel=printable(chart.y_label))
            if isinstance(chart, HeatMap):
                _draw_heat_map(axes, chart)
            else:
                _draw_chart(axes, chart)
    return figure


def _draw_chart(axes: Any, chart: Chart) -> None:
    """Draw one chart. Series that do not set the range go on after the limits are fixed."""
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    for rule in chart.rules:
        axes.axhline(rule, color=_COLOURS[Ink.FAINT], linewidth=0.8, linestyle="--")
    for mark in chart.marks:
        colour = _COLOURS[mark.ink]
        if mark.y is None:
            axes.axvline(mark.x, color=colour, linewidth=0.7, alpha=0.6, linestyle=":")
        else:
            axes.text(
                mark.x, mark.y, mark.symbol, color=colour, weight="bold", ha="center", zorder=9
            )
    for order, series in enumerate(chart.series):
        if series.sets_range:
            _draw_series(axes, series, 2 + order)
    if chart.y_range:
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, chart.y_range[0]), max(high, chart.y_range[1]))
    axes.set(xlim=chart.x_range or axes.get_xlim(), ylim=axes.get_ylim())
    for order, series in enumerate(chart.series):
        if not series.sets_range:
            _draw_series(axes, series, 2 + order)
    if chart.log_x:
        _label_log_axis(axes.xaxis, *axes.get_xlim())
    if chart.log_y:
        _label_log_axis(axes.yaxis, *axes.get_ylim())
    if chart.x_ticks:
        axes.set_xticks(*zip(*chart.x_ticks, strict=True))
    if chart.dated:
        locator: Any = dates.AutoDateLocator()  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    if any(series.label for series in chart.series):
        handles, labels = axes.get_legend_handles_labels()
        axes.legend(handles, [label.strip() for label in labels], loc="best")


def _draw_series(axes: Any, series: Series, order: int) -> None:
    # The space keeps a label that starts with _ in the legend.
    label = f" {printable(series.label)}" if series.label else None
    look = {"color": _COLOURS.get(series.ink, "black"), "zorder": order}
    band = () if series.low is None or series.high is None else (series.low, series.high)
    if series.style == "points":
        axes.plot(series.x, series.y, ".", markersize=3.5, label=label, **look)
    elif series.style == "candles" and series.opens is not None:
        colours = np.where(series.y < series.opens, _COLOURS[Ink.DOWN_TAG], _COLOURS[Ink.UP])
        axes.vlines(series.x, *band, colours, linewidth=0.7, label=label)
        axes.vlines(series.x, series.opens, series.y, colours, linewidth=3)
    elif series.style == "bars":
        base = np.nanmin(series.y[series.y > 0], initial=1) / 2 if axes.get_yscale() == "log" else 0
        heights = np.maximum(series.y, base)
        axes.set_ymargin(0)
        axes.fill_between(
            series.x, base, heights, step="mid", linewidth=0, alpha=0.7, label=label, **look
        )
    elif series.style == "measured":
        axes.plot(series.x, series.y, "o-", markersize=3, linewidth=0.9, label=label, **look)
        if band:
            # One broken line: a legend keeps clear of lines, but not of `vlines`.
            ends = np.column_stack([*band, np.full(len(series.x), np.nan)])
            axes.plot(np.repeat(series.x, 3), ends.ravel(), linewidth=0.9, **look)
    else:
        dashes = "--" if series.style == "dotted" else "-"
        axes.plot(series.x, series.y, dashes, linewidth=0.9, label=label, **look)
        if band:
            axes.fill_between(series.x, band[0], band[1], linewidth=0, **look)


def _label_log_axis(axis: Any, low: float, high: float) -> None:
    """Label a log axis with plain round numbers, as the terminal does."""
    ticks = Axis(low, high, log=True).ticks(7)
    axis.set_ticks([value for value, _ in ticks], [label for _, label in ticks])
    axis.set_minor_formatter(ticker.NullFormatter())


def _draw_heat_map(axes: Any, heat: HeatMap) -> None:
    image = axes.imshow(heat.values, origin="lower", aspect="auto", cmap="viridis")
    for axis, labels in ((axes.xaxis, heat.columns), (axes.yaxis, heat.rows)):
        stride = math.ceil(len(labels) / _MOST_HEAT_MAP_LABELS)
        axis.set_ticks(range(0, len(labels), stride), labels[::stride])
    axes.figure.colorbar(image, ax=axes)
