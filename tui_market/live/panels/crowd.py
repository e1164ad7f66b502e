"""The agents taken together: their groups' shares of wealth, and how they differ."""

import numpy as np

from market_core.presentation.chart import SERIES_INKS, Chart, Ink, Series
from market_core.presentation.wording import brief, percent
from tui_market.charts.canvas import Canvas
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.agent_summary import Groups, Histogram


def shares_chart(groups: Groups) -> Chart:
    lines = [
        Series(groups.days, 100 * shares, label, ink, "dotted" if place % 2 else "line")
        for place, (label, shares, ink) in enumerate(
            zip(groups.labels, groups.shares, SERIES_INKS, strict=False)
        )
    ]
    return Chart("Share of wealth", lines, "day", "per cent")


def draw_shares_over_time(canvas: Canvas, groups: Groups) -> None:
    chart = shares_chart(groups)
    for y, (line, shares) in enumerate(zip(chart.series, groups.shares, strict=True)):
        draw_legend(canvas, 0, y, [line])
        canvas.write(canvas.width - 4, y, f"{percent(shares[-1], 0):>4}", Ink.STRONG)
    draw_chart(canvas.below(len(groups.labels)), chart)


def draw_histogram(canvas: Canvas, histogram: Histogram, name: str) -> None:
    """How many agents have each value of the control parameter."""
    canvas.write(0, 0, f"agents by {name}", Ink.MUTED)
    each = max(min(canvas.width // len(histogram.values), 8), 1)
    heights = np.repeat(histogram.counts / histogram.counts.max(), each)
    if each > 1:
        heights[each - 1 :: each] = 0
    bars = canvas.part(0, 1, len(heights), canvas.height - 2)
    bars.bars(heights[: bars.width], Ink.THIRD)
    free_from = 0
    for index, value in enumerate(histogram.values):
        label = brief(value).replace("0.", ".", 1) if abs(value) < 1 and each < 6 else brief(value)
        if free_from <= index * each <= canvas.width - len(label):
            free_from = canvas.write(index * each, canvas.height - 1, label, Ink.MUTED) + 1
