"""The length of a series' memory: where its dispersion plot crosses over to a slope of ½."""

import math
from dataclasses import dataclass

import numpy as np

from market_core.arrays import Floats
from market_core.results import Result
from market_core.stats.fluctuation import dispersion

_ABOUT_HALF = np.linspace(0.4, 0.6, 9)  # the thesis's margin for "no memory"
_CHI2_SLACK = 4.0


@dataclass(frozen=True)
class Crossover(Result):
    steps: float = math.nan
    """1 means no memory at any scale."""
    seen: bool | None = None
    """If not, a straight line fits as well as a bend, and `steps` is only a lower bound."""


def crossover(steps: Floats) -> Crossover:
    """Fit a line of any slope that bends to about ½, with the bend at each half octave.

    The answer is the earliest bend that fits nearly as well as the best.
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
    rest = centred(np.log(fluctuations) - _ABOUT_HALF[:, None, None] * after)
    explained = np.square((weight * before * rest).sum(axis=-1))
    explained /= np.maximum((weight * before * before).sum(axis=-1), 1e-12)
    chi2 = ((weight * rest * rest).sum(axis=-1) - explained).min(axis=0)
    acceptable = chi2 <= chi2.min() + _CHI2_SLACK
    return Crossover(float(bends[np.argmax(acceptable)]), bool(acceptable[0] or not acceptable[-1]))
