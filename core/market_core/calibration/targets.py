"""The ten statistics that a fit aims at, and how well the data pin them down.

They are the nine moments and then the leverage effect, always in that order.
"""

from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.seeds import stream
from market_core.stats import nine_moments
from market_core.stats.asymmetry import asymmetry, leverage

NAMES = (*nine_moments.NAMES, "leverage")
MEAN_SIZE = 2
"""The index of the mean absolute return."""
CLUSTERING = slice(3, 9)
"""The six autocorrelations of the sizes of returns."""
LEVERAGE = 9
_BLOCK = 250
_SAMPLES = 400
_ERRORS_TO_95 = 1.96
_WEAK_LEVERAGE = -0.035
"""Half that of a stock index."""


class Targets(NamedTuple):
    """The data's ten statistics, and their standard errors."""

    values: Floats
    errors: Floats
    resampled: Floats
    """Other values that the data might have given, a row each."""

    @property
    def low(self) -> Floats:
        """With `high`, the 95% intervals."""
        return self.values - _ERRORS_TO_95 * self.errors

    @property
    def high(self) -> Floats:
        return self.values + _ERRORS_TO_95 * self.errors

    @property
    def aims(self) -> Floats:
        """The values to fit. A weak leverage counts as 0, unless its whole interval is below 0.

        Otherwise half of all series with no leverage effect would be given fear, by chance.
        """
        aims = self.values.copy()
        if self.high[LEVERAGE] >= 0 and aims[LEVERAGE] > _WEAK_LEVERAGE:
            aims[LEVERAGE] = 0
        return aims

    def offsets(self, statistics: Floats) -> Floats:
        """Place each statistic in its interval, whose ends are at -1 and 1."""
        return (statistics - self.values) / (self.high - self.values)


def statistics_of(returns: Floats) -> Floats:
    """Measure the ten statistics of daily log returns."""
    return np.append(nine_moments.nine_moments(returns), leverage(returns))


def targets_of(returns: Floats) -> Targets:
    """Measure the ten statistics, and their errors by a moving-block bootstrap.

    Blocks are up to a year long, so that spells of high volatility stay whole.
    """
    block = min(_BLOCK, len(returns) // 4)
    random = stream(0, "bootstrap")
    starts = random.integers(len(returns) - block + 1, size=(_SAMPLES, len(returns) // block, 1))
    samples = np.array(
        [statistics_of(returns[(each + np.arange(block)).ravel()]) for each in starts]
    )
    values, errors = statistics_of(returns), samples.std(axis=0)
    # The leverage takes the interval that `analyze` reports, so that the two commands agree.
    errors[LEVERAGE] = (asymmetry(returns).high - values[LEVERAGE]) / _ERRORS_TO_95
    return Targets(values, errors, values + samples - samples.mean(axis=0))
