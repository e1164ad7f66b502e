"""Print a summary in colour, with its charts. Rich's markup is off, so users' text stays text."""

import math
import sys
from collections.abc import Iterator
from dataclasses import replace

from rich.console import Console
from rich.text import Text

from market_core.base.text import printable
from market_core.presentation.chart import Chart, HeatMap, Ink, in_rows
from market_core.presentation.summary import Charts, Inked, Summary
from market_core.presentation.text import Layout, Line
from tui_market.charts.canvas import Canvas, font_has_braille, narrow
from tui_market.charts.terminal import draw_chart, draw_legend, heat_map_canvas
from tui_market.reports.spelling import spelt_for

_MAX_WIDTH = 120
_SCREEN_LINES = 30
_LOWEST_CHART = 3
_STYLES: dict[int, str] = {
    Ink.STRONG: "bold",
    Ink.MUTED: "dim",
    Ink.FAINT: "bright_black",
    Ink.FIRST: "cyan",
    Ink.SECOND: "yellow",
    Ink.THIRD: "magenta",
    Ink.UP: "green",
    Ink.DOWN: "red",
}


def console(stderr: bool = False) -> Console:
    made = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    made.width = min(made.width, _MAX_WIDTH)
    return made


def print_summary(summary: Summary, on_one_screen: bool = False) -> None:
    """Print a summary. `on_one_screen` makes its charts lower, until it fits 30 lines."""
    output = console()
    items = list(Layout(output.width, _as_printed).lines(summary))
    lines = _with_charts_drawn(items, output.width)
    if on_one_screen and (excess := len(lines) - _SCREEN_LINES) > 0:
        lines = _with_charts_drawn(_lowered(items, excess, output.width), output.width)
    for line in lines:
        text = Text.assemble(*((each.text, _STYLES.get(each.ink, "")) for each in line))
        text.rstrip()
        output.print(text, soft_wrap=True)


def _with_charts_drawn(items: list[Line | Charts], width: int) -> list[Line]:
    lines: list[Line] = []
    for item in items:
        lines += _chart_lines(item, width) if isinstance(item, Charts) else [item]
    return lines


def _lowered(items: list[Line | Charts], excess: int, width: int) -> list[Line | Charts]:
    """Take `excess` lines from the charts, an equal share from each row of them."""
    rows = sum(len(_rows(item, width)) for item in items if isinstance(item, Charts))
    return [
        replace(item, height=max(item.height - math.ceil(excess / rows), _LOWEST_CHART))
        if isinstance(item, Charts) and rows
        else item
        for item in items
    ]


def _rows(group: Charts, width: int) -> list[list[Chart | HeatMap]]:
    """Put two charts side by side where the terminal is wide enough."""
    return in_rows(group.charts, 2 if width >= 78 else 1)


def _chart_lines(group: Charts, width: int) -> Iterator[Line]:
    for row in _rows(group, width):
        chart_width = (width - 2 * (len(row) - 1)) // len(row)
        drawn = [_draw_with_title(chart, chart_width, group.height) for chart in row]
        canvas = Canvas(width, max(part.height for part in drawn))
        for index, part in enumerate(drawn):
            place = canvas.part(index * (chart_width + 2), 0, part.width, part.height)
            place.chars[:], place.inks[:] = part.chars, part.inks
        yield []
        for runs in canvas.rows():
            yield [Inked(text, Ink(ink)) for text, ink in runs]


def _as_printed(text: str) -> str:
    """Text as the output's encoding will show it, so that columns fit when α becomes alpha."""
    return spelt_for(sys.stdout.encoding or "utf-8", printable(text))


def _draw_with_title(chart: Chart | HeatMap, width: int, height: int) -> Canvas:
    if isinstance(chart, HeatMap):
        body = heat_map_canvas(chart, width)
        canvas = Canvas(width, body.height + 2)
        canvas.chars[2:], canvas.inks[2:] = body.chars, body.inks
        canvas.write(0, 1, f"↑ {chart.y_label}   → {chart.x_label}", Ink.MUTED)
    else:
        plot_height = height + 2 if chart.wide else height
        # Three more rows hold the title, the legend and the label of the x axis.
        canvas = Canvas(width, plot_height + 3, font_has_braille())
        legend = [replace(each, label=narrow(_as_printed(each.label))) for each in chart.series]
        draw_legend(canvas, 0, 1, legend)
        draw_chart(canvas.part(0, 2, width, canvas.height - 3), chart)
        x_label = narrow(_as_printed(chart.x_label))
        canvas.write(width - len(x_label), canvas.height - 1, x_label, Ink.MUTED)
        if not any(series.label for series in chart.series):
            canvas.chars, canvas.inks = canvas.chars[1:], canvas.inks[1:]
    canvas.write(0, 0, narrow(_as_printed(chart.title)), Ink.STRONG)
    return canvas
