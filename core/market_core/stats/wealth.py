"""How wealth is spread over the agents."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.stats.sufficiency import shortfall
from market_core.stats.tails import hill

_MOST_GROUPS = 6
_LEAST_FOR_PARETO = 500


@dataclass(frozen=True)
class Group(Result):
    """Agents alike in one parameter, and the log-normal that fits their wealth."""

    label: str
    low: float
    high: float
    agents: int
    share: float
    log_mean: float
    log_std: float


@dataclass(frozen=True)
class ParetoTail(Result):
    """The richest 1%, or the richest 50 if that is more."""

    agents: int = 0
    alpha: float = math.nan
    score: float = math.nan
    """Standard normal under a Pareto law; negative if the tail is thinner, as a log-normal's is."""
    is_pareto: bool | None = None
    """Whether the score is within ±1.96."""
    reason: str = ""


@dataclass(frozen=True)
class Wealth(Result):
    gini: float
    groups: list[Group]
    pareto: ParetoTail


def wealth_distribution(wealth: Floats, trait: Floats) -> Wealth:
    return Wealth(gini(wealth), groups(wealth, trait), pareto_tail(wealth))


def gini(wealth: Floats) -> float:
    count = len(wealth)
    ranks = np.arange(1.0 - count, count, 2)
    return max(float(np.einsum("i,i", ranks, np.sort(wealth)) / (count * wealth.sum())), 0.0)


def groups(wealth: Floats, trait: Floats) -> list[Group]:
    """One group for each value of the trait or, if it has many, for each third of its range."""
    values = np.unique(trait[:4096])
    if len(values) <= _MOST_GROUPS and np.isin(trait, values).all():
        bands = [(f"{value:.3g}", value, value, trait == value) for value in values]
    else:
        edges = np.linspace(trait.min(), trait.max(), 4)
        third = (trait > edges[1]).astype(np.int8) + (trait > edges[2])
        bands = [
            (f"{low:.2g}..{high:.2g}", low, high, third == index)
            for index, (low, high) in enumerate(pairwise(edges))
        ]
    total, found = wealth.sum(), []
    for label, low, high, members in bands:
        if len(held := wealth[members]):
            logs = np.log(np.maximum(held, 1e-300))
            figures = (held.sum() / total, logs.mean(), logs.std())
            found.append(Group(label, float(low), float(high), len(held), *map(float, figures)))
    return found


def pareto_tail(wealth: Floats) -> ParetoTail:
    """Under Pareto's law, log wealth above a threshold has a deviation equal to its mean."""
    if reason := shortfall(wealth, _LEAST_FOR_PARETO, "fortunes"):
        return ParetoTail(reason=reason)
    count = max(len(wealth) // 100, 50)
    richest = np.maximum(np.sort(wealth)[::-1][: count + 1], 1e-300)
    alpha = hill(richest, count)
    if math.isnan(alpha):
        return ParetoTail(reason="the richest are all equally rich")
    score = (float(np.log(richest[:count]).std()) * alpha - 1) * math.sqrt(count)
    return ParetoTail(count, alpha, score, abs(score) < 1.96)
