"""Check that values are enough for a statistic, and put them on a standard scale."""

import numpy as np

from market_core.base.arrays import Floats


def reason_too_short(values: Floats, needed: int, noun: str = "returns") -> str:
    """Why these values cannot be measured, or "" if they can."""
    if len(values) < needed:
        return f"too little data ({len(values):,} of {needed:,} {noun})"
    if not np.isfinite(values).all():
        return f"some {noun} are not finite"
    # Steady growth leaves round-off in its log returns, and round-off has no statistics.
    if np.ptp(values) <= 1e-9 * np.abs(values).max():
        return f"the {noun} do not vary"
    return ""


def standardised(values: Floats) -> Floats:
    """Shift and scale the values to a mean of 0 and a standard deviation of 1."""
    scaled = values / np.abs(values).max()  # so that no power of them overflows
    centred = scaled - scaled.mean()
    return np.asarray(centred / centred.std())
