"""The three facts of a real market (chapter 5)."""

import math
from dataclasses import dataclass

import numpy as np

from market_core.arrays import Floats
from market_core.results import Result
from market_core.stats.hurst import estimate
from market_core.stats.memory import crossover
from market_core.stats.sufficiency import shortfall
from market_core.stats.tails import SCALING_CUTOFF, Tails, tails

LEAST_FOR_FACTS = 512
LONGEST_MEMORY = 100
CLUSTERED_HURST = 0.6


@dataclass(frozen=True)
class Fact(Result):
    holds: bool | None
    """None where there is too little data to tell."""
    evidence: str


@dataclass(frozen=True)
class Facts(Result):
    fat_tails: Fact
    no_memory: Fact
    clustered_volatility: Fact

    def named(self) -> dict[str, Fact]:
        return {name.replace("_", " "): fact for name, fact in vars(self).items()}


def three_facts(returns: Floats) -> Facts:
    if reason := shortfall(returns, LEAST_FOR_FACTS):
        return Facts(*[Fact(None, reason)] * 3)
    return Facts(_fat_tails(tails(returns)), _no_memory(returns), _clustering(np.abs(returns)))


def _fat_tails(fits: Tails) -> Fact:
    scaling = [name for name, tail in vars(fits).items() if tail.scales]
    reach = f"a power law beyond {SCALING_CUTOFF:g} deviations"
    if scaling:
        subject = "both tails follow" if len(scaling) == 2 else f"the {scaling[0]} tail follows"
        return Fact(True, f"{subject} {reach}")
    if reason := fits.positive.reason or fits.negative.reason:
        return Fact(None, reason)
    return Fact(False, f"neither tail follows {reach}")


def _no_memory(returns: Floats) -> Fact:
    bend = crossover(returns)
    length = f"{'about' if bend.seen else 'at least'} {bend.steps:,.0f} steps"
    if bend.steps >= LONGEST_MEMORY:
        return Fact(False, f"returns have a memory of {length}; the limit is {LONGEST_MEMORY}")
    if not bend.seen:
        return Fact(None, f"too little data to see where a memory of {length} ends")
    if bend.steps == 1:
        return Fact(True, "returns show no memory at any scale")
    return Fact(True, f"returns have a memory of {length}; the limit is {LONGEST_MEMORY}")


def _clustering(volatility: Floats) -> Fact:
    exponent = estimate(volatility)
    if math.isnan(exponent):
        return Fact(None, "the size of the returns does not vary")
    holds = exponent > CLUSTERED_HURST
    verb = "is above" if holds else "is not above"
    return Fact(
        holds, f"the Hurst exponent of volatility, {exponent:.2f}, {verb} {CLUSTERED_HURST}"
    )
