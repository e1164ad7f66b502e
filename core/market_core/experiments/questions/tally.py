"""How many runs had a property, and what that says of all runs."""

from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.verdicts import mostly


class Tally(NamedTuple):
    yes: int
    runs: int

    @classmethod
    def of(cls, verdicts: Floats) -> "Tally":
        """1 is a yes, 0 a no, and NaN unclear."""
        return cls(int(np.sum(verdicts == 1)), verdicts.size)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, at 95%, for the share of yeses."""
        prior = 1.96**2
        middle = (self.yes + prior / 2) / (self.runs + prior)
        spread = self.yes * (self.runs - self.yes) / self.runs + prior / 4
        reach = (prior * spread) ** 0.5 / (self.runs + prior)
        return max(middle - reach, 0), min(middle + reach, 1)

    @property
    def usually(self) -> bool | None:
        """Whether most runs have it; None if too few were seen to tell."""
        return mostly(np.arange(self.runs) < self.yes)

    def __str__(self) -> str:
        low, high = self.interval
        return f"{self.yes} of {self.runs} ({low:.0%} to {high:.0%})"
