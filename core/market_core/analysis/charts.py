"""The charts of an analysis."""

import numpy as np

from market_core.analysis.result import Analysis
from market_core.presentation.chart import Chart, Plot, Series
from market_core.sources.summary import time_axis
from market_core.stats.charts import (
    autocorrelation_chart,
    distribution_chart,
    exceedance_chart,
    nine_moments_chart,
    scaling_chart,
    spectrum_chart,
    tails_chart,
)


def plot_analysis(analysis: Analysis) -> Plot:
    """Every chart that the data allow."""
    series = analysis.series
    charts = [
        *opening_charts(analysis),
        tails_chart(analysis.tails),
        scaling_chart(analysis.hurst),
        autocorrelation_chart(analysis.autocorrelation),
        *spectrum_charts(analysis),
    ]
    if analysis.nine_moments:
        charts.append(nine_moments_chart(analysis.nine_moments))
    if series.run and analysis.wealth:
        charts.append(
            exceedance_chart("Wealth", series.run.table("agents")["wealth"], "wealth", log_x=True)
        )
    if analysis.waits and not analysis.waits.reason:
        charts.append(
            exceedance_chart("Times between trades", analysis.waits.gaps, "days", log_x=False)
        )
    title = f"{series.name}, {series.label(0)} to {series.label(-1)}"
    return Plot(title, [chart for chart in charts if chart])


def opening_charts(analysis: Analysis) -> list[Chart]:
    """The series itself, and how its returns are spread."""
    series, is_price = analysis.series, analysis.kind == "prices"
    title, line = analysis.kind.capitalize().removesuffix("s"), Series(series.days, series.values)
    path = Chart(title, [line], time_axis(series), log_y=is_price, dated=series.is_dated, wide=True)
    return [path] if analysis.returns.reason else [path, distribution_chart(analysis.steps)]


def spectrum_charts(analysis: Analysis) -> list[Chart]:
    """The spectra of the returns and of their sizes, if the spectral method was asked for."""
    steps = {"returns": analysis.steps, "volatility": np.abs(analysis.steps)}
    return [
        spectrum_chart(name, steps[name], found.value)
        for hursts in (analysis.hurst, *analysis.other_hursts)
        for name, found in hursts.items()
        if found.method == "spectral" and not found.reason
    ]
