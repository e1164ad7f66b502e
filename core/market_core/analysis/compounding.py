"""Compound a column of returns into the value of an investment."""

from dataclasses import replace

import numpy as np

from market_core.base.arrays import Array
from market_core.prices.series import IN_PER_CENT
from market_core.prices.vocabulary import words
from market_core.sources.series import SourceSeries

_LARGEST_TYPICAL_RETURN = 0.5
_MONTHS_A_ROW = {"monthly": 1, "quarterly": 3, "yearly": 12}


def compounded(series: SourceSeries) -> tuple[SourceSeries | None, str]:
    """The value of 1 invested a row before the first return, and a note on how it was found.

    There is no value if the numbers cannot be returns, and the note then says why.
    """
    is_per_cent = IN_PER_CENT in series.notes
    is_log = bool({"log", "ln", "logret"} & set(words(series.column)))
    returns = series.values / 100 if is_per_cent else series.values
    refusal = "no growth or drawdown, as {}: simple returns are fractions, such as 0.01 for 1%"
    if np.median(np.abs(returns)) > _LARGEST_TYPICAL_RETURN:
        return None, refusal.format(f"the values' typical size is over {_LARGEST_TYPICAL_RETURN}")
    if not is_log and returns.min() <= -1:
        return None, refusal.format("a value is -1 or less")
    with np.errstate(all="ignore"):
        values = np.cumprod(np.append(1.0, np.exp(returns) if is_log else 1 + returns))
    if not (np.isfinite(values) & (values > 0)).all():
        return None, "no growth or drawdown, as the returns compound beyond what a number can hold"
    times = np.concatenate([_time_before(series), series.times])
    note = f"compounded as {'log' if is_log else 'simple'} returns for growth and drawdown"
    return replace(series, values=values, times=times), note


def _time_before(series: SourceSeries) -> Array:
    """When the first return began: one usual step before its row. It comes as an array of one."""
    first = series.times[:1]
    if not series.is_dated:
        return first - 1
    days = series.times.astype("datetime64[D]")
    if series.spacing in ("daily", "one date") and np.is_busday(days).all():
        return np.asarray(first - (days[0] - np.busday_offset(days[0], -1)))
    if months := _MONTHS_A_ROW.get(series.spacing):
        month = days[0].astype("datetime64[M]")
        # Keep the distance from the month's end if the row is late in it, else from its start.
        if days[0] - month > np.timedelta64(20, "D"):
            month += np.timedelta64(1, "M")
        return np.asarray((month - np.timedelta64(months, "M")) + (first - month))
    gaps = np.diff(series.times)
    return np.asarray(first - (np.median(gaps) if len(gaps) else np.timedelta64(1, "D")))
