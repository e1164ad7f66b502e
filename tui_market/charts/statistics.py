"""The charts of an analysis."""

import math

import numpy as np

from market_core.arrays import Floats
from market_core.chart import Chart, Ink, Series
from market_core.stats.hurst import Hurst
from market_core.stats.moments import Autocorrelation
from market_core.stats.tails import Tails

_INKS = (Ink.FIRST, Ink.SECOND)


def tails_chart(tails: Tails) -> Chart | None:
    series, fits = [], []
    for (name, tail), ink in zip(vars(tails).items(), _INKS, strict=True):
        if not tail.reason:
            rows = np.unique(np.geomspace(1, tail.points, 150).astype(int))[::-1] - 1
            series.append(Series(tail.sizes[rows], tail.exceedance[rows], name, ink, "points"))
            fits.append(Series(tail.sizes[rows], tail.fitted[rows], ink=ink, sets_range=False))
    if not series:
        return None
    sizes = np.geomspace(1, 6, 60)
    gaussian = np.array([math.erfc(size / math.sqrt(2)) / 2 for size in sizes])
    reference = Series(sizes, gaussian, "Gaussian", Ink.MUTED, "dotted", sets_range=False)
    labels = "standard deviations", "share of returns beyond"
    return Chart(
        "Tails, with their fits", [reference, *fits, *series], *labels, log_x=True, log_y=True
    )


def scaling_chart(hursts: dict[str, Hurst]) -> Chart | None:
    """Divided by √scale, so that no memory is a level line."""
    series = []
    for (name, result), ink in zip(hursts.items(), _INKS, strict=True):
        if result.curve:
            excess = result.curve.fluctuations / np.sqrt(result.curve.scales)
            label = f"{name} H = {result.value:.2f}"
            series.append(Series(result.curve.scales, excess / excess[0], label, ink, "measured"))
    labels = "scale, in steps", "fluctuation / √scale"
    title = "Memory: level means none"
    return (
        Chart(title, series, *labels, log_x=True, log_y=True, rules=[1], y_range=(0.7, 1.4))
        if series
        else None
    )


def autocorrelation_chart(correlations: dict[str, Autocorrelation]) -> Chart | None:
    series = [
        Series(np.arange(1.0, len(result.values) + 1), result.values, name, ink)
        for (name, result), ink in zip(correlations.items(), _INKS, strict=True)
        if not result.reason
    ]
    return (
        Chart("Autocorrelation", series, "lag, in steps", "correlation", rules=[0])
        if series
        else None
    )


def exceedance_chart(title: str, values: Floats, x_label: str, log_x: bool) -> Chart:
    ranks = np.unique(np.geomspace(1, len(values), 300).astype(int))[::-1]
    series = Series(np.sort(values)[-ranks], ranks / len(values), style="points")
    return Chart(title, [series], x_label, "share above", log_x=log_x, log_y=True)
