"""The nine statistics of daily returns by which Franke and Westerhoff (2012) judge a model.

They call them moments, as in the method of simulated moments. A size is an absolute return.
"""

import math
from dataclasses import dataclass

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.stats.memory import correlations

LEAST_FOR_NINE_MOMENTS = 512
SIZE_LAGS = (1, 5, 10, 25, 50, 100)
_NEIGHBOURS = [[near for near in (lag - 1, lag, lag + 1) if near] for lag in SIZE_LAGS]

NAMES = (
    "returns, lag 1",
    "1/Hill exponent",
    "mean size, %",
    *(f"sizes, lag {n}" for n in SIZE_LAGS),
)
# The S&P 500 from 1980 to 2007, and its 95% intervals.
VALUE = np.array([-0.008, 0.301, 0.713, 0.193, 0.187, 0.159, 0.128, 0.112, 0.074])
LOW = np.array([-0.042, 0.269, 0.672, 0.106, 0.142, 0.118, 0.095, 0.074, 0.041])
HIGH = np.array([0.027, 0.334, 0.754, 0.280, 0.231, 0.200, 0.162, 0.148, 0.105])


@dataclass(frozen=True)
class Moment(Result):
    """One of the nine statistics, beside the range that the S&P 500's own history allows."""

    name: str
    value: float
    low: float
    high: float
    """With `low`, the S&P 500's interval."""
    inside: bool

    @property
    def offset(self) -> float:
        """The distance from the middle of the interval, whose ends are at -1 and 1."""
        return (2 * self.value - self.low - self.high) / (self.high - self.low)


def nine_moments(log_returns: Floats) -> Floats:
    """The nine statistics in the order of NAMES, with NaN for any that is undefined."""
    if len(log_returns) <= _NEIGHBOURS[-1][-1]:
        return np.full(len(NAMES), math.nan)
    sizes = 100 * np.abs(log_returns)
    # The correlation at each lag is averaged with those at the neighbouring lags.
    lags = [lag for group in _NEIGHBOURS for lag in group]
    at_lag = dict(zip(lags, correlations(sizes, lags).tolist(), strict=True))
    smoothed = [sum(at_lag[lag] for lag in group) / len(group) for group in _NEIGHBOURS]
    first = correlations(log_returns, [1])[0]
    return np.array([first, _inverse_hill(sizes), sizes.mean(), *smoothed])


def beside_sp500(log_returns: Floats) -> list[Moment]:
    """Set each of the nine statistics beside the S&P 500's 95% interval."""
    rows = zip(NAMES, nine_moments(log_returns).tolist(), LOW.tolist(), HIGH.tolist(), strict=True)
    return [Moment(name, value, low, high, low <= value <= high) for name, value, low, high in rows]


def _inverse_hill(sizes: Floats) -> float:
    """One over Hill's tail exponent, from the largest 5% of sizes. More means fatter tails."""
    count = len(sizes) // 20 + 1
    largest = np.partition(sizes, -count)[-count:]
    return float(np.log(largest[1:] / largest[0]).mean()) if largest[0] > 0 else math.nan
