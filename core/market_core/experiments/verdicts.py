"""The rules by which claims are judged and questions answered.

Each rule leaves the matter undecided where chance could explain the result. A `Verdict` is True
for yes, False for no, and None for undecided.
"""

import math
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.experiments.experiment import Figure
from market_core.sweeps.result import means_of

Verdict: TypeAlias = bool | None
Judgement: TypeAlias = tuple[str, Verdict]
"""What we measured, in words, and whether it agrees with the thesis."""
Side: TypeAlias = Literal["above", "below", "level", "undecided"]

Z_95 = 1.96
"""A 95% interval reaches this many standard errors to either side."""

# How a report states the rules of `Figure.matches` and `Estimate.confirms`.
WITHIN_ERRORS = "within twice the thesis's error and our scatter between replicates, combined"
CONFIRMED = "within twice the standard errors, combined, with ours no larger than the thesis's"


class Estimate(NamedTuple):
    """A measured value with its uncertainty, to set beside one of the thesis's figures."""

    value: float
    error: float
    """Its standard error."""
    scatter: float
    """How far it would scatter if it came from one run at each setting, as the thesis's do."""

    @classmethod
    def of(cls, figure: Figure) -> "Estimate":
        return cls(figure.mean, figure.error, figure.scatter)

    def confirms(self, thesis: float, error: float) -> Verdict:
        """Whether this confirms the thesis's figure, whose stated error is `error`.

        A yes needs a value that is close to the thesis's and at least as precise, so that noise
        cannot win it. A no needs a gap too wide to be bad luck in the thesis's single run.
        """
        if math.isnan(self.value + self.error):
            return None
        gap = abs(self.value - thesis)
        if self.error <= error and gap <= 2 * math.hypot(error, self.error):
            return True
        if gap > 2 * math.hypot(error, self.scatter):
            return False
        return None


class Tally(NamedTuple):
    """A count of the runs that had some property, out of all that were tried."""

    yes: int
    runs: int

    @classmethod
    def of(cls, outcomes: Array) -> "Tally":
        """Count the outcomes that are True or 1. An unclear one, NaN, is not a yes."""
        return cls(int(np.sum(outcomes == 1)), outcomes.size)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for the chance that a run has the property."""
        z_squared = Z_95**2
        middle = (self.yes + z_squared / 2) / (self.runs + z_squared)
        spread = self.yes * (self.runs - self.yes) / self.runs + z_squared / 4
        half_width = (z_squared * spread) ** 0.5 / (self.runs + z_squared)
        return max(middle - half_width, 0), min(middle + half_width, 1)

    @property
    def usually(self) -> Verdict:
        """Whether that chance is above a half. It is undecided if the interval holds a half."""
        low, high = self.interval
        if low > 0.5:
            return True
        if high < 0.5:
            return False
        return None

    def __str__(self) -> str:
        low, high = self.interval
        return f"{self.yes} of {self.runs} ({low:.0%} to {high:.0%})"


def all_of(*verdicts: Verdict) -> Verdict:
    """Combine verdicts: no if any is no, or else undecided if any is undecided, or else yes."""
    decided = [verdict for verdict in verdicts if verdict is not None]
    if not all(decided):
        return False
    return True if len(decided) == len(verdicts) else None


def between(figure: Figure, least: float = -math.inf, most: float = math.inf) -> Verdict:
    """Yes if the figure's 95% interval is wholly within the bounds, and no if wholly outside."""
    _, low, high = means_of(figure.replicates)
    if least <= low and high <= most:
        return True
    if high < least or low > most:
        return False
    return None


def side_of(replicates: Floats, level: float, margin: float = 0) -> Side:
    """Say on which side of `level` the 95% interval of the replicates' mean lies.

    It counts as "level" only if the whole interval is within `margin` of it.
    """
    _, low, high = means_of(replicates)
    if level - margin < low and high < level + margin:
        return "level"
    if low > level:
        return "above"
    if high < level:
        return "below"
    return "undecided"
