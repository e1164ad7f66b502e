"""The statistics that the panels show, measured on a market's recent past."""

from dataclasses import dataclass

import numpy as np

from market_core.arrays import Floats
from market_core.history import History
from market_core.stats.facts import Facts, three_facts
from market_core.stats.fluctuation import dispersion
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.moments import kurtosis_by_row

LEAST_FOR_KURTOSIS = 32
_LONGEST_WINDOW = 1024
_WINDOWS = 48


@dataclass(frozen=True)
class Rolling:
    window: int
    ends: Floats
    """When each window ends, in days."""
    values: Floats

    @property
    def latest(self) -> float:
        return float(self.values[-1]) if len(self.values) else np.nan


@dataclass(frozen=True)
class Readings:
    unit: str
    """What one return spans: a `day` or a `trade`."""
    returns: Floats
    hurst: Rolling
    volatility_hurst: Rolling
    kurtosis: Rolling
    facts: Facts


def take_readings(history: History, by_tick: bool) -> Readings:
    returns = history.returns(by_tick)
    times = (history.ticks["time"] if by_tick else history.recent["day"] + 1)[1:]
    ends, windows = _windows(returns, times, LEAST_FOR_HURST)
    hursts = [
        Rolling(windows.shape[1], ends, dispersion(values).slope())
        for values in (windows, np.abs(windows))
    ]
    ends, windows = _windows(returns, times, LEAST_FOR_KURTOSIS)
    kurtosis = Rolling(windows.shape[1], ends, kurtosis_by_row(windows))
    unit = "trade" if by_tick else "day"
    return Readings(unit, returns, hursts[0], hursts[1], kurtosis, three_facts(returns))


def _windows(returns: Floats, times: Floats, least: int) -> tuple[Floats, Floats]:
    """Overlapping windows up to now. They lengthen as the data allow."""
    size = least
    while size < _LONGEST_WINDOW and 3 * size <= len(returns):
        size *= 2
    last = np.arange(len(returns) - 1, size - 2, -(size // 16))[:_WINDOWS][::-1]
    return times[last], returns[last[:, None] + np.arange(1 - size, 1)]
