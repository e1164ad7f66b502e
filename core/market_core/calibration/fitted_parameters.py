"""The parameters of the default market that a calibration fits.

The search moves a `position`: four coordinates, each from 0 to 1, which span the ranges below. A
fifth parameter, `scale`, is the mean news response. The size of returns is in proportion to it, so
it is solved for and needs no search.
"""

from typing import Any

import numpy as np

from market_core.base.arrays import Floats
from market_core.scenario.presets import DEFAULT_PRESET, builtin_paths, read_toml
from market_core.scenario.scenario import Scenario

# Each parameter's value at coordinates 0 and 1. Between them it moves evenly in logs.
_LOG_RANGES = np.log(
    [
        [1.35, 0.65],  # 1 - the lowest price_response
        [0.6, 0.07],  # 1 - the highest price_response
        [0.0015, 0.08],  # rethinking
        [0.6, 2.8],  # wealth_spread
    ]
)
DIMENSIONS = len(_LOG_RANGES)
# How far the middle price_response lies from the lowest to the highest, as in the default market.
_MIDDLE = 0.32
# The agents' ranges of news_response and friction, as multiples of the scale.
_NEWS = np.array([0.93, 1.07])
_FRICTION = np.array([0.0055, 0.027])


def default_market() -> Scenario:
    """Return the built-in default market, even if a user's preset has taken its name."""
    return Scenario.from_dict(read_toml(builtin_paths()[DEFAULT_PRESET]))


def values_at(position: Floats, scale: float) -> dict[str, float]:
    """Return the five fitted parameters at a position, by the names that reports show."""
    starts, ends = _LOG_RANGES.T
    low, high, rethinking, spread = np.exp(starts + position * (ends - starts)).tolist()
    return {
        "lowest price_response": 1 - low,
        "highest price_response": 1 - high,
        "rethinking": rethinking,
        "wealth_spread": spread,
        "mean news_response": scale,
    }


def settings_at(position: Floats, scale: float) -> dict[str, Any]:
    """Return the scenario settings for a position, rounded to read well in a file."""
    low, high, rethinking, spread, _ = values_at(position, scale).values()
    middle = 1 - (1 - low) ** (1 - _MIDDLE) * (1 - high) ** _MIDDLE
    return {
        "price_response": [round(each, 3) for each in (low, middle, high)],
        "news_response": "{:.3g}..{:.3g}".format(*scale * _NEWS),
        "friction": "{:.2g}..{:.2g}".format(*scale * _FRICTION),
        "rethinking": float(f"{rethinking:.3g}"),
        "wealth_spread": round(spread, 2),
    }
