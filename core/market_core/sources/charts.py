"""The chart of a series that was read."""

from market_core.presentation.chart import Chart, Plot, Series
from market_core.prices.series import PriceSeries
from market_core.sources.summary import extent, time_axis


def plot_series(series: PriceSeries, value_name: str) -> Plot:
    """Plot the values against time. Prices get a log scale, on which equal returns look equal."""
    chart = Chart(
        extent(series, value_name),
        [Series(series.days, series.values)],
        x_label=time_axis(series),
        y_label=value_name,
        log_y=value_name == "price",
        dated=series.is_dated,
        wide=True,
    )
    return Plot(series.name, [chart])
