"""A column of dates. Times are microseconds since 1970, and NaT where a cell is no date."""

import datetime
import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array
from market_core.base.errors import InputError, quoted
from market_core.prices.cells import Cells, distinct_texts, matches
from market_core.prices.options import DATE_ORDERS, ReadOptions
from market_core.prices.values.calendars import in_common_era, is_buddhist
from market_core.prices.values.numeric_dates import (
    DAY_MICROSECONDS,
    NOT_A_TIME,
    NUMERIC_STYLES,
    PACKED,
    read_numeric_dates,
    with_date_separators,
    without_thousands_marks,
)
from market_core.prices.values.written_dates import CLOCK_REWRITES, read_clock, read_day

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Dates(NamedTuple):
    times: Array
    notes: list[str]


def read_dates(
    cells: Cells, clock: Cells | None, lines: Array, style: str, options: ReadOptions
) -> Dates:
    """`style` is one of `NUMERIC_STYLES`, `PACKED`, a strptime format, or "" for any other."""
    notes: list[str] = []
    offsets = np.zeros(1, np.int64)
    if style in NUMERIC_STYLES:
        times = read_numeric_dates(cells, style)
        notes.append(f"dates are {NUMERIC_STYLES[style]}")
    elif style == PACKED:
        times, offsets = _read_written_dates(
            with_date_separators(cells), lines, options.date_order, notes, True
        )
    elif style:
        texts, which = distinct_texts(cells)
        times = np.array([_read_with_format(text, style) for text in texts], np.int64)[which]
    elif (iso := _read_iso(cells)) is not None:
        times = iso
    else:
        times, offsets = _read_written_dates(cells, lines, options.date_order, notes)
    if clock is not None:
        of_day, offsets = _read_clocks(_with_colons(clock))
        times = np.where(
            (times == NOT_A_TIME) | (of_day == NOT_A_TIME),
            NOT_A_TIME,
            times - times % DAY_MICROSECONDS + of_day,
        )
    known = times != NOT_A_TIME
    # Daily prices keep their local dates: Tokyo's midnight is yesterday in UTC.
    if offsets.any() and _is_intraday(times[known]):
        times = np.where(known, times - offsets * 60_000_000, NOT_A_TIME)
        notes.append("times converted to UTC")
    return Dates(times.view("datetime64[us]"), notes)


def _is_intraday(times: Array) -> bool:
    """A live quote among daily rows does not make them so."""
    return len(np.unique(times // DAY_MICROSECONDS)) < 0.75 * len(np.unique(times))


def _read_iso(cells: Cells) -> Array | None:
    if is_buddhist(cells[:1].to_pylist() + cells[-1:].to_pylist()):
        return None
    try:
        return np.asarray(cells.cast(pa.timestamp("us")).cast(pa.int64()).to_numpy())
    except pa.ArrowInvalid:
        return None


def _read_with_format(text: str, style: str) -> int:
    try:
        moment = datetime.datetime.strptime(text, style).replace(tzinfo=None)
    except (ValueError, re.error):
        return NOT_A_TIME
    return (moment - datetime.datetime(1970, 1, 1)) // datetime.timedelta(microseconds=1)


def _read_written_dates(
    cells: Cells, lines: Array, order: str | None, notes: list[str], is_packed: bool = False
) -> tuple[Array, Array]:
    """Days and times of day both repeat, so each different one is read only once."""
    sample = cells[:: max(len(cells) // 50, 1)].to_pylist()
    for pattern, replacement in CLOCK_REWRITES:
        if any(re.search(pattern, text[:100]) for text in sample):
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    days, clocks = _split_at_clock(cells)
    texts, which = distinct_texts(days)
    usual, calendar = in_common_era(texts)
    notes += [f"years are those of {calendar}"] * bool(calendar)
    by_order = np.array([read_day(text) for text in usual], float).reshape(-1, 3).T
    readings = dict(zip(DATE_ORDERS, by_order, strict=True))
    if order is None:
        first_lines = np.zeros(len(texts), np.int64)
        first_lines[which[::-1]] = lines[::-1]
        order = _choose_order(readings, texts, first_lines, notes, is_packed)
    day, (of_day, offsets) = readings[order][which], _read_clocks(clocks)
    unreadable = np.isnan(day) | (of_day == NOT_A_TIME)
    return np.where(
        unreadable, NOT_A_TIME, np.nan_to_num(day).astype(np.int64) * DAY_MICROSECONDS + of_day
    ), offsets


def _split_at_clock(cells: Cells) -> tuple[Cells, Cells]:
    """Cut two bytes before the first colon. Few cuts differ, and each is one slice."""
    colons = pc.find_substring(cells, ":").to_numpy()
    cuts = np.where((colons >= 2) & (colons < 80), colons - 2, 200)
    raw, halves, rows = cells.cast(pa.binary()), [], []
    for cut in np.flatnonzero(np.bincount(cuts)).tolist():
        rows.append(np.flatnonzero(cuts == cut))
        alike = raw.take(rows[-1])
        halves.append((pc.binary_slice(alike, 0, cut), pc.binary_slice(alike, cut, 200)))
    back = np.argsort(np.concatenate(rows), kind="stable")
    days, clocks = (pa.concat_arrays(list(half)).take(back) for half in zip(*halves, strict=True))
    try:
        return days.cast(pa.string()), clocks.cast(pa.string())
    except pa.ArrowInvalid:  # a cut fell inside a letter, as in 日9:30
        return _split_at_clock(
            pc.replace_substring_regex(
                pc.utf8_slice_codeunits(cells, 0, 45), r"[^\x00-\x7f](.?:)", r" \1"
            )
        )


def _with_colons(clock: Cells) -> Cells:
    """93000 and 0930 as times of day."""
    if matches(clock, ":").any():
        return clock
    clock = without_thousands_marks(clock)
    lengths = pc.utf8_length(clock).to_numpy()
    if lengths.max() <= 2:
        return pc.binary_join_element_wise(clock, "00", ":")  # whole hours
    padded = pc.utf8_lpad(clock, 6 if np.quantile(lengths, 0.9) > 4 else 4, "0")
    return pc.replace_substring_regex(padded, r"^(\d\d)[.h]?(\d\d)\.?(\d\d)?$", r"\1:\2:\3")


def _read_clocks(cells: Cells) -> tuple[Array, Array]:
    texts, which = distinct_texts(cells)
    found = [read_clock(text.rstrip(":")) or (NOT_A_TIME, 0) if text else (0, 0) for text in texts]
    of_day, offsets = np.array(found, np.int64).reshape(-1, 2).T
    return of_day[which], offsets[which]


def _choose_order(
    readings: dict[str, Array], texts: list[str], lines: Array, notes: list[str], is_packed: bool
) -> str:
    """The order that reads every date; failing that, the only one that spaces them evenly."""
    readable = {order: ~np.isnan(days) for order, days in readings.items()}
    most = max(rows.sum() for rows in readable.values())
    orders = [order for order, rows in readable.items() if rows.sum() == most]
    if all(
        np.array_equal(readings[order], readings["dmy"], equal_nan=True) for order in DATE_ORDERS
    ):
        return "ymd"

    def example(rows: Array) -> str:
        return f"{quoted(texts[rows.argmax()].strip())} on line {lines[rows.argmax()]:,}"

    day_first, month_first = readable["dmy"] & ~readable["mdy"], readable["mdy"] & ~readable["dmy"]
    if day_first.any() and month_first.any() and orders != ["ymd"]:
        raise InputError(
            f"It mixes date orders: {example(day_first)} has the day first, and "
            f"{example(month_first)} the month. A spreadsheet may have changed them: download it "
            "again, or give --date-order."
        )
    if np.array_equal(readings["dmy"], readings["mdy"], equal_nan=True) and "mdy" in orders:
        orders.remove("mdy")
    unevenness = {order: _unevenness(readings[order]) for order in orders}
    even = [order for order in orders if unevenness[order] <= 3 * min(unevenness.values()) + 5]
    if "ymd" in even and len(even) > 1:
        signs = {order: _signs_of_trading(readings[order]) for order in even}
        even = [order for order in even if signs[order] == max(signs.values())]
    if not is_packed:
        even = [order for order in even if order != "ymd"] or even  # YY/MM/DD needs evidence
    if len(even) > 1:
        differing = readings[even[0]] != readings[even[1]]
        parts = " or the ".join(_ORDER_NAMES[order].split()[0] for order in even)
        raise InputError(
            f"In {example(differing & readable[even[0]])}, the {parts} could come first. "
            f"Say which: {' or '.join(f'--date-order {order}' for order in even)}"
        )
    by_spacing = ", going by their spacing" * ("dmy" in orders and "mdy" in orders)
    notes.append(f"dates are {_ORDER_NAMES[even[0]]}{by_spacing}")
    return even[0]


def _signs_of_trading(days: Array) -> tuple[bool, bool]:
    """Whether the days are in order, and whether a week or more of them avoids weekends."""
    days = days[~np.isnan(days)].astype(np.int64)
    steps = np.diff(days)
    avoids_weekends = len(days) >= 5 and np.is_busday(days.astype("datetime64[D]")).all()
    return bool((steps >= 0).all() or (steps <= 0).all()), bool(avoids_weekends)


def _unevenness(days: Array) -> float:
    gaps = np.diff(np.unique(days[~np.isnan(days)]))
    return float(gaps.max() / np.median(gaps)) if len(gaps) else 1.0
