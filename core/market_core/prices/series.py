"""`PriceSeries`, the result of reading a price file, and functions on its times."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.results import Result, plain

TRADING_DAYS = 252
IN_PER_CENT = "values are in per cent"
"""The note on returns whose heading says that they are in per cent."""
_YEAR = 365.25
_ONE_DAY = np.timedelta64(86_400_000_000, "us")
_NAMED_GAPS = {"daily": 1, "weekly": 7, "monthly": 30.4, "quarterly": 91.3, "yearly": _YEAR}
_UNITS_A_DAY = {"day": 1, "hour": 24, "minute": 1440, "second": 86_400}


@dataclass(frozen=True, repr=False)
class PriceSeries(Result):
    """One asset's values and their times, oldest first, with an account of how they were read."""

    source: str
    name: str
    """The ticker, or failing that the file's or the column's name."""
    column: str
    values: Floats = field(repr=False)
    times: Array = field(repr=False)
    """datetime64 values; for undated data, the rows' numbers."""
    skipped: dict[str, int] = field(default_factory=dict)
    """How many of the file's rows were left out, by reason."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def is_dated(self) -> bool:
        return self.times.dtype.kind == "M"

    @property
    def days(self) -> Floats:
        return as_days(self.times)

    @property
    def row_name(self) -> str:
        """What the numbers of undated data count."""
        return "row"

    def label(self, row: int) -> str:
        """A row's date in ISO form, or its number."""
        if not self.is_dated:
            return f"{self.row_name} {self.times[row]:,}"
        return iso_dates(self.times, np.array([row]))[0]

    def date_at(self, day: float) -> str | None:
        """The ISO date on which one of `days`, or a later moment, falls."""
        return str(np.datetime64(math.floor(day + 1e-6), "D")) if self.is_dated else None

    @property
    def spacing(self) -> str:
        """The usual gap between rows in words, such as "daily" or "every 5 minutes"."""
        if not self.is_dated:
            return "undated"
        if len(self.times) < 2:
            return "one date"
        gap = float(np.median(np.diff(self.times) / _ONE_DAY))
        for name, length in _NAMED_GAPS.items():
            if abs(gap / length - 1) < 0.1:
                return name
        # Use the largest unit of which the gap holds at least one.
        unit = next(
            (unit for unit, count in _UNITS_A_DAY.items() if gap * count >= 0.999), "second"
        )
        amount = f"{gap * _UNITS_A_DAY[unit]:.3g}"
        return f"every {unit}" if amount == "1" else f"every {amount} {unit}s"

    @property
    def years(self) -> float:
        return float(np.ptp(self.days)) / _YEAR if self.is_dated else math.nan

    @property
    def rows_a_year(self) -> float:
        return rows_a_year(self.times)

    def to_dict(self) -> dict[str, Any]:
        dated = self.is_dated
        figures = {
            "rows": len(self.values),
            "skipped_rows": sum(self.skipped.values()),
            "first_date": self.label(0) if dated else None,
            "last_date": self.label(-1) if dated else None,
            "first_price": self.values[0],
            "last_price": self.values[-1],
            "spacing": self.spacing,
            "rows_a_year": self.rows_a_year,
        }
        return super().to_dict() | dict(plain(figures))


def as_days(times: Array) -> Floats:
    """Days since 1970, or the row numbers of undated data."""
    if times.dtype.kind == "M":
        return np.asarray((times - np.datetime64(0, "us")) / _ONE_DAY)
    return times.astype(float)


def has_clock(times: Array) -> bool:
    """Whether any of the times has a time of day other than midnight."""
    microseconds = np.asarray(times, "datetime64[us]").view(np.int64)
    day = _ONE_DAY.astype(np.int64)
    midnights = microseconds // day * day  # numpy divides much faster than it takes a remainder
    return bool((midnights != microseconds).any())


def iso_dates(times: Array, rows: Array | slice = slice(None)) -> list[str]:
    """The chosen rows' times as ISO text, as precise as any of `times` needs."""
    unit: Any = "D"
    if has_clock(times):
        has_split_seconds = (times.view(np.int64) % 10**6).any()
        unit = "us" if has_split_seconds else "s"
    return list(map(str, np.datetime_as_string(times[rows], unit)))


def rows_a_year(times: Array) -> float:
    """How many rows make a year, going by the dates, or NaN if they cannot tell.

    Under a year of a market that closes at night or at weekends is scaled to 252 trading days.
    """
    if times.dtype.kind != "M" or len(times) < 2:
        return math.nan
    days = as_days(times)
    span, gaps = days[-1] - days[0], np.diff(days)
    if span >= _YEAR:
        return float(len(gaps) / span * _YEAR)
    dates, rows_a_day = np.unique(times.astype("datetime64[D]"), return_counts=True)
    gap = float(np.median(gaps))
    if span + gap < 0.999:
        return math.nan  # under a day cannot show for how many hours the market opens
    # A market closes if its rows are daily or finer, on weekdays only, and pause for over six
    # hours.
    closes = np.is_busday(dates).all() and gap < 1.1 and gaps.max() > max(2 * gap, 0.25)
    return float(TRADING_DAYS * np.median(rows_a_day) if closes else len(gaps) / span * _YEAR)
