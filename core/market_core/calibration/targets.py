"""The moments that a fit aims at, and how well the data pin them down."""

from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.seeds import stream
from market_core.stats.nine_moments import nine_moments

MEAN_SIZE = 2
"""The place among the nine of the mean size of returns."""
_BLOCK, _SAMPLES = 250, 400


class Targets(NamedTuple):
    values: Floats
    errors: Floats
    resampled: Floats
    """Other values that the data might have given, a row each."""


def targets_of(returns: Floats) -> Targets:
    """By a moving-block bootstrap, whose blocks of a year keep the wild spells whole."""
    block, random = min(_BLOCK, len(returns) // 4), stream(0, "bootstrap")
    starts = random.integers(len(returns) - block + 1, size=(_SAMPLES, len(returns) // block, 1))
    samples = np.array(
        [nine_moments(returns[(each + np.arange(block)).ravel()]) for each in starts]
    )
    values = nine_moments(returns)
    return Targets(values, samples.std(axis=0), values + samples - samples.mean(axis=0))
