"""The shape of a series around its peaks. Its troughs are the peaks of its negative."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from market_core.base.arrays import Floats


def peak_profile(levels: Floats, reach: int) -> Floats:
    """How far the series lies below a peak, on average, from `reach` steps before it to as many
    after. A peak is the highest point within that reach; a flat top counts once, at its start.

    NaN if there is no peak.
    """
    width = 2 * reach + 1
    windows = sliding_window_view(levels, width) if len(levels) >= width else np.empty((0, width))
    around = windows[windows.argmax(axis=1) == reach]
    if not len(around):
        return np.full(width, np.nan)
    return np.asarray((around[:, [reach]] - around).mean(axis=0))
