"""The thesis's three criteria for a realistic market (chapter 5).

They are no test of real data: an index with a kurtosis of 8 can fail the first.
"""

import math

import numpy as np

from market_core.base.arrays import Floats
from market_core.stats.hurst import estimate
from market_core.stats.memory import crossover
from market_core.stats.stylized_facts import LEAST_FOR_FACTS, Fact, Facts
from market_core.stats.sufficiency import reason_too_short
from market_core.stats.tails import SCALING_CUTOFF, Tails, tails

LONGEST_MEMORY = 100
CLUSTERED_HURST = 0.6


def thesis_facts(returns: Floats) -> Facts:
    """Judge the returns by each criterion. With too few, all three are unclear."""
    if reason := reason_too_short(returns, LEAST_FOR_FACTS):
        return Facts.unclear(reason)
    return Facts(_scaling(tails(returns)), _short_memory(returns), _persistence(np.abs(returns)))


def _criterion(holds: bool | None, evidence: str, figure: float = math.nan) -> Fact:
    return Fact(holds, evidence, {True: "met", False: "not met", None: "unclear"}[holds], figure)


def _scaling(fits: Tails) -> Fact:
    """Met if either tail follows a power law far enough."""
    scaling = [name for name, tail in vars(fits).items() if tail.scales]
    reach = f"a power law beyond {SCALING_CUTOFF:g} deviations"
    cutoff = max((tail.cutoff for tail in fits.both if not tail.reason), default=math.nan)
    if scaling:
        subject = "both tails follow" if len(scaling) == 2 else f"the {scaling[0]} tail follows"
        return _criterion(True, f"{subject} {reach}", cutoff)
    if reason := fits.positive.reason or fits.negative.reason:
        return _criterion(None, reason)
    return _criterion(False, f"neither tail follows {reach}", cutoff)


def _short_memory(returns: Floats) -> Fact:
    """Met if trends and reversals end within LONGEST_MEMORY steps."""
    bend = crossover(returns)
    length = f"{'about' if bend.seen else 'at least'} {bend.steps:,.0f}"
    if not bend.seen and bend.steps < LONGEST_MEMORY:
        return _criterion(None, f"the crossover, in steps, is {length}", bend.steps)
    evidence = f"the crossover, in steps, is {length}; the limit is {LONGEST_MEMORY}"
    return _criterion(bend.steps < LONGEST_MEMORY, evidence, bend.steps)


def _persistence(volatility: Floats) -> Fact:
    """Met if the sizes of the returns have a Hurst exponent above CLUSTERED_HURST."""
    exponent = estimate(volatility)
    if math.isnan(exponent):
        return _criterion(None, "the size of the returns does not vary")
    holds = exponent > CLUSTERED_HURST
    verb = "is above" if holds else "is not above"
    evidence = f"the Hurst exponent of volatility, {exponent:.2f}, {verb} {CLUSTERED_HURST}"
    return _criterion(holds, evidence, exponent)
