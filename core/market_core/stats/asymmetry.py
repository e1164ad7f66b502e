"""How falls differ from rises: the leverage effect, and the skew of returns over 20 steps."""

import math
from dataclasses import dataclass

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.stats.memory import HORIZON
from market_core.stats.moments import moments
from market_core.stats.sufficiency import reason_too_short, standardised

LEVERAGE_LAGS = 10
LEAST_FOR_ASYMMETRY = 200
_BLOCKS = 20
_Z_95 = 1.96  # 5% of a Gaussian's draws lie further out
_T_95 = 2.093  # 5% of Student's t with _BLOCKS - 1 degrees lies further out


@dataclass(frozen=True)
class Asymmetry(Result):
    """How falls differ from rises. Both figures are negative for a stock index."""

    leverage: float = math.nan
    low: float = math.nan
    high: float = math.nan
    """`low` and `high` are a 95% interval of the leverage."""
    skew_20: float = math.nan
    reason: str = ""


def asymmetry(returns: Floats) -> Asymmetry:
    """Measure the leverage effect, with its interval, and the skew over 20 steps."""
    if reason := _reason_for_no_leverage(returns):
        return Asymmetry(skew_20=skew_20(returns), reason=reason)
    scores, sizes = _scores_and_sizes(returns)
    value = _mean_lagged_product(scores, sizes)
    # Either error alone is too small for some series: see docs/analysis.md.
    reach = max(_T_95 * _jackknife_error(scores, sizes), _Z_95 * _coin_toss_error(scores, sizes))
    return Asymmetry(value, max(value - reach, -1.0), min(value + reach, 1.0), skew_20(returns))


def leverage(returns: Floats) -> float:
    """The correlation of a return with the size of a later one, as a mean over lags 1 to 10.

    It is negative if prices grow wilder after a fall than after a rise, and NaN for too few data.
    """
    if _reason_for_no_leverage(returns):
        return math.nan
    return _mean_lagged_product(*_scores_and_sizes(returns))


def skew_20(returns: Floats) -> float:
    """The skew of the sums of every 20 returns in a row, or NaN for too few data.

    It is negative if the largest falls over such a span outdo the largest rises.
    """
    if reason_too_short(returns, LEAST_FOR_ASYMMETRY):
        return math.nan
    return moments(np.convolve(returns, np.ones(HORIZON), "valid")).skew


def _reason_for_no_leverage(returns: Floats) -> str:
    return reason_too_short(returns, LEAST_FOR_ASYMMETRY) or reason_too_short(
        np.abs(returns - returns.mean()), LEAST_FOR_ASYMMETRY, "sizes of returns"
    )


def _scores_and_sizes(returns: Floats) -> tuple[Floats, Floats]:
    """The returns, and their distances from their mean, each on a standard scale."""
    scores = standardised(returns)
    return scores, standardised(np.abs(scores))


def _mean_lagged_product(scores: Floats, sizes: Floats) -> float:
    lags = range(1, LEVERAGE_LAGS + 1)
    products = [np.einsum("i,i", scores[:-lag], sizes[lag:]) / (len(scores) - lag) for lag in lags]
    return float(np.mean(products))


def _jackknife_error(scores: Floats, sizes: Floats) -> float:
    """The standard error of the leverage, from how it moves as each block of steps is left out.

    Whole blocks are left out because stormy steps come together, and so do their errors.
    """
    count = len(scores)
    starts = np.arange(_BLOCKS) * count // _BLOCKS
    kept = count - np.diff(starts, append=count)

    def mean_without_each_block(values: Floats) -> Floats:
        sums = np.add.reduceat(values, starts)
        return np.asarray((sums.sum() - sums) / kept)

    products = mean_without_each_block(_mean_of_earlier(scores) * sizes)
    variances = mean_without_each_block(scores**2) * mean_without_each_block(sizes**2)
    estimates = products / np.sqrt(np.maximum(variances, 1e-12))  # one block may hold every move
    return float(estimates.std() * math.sqrt(_BLOCKS - 1))


def _coin_toss_error(scores: Floats, sizes: Floats) -> float:
    """The standard error of the leverage if a coin had decided the sign of each return."""
    mean_of_later = _mean_of_earlier(sizes[::-1])[::-1]
    return math.sqrt(np.sum((scores * mean_of_later) ** 2)) / len(scores)


def _mean_of_earlier(values: Floats) -> Floats:
    """For each step, the mean of the ten values before it. Those before the first count as 0."""
    weights = np.append(0, np.full(LEVERAGE_LAGS, 1 / LEVERAGE_LAGS))
    return np.convolve(values, weights)[: len(values)]
