"""Parse numbers with any decimal mark, thousands mark and currency sign, such as 1.234,50 €."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.prices.cells import Cells, as_mask, cells_of, matches

# These patterns are read by both Python's re and Arrow's RE2.

# A blank, a few signs, N/A in several languages, a spreadsheet's error (#REF!), or infinity.
_MISSING_VALUE = (
    r"(?i)^([-._?*\s]*|#?n[./]?[ad]\.?( n/a)?|nan|nat|null|none|nil|missing|<na>|\\n|#.*[!?]"
    r"|#n/a .*|#nv|k\.?a\.?|n\.?v\.?t?\.?|s\.?/?d\.?|-?inf(inity)?)$"
)
_CURRENCY = (
    r"[A-Z]{0,3}[$€£¥₹₽₩₺₪₫₿฿₴₦¢円元원]|(?:USD|EUR|GBP|GBp|GBX|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|"
    r"BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|RUB|ZAR|KRW|IDR|TWD|ILS|BTC)T?|TL|"
    r"(?:kr|Kr|zł|Kč|Ft|Fr|Rs|Rp|lei|руб)\.?"
)
# What is dropped before parsing: a currency, apostrophes, spaces, and a last p for pence.
_DECORATION = rf"{_CURRENCY}|['’\s]|p$"
# Digits, perhaps in groups, then a fraction and an exponent. T and D stand for the thousands mark
# and the decimal mark. Groups of two digits are India's, as in 12,34,567.
_BARE = r"((\d+|\d{1,3}(T\d{2,3})*T\d{3})(D\d*)?|D\d+)([eE][-+]?\d{1,3})?"
_NUMBER_BY_DECIMAL_MARK = {
    ".": _BARE.replace("T", ",").replace("D", r"\."),
    ",": _BARE.replace("T", r"\.").replace("D", ","),
}
_SUFFIXES = {"%": 0.01, "K": 1e3, "k": 1e3, "M": 1e6, "B": 1e9}
# Accountants write a negative number as (5) or 5-.
_ANY_NUMBER = re.compile(
    rf"[-+(]?({_NUMBER_BY_DECIMAL_MARK['.']}|{_NUMBER_BY_DECIMAL_MARK[',']})[%KkMB]?[-)]?", re.ASCII
)
# A space between digits that cannot be grouping thousands, as in "12 34" or "1.5 200".
_MISSPACED = r"\d\s+(\d{1,2}(\D|$)|\d{4})|[.,]\d*\s+\d"


def is_missing(text: str) -> bool:
    return bool(re.search(_MISSING_VALUE, text))


def missing_cells(cells: Cells) -> Array:
    """Which cells are blank, or hold a mark for a missing value such as N/A."""
    # For speed, match only the few cells that do not end in a digit.
    last_bytes = pc.binary_slice(cells.view(pa.binary()), -1, 2**30).view(pa.string())
    doubtful = ~as_mask(pc.ascii_is_decimal(last_bytes))
    missing = np.zeros(len(cells), bool)
    missing[doubtful] = matches(cells.filter(doubtful), _MISSING_VALUE)
    return missing


def is_number(text: str) -> bool:
    """Whether text is a number with either decimal mark, such as $1,234.50 or 12,5%."""
    if len(text) > 60 or re.search(_MISSPACED, text):
        return False
    return bool(_ANY_NUMBER.fullmatch(re.sub(_DECORATION, "", text)))


def parse_numbers(cells: Cells, decimal: str) -> Floats:
    """Parse cells with this decimal mark. A cell that is no such number gives NaN."""
    if decimal == "." and (plain := _plain_numbers(cells)) is not None:
        return plain
    if decimal == "," and not as_mask(pc.match_substring(cells, ".")).any():
        plain = _plain_numbers(pc.replace_substring(cells, ",", "."))
        if plain is not None:
            return plain
    # Strip all but the bare number. `scale` keeps what that meant: a sign, a factor, or NaN.
    scale = np.ones(len(cells))
    if matches(cells, r"[^-\d.,]").any():
        scale[matches(cells, _MISSPACED)] = np.nan
        cells = pc.replace_substring_regex(cells, _DECORATION, "")
    if matches(cells, r"[%KkMB)-]$").any():
        scale[matches(cells, r"^\(.*\)$|\d-$")] *= -1
        cells = pc.replace_substring_regex(cells, r"^\((.*)\)$|(\d)-$", r"\1\2")
        for suffix, factor in _SUFFIXES.items():
            scale[as_mask(pc.ends_with(cells, suffix))] *= factor
        cells = pc.replace_substring_regex(cells, r"[%KkMB]$", "")
    valid = pc.match_substring_regex(cells, rf"^[-+]?{_NUMBER_BY_DECIMAL_MARK[decimal]}$")
    thousands_mark = "," if decimal == "." else "."
    cells = pc.replace_substring(pc.if_else(valid, cells, "nan"), thousands_mark, "")
    if decimal == ",":
        cells = pc.replace_substring(cells, ",", ".")
    return huge_as_nan(cells.cast(pa.float64()).to_numpy()) * scale


def _plain_numbers(cells: Cells) -> Floats | None:
    """The cells as floats, or None unless all are as plain as -12.5. This is the fast path."""
    try:
        return huge_as_nan(cells.cast(pa.float64()).to_numpy())
    except pa.ArrowInvalid:
        return None


def huge_as_nan(values: Floats) -> Floats:
    """Replace infinities, and values so large that their squares could overflow, by NaN."""
    return np.where(np.abs(values) < 1e150, values, np.nan)


def _decimal_mark_evidence(cells: Cells) -> dict[str, Array]:
    """For each mark, the cells that make sense only if it is the decimal mark."""
    evidence = {}
    for mark, other in ((".", ","), (",", ".")):
        ours, theirs = re.escape(mark), re.escape(other)
        pattern = (
            # The mark is not followed by exactly three digits: 12.5
            rf"^[^.,]*({theirs}\d+)*{ours}(\d{{1,2}}|\d{{4,}})([^\d.,][^.,]*)?$"
            # What comes before it cannot be the first group of thousands: 0.125 or 1234.125
            rf"|^\D*(0|\d{{4,}}|\d+['’ ]\d{{3}}){ours}\d+[^.,]*$"
            # The other mark groups the thousands: 1,234.125 or 1,234,567
            rf"|\d{theirs}\d{{3}}{ours}\d|\d{theirs}\d{{2,3}}{theirs}\d{{3}}(\D|$)"
        )
        possible = (
            as_mask(pc.match_substring(cells, mark)).any()
            or as_mask(pc.match_substring(cells, other)).any()
        )
        evidence[mark] = matches(cells, pattern) if possible else np.zeros(len(cells), bool)
    return evidence


def decimal_mark(cells: Cells, lines: Array, neighbours: Sequence[str], separator: str) -> str:
    """Decide whether a column's decimal mark is a point or a comma, or refuse to guess.

    The column's own cells decide if they can: 12,5 does, but 1,250 does not. Next come the
    `neighbours`, cells of the table's columns of numbers, and then the mark that avoids a huge
    jump.
    """
    has_comma = as_mask(pc.match_substring(cells, ",")).any()
    evidence = _decimal_mark_evidence(cells[:2000])
    has_point = has_comma and as_mask(pc.match_substring(cells, ".")).any()
    if has_point or not any(rows.any() for rows in evidence.values()):
        evidence = _decimal_mark_evidence(cells)
    proven = [mark for mark, rows in evidence.items() if rows.any()]
    if len(proven) == 2:
        first, second = (
            f"{quoted(cells[int(rows.argmax())].as_py())} on line {lines[rows.argmax()]:,}"
            for rows in evidence.values()
        )
        raise InputError(
            f"It mixes decimal marks: {first}, but {second}. Mend it, or use "
            f"{option('decimal')} to say which is right."
        )
    if proven:
        return proven[0]
    marked = matches(cells, r"\d[.,]\d")
    if not marked.any():
        return "."

    around = [
        mark
        for mark, rows in _decimal_mark_evidence(cells_of(list(neighbours))).items()
        if rows.any()
    ]
    if len(around) == 1:
        return around[0]
    roughness = {mark: _largest_jump(parse_numbers(cells, mark)) for mark in ".,"}
    if abs(roughness["."] - roughness[","]) > np.log(100):
        return min(roughness, key=lambda mark: roughness[mark])
    if not has_comma and separator != ";":
        return "."
    example = cells[int(marked.argmax())].as_py()
    raise InputError(
        f"In {quoted(example)} on line {lines[marked.argmax()]:,}, the mark could be for decimals "
        f"or for thousands. Say which is the decimal mark: {option('decimal', ',')} for a comma, "
        f"or {option('decimal', '.')} for a point."
    )


def _largest_jump(values: Floats) -> float:
    """The largest move between successive positive values, in logs."""
    return float(np.abs(np.diff(np.log(values[values > 0]))).max(initial=0))


def guess_numbers(texts: Sequence[str]) -> Floats:
    """Parse a few cells, with whichever decimal mark reads more of them."""
    if (plain := _plain_numbers(cells_of(list(texts)))) is not None and not np.isnan(plain).any():
        return plain
    readings = (parse_numbers(cells_of(list(texts)), mark) for mark in ".,")
    return min(readings, key=lambda values: np.isnan(values).sum())
