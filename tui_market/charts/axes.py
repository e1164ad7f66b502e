"""Ranges, and round values to label them with."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from market_core.base.arrays import Floats
from tui_market.wording import brief

_DATE_STEPS = (
    *(("m", count) for count in (1, 5, 15, 60, 180, 360, 720)),
    *(("D", count) for count in (1, 2, 7, 14)),
    *(("M", count) for count in (1, 2, 3, 6)),
    *(("Y", count) for count in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)),
)
_DAYS_IN = {"m": 1 / 1440, "D": 1.0, "M": 30.44, "Y": 365.25}


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    log: bool = False
    dated: bool = False

    @classmethod
    def around(cls, values: Floats, log: bool = False, dated: bool = False) -> "Axis":
        usable = values[np.isfinite(values) & ((values > 0) | (not log))]
        low, high = (float(usable.min()), float(usable.max())) if len(usable) else (1.0, 1.0)
        if high - low <= 1e-9 * abs(high):
            margin = abs(high) * 0.01 if high and not dated else 1.0
            low, high = low - margin, high + margin
        return cls(low, high, log, dated)

    def fraction(self, values: ArrayLike) -> Floats:
        """0 at the low end and 1 at the high; NaN for what a log axis cannot show."""
        numbers = np.asarray(values, float)
        if not self.log:
            return np.asarray((numbers - self.low) / (self.high - self.low))
        logs = np.log(np.where(numbers > 0, numbers, np.nan))
        return np.asarray((logs - math.log(self.low)) / math.log(self.high / self.low))

    def ticks(self, most: int) -> list[tuple[float, str]]:
        most = max(most, 2)
        if self.dated:
            return self._date_ticks(most)
        values = (
            self._log_ticks(most)
            if self.log and self.high > 4 * self.low
            else self._linear_ticks(most)
        )
        for digits in range(3, 11):
            labels = [brief(value, digits) for value in values]
            if len(set(labels)) == len(labels) and digits >= self._digits_needed(values):
                break
        return list(zip(values, labels, strict=True))

    @staticmethod
    def _digits_needed(values: list[float]) -> int:
        return max(
            (len(f"{abs(value):.9e}".split("e")[0].rstrip("0")) - 1 for value in values), default=0
        )

    def _linear_ticks(self, most: int) -> list[float]:
        power = 10.0 ** math.floor(math.log10((self.high - self.low) / most))
        found: list[float] = []
        for step in (20 * power, 10 * power, 5 * power, 2 * power, power, power / 2):
            multiples = range(
                math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1
            )
            if len(multiples) > most and len(found) >= 2:
                break
            found = [multiple * step for multiple in multiples]
        return found

    def _log_ticks(self, most: int) -> list[float]:
        decades = range(
            math.floor(math.log10(self.low)), min(math.ceil(math.log10(self.high)), 307) + 1
        )
        found: list[float] = []
        for leads in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7)):
            candidates = [lead * 10.0**decade for decade in decades for lead in leads]
            inside = [value for value in candidates if self.low <= value <= self.high]
            if len(inside) > most and len(found) >= 2:
                break
            found = inside
        return found[:: math.ceil(len(found) / most) or 1]

    def _date_ticks(self, most: int) -> list[tuple[float, str]]:
        span = self.high - self.low
        fitting = (step for step in _DATE_STEPS if span / (_DAYS_IN[step[0]] * step[1]) <= most)
        unit, count = next(fitting, _DATE_STEPS[-1])
        ends = (np.array([self.low, self.high]) * 1440).astype("int64").astype("datetime64[m]")
        first, last = ends.astype(f"datetime64[{unit}]").astype(np.int64) + (
            1970 if unit == "Y" else 0
        )
        counts = np.arange(first - first % count, last + 1, count) - (1970 if unit == "Y" else 0)
        stamps = counts.astype(f"datetime64[{unit}]")
        days = stamps.astype("datetime64[m]").astype(np.int64) / 1440
        labels = [
            str(stamp)[5:].replace("T", " ") if unit == "m" else str(stamp) for stamp in stamps
        ]
        return [
            tick
            for tick in zip(days.tolist(), labels, strict=True)
            if self.low <= tick[0] <= self.high
        ]
