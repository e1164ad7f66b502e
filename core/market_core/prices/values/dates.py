"""Parse a column of dates, working out whether the day, the month or the year comes first.

Within this module, a time is an integer of microseconds since 1970, or else `NOT_A_TIME`.
"""

import datetime
import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.prices.cells import Cells, distinct_texts, matches
from market_core.prices.options import DATE_ORDERS, ReadOptions
from market_core.prices.values.calendars import in_common_era, is_buddhist
from market_core.prices.values.local_dates import IN_UTC, is_intraday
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
    """A column's times as datetime64, NaT where unreadable, and notes on how they were read."""

    times: Array
    notes: list[str]


def read_dates(
    cells: Cells, clock: Cells | None, lines: Array, style: str, options: ReadOptions
) -> Dates:
    """Parse a column of dates, together with a column of times of day if `clock` is given.

    `style` is one of `NUMERIC_STYLES`, `PACKED`, a strptime format, or "" for any usual spelling.
    `lines` gives each cell's line in the file, for messages.
    """
    notes: list[str] = []
    offsets = np.zeros(1, np.int64)  # minutes ahead of UTC
    if style in NUMERIC_STYLES:
        times = read_numeric_dates(cells, style)
        notes.append(f"dates are {NUMERIC_STYLES[style]}")
    elif style == PACKED:
        times, offsets = _read_written_dates(
            with_date_separators(cells), lines, options.date_order, notes, is_packed=True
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
    if offsets.any() and _is_intraday(times[known], offsets[known]):
        times = np.where(known, times - offsets * 60_000_000, NOT_A_TIME)
        notes.append(IN_UTC)
    return Dates(times.view("datetime64[us]"), notes)


def _is_intraday(times: Array, offsets: Array) -> bool:
    """Whether most rows are intraday. Each zone is judged alone, as exchanges' hours differ."""
    zones = [times[offsets == offset] for offset in np.unique(offsets)]
    return 2 * sum(len(each) for each in zones if is_intraday(each)) > len(times)


def _read_iso(cells: Cells) -> Array | None:
    """The fast path: the times if every cell is an ISO date in the common era, else None."""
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
    """Parse dates such as "31 Jan 2024 9:30" into local times and their offsets from UTC.

    Days and times of day both repeat, so each different one is read only once.
    """
    sample = cells[:: max(len(cells) // 50, 1)].to_pylist()
    for pattern, replacement in CLOCK_REWRITES:
        if any(re.search(pattern, text[:100]) for text in sample):
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    days, clocks = _split_at_clock(cells)
    texts, which = distinct_texts(days)
    usual, calendar = in_common_era(texts)
    if calendar:
        notes.append(f"years are those of {calendar}")
    by_order = np.array([read_day(text) for text in usual], float).reshape(-1, 3).T
    readings = dict(zip(DATE_ORDERS, by_order, strict=True))
    if order is None:
        first_lines = np.zeros(len(texts), np.int64)
        # Assign backwards, so that each text is left with the first line on which it stands.
        first_lines[which[::-1]] = lines[::-1]
        order = _choose_order(readings, texts, first_lines, notes, is_packed)
    day = readings[order][which]
    of_day, offsets = _read_clocks(clocks)
    unreadable = np.isnan(day) | (of_day == NOT_A_TIME)
    return np.where(
        unreadable, NOT_A_TIME, np.nan_to_num(day).astype(np.int64) * DAY_MICROSECONDS + of_day
    ), offsets


def _split_at_clock(cells: Cells) -> tuple[Cells, Cells]:
    """Split each cell into its day and its time of day, two bytes before the first colon.

    Arrow slices a whole array at one position, so the cells are grouped by where they are cut,
    sliced group by group, and put back in order.
    """
    colons = pc.find_substring(cells, ":").to_numpy()
    # A cell without a time of day is cut at 200, past the end of any date.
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
    """Put colons into times of day that have none: 93000 becomes 09:30:00."""
    if matches(clock, ":").any():
        return clock
    clock = without_thousands_marks(clock)
    lengths = pc.utf8_length(clock).to_numpy()
    if lengths.max() <= 2:
        return pc.binary_join_element_wise(clock, "00", ":")  # whole hours
    padded = pc.utf8_lpad(clock, 6 if np.quantile(lengths, 0.9) > 4 else 4, "0")
    return pc.replace_substring_regex(padded, r"^(\d\d)[.h]?(\d\d)\.?(\d\d)?$", r"\1:\2:\3")


def _read_clocks(cells: Cells) -> tuple[Array, Array]:
    """Each cell's microseconds since midnight, and its offset from UTC. A blank is midnight."""
    texts, which = distinct_texts(cells)
    midnight, unreadable = (0, 0), (NOT_A_TIME, 0)
    found = [(read_clock(text.rstrip(":")) or unreadable) if text else midnight for text in texts]
    of_day, offsets = np.array(found, np.int64).reshape(-1, 2).T
    return of_day[which], offsets[which]


def _choose_order(
    readings: dict[str, Array], texts: list[str], lines: Array, notes: list[str], is_packed: bool
) -> str:
    """Decide whether the day, the month or the year comes first, or refuse to guess.

    `readings` has the days that `texts` give in each order. The order that reads most of them wins.
    Among equals, the one that spaces them evenly does.
    """
    readable = {order: ~np.isnan(days) for order, days in readings.items()}
    most = max(rows.sum() for rows in readable.values())
    orders = [order for order, rows in readable.items() if rows.sum() == most]
    if all(
        np.array_equal(readings[order], readings["dmy"], equal_nan=True) for order in DATE_ORDERS
    ):
        return "ymd"  # every order reads them alike, so any will do

    def example(rows: Array) -> str:
        return f"{quoted(texts[rows.argmax()].strip())} on line {lines[rows.argmax()]:,}"

    day_first, month_first = readable["dmy"] & ~readable["mdy"], readable["mdy"] & ~readable["dmy"]
    if day_first.any() and month_first.any() and orders != ["ymd"]:
        raise InputError(
            f"It mixes date orders: {example(day_first)} has the day first, and "
            f"{example(month_first)} the month. A spreadsheet may have changed them: download it "
            f"again, or use {option('date_order')} to say which is right."
        )
    if np.array_equal(readings["dmy"], readings["mdy"], equal_nan=True) and "mdy" in orders:
        orders.remove("mdy")
    unevenness = {order: _unevenness(readings[order]) for order in orders}
    # The wrong order turns a run of days into clusters with long gaps between them.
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
            f"Say which: {' or '.join(option('date_order', order) for order in even)}"
        )
    by_spacing = ", going by their spacing" if "dmy" in orders and "mdy" in orders else ""
    notes.append(f"dates are {_ORDER_NAMES[even[0]]}{by_spacing}")
    return even[0]


def _signs_of_trading(days: Array) -> tuple[bool, bool]:
    """Whether the days are in order, and whether a week or more of them avoids weekends."""
    days = days[~np.isnan(days)].astype(np.int64)
    steps = np.diff(days)
    avoids_weekends = len(days) >= 5 and np.is_busday(days.astype("datetime64[D]")).all()
    return bool((steps >= 0).all() or (steps <= 0).all()), bool(avoids_weekends)


def _unevenness(days: Array) -> float:
    """The longest gap between days, as a multiple of the median gap."""
    gaps = np.diff(np.unique(days[~np.isnan(days)]))
    return float(gaps.max() / np.median(gaps)) if len(gaps) else 1.0
