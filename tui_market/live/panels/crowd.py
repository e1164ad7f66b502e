"""The agents taken together: their groups' shares of wealth, and their changing crowd_chart."""

import numpy as np

from market_core.presentation.chart import SERIES_INKS, Chart, Ink, Series
from tui_market.charts.canvas import Canvas, meter, sparklines
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.agent_summary import Groups, Histogram
from tui_market.live.panels.window import USUAL_SPAN
from tui_market.live.snapshot import MarketView
from tui_market.wording import brief, fixed, percent


def control_symbol(view: MarketView) -> str:
    model = view.scenario.declaration
    return model.keys[model.control].symbol


def crowd_chart(view: MarketView) -> Chart | None:
    """Chart the crowd's control parameter over recent days. None if it never changes."""
    days = view.history.between(view.day - USUAL_SPAN, view.day)
    if not len(days["day"]) or np.isnan(days["crowd"][-1]):
        return None
    spread, symbol = view.settings[view.scenario.declaration.control], control_symbol(view)
    line = Series(days["day"] + 1, days["crowd"], ink=Ink.THIRD)
    return Chart(f"The crowd's {symbol}", [line], "day", symbol, y_range=(spread.low, spread.high))


def draw_crowd(canvas: Canvas, chart: Chart) -> None:
    values = chart.series[0].y
    x = canvas.write_all(
        0, 0, (f"crowd's {chart.y_label} ", Ink.MUTED), (fixed(values[-1]), Ink.STRONG)
    )
    if canvas.height >= 4:
        canvas.write(x, 0, "  near 1, news is magnified" if canvas.width >= 44 else "", Ink.MUTED)
        draw_chart(canvas.below(1), chart, x_labels=canvas.height >= 6)
    elif canvas.width > x + 3:
        picks = np.linspace(0, len(values) - 1, canvas.width - x - 1).astype(int)
        ends = np.append(chart.y_range or (), np.nan_to_num(values[picks], nan=values[-1]))
        canvas.write(x + 1, 0, sparklines(ends[None])[0][2:], Ink.THIRD)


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


def draw_shares(canvas: Canvas, groups: Groups) -> None:
    """Draw each group's share of wealth today, as bars or, in one row, as figures."""
    x, room = 0, max(map(len, groups.labels)) + 1
    for y, (label, share) in enumerate(zip(groups.labels, groups.shares[:, -1], strict=True)):
        if canvas.height == 1:
            short = label.removesuffix(" third") if not y or "third" in label else label.split()[-1]
            if x + len(short) + 5 <= canvas.width:
                pieces = (f"{short} ", Ink.MUTED), (percent(share, 0), Ink.STRONG)
                x = canvas.write_all(x, 0, *pieces) + 1
            continue
        x = canvas.write_all(
            0, y, (label.ljust(room), Ink.MUTED), (f"{percent(share, 0):>4} ", Ink.STRONG)
        )
        canvas.write(x, y, meter(share, max(canvas.width - x, 0)), Ink.FIRST)


def draw_histogram(canvas: Canvas, histogram: Histogram, symbol: str) -> None:
    """How many agents have each value of the control parameter."""
    canvas.write(0, 0, f"agents by {symbol}, mean {histogram.mean:.2f}", Ink.MUTED)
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
