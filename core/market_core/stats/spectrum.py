"""The power spectrum of a series, and the Hurst exponent that its slope gives.

The periodogram is the power that a series has at each frequency f, in cycles a step. At low
frequencies, that of fractional noise goes as f^(1 - 2H).
"""

import numpy as np

from market_core.base.arrays import Floats
from market_core.stats.fluctuation import Curve

_ROUNDING = 1e-20  # of the mean power; any less is the rounding error of a power of zero


def periodogram(steps: Floats) -> tuple[Floats, Floats]:
    """The frequencies between 0 and ½, and the power at each, for series along the last axis.

    Independent steps have, on average, a power equal to their variance.
    """
    length = steps.shape[-1]
    count = (length - 1) // 2
    power = np.square(np.abs(np.fft.rfft(steps)[..., 1 : count + 1])) / length
    return np.arange(1, count + 1) / length, power


def pooled_periodogram(steps: Floats, most_bands: int) -> tuple[Floats, Floats, Floats]:
    """The periodogram, averaged in bands that widen with the frequency.

    It gives each band's middle frequency, its mean power, and its share of all the frequencies.
    """
    _, power = periodogram(steps)
    count = len(power)
    edges = np.arange(count + 1)
    if count > most_bands:
        edges = np.unique(np.round(np.geomspace(1, count + 1, most_bands)).astype(np.int64)) - 1
    widths = np.diff(edges)
    frequency = (edges[:-1] + (widths + 1) / 2) / len(steps)
    return frequency, np.add.reduceat(power, edges[:-1]) / widths, widths / count


def _low_frequencies(steps: Floats) -> tuple[Floats, Floats]:
    """The part of the periodogram that is fitted: the lowest n^⅔ frequencies of n steps.

    More would scatter less, but would reach to where the spectrum bends away from a power law.
    """
    frequency, power = periodogram(steps)
    count = round(steps.shape[-1] ** (2 / 3))
    is_real = power > _ROUNDING * power.mean(axis=-1, keepdims=True)
    return frequency[:count], np.where(is_real, power, 0)[..., :count]


def spectral_fluctuation(steps: Floats) -> Curve:
    """Geweke and Porter-Hudak's method: a straight line through the log of the periodogram.

    Each frequency f stands for the time scale 1/f. Since √(power / f) grows as that scale to the
    power H, the curve's slope is H, as for the other methods.
    """
    frequency, power = _low_frequencies(steps)
    return Curve(1 / frequency, np.sqrt(power / frequency))


def fitted_spectrum(steps: Floats, hurst: float) -> tuple[Floats, Floats]:
    """The two ends of the power law f^(1 - 2H), laid through the fitted frequencies."""
    frequency, power = _low_frequencies(steps)
    shape = frequency ** (1 - 2 * hurst)
    return frequency[[0, -1]], shape[[0, -1]] * np.mean(power / shape)
