"""Judging a fit: whether it is good, whether its misses lean, and whether a rival does as well.

A rival is a simpler account of the data: Gaussian noise, or the preset with its moves rescaled.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.base.seeds import stream
from market_core.calibration.targets import CLUSTERING, LEVERAGE, MEAN_SIZE, Targets, statistics_of

GOOD_FIT = 7
"""A good fit has this many of the nine moments inside the data's intervals, and the leverage."""
_SHORT = 2000
"""With fewer returns than this, about eight years, a rival that survives is put down to that."""
_LEAST_LEAN = 0.25
"""The mean miss that counts as a lean, where 1 is the end of an interval."""
_RARE = 0.05
_NOISE_RUNS = 100


@dataclass(frozen=True)
class Verdict(Result):
    """What a fit is worth."""

    good: bool
    lean: Literal["low", "high"] | None
    """The side of the data on which the model's six clustering moments lie, if they all do."""
    like_noise: bool
    """Whether the data fail to rule out Gaussian noise."""
    like_preset: bool
    """Whether they fail to rule out the preset, rescaled."""
    too_short: bool
    """Whether the data are short, and fail to rule out one of the two."""

    @property
    def in_words(self) -> str:
        """The answer with which the report opens."""
        if not self.good:
            return "A poor fit"
        if self.too_short:
            return "Too short to judge the fit"
        return "No better than noise" if self.like_noise else "A good fit"


def judge(targets: Targets, days: int, model: Floats, preset: Floats, run_days: int) -> Verdict:
    """Judge the `model`'s statistics against those of `days` returns.

    `preset` has a row of statistics for each of some runs of the preset, `run_days` long.
    """
    random = stream(0, "noise")
    noise = np.array([statistics_of(random.normal(0, 0.01, run_days)) for _ in range(_NOISE_RUNS)])
    like_noise = _survives(targets, noise, days, run_days)
    like_preset = _survives(targets, preset, days, run_days)
    return Verdict(
        good=is_good(targets, model),
        lean=lean_of(targets, model),
        like_noise=like_noise,
        like_preset=like_preset,
        too_short=days < _SHORT and (like_noise or like_preset),
    )


def is_good(targets: Targets, statistics: Floats) -> bool:
    """Whether enough of the statistics are inside the data's intervals."""
    inside = np.abs(targets.offsets(statistics)) <= 1
    return bool(inside[:LEVERAGE].sum() >= GOOD_FIT and inside[LEVERAGE])


def lean_of(targets: Targets, statistics: Floats) -> Literal["low", "high"] | None:
    """The side on which all six clustering moments miss, unless the misses are slight."""
    offsets = targets.offsets(statistics)[CLUSTERING]
    if offsets.min() < 0 < offsets.max() or abs(offsets.mean()) < _LEAST_LEAN:
        return None
    return "low" if offsets.mean() < 0 else "high"


def _survives(targets: Targets, runs: Floats, days: int, run_days: int) -> bool:
    """Whether a rival, with a row of statistics for each of its `runs`, could explain the data.

    On short data it is enough that the rival would be called a good fit too.
    """
    typical = np.median(runs, axis=0)
    typical[MEAN_SIZE] = targets.values[MEAN_SIZE]  # the rival is rescaled to match
    if days < _SHORT and is_good(targets, typical):
        return True
    # Data that are longer than the runs should stray less, by the square root of the ratio.
    data = typical + (targets.values - typical) * math.sqrt(days / run_days)
    return _share_as_unusual(data, runs) > _RARE


def _share_as_unusual(data: Floats, runs: Floats) -> float:
    """Mix the data in with the runs, and return the share that lie as far out as the data do.

    Each row is as far out as its furthest statistic. The statistics are skewed, so each is
    measured against its spread on that side of its median.
    """
    rows = np.delete(np.vstack([data, runs]), MEAN_SIZE, axis=1)
    low, median, high = np.quantile(rows, [0.1, 0.5, 0.9], axis=0)
    spreads = np.where(rows > median, high - median, median - low)
    distances = (np.abs(rows - median) / spreads).max(axis=1)
    return float(np.mean(distances >= distances[0]))
