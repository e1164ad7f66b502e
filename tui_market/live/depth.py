"""What the agents would buy and sell at prices around the last."""

import math
from dataclasses import dataclass

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.models.market import Market

_POINTS = 161
_LEAST_REACH = 0.01


@dataclass(frozen=True)
class Depth:
    """The shares that all agents together would buy, and would sell, at each price."""

    prices: Floats
    """Evenly spaced in logs, with the last price in the middle."""
    buying: Floats
    selling: Floats
    spread: float
    """From the highest limit to buy up to the lowest to sell. Negative where they overlap."""


def market_depth(market: Market) -> Depth | None:
    """Add up the agents' demand on a ladder of prices. None if the model has no limit prices."""
    if not (demand := market.demand()):
        return None
    buy, sell, stake = demand["buy"], demand["sell"], demand["demand_scale"]
    sample = slice(None, None, len(buy) // 1000 + 1)
    distances = np.sort(np.abs(np.log(np.append(buy[sample], sell[sample]) / market.price)))
    # A power of two, so that the ladder's rungs keep still.
    doublings = math.ceil(math.log2(max(distances[-len(distances) // 5] / _LEAST_REACH, 1)))
    prices = market.price * np.exp(np.linspace(-1, 1, _POINTS) * _LEAST_REACH * 2**doublings)

    def wanted(rungs: Array, upwards: bool) -> Floats:
        order = slice(None, None, 1 if upwards else -1)
        cash, shares = (
            np.cumsum(np.bincount(rungs, each, _POINTS + 1)[order])[:-1][order]
            for each in (stake * demand["ideal"], stake)
        )
        return np.asarray(np.abs(cash / prices - shares))

    buying = wanted(np.searchsorted(prices, buy, "right"), upwards=False)
    selling = wanted(np.searchsorted(prices, sell), upwards=True)
    return Depth(prices, buying, selling, float(sell.min() / buy.max() - 1))
