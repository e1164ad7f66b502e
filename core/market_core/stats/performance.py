"""What an investor asks of a price: its growth, its reward for risk, and its worst fall."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.base.results import Result
from market_core.stats.sufficiency import reason_too_short


class Timeline(Protocol):
    """The dates or day numbers of a series of values. A series of prices is a timeline."""

    @property
    def times(self) -> Array: ...
    @property
    def is_dated(self) -> bool: ...
    @property
    def years(self) -> float: ...
    @property
    def rows_a_year(self) -> float: ...
    def label(self, row: int) -> str: ...


@dataclass(frozen=True)
class Performance(Result):
    """How an investment did: its growth, its risk and its worst fall.

    Rates are for a year. Dates are ISO or, if there are none, the numbers of days or rows.
    """

    growth: float
    volatility: float
    """The sample deviation of simple returns."""
    sharpe: float
    sortino: float
    risk_free: float
    max_drawdown: float
    drawdown_start: str | int | None
    """The last close at the peak; None if there was never a fall."""
    drawdown_bottom: str | int | None
    drawdown_end: str | int | None
    """The first close back at the peak, if there is one."""


def require_risk_free(rate: float) -> None:
    """Refuse a risk-free rate that cannot be a yearly fraction."""
    if not -0.5 <= rate < 1:
        raise InputError(
            f"{option('risk_free')} takes a yearly rate from -0.5 to below 1, as in 0.03 for 3%; "
            f"got {quoted(rate)}."
        )


def performance(
    values: Floats, timeline: Timeline, risk_free: float = 0, capital: float | None = None
) -> Performance:
    """Measure the values as an investment. Growth is from `capital`, or else the first value."""
    rows_a_year = np.float64(timeline.rows_a_year)
    volatility = sharpe = sortino = math.nan
    with np.errstate(all="ignore"):
        growth = (values[-1] / (capital or values[0])) ** (1 / np.float64(timeline.years)) - 1
        ratios = values[1:] / values[:-1]
        excess = ratios - (1 + risk_free) ** (1 / rows_a_year)
        if len(excess) > 1:
            volatility = excess.std(ddof=1) * np.sqrt(rows_a_year)
        if not reason_too_short(ratios, 2):
            reward, losses = excess.mean() * rows_a_year, np.minimum(excess, 0)
            downside = np.sqrt(np.mean(losses**2) * rows_a_year)
            sharpe = reward / volatility
            sortino = reward / downside if downside else math.nan

    def named(row: int | None) -> str | int | None:
        if row is None:
            return None
        return timeline.label(row) if timeline.is_dated else int(timeline.times[row])

    drawdowns = _drawdowns(values)
    return Performance(
        float(growth) if len(values) > 1 else math.nan,
        float(volatility),
        float(sharpe),
        float(sortino),
        risk_free,
        float(drawdowns.max()),
        *map(named, _worst_fall(drawdowns)),
    )


def max_drawdown(values: Floats) -> float:
    """The worst fall from a peak, as a positive fraction."""
    return float(_drawdowns(values).max())


def _drawdowns(values: Floats) -> Floats:
    """How far each value lies below the highest so far, as a fraction."""
    return np.asarray(1 - values / np.maximum.accumulate(values))


def _worst_fall(drawdowns: Floats) -> tuple[int | None, int | None, int | None]:
    """The rows of the worst fall's peak, bottom and recovery."""
    bottom, peaks = int(drawdowns.argmax()), np.flatnonzero(drawdowns == 0)
    if not drawdowns[bottom] > 0:
        return None, None, None
    before, after = peaks[peaks < bottom], peaks[peaks > bottom]
    return int(before[-1]), bottom, int(after[0]) if len(after) else None
