"""Give daily prices their exchange's dates, where the file has their times in UTC.

Tokyo's midnight is 15:00 on the day before in UTC, so its week seems to run from Sunday to
Thursday. The days of the week, or of the month, show when that has happened.
"""

import re
from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from market_core.base.arrays import Array
from market_core.prices.values.numeric_dates import DAY_MICROSECONDS, NOT_A_TIME

Zone: TypeAlias = Literal["utc", "local", "unknown"]
"""What a file says of its times: that they are UTC, that they are local, or nothing."""

IN_UTC = "times converted to UTC"
IN_OWN_ZONE = "dates are those of the zone"

_HOUR = DAY_MICROSECONDS // 24
_FIRST_MIDNIGHT = 10 * _HOUR  # in UTC, that of the zone farthest east
_UTC_ENDING = re.compile(r"(\dZ| Z|UTC|GMT|[-+]00(:?00)?)( \(.*\))?$", re.IGNORECASE)
_ZONE_ENDING = re.compile(r":\d\d.*([-+]\d\d(:?\d\d)?|[A-Z]{3,5}|/\w+\]?|\))$")
_MONDAY, _THURSDAY, _FRIDAY, _SATURDAY, _SUNDAY = 0, 3, 4, 5, 6


def zone_of(heading: set[str], sample: Sequence[str], style: str, notes: Sequence[str]) -> Zone:
    """Tell the zone from the words of the heading, some times, their style, and notes on them."""
    if any(note.startswith(IN_OWN_ZONE) for note in notes):
        return "local"
    texts = [text[:100] for text in sample if ":" in text]
    is_marked_utc = bool(texts) and all(map(_UTC_ENDING.search, texts))
    if is_marked_utc or style in ("s", "ms", "us", "ns") or IN_UTC in notes:
        return "utc"
    if any(map(_ZONE_ENDING.search, texts)):
        return "local"
    return "utc" if heading & {"utc", "gmt"} else "unknown"


def is_intraday(ticks: Array) -> bool:
    """Whether many times, in microseconds, share a day. One live quote is too few."""
    return len(np.unique(ticks // DAY_MICROSECONDS)) < 0.75 * len(np.unique(ticks))


def on_local_dates(
    times: Array, priced: Array, unpriced: Array, zone: Zone, notes: list[str], warnings: list[str]
) -> Array:
    """A table's times, with one asset's moved to their local dates if they are plainly a day out.

    The two masks mark that asset's rows. Those without a price are judged apart, since in a wide
    table they may be another exchange's.
    """
    first = times[np.flatnonzero(priced)[:2000]].view(np.int64)
    if zone == "local" or is_intraday(first) or not (first % DAY_MICROSECONDS).any():
        return times
    moved = times.copy()
    moved[priced] = _moved(times[priced], zone, notes, warnings)
    moved[unpriced] = _moved(times[unpriced], zone, [], [])
    return moved


def _moved(times: Array, zone: Zone, notes: list[str], warnings: list[str]) -> Array:
    """Move daily or longer rows a day on or back, if their calendar calls for it."""
    ticks = times.view(np.int64)
    known = ticks != NOT_A_TIME
    days, clocks = np.divmod(ticks, DAY_MICROSECONDS)
    if not clocks[known].any():
        return times
    late = known & (clocks >= _FIRST_MIDNIGHT)
    if not late.any():
        if zone != "utc" or not _is_a_day_late(days[known]):
            return times
        notes.append("dates moved a day back, as the times are local evenings written in UTC")
        return np.where(known, (days - 1) * DAY_MICROSECONDS, ticks).view(times.dtype)

    # Summer time moves the usual hour by one, or in a few places by two.
    usual = int(np.quantile(clocks[late], 0.5, method="lower"))
    regular = late & (np.abs(clocks - usual) <= 2 * _HOUR) & (clocks % (_HOUR // 4) == 0)
    if regular.sum() < max(3, 0.8 * late.sum()):
        return times
    hours = set((np.unique(clocks[regular]) / _HOUR).tolist())
    if not _is_a_day_early(days[regular], hours, zone):
        return times
    if _could_be_a_close(hours, zone):
        warnings.append(
            "its weeks start on Sunday or Saturday. If its times are local midnights written in "
            "UTC, every date is a day early: write them in the exchange's time zone."
        )
        return times
    notes.append("dates moved a day on, as the times are local midnights or mornings in UTC")
    live = late & ~regular & (clocks > usual)
    moved = np.where(live, ticks + DAY_MICROSECONDS - usual, ticks)
    return np.where(regular, (days + 1) * DAY_MICROSECONDS, moved).view(times.dtype)


def _count_by_weekday(days: Array) -> Array:
    return np.bincount((days + _THURSDAY) % 7, minlength=7)  # 1970 began on a Thursday


def _start_months(days: Array) -> bool:
    """Whether every one of the days is the first of a month."""
    dates = days.astype("datetime64[D]")
    return bool((dates == dates.astype("datetime64[M]")).all())


def _is_a_day_early(days: Array, hours: set[float], zone: Zone) -> bool:
    """Whether the days after these make a likelier calendar than these do."""
    count = _count_by_weekday(days)
    weekend = count[_SATURDAY] + count[_SUNDAY]
    if _start_months(days):
        return False
    if _start_months(days + 1):  # a real close does not fall on a weekend
        return zone == "utc" and bool(weekend)
    if weekend and 10 * count[_FRIDAY] <= weekend:
        return True
    is_before_month_end = _start_months(days + 2)
    is_before_friday = count[_THURSDAY] >= max(0.9 * len(days), 8)
    is_european_midnight = hours == {22, 23} and bool(weekend)
    return zone == "utc" and (is_before_month_end or is_before_friday or is_european_midnight)


def _could_be_a_close(hours: set[float], zone: Zone) -> bool:
    """Whether the hours could be those of a market that does trade from Sunday to Thursday."""
    if zone == "unknown":
        return min(hours) < 21
    return max(hours) < 13 and 11 not in hours  # 11:00 is New Zealand's midnight in summer


def _is_a_day_late(days: Array) -> bool:
    """Whether the weeks run from Tuesday to Saturday."""
    count = _count_by_weekday(days)
    return bool(count[_MONDAY + 1 : _SUNDAY].all() and not count[_MONDAY] + count[_SUNDAY])
