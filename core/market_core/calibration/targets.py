"""The moments that a fit aims at, and how well the data pin them down."""

from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.seeds import stream
from market_core.stats.nine_moments import nine_moments

MEAN_SIZE = 2
"""The index, among the nine moments, of the mean absolute return."""
_BLOCK = 250
_SAMPLES = 400


class Targets(NamedTuple):
    """The data's nine moments, and their standard errors."""

    values: Floats
    errors: Floats
    resampled: Floats
    """Other values that the data might have given, a row each."""


def targets_of(returns: Floats) -> Targets:
    """Measure the nine moments, and their errors by a moving-block bootstrap.

    Blocks are up to a year long, so that spells of high volatility stay whole.
    """
    block = min(_BLOCK, len(returns) // 4)
    random = stream(0, "bootstrap")
    starts = random.integers(len(returns) - block + 1, size=(_SAMPLES, len(returns) // block, 1))
    samples = np.array(
        [nine_moments(returns[(each + np.arange(block)).ravel()]) for each in starts]
    )
    values = nine_moments(returns)
    return Targets(values, samples.std(axis=0), values + samples - samples.mean(axis=0))
