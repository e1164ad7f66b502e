"""The charts of statistics, which reports, figures and the live view share."""

import math

import numpy as np

from market_core.base.arrays import Floats
from market_core.presentation.chart import Chart, Ink, Series
from market_core.stats.hurst import Hurst
from market_core.stats.moments import Autocorrelation
from market_core.stats.nine_moments import Moment
from market_core.stats.spectrum import fitted_spectrum, pooled_periodogram
from market_core.stats.sufficiency import standardised
from market_core.stats.tails import Tails

_INKS = (Ink.FIRST, Ink.SECOND)
_SPECTRUM_BANDS = 60
_FURTHEST = 6  # a moment that is further off is drawn at this many half-widths


def tails_chart(tails: Tails) -> Chart | None:
    """Draw each tail with its fit, beside a Gaussian's. None if neither could be fitted."""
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
    """Draw how fluctuations grow with scale, divided by √scale so that no memory lies level."""
    series = []
    for (name, result), ink in zip(hursts.items(), _INKS, strict=False):
        if result.curve:
            excess = result.curve.fluctuations / np.sqrt(result.curve.scales)
            label = f"{name} H = {result.value:.2f}"
            series.append(Series(result.curve.scales, excess / excess[0], label, ink, "measured"))
    labels = "scale, in steps", "fluctuation / √scale"
    title = "Memory: a level curve means none"
    if not series:
        return None
    return Chart(title, series, *labels, log_x=True, log_y=True, rules=[1], y_range=(0.7, 1.4))


def spectrum_chart(name: str, steps: Floats, hurst: float) -> Chart:
    """Draw the power at each frequency, and the line whose slope gave this Hurst exponent."""
    steps = standardised(steps)
    frequency, power, _ = pooled_periodogram(steps, _SPECTRUM_BANDS)
    series = [
        Series(*fitted_spectrum(steps, hurst), f"fit, H = {hurst:z.2f}", Ink.SECOND),
        Series(frequency, power, "measured", Ink.FIRST, "points"),
    ]
    labels = "frequency, in cycles a step", "power (1 if no memory)"
    return Chart(f"Spectrum of {name}", series, *labels, log_x=True, log_y=True, rules=[1])


def autocorrelation_chart(correlations: dict[str, Autocorrelation]) -> Chart | None:
    series = [
        Series(
            np.arange(1.0, len(result.values) + 1),
            result.values,
            name,
            ink,
            "dotted" if ink is Ink.SECOND else "line",
        )
        for (name, result), ink in zip(correlations.items(), _INKS, strict=True)
        if not result.reason
    ]
    if not series:
        return None
    return Chart("Autocorrelation", series, "lag, in steps", "correlation", rules=[0])


def nine_moments_chart(moments: list[Moment]) -> Chart:
    """Draw each moment on a scale on which the S&P 500's interval runs from -1 to 1."""
    stems = []
    for place, moment in enumerate(moments):
        tip = np.clip([moment.offset], -_FURTHEST, _FURTHEST)
        ink = Ink.UP if moment.inside else Ink.DOWN
        stems.append(Series(np.array([float(place)]), tip, "", ink, "measured", np.zeros(1), tip))
    return Chart(
        "Beside the S&P 500 of 1980 to 2007 (between the lines); real markets differ from it too",
        stems,
        y_label=f"distance from the middle, up to {_FURTHEST}",
        x_range=(-0.5, len(moments) - 0.5),
        x_ticks=[
            (float(place), each.name.replace(" ", "\n", 1)) for place, each in enumerate(moments)
        ],
        y_range=(-2.5, 2.5),
        rules=[-1, 1],
        wide=True,
    )


def exceedance_chart(title: str, values: Floats, x_label: str, log_x: bool) -> Chart:
    """Draw the share of the values that reach each size, from at most 300 of them."""
    ranks = np.unique(np.geomspace(1, len(values), 300).astype(int))[::-1]
    series = Series(np.sort(values)[-ranks], ranks / len(values), style="points")
    return Chart(title, [series], x_label, "share above", log_x=log_x, log_y=True)


def distribution_chart(returns: Floats, bins: int = 61) -> Chart:
    """The histogram of returns on a log scale, where a Gaussian is a parabola."""
    scores = standardised(returns)
    reach = max(4.0, math.ceil(np.abs(scores).max()))
    counts, edges = np.histogram(scores, bins, (-reach, reach))
    middles, fine = (edges[:-1] + edges[1:]) / 2, np.linspace(-reach, reach, 400)
    expected = len(scores) * (edges[1] - edges[0]) / math.sqrt(2 * math.pi) * np.exp(-(fine**2) / 2)
    return Chart(
        "Returns against a Gaussian",
        [
            Series(middles, counts.astype(float), "returns", style="bars"),
            Series(fine, expected, "Gaussian", Ink.SECOND, sets_range=False),
        ],
        x_label="standard deviations",
        y_label="count",
        log_y=True,
        x_range=(-reach, reach),
        y_range=(0.5, max(expected.max(), 2.0)),
    )
