"""One written day, or one written time of day."""

import datetime
import re
from functools import lru_cache

from market_core.prices.options import DATE_ORDERS
from market_core.prices.values.calendars import in_common_era
from market_core.prices.vocabulary import month_numbers, words

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_CLOCK = re.compile(
    r"[T\s_,]*(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)?\s*(?:([ap])\.?\s?m\b\.?)?"
    r"\s*(?:[a-z]{1,5}\.?)?\s*(?:([-+])(\d\d):?(\d\d)?)?(?:\s+[a-z(][\w/() ]*)?",
    re.IGNORECASE | re.ASCII,
)
_MORNING = r"오전|上午|午前|凌晨|早上|π\.? ?μ\.?|ÖÖ|SA|ص|vorm\.|fm|dop\.|de\."
_AFTERNOON = r"오후|下午|午後|中午|晚上|μ\.? ?μ\.?|ÖS|CH|م|nachm\.|em|odp\.|du\."
_HALF_DAY_FIRST = (rf"({_MORNING}|{_AFTERNOON}|AM|PM) ?(\d\d?:[\d:.]+)$", r" \2 \1")
_THREE_NUMBERS = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})[.T\s,_]*", re.ASCII)
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "er", "t", "m", "г", "年", "月", "년", "월"}

Readings = tuple[int | None, ...]
"""A day, counted from 1970, as each of `DATE_ORDERS` would read it."""
_UNREADABLE: Readings = (None,) * len(DATE_ORDERS)


def read_day(text: str) -> Readings:
    if simple := _THREE_NUMBERS.fullmatch(text):
        return _by_order(simple[1], simple[3], simple[4])
    if len(text) > 60 or (
        re.fullmatch(r"\W*[\d.,'’ ]+\W*", text) and not re.fullmatch(r"\d{8}\W*", text)
    ):
        return _UNREADABLE  # a number
    parts = words(text)
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    names = [part for part in parts if not part.isdigit() and part not in _FILLERS]
    months = [month_numbers()[name] for name in names if name in month_numbers()]
    if len(names) > 4:
        return _UNREADABLE
    if len(numbers) == 3:
        return _by_order(*numbers)
    if len(numbers) == 1 and len(numbers[0]) == 8 and not names:
        return (_day_number(numbers[0][:4], numbers[0][4:6], numbers[0][6:]),) * 3
    if months and len(numbers) == 2:  # the last name: "mar" can also be a Tuesday
        first, last = numbers
        usual, year_first = (
            _day_number(last, months[-1], first),
            _day_number(first, months[-1], last),
        )
        return (
            (year_first,) * 3
            if len(first) == 4
            else (usual, usual, year_first if len(last) < 3 else usual)
        )
    if months and len(numbers) == len(names) == 1:
        return (_day_number(numbers[0], months[0], 1),) * 3
    if len(numbers) == 2 and names == ["w"]:
        return (_monday_of_week(*numbers),) * 3
    if len(numbers) == 2 and names in ([], ["q"]):
        part, year = sorted(numbers, key=len)
        if len(year) == 4 and len(part) < 3:
            return (_day_number(year, 3 * int(part) - 2 if names else part, 1),) * 3
    return _UNREADABLE


def _by_order(first: str, second: str, third: str) -> Readings:
    if len(first) == 4:
        return (_day_number(first, second, third),) * 3
    year_first = _day_number(first, second, third) if len(third) < 3 else None
    return _day_number(third, second, first), _day_number(third, first, second), year_first


def _day_number(year: str, month: str | int, day: str | int) -> int | None:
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
    """Prices are not from the future: two digits name the latest such year, up to next year."""
    latest = datetime.date.today().year + 1
    return int(year) if len(year) == 4 else latest - (latest - int(year)) % 100


def _with_am_or_pm(text: str) -> str:
    if text.isascii() and text[:1].isdigit() and text[-1:].isdigit():
        return text
    text = re.sub(*_HALF_DAY_FIRST, text)
    return re.sub(rf"(?:{_AFTERNOON})$", "PM", re.sub(rf"(?:{_MORNING})$", "AM", text))


def read_clock(text: str) -> tuple[int, int] | None:
    """Microseconds since local midnight, and the zone's offset in minutes."""
    found = _CLOCK.fullmatch(_with_am_or_pm(text))
    if not found:
        return None
    hour, minute, second = int(found[1]), int(found[2]), int(found[3] or 0)
    if hour > (12 if found[5] else 24) or minute > 59 or second > 60:
        return None
    if found[5]:
        hour = hour % 12 + 12 * (found[5].lower() == "p")
    offset = (60 * int(found[7] or 0) + int(found[8] or 0)) * (-1 if found[6] == "-" else 1)
    fraction = int((found[4] or "")[:6].ljust(6, "0"))
    return ((hour * 60 + minute) * 60 + second) * 1_000_000 + fraction, offset


# Rewrites that put the time of day last, with colons. They serve both re and RE2.
CLOCK_REWRITES = (
    _HALF_DAY_FIRST,
    (r"^(\d{8})[T _-](\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),
    (r"^(.*?) (\d\d?:\d\d\S*(?: [A-Z]+)?) (\d{4})$", r"\1 \3 \2"),
    (r"^(\d\d?:\d\d\S*(?: [AP]M)?),? (.*\d{4})$", r"\2 \1"),
    (r"(\d[-/.]\d+[-/.]\d+ +\d\d?)[.h](\d\d)$", r"\1:\2"),
    (r"(\d[-/.]\d+[-/.]\d+ +\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3"),
    (r"(\d[-/.]\d+[-/.]\d+ +\d\d?)[- ]?([AP]M)$", r"\1:00 \2"),
)


def is_date(text: str) -> bool:
    """Bare digits are not: whether they count as dates depends on their column."""
    if len(text) > 80 or text.isdigit():
        return False
    for pattern, replacement in CLOCK_REWRITES:
        text = re.sub(pattern, replacement, text)
    colon = text.find(":")
    if colon >= 0 and (colon < 3 or read_clock(text[colon - 2 :]) is None):
        return False
    days, _ = in_common_era([text[: colon - 2] if colon >= 0 else text])
    return read_day(days[0]) != _UNREADABLE
