"""A chart's axis: its range, and the round values that label it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from market_core.base.arrays import Floats
from market_core.presentation.wording import brief

# Each step is a numpy unit of time (minutes, days, months, years) and a count of it.
_DATE_STEPS = (
    *(("m", count) for count in (1, 5, 15, 60, 180, 360, 720)),
    *(("D", count) for count in (1, 2, 7, 14)),
    *(("M", count) for count in (1, 2, 3, 6)),
    *(("Y", count) for count in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)),
)
_MINUTES_A_DAY = 1440
_DAYS_IN = {"m": 1 / _MINUTES_A_DAY, "D": 1.0, "M": 30.44, "Y": 365.25}


@dataclass(frozen=True)
class Axis:
    """A linear or logarithmic range. If it is `dated`, its values are days since 1970."""

    low: float
    high: float
    log: bool = False
    dated: bool = False

    @classmethod
    def around(cls, values: Floats, log: bool = False, dated: bool = False) -> "Axis":
        """Make an axis that just holds the values, widened a little if they are all the same."""
        usable = values[np.isfinite(values) & ((values > 0) | (not log))]
        low, high = (float(usable.min()), float(usable.max())) if len(usable) else (1.0, 1.0)
        if high - low <= 1e-9 * abs(high):
            margin = abs(high) * 0.01 if high and not dated else 1.0
            low, high = low - margin, high + margin
        return cls(low, high, log, dated)

    def fraction(self, values: ArrayLike) -> Floats:
        """Place values from 0 at the low end to 1 at the high; NaN if a log axis cannot."""
        numbers = np.asarray(values, float)
        if not self.log:
            return np.asarray((numbers - self.low) / (self.high - self.low))
        logs = np.log(np.where(numbers > 0, numbers, np.nan))
        return np.asarray((logs - math.log(self.low)) / math.log(self.high / self.low))

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Return about `most` round values, each with a label of as few digits as is exact."""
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
        """Count the significant digits of the value that has most."""
        mantissas = [f"{abs(value):.9e}".split("e")[0].rstrip("0") for value in values]
        return max((len(each) - len(".") for each in mantissas), default=0)

    def _linear_ticks(self, most: int) -> list[float]:
        """Return the multiples of the finest round step that fits, but at least two."""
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
        """Return powers of ten, with as many round values between them as fit."""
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
        """Return round times, by the finest step of minutes, days, months or years that fits."""
        span = self.high - self.low
        fitting = (step for step in _DATE_STEPS if span / (_DAYS_IN[step[0]] * step[1]) <= most)
        unit, count = next(fitting, _DATE_STEPS[-1])
        minutes = (np.array([self.low, self.high]) * _MINUTES_A_DAY).astype(np.int64)
        ends = minutes.astype("datetime64[m]").astype(f"datetime64[{unit}]")
        # numpy counts years from 1970, but a round year is a multiple counted from year 0.
        origin = 1970 if unit == "Y" else 0
        first, last = ends.astype(np.int64) + origin
        counts = np.arange(first - first % count, last + 1, count) - origin
        stamps = counts.astype(f"datetime64[{unit}]")
        days = stamps.astype("datetime64[m]").astype(np.int64) / _MINUTES_A_DAY
        labels = [
            str(stamp)[len("YYYY-") :].replace("T", " ") if unit == "m" else str(stamp)
            for stamp in stamps
        ]
        return [
            tick
            for tick in zip(days.tolist(), labels, strict=True)
            if self.low <= tick[0] <= self.high
        ]
