"""Turning a price series into a recording that the live view can play."""

import numpy as np

from market_core.runs.playback import Recording
from market_core.scenario.scenario import Scenario
from market_core.sources.series import SourceSeries


def recording_of(series: SourceSeries) -> Recording:
    kind = "Simulated" if series.run else "Real"
    about = (
        f"{kind} prices, {series.label(0)} to {series.label(-1)}: {len(series.values):,} rows of "
        f"{series.column[:100]}, {series.spacing}"
    )
    if series.warnings:
        about += f". Warning: {series.warnings[0]}"[:1000]
    return Recording(
        Scenario.without_model(series.name, about),
        {"day": np.arange(len(series.values)), "price": series.values},
        dates=series.times if series.is_dated else None,
        unit="day" if series.run or series.spacing == "daily" else "row",
    )
