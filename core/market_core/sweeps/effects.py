"""Test whether a varied setting changes a measure by more than chance would.

This is a permutation test on ranks, so it assumes no bell curve: measures such as the kurtosis
have far outliers. Runs are compared, and shuffled, only with runs that share the other settings.
"""

import math
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats

SIGNIFICANCE = 0.05
"""The chance that a sweep reports an effect where no setting has one. The settings share it."""

_SHUFFLES = 1999
_FEWEST_SHUFFLES = 499
_MOST_RUNS_SHUFFLED = 5_000_000  # in all the shuffles together; it takes about half a second


class Effect(NamedTuple):
    """What the test found for one setting."""

    changes: bool | None
    """None if the runs are so few that not even a perfect pattern would pass the test."""
    p_value: float


def effect_of(values: Floats, axis: int, is_ordered: bool) -> Effect:
    """Test the setting along one axis of `values`, whose last axis holds the replicates.

    If the setting `is_ordered`, its values must rise along the axis. What is not finite is left
    out, as it is from the means.
    """
    from scipy.stats import rankdata

    levels, replicates = values.shape[axis], values.shape[-1]
    threshold = SIGNIFICANCE / max(sum(size > 1 for size in values.shape[:-1]), 1)
    # A group holds the runs that share every other setting.
    by_group = np.moveaxis(values, axis, -2).reshape(-1, levels * replicates)
    known = np.isfinite(by_group)
    group, place = np.nonzero(known)
    level = place // replicates
    if len(set(level.tolist())) < 2:
        return Effect(None, math.nan)
    middle = (known.sum(axis=1)[group] + 1) / 2
    ranks = rankdata(np.where(known, by_group, np.inf), axis=1)[known] - middle

    def patterns(ranks: Floats) -> list[float]:
        """How far the ranks differ by value, differ by point, and follow the setting's order."""
        by_level = np.bincount(level, ranks, levels)
        by_point = np.bincount(group * levels + level, ranks)
        trend = abs(by_level @ np.arange(levels)) if is_ordered else 0.0
        return [float(by_level @ by_level), float(by_point @ by_point), float(trend)]

    def shuffled(ranks: Floats) -> Floats:
        return ranks[np.argsort(group + generator.random(len(group)))]

    generator = np.random.default_rng(0)  # so that one sweep always gets one report
    shuffles = min(max(_MOST_RUNS_SHUFFLED // len(ranks), _FEWEST_SHUFFLES), _SHUFFLES)

    def p_value_of(ranks: Floats) -> float:
        found = [patterns(ranks), *(patterns(shuffled(ranks)) for _ in range(shuffles))]
        # Each arrangement is judged by its rarest pattern, so trying three costs no false alarms.
        rarity = rankdata(-np.array(found), method="max", axis=0).min(axis=1)
        return float(np.mean(rarity <= rarity[0]))

    p_value = p_value_of(ranks)
    if p_value <= threshold:
        return Effect(True, p_value)
    perfect_ranks = np.cumsum(known, axis=1)[known] - middle
    return Effect(False if p_value_of(perfect_ranks) <= threshold else None, p_value)
