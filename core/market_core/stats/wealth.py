"""How wealth is spread over the agents."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.stats.sufficiency import reason_too_short
from market_core.stats.tails import hill

_MOST_GROUPS = 6
_LEAST_FOR_PARETO = 500
_Z_95 = 1.96  # 5% of a Gaussian's draws lie further out
_NORMAL = NormalDist()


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
    """A test of whether the richest agents follow Pareto's power law.

    The richest are the top 1%, or the top 50 if that is more.
    """

    agents: int = 0
    alpha: float = math.nan
    score: float = math.nan
    """Standard normal under a Pareto law; negative if the tail is thinner, as a log-normal's is."""
    is_pareto: bool | None = None
    """Whether they have Pareto's shape, and outrun the log-normal. None if it can't be told."""
    reason: str = ""
    excess: float = math.nan
    """Their mean log wealth above the next agent's, over what the log-normal predicts."""

    @property
    def has_shape(self) -> bool:
        return abs(self.score) < _Z_95


class Fortunes(NamedTuple):
    """Each agent's wealth, and its value of the parameter by which the agents are grouped."""

    wealth: Floats
    trait: Floats


@dataclass(frozen=True)
class Wealth(Result):
    """How unequal the agents are: as a whole, from group to group, and at the very top."""

    gini: float
    groups: list[Group]
    """From the lowest value of the parameter to the highest."""
    pareto: ParetoTail

    @property
    def share_low(self) -> float:
        return self.groups[0].share

    @property
    def share_high(self) -> float:
        return self.groups[-1].share

    @property
    def high_over_low(self) -> float:
        """The mean wealth in the last group over that in the first."""
        low, high = self.groups[0], self.groups[-1]
        return (high.share / high.agents) / max(low.share / low.agents, 1e-300)


def wealth_distribution(fortunes: Fortunes) -> Wealth:
    wealth, trait = fortunes
    return Wealth(gini(wealth), groups(wealth, trait), pareto_tail(wealth))


def gini(wealth: Floats) -> float:
    """The Gini index: 0 if all are equally rich, and near 1 if one agent owns everything."""
    count = len(wealth)
    ranks = np.arange(1.0 - count, count, 2)
    return max(float(np.einsum("i,i", ranks, np.sort(wealth)) / (count * wealth.sum())), 0.0)


def groups(wealth: Floats, trait: Floats) -> list[Group]:
    """One group for each value of the trait or, if it has many, for each third of its range."""
    values = np.unique(trait[:4096])  # a sample, which spares sorting a large market
    if len(values) <= _MOST_GROUPS and np.isin(trait, values).all():
        bands = [(f"{value:.3g}", value, value, trait == value) for value in values]
    else:
        edges = np.linspace(trait.min(), trait.max(), 4)
        third = (trait > edges[1]).astype(np.int8) + (trait > edges[2])  # 0, 1 or 2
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
    """Test the richest agents for Pareto's law.

    Under it, log wealth above a threshold has a deviation equal to its mean. The top of a
    log-normal nearly has too, so the richest must also be richer than a log-normal predicts.
    """
    if reason := reason_too_short(wealth, _LEAST_FOR_PARETO, "fortunes"):
        return ParetoTail(reason=reason)
    count = max(len(wealth) // 100, 50)
    descending = np.maximum(np.sort(wealth)[::-1], 1e-300)
    alpha = hill(descending, count)
    if math.isnan(alpha):
        return ParetoTail(reason="the richest are all equally rich")
    logs, quarter = np.log(descending), len(wealth) // 4
    spread = log_normal_spread(logs[count] - logs[quarter], count / len(wealth))
    if spread < 1e-9:
        return ParetoTail(reason="all but the richest are equally rich")
    score = (float(logs[:count].std()) * alpha - 1) * math.sqrt(count)
    excess = 1 / (alpha * spread * _normal_excess(count / len(wealth)))
    tail = ParetoTail(count, alpha, score, excess=excess)
    outruns = _outruns_log_normal(excess, count, len(wealth))
    return replace(tail, is_pareto=tail.has_shape and outruns)


def log_normal_spread(rise: float, share: float) -> float:
    """The deviation of log wealth in a log-normal, from how steeply its top rises.

    `rise` is the gain in log wealth from the threshold of the richest quarter to that of the
    richest `share`. Poorer agents are left out: they may be of another kind, with a log-normal of
    their own.
    """
    return float(rise) / (_NORMAL.inv_cdf(1 - share) - _NORMAL.inv_cdf(0.75))


def _normal_excess(share: float) -> float:
    """How far that top share of a standard normal lies above its threshold, on average."""
    threshold = _NORMAL.inv_cdf(1 - share)
    return _NORMAL.pdf(threshold) / share - threshold


def _outruns_log_normal(excess: float, count: int, agents: int) -> bool | None:
    """Yes if the excess is clearly above 1; no if it is clearly below a pure Pareto law's."""
    share = count / agents
    pareto_rise = math.log(0.25 / share)
    error = math.sqrt(1 / count + (1 / count - 4 / agents) / pareto_rise**2)
    if math.log(excess) > _Z_95 * error:
        return True
    pareto_excess = 1 / (log_normal_spread(pareto_rise, share) * _normal_excess(share))
    return False if math.log(pareto_excess / excess) > _Z_95 * error else None
