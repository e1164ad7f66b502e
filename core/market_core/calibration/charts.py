"""The charts of a calibration, which set the fitted market beside the data."""

from dataclasses import replace
from textwrap import fill

import numpy as np

from market_core.calibration.result import Calibration
from market_core.calibration.summary import PLAIN_NAMES, headline
from market_core.calibration.targets import CLUSTERING
from market_core.presentation.chart import Chart, Ink, Plot, Series
from market_core.stats.charts import nine_moments_chart
from market_core.stats.nine_moments import SIZE_LAGS


def plot_calibration(result: Calibration) -> Plot:
    return Plot(f"{result.series.name}. {headline(result)}", _charts(result))


def _charts(result: Calibration) -> list[Chart]:
    """Chart the moments, the volatility clustering, and the returns of data and model."""
    named = {"The data's returns": result.series.steps, "A fresh run's": result.sample}
    reach = 100 * max(np.abs(each).max() for each in named.values())
    histories = [
        Chart(
            title,
            [Series(np.arange(1, len(each) + 1, dtype=float), 100 * each, ink=ink)],
            "day",
            "%",
            y_range=(-reach, reach),
        )
        for (title, each), ink in zip(named.items(), (Ink.SECOND, Ink.FIRST), strict=True)
    ]
    lags = np.array(SIZE_LAGS, float)
    data, low, high, model = np.transpose(
        [(m.data, m.low, m.high, m.model) for m in result.moments[CLUSTERING]]
    )
    memory = [
        Series(lags, data, "data, with its interval", Ink.SECOND, "measured", low, high),
        Series(lags, model, "model", style="measured"),
    ]
    statistics = replace(
        nine_moments_chart([each.as_moment() for each in result.statistics]),
        title="The model's ten statistics: each matches the data's if it lies between the lines",
        x_ticks=[(float(place), fill(name, 13)) for place, name in enumerate(PLAIN_NAMES)],
    )
    return [
        statistics,
        Chart(
            "Clustering: how the sizes of two days' moves are related",
            memory,
            "days apart",
            "correlation",
            log_x=True,
            wide=True,
        ),
        *histories,
    ]
