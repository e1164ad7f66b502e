"""A series of prices, with the account of how it was read."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.results import Result, plain

TRADING_DAYS = 252
_YEAR = 365.25
_ONE_DAY = np.timedelta64(86_400_000_000, "us")
_NAMED_GAPS = {"daily": 1, "weekly": 7, "monthly": 30.4, "quarterly": 91.3, "yearly": _YEAR}


@dataclass(frozen=True)
class PriceSeries(Result):
    """Oldest first."""

    source: str
    name: str
    """The ticker, or failing that the file's or the column's name."""
    column: str
    values: Floats = field(repr=False)
    times: Array = field(repr=False)
    """datetime64 values; for undated data, the rows' numbers."""
    skipped: dict[str, int] = field(default_factory=dict)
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
        if not self.is_dated:
            return "undated"
        if len(self.times) < 2:
            return "one date"
        gap = float(np.median(np.diff(self.times) / _ONE_DAY))
        for name, length in _NAMED_GAPS.items():
            if abs(gap / length - 1) < 0.1:
                return name
        units = ("days", 1), ("hours", 24), ("minutes", 1440), ("seconds", 86_400)
        unit, count = next((each for each in units if gap * each[1] >= 0.999), units[-1])
        return f"every {gap * count:.3g} {unit}".replace("every 1 " + unit, "every " + unit[:-1])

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
    """Whether any is past midnight. numpy divides far sooner than it takes a remainder."""
    ticks, day = np.asarray(times, "datetime64[us]").view(np.int64), _ONE_DAY.astype(np.int64)
    return bool((ticks // day * day != ticks).any())


def iso_dates(times: Array, rows: Array | slice = slice(None)) -> list[str]:
    """With as much of the time of day as any of them has."""
    ticks = times.view(np.int64)
    unit: Any = "D" if not has_clock(times) else "us" if (ticks % 10**6).any() else "s"
    return list(map(str, np.datetime_as_string(times[rows], unit)))


def rows_a_year(times: Array) -> float:
    """Counted from the dates. A short stretch of a market that closes is scaled to 252 days."""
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
    closes = np.is_busday(dates).all() and gap < 1.1 and gaps.max() > max(2 * gap, 0.25)
    return float(TRADING_DAYS * np.median(rows_a_day) if closes else len(gaps) / span * _YEAR)
