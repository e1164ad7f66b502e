"""Whittle's estimator of the Hurst exponent.

It finds the exponent whose noise is likeliest to give the series' power spectrum.
"""

import math

import numpy as np

from market_core.base.arrays import Floats
from market_core.stats.spectrum import pooled_periodogram
from market_core.stats.synthesis import fgn_spectrum

_BOUNDS = (0.005, 0.995)
_BANDS = 2048  # a long series pools its high frequencies, in bands under 1% wide


def whittle(steps: Floats) -> tuple[float, float]:
    """The estimate and its standard error, from Fisher's information."""
    from scipy.optimize import minimize_scalar

    frequency, power, weight = pooled_periodogram(steps, _BANDS)

    def negative_log_likelihood(hurst: float) -> float:
        spectrum = fgn_spectrum(hurst, frequency)
        return math.log(np.sum(weight * power / spectrum)) + float(
            np.sum(weight * np.log(spectrum))
        )

    best = minimize_scalar(
        negative_log_likelihood, bounds=_BOUNDS, method="bounded", options={"xatol": 1e-5}
    )
    hurst, nudge = float(best.x), 1e-4
    ratio = fgn_spectrum(hurst + nudge, frequency) / fgn_spectrum(hurst - nudge, frequency)
    score = np.log(ratio) / (2 * nudge)
    information = np.sum(weight * np.square(score - np.sum(weight * score))) * len(steps) / 2
    return hurst, 1 / math.sqrt(information)
