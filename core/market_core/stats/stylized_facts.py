"""Judge whether a series shows the three stylized facts of real markets.

They are fat tails, unpredictable returns and clustered volatility.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.stats.memory import (
    HORIZON,
    clustering,
    variance_ratio_hurst,
    variance_ratio_z_score,
)
from market_core.stats.moments import moments
from market_core.stats.sufficiency import reason_too_short

LEAST_FOR_FACTS = 512
_LEAST_MOVES = 128
UNPREDICTABLE_HURSTS = (0.4, 0.6)
_Z_99 = 2.58  # 1% of a Gaussian's draws lie further out


@dataclass(frozen=True)
class Fact(Result):
    """The verdict on one stylized fact, with its evidence in words."""

    holds: bool | None
    """None where the data are too few, or the figure lies between yes and no."""
    evidence: str
    word: str = "unclear"
    figure: float = math.nan
    """What the verdict rests on."""


@dataclass(frozen=True)
class Facts(Result):
    """The verdicts on all three stylized facts."""

    fat_tails: Fact
    no_memory: Fact
    clustered_volatility: Fact

    @classmethod
    def unclear(cls, reason: str) -> "Facts":
        fact = Fact(None, reason)
        return cls(fact, fact, fact)

    def named(self) -> dict[str, Fact]:
        """The verdicts, under labels that read well before each one's word."""
        return {
            "fat tails": self.fat_tails,
            "returns": self.no_memory,
            "volatility": self.clustered_volatility,
        }


def stylized_facts_of(returns: Floats) -> Facts:
    """Judge the returns on each stylized fact. With too few, all three are unclear."""
    if reason := reason_too_short(returns, LEAST_FOR_FACTS):
        return Facts.unclear(reason)
    direction = _judge_direction(returns)
    volatility = _confirmed_without_still_steps(_judge_volatility, returns)
    if direction.holds is False and volatility.holds is False:
        cause = "trends" if direction.word == "trend" else "reversals"
        volatility = replace(volatility, evidence=f"{volatility.evidence}, net of the {cause}")
    return Facts(_confirmed_without_still_steps(_judge_tails, returns), direction, volatility)


def _confirmed_without_still_steps(judge: Callable[[Floats], Fact], returns: Floats) -> Fact:
    """Judge the returns, and keep a yes only if it also holds without the steps that have no move.

    A price that often stands still has many such steps, in spells. They give even steady Gaussian
    news a high kurtosis, and correlated sizes.
    """
    whole, moves = judge(returns), returns[returns != 0]
    if not whole.holds or len(moves) == len(returns):
        return whole
    if not reason_too_short(moves, _LEAST_MOVES) and judge(moves).holds:
        return whole
    stated = whole.evidence.partition(", ")[0]
    still = 1 - len(moves) / len(returns)
    evidence = f"{stated}, but it rests on steps with no move ({100 * still:.2g}%)"
    return Fact(None, evidence, figure=whole.figure)


def _judge_tails(returns: Floats) -> Fact:
    """Tails are fat if the excess kurtosis is both sizeable and beyond chance."""
    shape = moments(returns)
    limits = max(0.5, 2 * shape.kurtosis_error), max(1, 3 * shape.kurtosis_error)
    return _graded("excess kurtosis", shape.kurtosis, 2, limits, ("no", "yes"))


def _judge_direction(returns: Floats) -> Fact:
    """Returns are unpredictable if their Hurst exponent over 20 steps is near 0.5."""
    figure = variance_ratio_hurst(returns)
    low, high = UNPREDICTABLE_HURSTS
    exponent = round(figure, 2)
    stated = f"Hurst exponent {exponent:.2f} over {HORIZON} steps"
    if low <= exponent <= high:
        return Fact(True, f"{stated}, within {low} to {high}", "unpredictable", figure)
    side, word = (f"above {high}", "trend") if exponent > high else (f"below {low}", "reverse")
    if abs(variance_ratio_z_score(returns)) > _Z_99:
        return Fact(False, f"{stated}, {side}", word, figure)
    return Fact(None, f"{stated}, {side}, but that may be chance", figure=figure)


def _judge_volatility(returns: Floats) -> Fact:
    """Volatility is clustered if the sizes of nearby returns are correlated beyond chance."""
    correlation, error = clustering(returns), 1 / math.sqrt(HORIZON * len(returns))
    if math.isnan(correlation):
        return Fact(False, "every return is of the same size", "steady", 0.0)
    limits = max(0.01, 2 * error), max(0.02, 3 * error)
    return _graded("rank correlation of sizes", correlation, 3, limits, ("steady", "clustered"))


def _graded(
    name: str, figure: float, digits: int, limits: tuple[float, float], words: tuple[str, str]
) -> Fact:
    """No under the first limit, yes above the second, and unclear between them.

    The figures are compared as they are printed, so that the evidence always bears the word out.
    """
    shown, low, high = (round(each, digits) for each in (figure, *limits))
    stated = f"{name} {shown:z.{digits}f}"
    if shown > high:
        return Fact(True, f"{stated}, above {high:g}", words[1], figure)
    if shown < low:
        return Fact(False, f"{stated}, under {low:g}", words[0], figure)
    return Fact(None, f"{stated}, in the doubtful range of {low:g} to {high:g}", figure=figure)
