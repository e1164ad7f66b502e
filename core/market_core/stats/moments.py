"""The mean, deviation, skew and kurtosis of a series, and its autocorrelation."""

import math
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.stats.memory import lagged_products
from market_core.stats.sufficiency import reason_too_short, standardised

LEAST_FOR_SHAPE = 16


@dataclass(frozen=True)
class Moments(Result):
    """The shape of a distribution. The moments are the population's, and kurtosis is excess.

    The errors are the usual √(6/n) and √(24/n), not the thesis's wider √(15/n) and √(96/n).
    A moment is significant beyond two of them.
    """

    count: int
    mean: float = math.nan
    std: float = math.nan
    skew: float = math.nan
    kurtosis: float = math.nan
    skew_error: float = math.nan
    kurtosis_error: float = math.nan
    skew_significant: bool | None = None
    kurtosis_significant: bool | None = None
    reason: str = ""


def moments(values: Floats) -> Moments:
    count = len(values)
    mean = float(values.mean()) if count else math.nan
    std = float(values.std()) if count > 1 else math.nan
    if reason := reason_too_short(values, LEAST_FOR_SHAPE):
        return Moments(count, mean, std, reason=reason)
    scores = standardised(values)
    squares = scores * scores
    skew, kurtosis = float(np.mean(squares * scores)), float(np.mean(squares * squares)) - 3
    skew_error, kurtosis_error = math.sqrt(6 / count), math.sqrt(24 / count)
    significant = abs(skew) > 2 * skew_error, abs(kurtosis) > 2 * kurtosis_error
    return Moments(count, mean, std, skew, kurtosis, skew_error, kurtosis_error, *significant)


@dataclass(frozen=True)
class Autocorrelation(Result):
    """How a series is correlated with its own past, at each lag."""

    values: Floats = field(default_factory=lambda: np.empty(0))
    """At lags 1, 2, 3..."""
    noise: float = math.nan
    """Uncorrelated data stay within ± this at 95% of lags."""
    significant_lags: int | None = None
    """How many lags in a row, from the first, lie outside the noise."""
    reason: str = ""


def autocorrelation(values: Floats, lags: int = 50) -> Autocorrelation:
    """Correlate the values with their past, up to `lags` or a quarter of the series."""
    if reason := reason_too_short(values, 32):
        return Autocorrelation(reason=reason)
    scores, count = standardised(values), len(values)
    last_lag = min(lags, count // 4)
    correlations = lagged_products(scores, range(1, last_lag + 1)) / count
    noise = 1.96 / math.sqrt(count)
    significant_run = takewhile(lambda correlation: abs(correlation) > noise, correlations)
    return Autocorrelation(correlations, noise, len(list(significant_run)))
