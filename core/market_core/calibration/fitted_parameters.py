"""The parameters of the default market that a calibration fits.

The search moves a `position`: five coordinates, each from 0 to 1. A sixth parameter, `scale`, is
the mean news response. The size of returns is in proportion to it, so it is solved for and needs
no search. Whatever is not fitted is read from the preset.
"""

from functools import cache
from typing import Any

import numpy as np

from market_core.base.arrays import Floats
from market_core.scenario.presets import DEFAULT_PRESET, builtin_paths, read_toml
from market_core.scenario.scenario import Scenario

# The first four parameters at coordinates 0 and 1. Between them each moves evenly in logs.
_LOG_STARTS, _LOG_ENDS = np.log(
    [
        [1.6, 0.65],  # 1 - the lowest price_response
        [0.85, 0.12],  # 1 - the highest price_response
        [0.0015, 0.08],  # rethinking
        [0.6, 3.0],  # wealth_spread
    ]
).T
# The fifth is fear, which must be able to reach 0. It moves evenly, and has the preset's here.
_PRESET_FEAR_AT = 0.5
FEAR = 4
DIMENSIONS = 5
_MOST_FEAR = 1000.0
"""The most that a scenario accepts. Only data that hardly move come near it."""


@cache
def default_market() -> Scenario:
    """Return the built-in default market, even if a user's preset has taken its name."""
    return Scenario.from_dict(read_toml(builtin_paths()[DEFAULT_PRESET]))


def preset_position() -> Floats:
    """Return the position of the default market, where every search starts."""
    preset = default_market()
    response = preset["price_response"]
    values = [1 - response.low, 1 - response.high, preset["rethinking"], preset["wealth_spread"]]
    return np.append((np.log(values) - _LOG_STARTS) / (_LOG_ENDS - _LOG_STARTS), _PRESET_FEAR_AT)


def preset_scale() -> float:
    """Return the scale of the default market."""
    return float(default_market()["news_response"].mean)


def values_at(position: Floats, scale: float) -> dict[str, float]:
    """Return the six fitted parameters at a position, by the names that reports show."""
    logs = _LOG_STARTS + position[:FEAR] * (_LOG_ENDS - _LOG_STARTS)
    low, high, rethinking, spread = np.exp(logs).tolist()
    # Fear acts on the depth of a fall. Where moves are half the size, twice the fear does the same.
    fear = default_market()["fear"] * position[FEAR] / _PRESET_FEAR_AT * preset_scale() / scale
    return {
        "lowest price_response": 1 - low,
        "highest price_response": 1 - high,
        "rethinking": rethinking,
        "wealth_spread": spread,
        "mean news_response": scale,
        "fear": min(round(float(fear), 2), _MOST_FEAR),
    }


def settings_at(position: Floats, scale: float) -> dict[str, Any]:
    """Return the scenario settings for a position, rounded to read well in a file."""
    low, high, rethinking, spread, _, fear = values_at(position, scale).values()
    preset, factor = default_market(), scale / preset_scale()
    # Each group keeps its place between the lowest and the highest, measured in logs of 1 - r_p.
    groups = np.log1p(-np.sort(preset["price_response"].values))
    places = (groups - groups[0]) / (groups[-1] - groups[0])
    responses = 1 - (1 - low) ** (1 - places) * (1 - high) ** places
    news, friction = preset["news_response"], preset["friction"]
    return {
        "price_response": responses.round(3).tolist(),
        "news_response": f"{factor * news.low:.3g}..{factor * news.high:.3g}",
        "friction": f"{factor * friction.low:.2g}..{factor * friction.high:.2g}",
        "rethinking": float(f"{rethinking:.3g}"),
        "wealth_spread": round(spread, 2),
        "fear": fear,
    }
