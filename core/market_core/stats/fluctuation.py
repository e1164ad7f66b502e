"""Measure how a series' fluctuations grow with the time scale, which gives its Hurst exponent.

These are the methods of the thesis's appendix C, and detrended fluctuation analysis (DFA). Each
function takes increments along the last axis, and any number of series along the others.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats

DETRENDINGS = ("auto", "none", "bridge", "linear")
_SMALLEST_WINDOW = 16
_FEWEST_WINDOWS = 4


class Curve(NamedTuple):
    """The size of a series' fluctuations at each time scale."""

    scales: Floats
    fluctuations: Floats

    def slope(self) -> Floats:
        """The slope on log-log axes, which is the Hurst exponent. NaN if a fluctuation is zero."""
        logs = np.log(np.where(self.fluctuations > 0, self.fluctuations, np.nan))
        return np.asarray((logs * self.slope_weights()).sum(axis=-1))

    def slope_weights(self) -> Floats:
        """The weight of each point in the least-squares slope."""
        centred = np.log(self.scales) - np.log(self.scales).mean()
        return np.asarray(centred / np.square(centred).sum())


def _curve(points: Iterator[tuple[int, Floats]]) -> Curve:
    scales, fluctuations = zip(*points, strict=True)
    return Curve(np.array(scales, float), np.stack(fluctuations, axis=-1))


def dispersion(steps: Floats) -> Curve:
    """The deviation of sums over 1, 2, 4... steps, while more than four sums remain."""

    def points() -> Iterator[tuple[int, Floats]]:
        sums, scale = steps, 1
        while (count := sums.shape[-1]) > 4:
            yield scale, sums.std(axis=-1, ddof=1)
            sums, scale = sums[..., 0 : count - 1 : 2] + sums[..., 1:count:2], 2 * scale

    return _curve(points())


def chosen_detrending(detrend: str, length: int) -> str:
    """Turn `auto` into the detrending that the thesis advises for a series of this length."""
    if detrend != "auto":
        return detrend
    if length < 2**9:
        return "none"
    return "bridge" if length > 2**12 else "linear"


def scaled_window_variance(steps: Floats, detrend: str = "auto") -> Curve:
    """The mean deviation of the summed series within windows, about a trend in each."""
    length = steps.shape[-1]
    detrend = chosen_detrending(detrend, length)
    walk = np.cumsum(steps, axis=-1)

    return _curve(
        (size, np.sqrt(_variances(walk, size, detrend)).mean(axis=-1))
        for size in _window_sizes(length)
    )


def detrended_fluctuation(steps: Floats) -> Curve:
    """Peng's DFA: the root mean square of the summed series about a line in each window."""
    length, walk = steps.shape[-1], np.cumsum(steps, axis=-1)
    sizes = [2**power for power in range(3, 40) if _FEWEST_WINDOWS * 2**power <= length]
    return _curve((size, np.sqrt(_variances(walk, size, "linear").mean(axis=-1))) for size in sizes)


def _variances(walk: Floats, size: int, detrend: str) -> Floats:
    """The variance of the walk within each window, about the window's trend."""
    windows = _windows(walk, size)
    ramp = np.arange(size) - (size - 1) / 2
    # einsum sums along each window without making a temporary array.
    centred = windows - np.einsum("...i->...", windows)[..., None] / size
    squares = np.einsum("...i,...i", centred, centred)
    if detrend != "none":
        along, norm = np.einsum("...i,i", centred, ramp), size * (size * size - 1) / 12
        bridge = (windows[..., -1] - windows[..., 0]) / (size - 1)
        trend = bridge if detrend == "bridge" else along / norm
        squares = squares - trend * (2 * along - trend * norm)
    return np.asarray(np.maximum(squares, 0) / size)


def rescaled_range(steps: Floats) -> Curve:
    """Hurst's own R/S: the range of the summed deviations over their standard deviation."""

    def mean_ratio(size: int) -> Floats:
        windows = _windows(steps, size)
        centred = windows - windows.mean(axis=-1, keepdims=True)
        spread = np.sqrt(np.einsum("...i,...i", centred, centred) / size)
        varies = spread > 1e-12 * np.abs(steps).max()
        ratios = np.ptp(np.cumsum(centred, axis=-1), axis=-1) / np.where(varies, spread, np.inf)
        return np.asarray(ratios.sum(axis=-1) / np.maximum(varies.sum(axis=-1), 1))

    return _curve((size, mean_ratio(size)) for size in _window_sizes(steps.shape[-1]))


def _window_sizes(length: int) -> list[int]:
    """16, 32, 64... while a window is less than half the series."""
    sizes = (_SMALLEST_WINDOW * 2**power for power in range(40))
    return [size for size in sizes if 2 * size < length]


def _windows(series: Floats, size: int) -> Floats:
    """Evenly spaced windows from end to end, overlapping if need be to make four."""
    length = series.shape[-1]
    count = max(length // size, _FEWEST_WINDOWS)
    stride = (length - size) // (count - 1)
    every_window = np.lib.stride_tricks.sliding_window_view(series, size, axis=-1)
    return every_window[..., : stride * (count - 1) + 1 : stride, :]
