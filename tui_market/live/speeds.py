"""How fast the market may run."""

import math
from typing import NamedTuple

from market_core.presentation.wording import counted


class Speed(NamedTuple):
    """So many days, or single orders, a second."""

    per_second: float
    unit: str

    @property
    def is_flat_out(self) -> bool:
        return math.isinf(self.per_second)

    def __str__(self) -> str:
        return "flat out" if self.is_flat_out else f"{counted(int(self.per_second), self.unit)}/s"


SPEEDS = (
    *(Speed(rate, "order") for rate in (1, 4, 16)),
    *(Speed(rate, "day") for rate in (1, 3, 10, 30, 100, 300, 1000, 10_000, math.inf)),
)
USUAL_SPEED = Speed(100, "day")
READING_SPEED = Speed(30, "day")
"""For scenarios with captions."""
