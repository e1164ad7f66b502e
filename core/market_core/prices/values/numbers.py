"""Numbers with any decimal mark, thousands mark and currency sign."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, quoted
from market_core.prices.cells import Cells, as_mask, cells_of, matches

# These patterns are read by both Python's re and Arrow's RE2.
_MISSING_VALUE = (
    r"(?i)^([-._?*\s]*|#?n[./]?[ad]\.?( n/a)?|nan|nat|null|none|nil|missing|<na>|\\n|#.*[!?]"
    r"|#n/a .*|#nv|k\.?a\.?|n\.?v\.?t?\.?|s\.?/?d\.?|-?inf(inity)?)$"
)
_CURRENCY = (
    r"[A-Z]{0,3}[$€£¥₹₽₩₺₪₫₿฿₴₦¢円元원]|(?:USD|EUR|GBP|GBp|GBX|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|"
    r"BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|RUB|ZAR|KRW|IDR|TWD|ILS|BTC)T?|TL|"
    r"(?:kr|Kr|zł|Kč|Ft|Fr|Rs|Rp|lei|руб)\.?"
)
_DECORATION = rf"{_CURRENCY}|['’\s]|p$"
_BARE = r"((\d+|\d{1,3}(T\d{2,3})*T\d{3})(D\d*)?|D\d+)([eE][-+]?\d{1,3})?"
_NUMBER_BY_DECIMAL_MARK = {
    ".": _BARE.replace("T", ",").replace("D", r"\."),
    ",": _BARE.replace("T", r"\.").replace("D", ","),
}
_SUFFIXES = {"%": 0.01, "K": 1e3, "k": 1e3, "M": 1e6, "B": 1e9}
_ANY_NUMBER = re.compile(
    rf"[-+(]?({_NUMBER_BY_DECIMAL_MARK['.']}|{_NUMBER_BY_DECIMAL_MARK[',']})[%KkMB]?[-)]?", re.ASCII
)
_MISSPACED = r"\d\s+(\d{1,2}(\D|$)|\d{4})|[.,]\d*\s+\d"  # a space between digits groups thousands


def is_missing(text: str) -> bool:
    return bool(re.search(_MISSING_VALUE, text))


def missing_cells(cells: Cells) -> Array:
    """Only the few cells that do not end in a digit are worth matching."""
    missing = ~as_mask(
        pc.ascii_is_decimal(pc.binary_slice(cells.view(pa.binary()), -1, 2**30).view(pa.string()))
    )
    missing[missing] = matches(cells.filter(missing), _MISSING_VALUE)
    return missing


def is_number(text: str) -> bool:
    if len(text) > 60 or re.search(_MISSPACED, text):
        return False
    return bool(_ANY_NUMBER.fullmatch(re.sub(_DECORATION, "", text)))


def parse_numbers(cells: Cells, decimal: str) -> Floats:
    """NaN for whatever is not a number in that style."""
    if decimal == "." and (plain := _plain_numbers(cells)) is not None:
        return plain
    if decimal == "," and not as_mask(pc.match_substring(cells, ".")).any():
        plain = _plain_numbers(pc.replace_substring(cells, ",", "."))
        if plain is not None:
            return plain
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
    cells = pc.replace_substring(
        pc.if_else(valid, cells, "nan"), "," if decimal == "." else ".", ""
    )
    cells = pc.replace_substring(cells, ",", ".") if decimal == "," else cells
    return huge_as_nan(cells.cast(pa.float64()).to_numpy()) * scale


def _plain_numbers(cells: Cells) -> Floats | None:
    try:
        return huge_as_nan(cells.cast(pa.float64()).to_numpy())
    except pa.ArrowInvalid:
        return None


def huge_as_nan(values: Floats) -> Floats:
    return np.where(np.abs(values) < 1e150, values, np.nan)  # so that squares stay finite


def _decimal_mark_evidence(cells: Cells) -> dict[str, Array]:
    """For each mark, the cells that make sense only if it is the decimal mark."""
    evidence = {}
    for mark, other in ((".", ","), (",", ".")):
        ours, theirs = re.escape(mark), re.escape(other)
        pattern = (
            rf"^[^.,]*({theirs}\d+)*{ours}(\d{{1,2}}|\d{{4,}})([^\d.,][^.,]*)?$"  # not three digits
            rf"|^\D*(0|\d{{4,}}|\d+['’ ]\d{{3}}){ours}\d+[^.,]*$"  # no group of thousands starts so
            rf"|\d{theirs}\d{{3}}{ours}\d|\d{theirs}\d{{2,3}}{theirs}\d{{3}}(\D|$)"
        )
        possible = (
            as_mask(pc.match_substring(cells, mark)).any()
            or as_mask(pc.match_substring(cells, other)).any()
        )
        evidence[mark] = matches(cells, pattern) if possible else np.zeros(len(cells), bool)
    return evidence


def decimal_mark(cells: Cells, lines: Array, neighbours: Sequence[str], separator: str) -> str:
    """The mark that the column proves, else that others prove, else that keeps it smooth."""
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
            f"It mixes decimal marks: {first}, but {second}. Mend it, or give --decimal."
        )
    marked = matches(cells, r"\d[.,]\d") if not proven else np.zeros(0, bool)
    if not marked.any():
        return (proven or ["."])[0]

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
        "or "
        'for thousands. Name the decimal mark: --decimal "," or --decimal "."'
    )


def _largest_jump(values: Floats) -> float:
    return float(np.abs(np.diff(np.log(values[values > 0]))).max(initial=0))


def guess_numbers(texts: Sequence[str]) -> Floats:
    """A quick look at a few cells, with whichever decimal mark reads more of them."""
    if (plain := _plain_numbers(cells_of(list(texts)))) is not None and not np.isnan(plain).any():
        return plain
    readings = (parse_numbers(cells_of(list(texts)), mark) for mark in ".,")
    return min(readings, key=lambda values: np.isnan(values).sum())
