"""Rules with three outcomes: True agrees, False differs, and None is undecided."""

import math
from typing import NamedTuple

from market_core.base.arrays import Array
from market_core.experiments.experiment import Figure
from market_core.sweeps.summary import means_of

_Z = 1.96

CONFIRMED = "within twice the standard errors, combined, with ours no larger than the thesis's"


class Estimate(NamedTuple):
    value: float
    error: float
    """Its standard error."""
    scatter: float
    """How far it would scatter if it came from one run at each setting, as the thesis's do."""

    @classmethod
    def of(cls, figure: Figure) -> "Estimate":
        return cls(figure.mean, figure.error, figure.scatter)

    def confirms(self, thesis: float, error: float) -> bool | None:
        """Noise can't win a yes, and no is kept for a gap that the thesis's luck can't explain."""
        if math.isnan(self.value + self.error):
            return None
        gap = abs(self.value - thesis)
        if self.error <= error and gap <= 2 * math.hypot(error, self.error):
            return True
        return False if gap > 2 * math.hypot(error, self.scatter) else None


def all_of(*verdicts: bool | None) -> bool | None:
    if not all(each for each in verdicts if each is not None):
        return False
    return None if any(each is None for each in verdicts) else True


def between(figure: Figure, least: float = -math.inf, most: float = math.inf) -> bool | None:
    """Whether its 95% interval is wholly inside, or wholly outside."""
    _, low, high = means_of(figure.replicates)
    if least <= low and high <= most:
        return True
    return False if high < least or low > most else None


def mostly(happened: Array) -> bool | None:
    """Whether the chance of it is above a half, by Wilson's 95% interval."""
    lead = (2 * happened.sum() - happened.size) / math.sqrt(happened.size)
    return bool(lead > 0) if abs(lead) > _Z else None
