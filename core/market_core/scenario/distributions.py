"""How an agent parameter is spread over the agents."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from market_core.base.arrays import Floats


@dataclass(frozen=True)
class Distribution:
    """One value for all, a list that each agent picks from, or a uniform range."""

    values: tuple[float, ...]
    is_range: bool = False
    whole: bool = False
    """Whether a range holds only whole numbers."""

    @property
    def low(self) -> float:
        return min(self.values)

    @property
    def high(self) -> float:
        return max(self.values)

    @property
    def mean(self) -> float:
        return sum(self.values) / len(self.values)

    @property
    def is_list(self) -> bool:
        return not self.is_range and len(self.values) > 1

    def at(self, quantiles: Floats) -> Floats:
        """Each agent's value, from its own fixed quantile in [0, 1).

        An agent keeps its quantile for life, so it stays in its group when a list is retuned.
        """
        import numpy as np

        if not self.is_range:
            return np.array(self.values, float)[(quantiles * len(self.values)).astype(np.intp)]
        if self.whole:
            return np.floor(self.low + quantiles * (self.high - self.low + 1))
        return self.low + quantiles * (self.high - self.low)

    def written(self) -> float | str | list[float]:
        """The value as a scenario file holds it: a number, a list, or text such as "0..1"."""
        if self.is_range:
            return "..".join(_shortest(value) for value in self.values)
        return list(self.values) if self.is_list else self.values[0]

    def __str__(self) -> str:
        texts = [_shortest(value) for value in self.values]
        if self.is_list:
            return f"[{', '.join(texts)}]"
        return "..".join(texts)


def _shortest(value: float) -> str:
    """A number as text, without a needless ".0"."""
    return repr(value).removesuffix(".0")
