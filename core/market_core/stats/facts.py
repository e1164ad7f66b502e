"""Three plain verdicts: has a series the fat tails, unpredictable returns and clustered
volatility of a real market?"""

import math
from dataclasses import dataclass

from market_core.arrays import Floats
from market_core.results import Result
from market_core.stats.memory import HORIZON, clustering, ratio_hurst, ratio_score
from market_core.stats.moments import moments
from market_core.stats.sufficiency import shortfall

LEAST_FOR_FACTS = 512
UNPREDICTABLE_HURSTS = (0.4, 0.6)
_BEYOND_CHANCE = 2.58  # 1% of a Gaussian's draws lie further out


@dataclass(frozen=True)
class Fact(Result):
    holds: bool | None
    """None where the data are too few, or the figure lies between yes and no."""
    evidence: str
    word: str = "unclear"
    figure: float = math.nan
    """What the verdict rests on."""


@dataclass(frozen=True)
class Facts(Result):
    fat_tails: Fact
    no_memory: Fact
    clustered_volatility: Fact

    @classmethod
    def unclear(cls, reason: str) -> "Facts":
        return cls(*[Fact(None, reason)] * 3)

    def named(self) -> dict[str, Fact]:
        """Under labels that read well before each fact's word."""
        return dict(zip(("fat tails", "returns", "volatility"), vars(self).values(), strict=True))


def three_facts(returns: Floats) -> Facts:
    if reason := shortfall(returns, LEAST_FOR_FACTS):
        return Facts.unclear(reason)
    return Facts(_tails(returns), _direction(returns), _volatility(returns))


def _tails(returns: Floats) -> Fact:
    shape = moments(returns)
    kurtosis, error = shape.kurtosis, shape.kurtosis_error
    limits = max(0.5, 2 * error), max(1, 3 * error)
    return _graded("excess kurtosis", kurtosis, 2, limits, ("no", "yes"))


def _direction(returns: Floats) -> Fact:
    exponent, (low, high) = ratio_hurst(returns), UNPREDICTABLE_HURSTS
    figure = f"H {exponent:.2f} over {HORIZON} steps"
    if low <= exponent <= high:
        return Fact(True, f"{figure}, within {low} to {high}", "unpredictable", exponent)
    side, word = (f"above {high}", "trend") if exponent > high else (f"below {low}", "reverse")
    if abs(ratio_score(returns)) > _BEYOND_CHANCE:
        return Fact(False, f"{figure}, {side}", word, exponent)
    return Fact(None, f"{figure}, {side}, but that may be chance", figure=exponent)


def _volatility(returns: Floats) -> Fact:
    correlation, error = clustering(returns), 1 / math.sqrt(HORIZON * len(returns))
    if math.isnan(correlation):
        return Fact(False, "every return is of the same size", "steady", 0.0)
    limits = max(0.01, 2 * error), max(0.02, 3 * error)
    return _graded("rank correlation of sizes", correlation, 3, limits, ("steady", "clustered"))


def _graded(
    name: str, figure: float, digits: int, limits: tuple[float, float], words: tuple[str, str]
) -> Fact:
    """No under the first limit, yes above the second, and unclear between them."""
    (low, high), stated = limits, f"{name} {figure:z.{digits}f}"
    if figure > high:
        return Fact(True, f"{stated}, above {high:.2g}", words[1], figure)
    if figure < low:
        return Fact(False, f"{stated}, under {low:.2g}", words[0], figure)
    between = f"between {low:.2g} ({words[0]}) and {high:.2g} ({words[1]})"
    return Fact(None, f"{stated}, {between}", figure=figure)
