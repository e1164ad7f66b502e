"""What the declaration of a statistic holds. The declarations themselves are in `table.py`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any


class Data(Enum):
    """The kinds of data that an estimator can ask for. Each but WEALTH is an array of floats."""

    RETURNS = auto()
    """In a sweep, daily log returns; in `analyze`, as `kind` and `every` make them."""
    PRICES = auto()
    """A run's daily closes, or a file's prices."""
    TRADE_TIMES = auto()
    """The time of each trade, in days. Only a market with single trades has them."""
    WEALTH = auto()
    """The `Fortunes` of the agents at the end of a run."""
    TICK_RETURNS = auto()
    """In sweeps only: log returns from trade to trade, or daily ones if there are no trades."""
    FOUR_MINUTE_RETURNS = auto()
    """In sweeps only: log returns every four minutes, as the thesis samples them, or daily ones if
    there are no trades."""


@dataclass(frozen=True, kw_only=True)
class Statistic:
    """One number that describes a market: how it is computed, and how it is explained."""

    name: str
    """Its column in a sweep, which `--measure` takes. Stored sweeps hold it, so it is for good."""
    function: Callable[[Any], Any]
    """The estimator. It takes the data, however few, and returns a number or a `Result` that
    holds several. What it cannot compute is NaN."""
    needs: Data
    path: str = ""
    """For an estimator that returns a `Result`, where the number lies in an analysis. With
    `returns.kurtosis`, the whole result is `analysis.returns`, and `kurtosis` is its field.
    Statistics whose paths begin alike must share their estimator and their data."""
    plain_name: str
    technical_name: str
    meaning: str
    """One sentence, for someone who has never met the statistic."""

    @property
    def attribute(self) -> str:
        """The name of the estimator's result in an analysis, and in its JSON."""
        return self.path.split(".")[0] or self.name

    def figure(self, result: Any) -> float:
        """Pick this statistic's number out of what its estimator returned."""
        for field in self.path.split(".")[1:]:
            result = getattr(result, field)
        return math.nan if result is None else float(result)
