"""What a fit may change in the default market."""

from typing import Any

import numpy as np

from market_core.base.arrays import Floats
from market_core.scenario.presets import DEFAULT_PRESET, builtin_paths, read_toml
from market_core.scenario.scenario import Scenario

# Each knob runs from 0 to 1 between these, evenly in logs. r_p is set by its distance from 1.
_LOG_RANGES = np.log([[1.35, 0.65], [0.6, 0.07], [0.0015, 0.08], [0.6, 2.8]])
DIMENSIONS = len(_LOG_RANGES)
_MIDDLE = 0.32  # of the way from the lowest r_p to the highest, as in the default market
_NEWS, _FRICTION = np.array([0.93, 1.07]), np.array([0.0055, 0.027])


def default_market() -> Scenario:
    """The built-in one, even if a user's preset has taken its name."""
    return Scenario.from_dict(read_toml(builtin_paths()[DEFAULT_PRESET]))


def values_at(position: Floats, scale: float) -> dict[str, float]:
    """`scale` is the mean news response. The size of returns is in proportion to it."""
    low, high, rethinking, spread = np.exp(
        _LOG_RANGES[:, 0] + position * np.diff(_LOG_RANGES)[:, 0]
    ).tolist()
    return {
        "lowest price_response": 1 - low,
        "highest price_response": 1 - high,
        "rethinking": rethinking,
        "wealth_spread": spread,
        "mean news_response": scale,
    }


def settings_at(position: Floats, scale: float) -> dict[str, Any]:
    low, high, rethinking, spread, _ = values_at(position, scale).values()
    middle = 1 - (1 - low) ** (1 - _MIDDLE) * (1 - high) ** _MIDDLE
    return {
        "price_response": [round(each, 3) for each in (low, middle, high)],
        "news_response": "{:.3g}..{:.3g}".format(*scale * _NEWS),
        "friction": "{:.2g}..{:.2g}".format(*scale * _FRICTION),
        "rethinking": float(f"{rethinking:.3g}"),
        "wealth_spread": round(spread, 2),
    }
