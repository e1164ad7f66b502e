"""The charts of `logperiodic`: the fit, the confidence, the alarms and the profile of χ²."""

from dataclasses import replace

import numpy as np

from market_core.bubbles.confidence import STRONG, Confidence
from market_core.bubbles.precursors import Precursor
from market_core.bubbles.walk_forward import WalkForward
from market_core.presentation.chart import Chart, Ink, Mark, Plot, Series
from market_core.prices.series import PriceSeries
from market_core.sources.summary import time_axis


def plot_precursor(result: Precursor) -> Plot:
    series, (aheads, chi2) = result.series, result.profile
    profile = Chart(
        "The misfit (χ²) for each critical time: the wider the dip, the less sure the date",
        [Series(aheads, chi2)],
        "days after the last price",
        "χ²",
        wide=True,
    )
    return Plot(
        f"{series.name}: log-periodic fit, {series.label(0)} to {series.label(-1)}",
        [*charts_over_time(result), profile],
    )


def charts_over_time(result: Precursor) -> list[Chart]:
    """Chart the fit, then any confidence, then any alarms."""
    series = result.series
    days = series.days
    curves = [
        Series(days, result.power_law.fitted, "without swings", Ink.MUTED, "dotted"),
        Series(days, series.values, "price"),
        Series(days, result.curve.fitted, "best curve", Ink.SECOND),
    ]
    fit = Chart("The fit", curves, time_axis(series), log_y=True, dated=series.is_dated, wide=True)
    charts = [replace(fit, x_range=(days[0], days[-1]))]
    if result.confidence:
        charts.append(_confidence_chart(result.confidence, charts[0]))
    if result.walk_forward:
        charts.append(_alarms_chart(series, result.walk_forward))
    return charts


def _alarms_chart(series: PriceSeries, walk_forward: WalkForward) -> Chart:
    """Chart the price, with each alarm marked by whether a crash followed."""
    days = series.days
    lines = [Series(days, series.values, "price", Ink.MUTED)]
    marks = []
    for crashed, symbol, name, ink in (
        (False, "×", "false alarm", Ink.DOWN),
        (True, "✓", "hit", Ink.UP),
        (None, "?", "too recent", Ink.THIRD),
    ):
        rows = [
            each.row for each in walk_forward.forecasts if each.alarm and each.crashed is crashed
        ]
        if rows:
            lines.append(Series(days[rows], series.values[rows], name, ink, "points"))
            marks += [Mark(days[row], symbol, ink) for row in rows]
    label = time_axis(series)
    return Chart("Alarms", lines, label, marks=marks, log_y=True, dated=series.is_dated, wide=True)


def _confidence_chart(shares: list[Confidence], above: Chart) -> Chart:
    """Chart the bubble and crash shares, over the same dates as the chart `above`."""
    days = np.array([each.day for each in shares])
    lines = [
        Series(days, np.array([100 * getattr(each, name) for each in shares]), name, ink)
        for name, ink in (("crash", Ink.DOWN), ("bubble", Ink.UP))
    ]
    return replace(
        above,
        title="Windows that look like a bubble or a crash, in percent",
        series=lines,
        log_y=False,
        y_range=(0, 100 * STRONG),
    )
