"""Locate the collapse of memory, and say whether it is sharper in a larger market.

The share of runs that remember falls as r_lo, the lower price response, rises. It is fitted with
an S-curve (the logistic), which has a middle and a width.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_expit

from market_core.base.arrays import Array, Floats
from market_core.experiments.verdicts import Z_95, Verdict

_MIDDLES_TRIED = np.arange(0, 1.2, 0.005)
_WIDTHS_TRIED = np.geomspace(0.005, 5, 61)


class Interval(NamedTuple):
    """A best value and its 95% interval."""

    best: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Floats, log_likelihoods: Floats) -> "Interval":
        """Keep the values that a likelihood-ratio test does not reject."""
        kept = values[log_likelihoods >= log_likelihoods.max() - Z_95**2 / 2]
        return cls(float(values[log_likelihoods.argmax()]), float(kept.min()), float(kept.max()))

    def __str__(self) -> str:
        return f"{self.best:.2f} ({self.low:.2f} to {self.high:.2f})"


class Collapse(NamedTuple):
    """The fit of an S-curve to the runs of one size of market."""

    responses: Floats
    log_likelihoods: Floats
    """By the middle tried, and by the width tried."""

    @classmethod
    def of(cls, responses: Floats, remembers: Array) -> "Collapse":
        """Fit `remembers`, whose axes are r_lo and the replicates. NaN is left out."""
        if_yes, if_no = _log_chances(tuple(responses))
        yes, no = (remembers == 1).sum(axis=-1), (remembers == 0).sum(axis=-1)
        penalty = _firth_penalty(tuple(responses), tuple(yes + no))
        return cls(responses, if_yes @ yes + if_no @ no + penalty)

    @property
    def middle(self) -> Interval:
        """The r_lo at which half of the runs remember."""
        return Interval.of(_MIDDLES_TRIED, self.log_likelihoods.max(axis=1))

    @property
    def seen(self) -> bool:
        """Whether the middle lies among the responses that were run."""
        return bool(self.responses.min() < self.middle.best < self.responses.max())

    @property
    def width(self) -> Interval:
        """The span of r_lo over which the share that remember falls from 90% to 10%."""
        return Interval.of(_WIDTHS_TRIED, self.log_likelihoods.max(axis=0))


def _log_odds(responses: Floats, middle: Floats | float, width: Floats | float) -> Floats:
    """The S-curve, as the log of the odds that a run remembers. Odds of 9 to 1 are 90%."""
    return np.asarray(2 * np.log(9) * (middle - responses) / width)


@lru_cache(maxsize=1)
def _log_chances(responses: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The log of the chance to remember, and not to, by middle, width and r_lo."""
    odds = _log_odds(np.array(responses), _MIDDLES_TRIED[:, None, None], _WIDTHS_TRIED[:, None])
    return log_expit(odds), log_expit(-odds)


@lru_cache(maxsize=4)
def _firth_penalty(responses: tuple[float, ...], runs: tuple[int, ...]) -> Floats:
    """Firth's (1993) correction. Without it, a few runs that split cleanly look like a jump."""
    if_yes, if_no = _log_chances(responses)
    weights = np.exp(if_yes + if_no) * runs
    squared_gaps = np.subtract.outer(responses, responses) ** 2
    information = ((weights @ squared_gaps) * weights).sum(axis=-1) / 2
    return np.asarray(np.log(information + np.finfo(float).tiny) / 2)


def width_ratio(small: Collapse, large: Collapse) -> Interval:
    """The large market's width over the small one's."""
    ratios = _WIDTHS_TRIED / _WIDTHS_TRIED[:, None]
    both = small.log_likelihoods.max(axis=0)[:, None] + large.log_likelihoods.max(axis=0)
    return Interval.of(ratios.ravel(), both.ravel())


def sharpens(small: Collapse, large: Collapse, growth: float) -> Verdict:
    """Whether the width shrinks when the number of agents, N, is multiplied by `growth`.

    A crowd's noise falls as N^-½. A no must rule out a width that falls even as slowly as N^-¼.
    """
    if not (small.seen and large.seen):
        return None
    ratio = width_ratio(small, large)
    if ratio.high < 1:
        return True
    if ratio.low > growth**-0.25:
        return False
    return None


def control(
    responses: Floats,
    widths: tuple[float, float],
    replicates: tuple[int, int],
    growth: float,
    random: np.random.Generator,
) -> Verdict:
    """Judge made-up runs of a small and a large market, whose S-curves have these widths."""
    middle = random.uniform(*np.quantile(responses, [0.4, 0.6]))
    fitted = []
    for width, count in zip(widths, replicates, strict=True):
        chance = expit(_log_odds(responses, middle, width))
        remembers = random.random((len(responses), count)) < chance[:, None]
        fitted.append(Collapse.of(responses, remembers))
    small, large = fitted
    return sharpens(small, large, growth)
