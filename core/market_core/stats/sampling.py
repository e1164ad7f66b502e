"""Sample a price that moves at irregular times by the clock, and measure what that distorts.

A tick is one move, such as a trade. See the thesis's appendix B.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError
from market_core.base.results import Result
from market_core.stats.sufficiency import reason_too_short

MINUTES_A_DAY = 390
MAX_SAMPLES = 20_000_000


def last_ticks(times: Floats, every: float, end: float | None = None) -> Array:
    """The index of the last tick at each sample. The samples start at the first tick."""
    span = (times[-1] if end is None else end) - times[0]
    if span / every > MAX_SAMPLES:
        raise InputError(
            f"Sampling every {every:g} would give more than {MAX_SAMPLES:,} points. "
            "Sample less often."
        )
    sample_times = times[0] + every * (np.arange(int(span / every + 1e-9) + 1) + 1e-9)
    return np.asarray(np.searchsorted(times, sample_times, side="right") - 1)


def kurtosis_from_sampling(jumps_per_sample: Array) -> float:
    """The excess kurtosis that Gaussian jumps would show with these counts between samples.

    It is 3r(1-r)/Δ² for regular jumps and 3/Δ for Poisson ones.
    """
    if not jumps_per_sample.any():
        return math.nan
    return float(3 * jumps_per_sample.var() / jumps_per_sample.mean() ** 2)


@dataclass(frozen=True)
class Waits(Result):
    """Times between trades, in days."""

    mean: float = math.nan
    median: float = math.nan
    longest: float = math.nan
    variation: float = math.nan
    """Deviation over mean: 1 for trades at random times, more when they come in bursts."""
    reason: str = ""
    gaps: Floats = field(default_factory=lambda: np.empty(0), repr=False)


def waits_between(times: Floats) -> Waits:
    """Summarise the gaps between these times."""
    gaps = np.diff(times)
    if reason := reason_too_short(gaps, 16, "waits"):
        return Waits(reason=reason)
    mean = float(gaps.mean())
    return Waits(
        mean, float(np.median(gaps)), float(gaps.max()), float(gaps.std()) / mean, gaps=gaps
    )
