"""Fit the tails of a distribution of returns: how rare are large rises and large falls?

The method is that of the thesis's chapter 5.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.stats.far_tails import contest
from market_core.stats.sufficiency import reason_too_short, standardised

SCALING_CUTOFF = 3.0
LEAST_FOR_TAILS = 128
_LEAST_IN_TAIL = 20
_LEAST_IN_FAR_TAIL = 50
_FAR_TAIL_START = 3.0
"""The thesis expects the inverse cubic law beyond a few deviations."""


@dataclass(frozen=True)
class Tail(Result):
    """One tail, fitted by a power law with an exponential cut-off.

    The share of returns beyond r standard deviations is exp(k) · r^-alpha · exp(-r/cutoff).
    """

    points: int = 0
    alpha: float = math.nan
    """It means nothing unless the tail scales."""
    cutoff: float = math.nan
    """Infinite where no cut-off was seen."""
    scales: bool | None = None
    """Whether the power law holds out to SCALING_CUTOFF deviations or more."""
    hill: float = math.nan
    """Hill's estimate of the exponent, from the largest returns alone."""
    hill_error: float = math.nan
    far_tail: str | None = None
    """What the largest returns favour: `cubic`, an `exponential` cut-off, or `undecided`."""
    cubic_score: float = math.nan
    """Vuong's z: above 1.96 favours the inverse cubic law, below -1.96 the cut-off law."""
    reason: str = ""
    sizes: Floats = field(default_factory=lambda: np.empty(0), repr=False)
    exceedance: Floats = field(default_factory=lambda: np.empty(0), repr=False)
    """The share of all returns that reach each of `sizes`."""
    fitted: Floats = field(default_factory=lambda: np.empty(0), repr=False)


@dataclass(frozen=True)
class Tails(Result):
    """The tail of the rises, and that of the falls."""

    positive: Tail
    negative: Tail

    @property
    def both(self) -> tuple[Tail, Tail]:
        return self.positive, self.negative


def tails(returns: Floats) -> Tails:
    if reason := reason_too_short(returns, LEAST_FOR_TAILS):
        return Tails(Tail(reason=reason), Tail(reason=reason))
    scores = standardised(returns)
    return Tails(_fit_upper_tail(scores), _fit_upper_tail(-scores))


def _fit_upper_tail(scores: Floats) -> Tail:
    """Fit the standardised returns above 1, by least squares on the log of their exceedance."""
    sizes = np.sort(scores[scores > 1])[::-1]
    distinct = np.count_nonzero(np.diff(sizes) < -1e-9) + min(len(sizes), 1)
    if distinct < _LEAST_IN_TAIL:
        return Tail(
            len(sizes),
            reason=f"a fit needs {_LEAST_IN_TAIL} different returns beyond one deviation; "
            f"there are {distinct}",
        )
    exceedance = np.arange(1, len(sizes) + 1) / len(scores)
    terms = np.column_stack([np.ones(len(sizes)), -np.log(sizes), -sizes])
    coefficients = np.linalg.lstsq(terms, np.log(exceedance))[0]
    _, alpha, decay = coefficients.tolist()
    cutoff = 1 / decay if decay > 0 else math.inf
    extremes = min(math.isqrt(len(scores)), len(sizes) - 1)
    exponent = hill(sizes, extremes)
    far = contest(
        sizes, max(_LEAST_IN_FAR_TAIL, 2 * extremes, int(np.sum(sizes > _FAR_TAIL_START)))
    )
    return Tail(
        points=len(sizes),
        alpha=alpha,
        cutoff=cutoff,
        scales=cutoff > SCALING_CUTOFF,
        hill=exponent,
        hill_error=exponent / math.sqrt(extremes),
        far_tail=far.winner,
        cubic_score=far.cubic_score,
        sizes=sizes,
        exceedance=exceedance,
        fitted=np.exp(np.einsum("ij,j", terms, coefficients)),
    )


def hill(descending: Floats, count: int) -> float:
    """Hill's estimate of a power-law exponent, from the `count` largest values."""
    mean_log = float(np.log(descending[:count] / descending[count]).mean())
    return 1 / mean_log if mean_log > 1e-9 else math.nan
