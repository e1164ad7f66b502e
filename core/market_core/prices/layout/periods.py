"""Read a label that gives only part of a date, such as "Jan", "Q3", "2021" or "17"."""

from functools import lru_cache
from typing import NamedTuple

from market_core.prices import vocabulary

_ROMAN_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_ORDINAL_ENDINGS = {"st", "nd", "rd", "th", "er"}
_MONTH_WORDS = vocabulary.MONTH | {"m", "월"}
_YEAR_WORDS = vocabulary.YEAR | {"p", "r", "e", "년"}  # provisional, revised, estimated


class Period(NamedTuple):
    """The parts of a date that a label gives. The others are 0."""

    year: int = 0
    quarter: int = 0
    month: int = 0
    day: int = 0
    number: int = 0
    """A bare number under 100, whose neighbours must show what it counts."""

    @property
    def parts(self) -> set[str]:
        return {name for name, value in zip(self._fields, self, strict=True) if value}

    def within(self, other: "Period") -> "Period":
        """This period, with the parts that it lacks taken from another."""
        return Period(*(ours or theirs for ours, theirs in zip(self, other, strict=True)))

    @property
    def text(self) -> str:
        """The date in ISO form, down to its day or else its month. A quarter gives its first."""
        month = f"{self.year}-{self.month or 3 * self.quarter - 2:02}"
        return f"{month}-{self.day:02}" if self.day else month


def years_in(text: str) -> set[int]:
    """The numbers in some text that could be years."""
    numbers = [word for word in vocabulary.words(text) if word.isdecimal() and len(word) == 4]
    return {int(number) for number in numbers if 1600 <= int(number) < 2200}


@lru_cache(maxsize=1024)
def read_period(label: str) -> Period | None:
    """The part of a date that a label gives, or None if it is a whole date or something else."""
    if len(label) > 30:
        return None
    label = label.removesuffix(".0")
    words = [word for word in vocabulary.words(label) if word not in _ORDINAL_ENDINGS]
    year = min(years_in(label), default=0)
    numbers = [int(word) for word in words if word.isdecimal() and int(word) != (year or None)]
    names = {word for word in words if not word.isdecimal()} - (_YEAR_WORDS if year else set())
    if len(numbers) > 1 or not all(0 < number < 100 for number in numbers):
        return None
    number = numbers[0] if numbers else 0
    if not names:
        if year and number:
            return Period(year, month=number) if number <= 12 and "-" in label else None
        return Period(year, number=number) if year or label.rstrip(".").isdecimal() else None
    name = min(names - vocabulary.QUARTER, default="")
    if len(names - vocabulary.QUARTER) > 1:
        return None
    if name in _ROMAN_QUARTERS and not number:
        return Period(year, quarter=_ROMAN_QUARTERS[name])
    if not name:
        return Period(year, quarter=number) if 1 <= number <= 4 else None
    if name in _MONTH_WORDS:
        return Period(year, month=number) if 1 <= number <= 12 else None
    if name in vocabulary.month_numbers() and not (year and number):
        return Period(year, month=vocabulary.month_numbers()[name], day=number)
    return None
