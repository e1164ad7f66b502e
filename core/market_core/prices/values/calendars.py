"""Convert Japanese, Taiwanese and Thai (Buddhist) years to those of the common era.

These calendars have the usual months and days, but count their years from elsewhere.
"""

import datetime
import re

_JAPANESE_ERAS = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988, "昭和": 1925, "S": 1925}
"""The year before each era's first, by the era's name and by its initial."""
_BEFORE_MONTH = r"(?= ?[-/.年] ?\d\d? ?[-/.月])"
# As in R6.1.31 or 令和6年1月31日. An era's first year is written 元.
_JAPANESE = re.compile(rf"^({'|'.join(_JAPANESE_ERAS)}) ?(\d\d?|元){_BEFORE_MONTH}")
_TAIWANESE = re.compile(rf"^(?:民國 ?)?(\d{{2,3}}){_BEFORE_MONTH}")
# As in 113/01/31. A year of two digits is Taiwanese only if 民國 stands before it.
_SURELY_TAIWANESE = re.compile(rf"^(民國 ?\d{{2,3}}|(0\d|1[0-4])\d){_BEFORE_MONTH}")
# Four digits that are no part of a longer number, a time of day or a zone's offset.
_YEAR = re.compile(r"(?<![\d.:+])\d{4}(?!\d)|(?<=\d\.)\d{4}$")
_BUDDHIST_LEAD = 543  # years ahead of the common era
_TAIWANESE_LAG = 1911  # years behind it


def is_buddhist(texts: list[str]) -> bool:
    """Whether every year is one of the last hundred, as Thailand counts them."""
    now = datetime.date.today().year + _BUDDHIST_LEAD
    years = [int(found[0]) for text in texts if (found := _YEAR.search(text))]
    return bool(years) and all(now - 100 < year <= now + 1 for year in years)


def in_common_era(texts: list[str]) -> tuple[list[str], str]:
    """The same days with the usual years, and the name of their calendar if it was another."""
    sample = [text[:60] for text in texts[:: max(len(texts) // 50, 1)] + texts[-5:]]
    if any(map(_JAPANESE.match, sample)):
        return [_JAPANESE.sub(_from_era, text) for text in texts], "Japanese eras"
    if any(map(_SURELY_TAIWANESE.match, sample)):
        return _shift_years(texts, _TAIWANESE, _TAIWANESE_LAG), "the Republic of China"
    if is_buddhist(sample):
        return _shift_years(texts, _YEAR, -_BUDDHIST_LEAD), "the Buddhist era"
    return texts, ""


def _from_era(found: re.Match[str]) -> str:
    return str(_JAPANESE_ERAS[found[1]] + int(found[2].replace("元", "1")))


def _shift_years(texts: list[str], year: re.Pattern[str], by: int) -> list[str]:
    """Add `by` to each text's year, which is the pattern's one group, or else its whole match."""

    def shift(found: re.Match[str]) -> str:
        return str(int(found[year.groups]) + by)

    return [year.sub(shift, text, count=1) for text in texts]
