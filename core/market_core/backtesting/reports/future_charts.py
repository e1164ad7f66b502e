"""The charts of many futures."""

import numpy as np

from market_core.backtesting.future_results import ManyFutures, Replicates
from market_core.presentation.chart import Chart, Ink, Mark, Series


def opening_charts(name: str, own: Replicates, tried: ManyFutures) -> list[Chart]:
    return [fan_chart(name, own, tried), _lead_chart(name, own)]


def falls_chart(name: str, own: Replicates, hold: Replicates) -> Chart:
    """Chart the share of futures whose worst fall reached each depth."""
    series = []
    for label, way, ink in (("holding", hold, Ink.SECOND), (name, own, Ink.FIRST)):
        falls = np.sort(100 * way.outcomes.max_drawdown.values)
        reached = 100 * np.arange(len(falls), 0, -1) / len(falls)
        series.append(Series(falls, reached, label, ink))
    title = "Futures with a fall at least this deep, in percent"
    return Chart(title, series, "worst fall, in percent", "percent of futures")


def fan_chart(name: str, own: Replicates, tried: ManyFutures) -> Chart:
    """Chart the median value over time, within the range of nine futures in ten."""
    fan, hold, years = own.fan, tried.hold, own.fan.rows / tried.assumptions.days_a_year
    series = [
        Series(years, fan.low, "9 futures in 10", Ink.MUTED),
        Series(years, fan.high, "", Ink.MUTED),
        Series(years, hold.fan.median, "holding", Ink.SECOND, "dotted"),
        Series(years, fan.median, name),
    ]
    is_wide = bool(0 < min(fan.low.min(), hold.fan.median.min()) < fan.high.max() / 10)
    return Chart(f"Median values, and the range of {name}", series, "years", "value", log_y=is_wide)


def _lead_chart(name: str, own: Replicates) -> Chart:
    """Chart the histogram of the lead over holding."""
    ratios = own.ratio.values[np.isfinite(own.ratio.values)]
    # Leads that differ only by round-off could not be split into bins.
    counts, edges = np.histogram(np.round(100 * (ratios - 1), 9), 40)
    leads = Series((edges[:-1] + edges[1:]) / 2, counts.astype(float), style="bars")
    level = [Mark(0, "▼")] if edges[0] < 0 < edges[-1] else []
    title = f"Futures by the lead of {name}"
    return Chart(title, [leads], "percent ahead of holding", "futures", marks=level)
