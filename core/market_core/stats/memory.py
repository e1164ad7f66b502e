"""A series' memory: how strong it is in the returns and in their sizes, and how long it lasts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.stats.fluctuation import dispersion
from market_core.stats.sufficiency import reason_too_short, standardised

HORIZON = 20
"""In steps: about a month of trading days."""

_ABOUT_HALF = np.linspace(0.4, 0.6, 9)  # the thesis's margin for "no memory"
_CHI2_SLACK = 4.0  # a fit whose chi-squared is this near to the best is as good


def variance_ratio(values: Floats) -> float:
    """The variance of overlapping sums of 20 values, over that of 20 independent ones."""
    if reason_too_short(values, 2 * HORIZON):
        return math.nan
    walk = np.append(0, np.cumsum(standardised(values)))
    return float(np.var(walk[HORIZON:] - walk[:-HORIZON])) / HORIZON


def variance_ratio_hurst(values: Floats) -> float:
    """The Hurst exponent that the variance ratio implies, held within 0 to 1."""
    return _hurst_of_ratio(variance_ratio(values))


def _hurst_of_ratio(ratio: float) -> float:
    return float(0.5 + np.log(np.clip(ratio, 1 / HORIZON, HORIZON)) / (2 * np.log(HORIZON)))


def variance_ratio_z_score(values: Floats) -> float:
    """How many standard errors the variance ratio lies from 1.

    This is Lo and MacKinlay's z, which allows for changing volatility.
    """
    squares, lags = np.square(standardised(values)), np.arange(1, HORIZON)
    variances = lagged_products(squares, lags) / len(values) ** 2
    error = math.sqrt(np.sum(np.square(2 * (1 - lags / HORIZON)) * variances))
    return (variance_ratio(values) - 1) / error if error else math.nan


def lagged_products(values: Floats, lags: Iterable[int]) -> Floats:
    """For each lag, the sum of the products of values that lie so far apart."""
    return np.array([np.einsum("i,i", values[:-lag], values[lag:]) for lag in lags])


def correlations(values: Floats, lags: Iterable[int]) -> Floats:
    """The autocorrelation at each lag: NaN if the values do not vary."""
    centred = values - values.mean()
    return lagged_products(centred, lags) / (np.einsum("i,i", centred, centred) or math.nan)


def ranks(values: Floats) -> Floats:
    """The rank of each value, from 1 up.

    Values that differ only by round-off are tied, and share their mean rank.
    """
    order = np.argsort(values)
    rises = np.diff(values[order]) > 1e-12 * np.abs(values).max(initial=0)
    edges = np.concatenate([[0], np.flatnonzero(rises) + 1, [len(values)]])
    ranked = np.empty(len(values))
    ranked[order] = np.repeat((edges[:-1] + edges[1:] + 1) / 2, np.diff(edges))
    return ranked


def volatility_ranks(returns: Floats) -> Floats:
    """The ranks of the returns' distances from their mean, which no outlier can dominate."""
    return ranks(np.abs(returns - returns.mean())) if len(returns) else returns


def clustering(returns: Floats) -> float:
    """The mean rank correlation of the returns' sizes, at lags 1 to 20.

    Returns that trend or reverse have correlated sizes even at a steady volatility. That part,
    6ρ²/π² for Gaussian returns with a small correlation ρ, is taken off.
    """
    lags = range(1, HORIZON + 1)
    direction = 2 * np.sin(np.pi / 6 * correlations(ranks(returns), lags))  # Spearman's to ρ
    sizes = correlations(volatility_ranks(returns), lags)
    return float(np.mean(sizes - 6 * np.square(direction / np.pi)))


def clustering_hurst(returns: Floats) -> float:
    """`clustering` as a Hurst exponent: the H of sizes that are correlated so much."""
    return _hurst_of_ratio(1 + (HORIZON - 1) * clustering(returns))


@dataclass(frozen=True)
class Crossover(Result):
    """The time scale past which a series has no memory, and moves like a random walk."""

    steps: float = math.nan
    """1 means no memory at any scale."""
    seen: bool | None = None
    """If not, a straight line fits as well as a bend, and `steps` is only a lower bound."""


def crossover(steps: Floats) -> Crossover:
    """Find the scale at which the dispersion curve bends to the slope of a random walk.

    A line of any slope that bends to about ½ is fitted, with the bend at each half octave. The
    answer is the earliest bend that fits nearly as well as the best.
    """
    scales, fluctuations = dispersion(steps)
    if not (fluctuations > 0).all():
        return Crossover(float(scales[-1]), seen=False)
    # Sampling noise, plus 5%: real curves bend gradually, and long series would show it.
    weight = 1 / (0.5 * scales / len(steps) + 0.05**2)

    def centred(values: Floats) -> Floats:
        return np.asarray(values - (values * weight).sum(axis=-1, keepdims=True) / weight.sum())

    bends = 2 ** np.arange(0, len(scales) - 0.9, 0.5)
    before = centred(np.log(np.minimum(scales, bends[:, None])))
    after = np.log(np.maximum(scales / bends[:, None], 1))
    # `rest` has an axis for the slope after the bend, one for the bend and one for the scale.
    rest = centred(np.log(fluctuations) - _ABOUT_HALF[:, None, None] * after)
    explained = np.square((weight * before * rest).sum(axis=-1))
    explained /= np.maximum((weight * before * before).sum(axis=-1), 1e-12)
    chi2 = ((weight * rest * rest).sum(axis=-1) - explained).min(axis=0)
    acceptable = chi2 <= chi2.min() + _CHI2_SLACK
    earliest = float(bends[np.argmax(acceptable)])
    # A bend at the last scale is a straight line. If that fits too, the bend may lie further out.
    return Crossover(earliest, seen=bool(acceptable[0] or not acceptable[-1]))
