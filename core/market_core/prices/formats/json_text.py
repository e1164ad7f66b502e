"""What JSON holds as plain text: rows written as strings, and signs of too many columns."""

import csv
import re
from typing import Any

from market_core.prices import vocabulary
from market_core.prices.cells import MAX_COLUMNS, require_table_size, too_wide_error
from market_core.prices.values.numbers import is_number
from market_core.prices.values.written_dates import is_date

_SEPARATORS = "\t;|~^, _"
_COLUMN_WORDS = vocabulary.ANY_PRICE | vocabulary.DATE | vocabulary.TIME
_PIECE_BYTES = 2_000_000
# A key whose value is a number, a list of numbers, or numbers keyed by time. The group is the key.
_COLUMN_KEY = re.compile(
    rb'"([^"\d,:-][^"]{0,200})"\s*:\s*(?:\[\s*|\{\s*"\d[^"]{0,40}"\s*:\s*)?(?:"?-?\d|null|NaN)'
)
# The first of several lists in a list.
_FIRST_ROW = re.compile(rb"\[\s*(\[[^\[\]{}]*+\])\s*,\s*\[")


def require_few_columns(text: bytes) -> None:
    """Refuse JSON that is plainly too wide before parsing it, which takes many times its size."""
    row = _FIRST_ROW.search(text, 0, _PIECE_BYTES)
    if row and row[1].count(b",") >= MAX_COLUMNS and re.search(rb"[,\[]\s*-?\d", row[1]):
        require_table_size(1, len(re.sub(rb'"[^"]*"', b"", row[1]).split(b",")))
    keys: set[bytes] = set()
    for start in range(0, len(text), _PIECE_BYTES):
        new = set(_COLUMN_KEY.findall(text, start, start + _PIECE_BYTES)) - keys
        if not new or is_date(max(new).decode(errors="replace")):
            return  # the keys repeat, or they name rows
        keys |= new
        if len(keys) > MAX_COLUMNS:
            raise too_wide_error()


def lines_in(text: str) -> list[str]:
    """The rows of a whole table in one string, or none. Line breaks or semicolons end them."""
    lines = text.splitlines() if "\n" in text else text.split(";")
    lines = [line for line in lines if line.strip()]
    return lines if len(lines) > 3 and row_separator(lines) else []


def row_separator(rows: list[Any]) -> str:
    """The separator of rows such as "2024-01-31,9.5,10", or "" if these are no such rows."""
    sample = [row for row in rows[1:6] or rows if row]
    if not sample or not all(isinstance(row, str) and len(row) < 100_000 for row in sample):
        return ""
    if any(is_number(row) or is_date(row) for row in sample):
        return ""
    for separator in _SEPARATORS:
        figures = [
            sum(is_number(field) or is_date(field) for field in fields[:20])
            for fields in split_rows(sample, separator)
        ]
        if 2 * sum(count > 1 for count in figures) > len(sample):
            return separator
    return ""


def split_rows(rows: list[Any], separator: str) -> list[list[str]]:
    """The fields of each row that is a string."""
    texts = [row.strip() for row in rows if isinstance(row, str)]
    require_table_size(len(texts), max((text.count(separator) + 1 for text in texts), default=0))
    return [_fields(text, separator) for text in texts]


def _fields(text: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [text]


def headings_in(text: str) -> list[str]:
    """The headings in a string such as "date,open,close"; none for any other string."""
    separator = next((each for each in _SEPARATORS if each in text), "")
    if not separator or len(text) > 2000:
        return []
    names = [name.strip() for name in text.split(separator)]
    known = sum(bool(_COLUMN_WORDS.intersection(vocabulary.words(name))) for name in names)
    return names if known > 1 and not any(map(is_number, names)) else []
