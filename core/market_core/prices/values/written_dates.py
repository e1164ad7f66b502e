"""Parse one written day, such as "31 Jan 2024", or one time of day, such as "9:30 PM"."""

import datetime
import re
from functools import lru_cache

from market_core.prices.options import DATE_ORDERS
from market_core.prices.values.calendars import in_common_era
from market_core.prices.vocabulary import month_numbers, words

_EPOCH = datetime.date(1970, 1, 1).toordinal()
# As in "T09:30:15.250 pm EST -05:00 (New York)". The groups are the hour, minute, second and
# fraction, the a or p, and the offset's sign, hours and minutes.
_CLOCK = re.compile(
    r"[T\s_,]*(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)?\s*(?:([ap])\.?\s?m\b\.?)?"
    r"\s*(?:[a-z]{1,5}\.?)?\s*(?:([-+])(\d\d):?(\d\d)?)?(?:\s+[a-z(][\w/() ]*|\[[\w/+-]+\])?",
    re.IGNORECASE | re.ASCII,
)
# AM and PM in other languages.
_MORNING = r"오전|上午|午前|凌晨|早上|π\.? ?μ\.?|ÖÖ|SA|ص|vorm\.|fm|dop\.|de\."
_AFTERNOON = r"오후|下午|午後|中午|晚上|μ\.? ?μ\.?|ÖS|CH|م|nachm\.|em|odp\.|du\."
# A pattern and its replacement, which turn "PM 3:30" into "3:30 PM".
_HALF_DAY_FIRST = (rf"({_MORNING}|{_AFTERNOON}|AM|PM) ?(\d\d?:[\d:.]+)$", r" \2 \1")
# The commonest form, as in 31/01/2024, with the same separator twice.
_THREE_NUMBERS = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})[.T\s,_]*", re.ASCII)
# Words in a date that say nothing, as in "31st of January".
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "er", "t", "m", "г", "年", "月", "년", "월"}

Readings = tuple[int | None, ...]
"""A day, counted from 1970, as each of `DATE_ORDERS` would read it."""
_UNREADABLE: Readings = (None,) * len(DATE_ORDERS)


def read_day(text: str) -> Readings:
    """Parse a day in each order. "02/03/2024" has two readings, and "2 Mar 2024" only one."""
    if simple := _THREE_NUMBERS.fullmatch(text):
        return _by_order(simple[1], simple[3], simple[4])
    if len(text) > 60:
        return _UNREADABLE
    if re.fullmatch(r"\W*[\d.,'’ ]+\W*", text) and not re.fullmatch(r"\d{8}\W*", text):
        return _UNREADABLE  # a number, other than one like 20240131
    parts = words(text)
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    names = [part for part in parts if not part.isdigit() and part not in _FILLERS]
    months = [month_numbers()[name] for name in names if name in month_numbers()]
    if len(names) > 4:
        return _UNREADABLE
    if len(numbers) == 3:
        return _by_order(*numbers)
    if len(numbers) == 1 and len(numbers[0]) == 8 and not names:  # 20240131
        return _in_any_order(_day_number(numbers[0][:4], numbers[0][4:6], numbers[0][6:]))
    if months and len(numbers) == 2:  # 31 Jan 2024
        month = months[-1]  # an earlier "mar" can be a Tuesday
        first, last = numbers
        year_first, year_last = _day_number(first, month, last), _day_number(last, month, first)
        if len(first) == 4:
            return _in_any_order(year_first)
        return year_last, year_last, (year_first if len(last) < 3 else year_last)
    if months and len(numbers) == len(names) == 1:  # Jan 2024
        return _in_any_order(_day_number(numbers[0], months[0], 1))
    if len(numbers) == 2 and names == ["w"]:  # 2024-W05
        return _in_any_order(_monday_of_week(*numbers))
    if len(numbers) == 2 and names in ([], ["q"]):  # 2024-01, or the quarter 2024 Q1
        part, year = sorted(numbers, key=len)
        if len(year) == 4 and len(part) < 3:
            month = 3 * int(part) - 2 if names else int(part)
            return _in_any_order(_day_number(year, month, 1))
    return _UNREADABLE


def _in_any_order(day: int | None) -> Readings:
    """The readings of a day whose spelling leaves no doubt of the order."""
    return (day,) * len(DATE_ORDERS)


def _by_order(first: str, second: str, third: str) -> Readings:
    """Read a date's three numbers with the day first, the month first, and the year first."""
    if len(first) == 4:
        return _in_any_order(_day_number(first, second, third))
    year_first = _day_number(first, second, third) if len(third) < 3 else None
    return _day_number(third, second, first), _day_number(third, first, second), year_first


def _day_number(year: str, month: str | int, day: str | int) -> int | None:
    """Days since 1970, or None if there is no such date."""
    if len(year) not in (2, 4):
        return None
    try:
        return datetime.date(_full_year(year), int(month), int(day)).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None


def _monday_of_week(year: str, week: str) -> int | None:
    try:
        return datetime.date.fromisocalendar(int(year), int(week), 1).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=256)
def _full_year(year: str) -> int:
    """Complete a year of two digits as the latest such year, up to next year."""
    latest = datetime.date.today().year + 1
    return int(year) if len(year) == 4 else latest - (latest - int(year)) % 100


def _with_am_or_pm(text: str) -> str:
    """Put any language's word for the half of the day last, as AM or PM."""
    if text.isascii() and text[:1].isdigit() and text[-1:].isdigit():
        return text
    text = re.sub(*_HALF_DAY_FIRST, text)
    return re.sub(rf"(?:{_AFTERNOON})$", "PM", re.sub(rf"(?:{_MORNING})$", "AM", text))


def read_clock(text: str) -> tuple[int, int] | None:
    """Parse a time of day into microseconds since midnight and minutes ahead of UTC, or None."""
    found = _CLOCK.fullmatch(_with_am_or_pm(text))
    if not found:
        return None
    hour, minute, second = int(found[1]), int(found[2]), int(found[3] or 0)
    fraction, half_day, sign, offset_hours, offset_minutes = found.groups(default="")[3:]
    if hour > (12 if half_day else 24) or minute > 59 or second > 60:
        return None
    if half_day:
        hour = hour % 12 + (12 if half_day.lower() == "p" else 0)
    offset = 60 * int(offset_hours or 0) + int(offset_minutes or 0)
    if sign == "-":
        offset = -offset
    microseconds = int(fraction[:6].ljust(6, "0"))
    return ((hour * 60 + minute) * 60 + second) * 1_000_000 + microseconds, offset


# Rewrites that put the time of day last, with colons. They serve both re and RE2.
CLOCK_REWRITES = (
    _HALF_DAY_FIRST,
    (r"^(\d{8})[T _-](\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),  # 20240131 093000
    (r"^(.*?) (\d\d?:\d\d\S*(?: [A-Z]+)?) (\d{4})$", r"\1 \3 \2"),  # Jan 31 09:30 EST 2024
    (r"^(\d\d?:\d\d\S*(?: [AP]M)?),? (.*\d{4})$", r"\2 \1"),  # 9:30 AM, 31 Jan 2024
    (r"(\d[-/.]\d+[-/.]\d+ +\d\d?)[.h](\d\d)$", r"\1:\2"),  # 31.01.2024 9h30
    (r"(\d[-/.]\d+[-/.]\d+ +\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3"),  # 31.01.2024 9.30.00
    (r"(\d[-/.]\d+[-/.]\d+ +\d\d?)[- ]?([AP]M)$", r"\1:00 \2"),  # 2024-01-31 09-AM
)


def is_date(text: str) -> bool:
    """Whether text is a date, with or without a time of day.

    Bare digits are not: whether they count as dates depends on their column.
    """
    if len(text) > 80 or text.isdigit():
        return False
    for pattern, replacement in CLOCK_REWRITES:
        text = re.sub(pattern, replacement, text)
    colon = text.find(":")
    if colon >= 0 and (colon < 3 or read_clock(text[colon - 2 :]) is None):
        return False
    days, _ = in_common_era([text[: colon - 2] if colon >= 0 else text])
    return read_day(days[0]) != _UNREADABLE
