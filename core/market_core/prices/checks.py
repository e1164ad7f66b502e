"""The last stage: sort and filter a series' rows, refuse what would mislead, and warn of faults."""

import datetime
import re
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.prices.jumps import WasTraded, jump_warnings
from market_core.prices.options import ReadOptions
from market_core.prices.series import PriceSeries
from market_core.prices.values.numeric_dates import DAY_MICROSECONDS

_MISSING_CODES = (-99.99, -999, -9999, -99, -88, -77, -66)
"""Numbers that databases write in place of a missing value."""

_Series = TypeVar("_Series", bound=PriceSeries)


def checked(series: _Series, options: ReadOptions, lines: Array | None = None) -> _Series:
    """Sort a series by time, cut it to the dates asked for, and deal with bad rows.

    Conflicting rows for one time, and prices at or below zero, are refused unless `options` say
    what to do with them. `lines` gives each row's line in the file, for messages.
    """
    lines = np.arange(1, len(series.values) + 1) if lines is None else lines
    series = replace(
        series,
        skipped=dict(series.skipped),
        notes=list(series.notes),
        warnings=list(series.warnings),
    )
    rows = _in_time_order(series)
    first = _parse_bound(series, options.start, option("start"))
    last = _parse_bound(series, options.end, option("end"))
    if first is not None or last is not None:
        times = series.times[rows]
        start = 0 if first is None else np.searchsorted(times, first)
        end = (
            len(rows)
            if last is None
            else np.searchsorted(times, _just_after(last).astype(times.dtype))
        )
        if start >= end:
            span = f"{series.label(rows[0])} to {series.label(rows[-1])}"
            raise InputError(
                f"No rows lie in the range that {option('start')} and {option('end')} allow. "
                f"{series.name} runs from {span}."
            )
        rows = rows[start:end]
    rows = _without_repeats(series, rows, lines, options.duplicates)
    if options.kind == "prices":
        rows = _positive_rows(series, rows, options)
    return replace(series, values=series.values.take(rows), times=series.times.take(rows))


def with_data_warnings(
    series: _Series, options: ReadOptions, was_traded: WasTraded | None = None
) -> _Series:
    """Add warnings of what is allowed but is usually a fault, such as a split or a long gap."""
    found = _value_warnings(series, options, was_traded)
    if series.is_dated:
        found += _date_warnings(series)
    return replace(series, warnings=series.warnings + found)


def _in_time_order(series: PriceSeries) -> Array:
    """The indices of the rows, oldest first. Any reordering is noted on the series."""
    ticks, rows = series.times.view(np.int64), np.arange(len(series.times))
    if (ticks[1:] >= ticks[:-1]).all():
        return rows
    if (ticks[1:] <= ticks[:-1]).all():
        series.notes.append("newest first")
        return rows[::-1]
    if _has_swapped_day_and_month(series.times):
        raise InputError(
            "Day and month are swapped wherever both are 12 or less, as a spreadsheet does to "
            "dates from another country. Download it again, and do not open it first."
        )
    series.warnings.append(
        f"the rows of {series.name} were not in date order, and have been sorted."
    )
    return np.argsort(series.times, kind="stable")


def _has_swapped_day_and_month(times: Array) -> bool:
    """Whether swapping day and month, where that is possible, puts the rows in order."""
    days = times.astype("datetime64[D]")
    months = times.astype("datetime64[M]")
    years = times.astype("datetime64[Y]")
    # Both count from 0.
    day = (days - months).astype(int)
    month = (months - years).astype(int)
    swapped_months = years + day.astype("timedelta64[M]")
    swapped = swapped_months.astype("datetime64[D]") + month.astype("timedelta64[D]")
    can_swap = day < 12
    steps = np.diff(np.where(can_swap, swapped, days).astype(int))
    is_in_order = (steps >= 0).all() or (steps <= 0).all()
    return bool(is_in_order and len(times) > 10 and not can_swap.all())


def _parse_bound(series: PriceSeries, given: Any, flag: str) -> Any:
    """Read the option `start` or `end` as a date, or as a row number for undated data.

    A date keeps its own precision, so that an end of 1987 takes in all of that year.
    """
    if given is None:
        return None
    text = given.isoformat() if isinstance(given, datetime.date) else str(given).strip()
    if not series.is_dated:
        if not re.fullmatch(r"\d{1,18}", text):
            raise InputError(
                f"{series.name} has no dates, so {flag} takes a {series.row_name} number."
            )
        return np.int64(text)
    try:
        # An ISO date, cut off after any part: from 1987 to 1987-10-19T09:30:00.5.
        if re.fullmatch(r"\d{4}(-\d\d(-\d\d([T ]\d\d(:\d\d(:\d\d(\.\d{1,6})?)?)?)?)?)?", text):
            return np.datetime64(text)
    except ValueError:
        pass
    raise InputError(
        f"{flag} takes a date such as 1987-10-19, 1987-10 or 1987; got {quoted(text)}."
    )


def _just_after(bound: Any) -> Any:
    """One unit of the bound's own precision later: the next row, year, month or day."""
    return (bound.astype(np.int64) + 1).astype(bound.dtype)


def _without_repeats(series: PriceSeries, rows: Array, lines: Array, rule: str | None) -> Array:
    """Keep one of the sorted `rows` for each time. Where values differ, `rule` must say which."""
    times = series.times.view(np.int64)[rows]
    repeats = times[1:] == times[:-1]
    if not repeats.any():
        return rows
    values = series.values[rows]
    conflicts = np.flatnonzero(repeats & (values[1:] != values[:-1]))
    if len(conflicts) and rule is None:
        one, other = rows[conflicts[0]], rows[conflicts[0] + 1]
        raise InputError(
            f"{series.name} has two prices for {series.label(one)}: {series.values[one]:g} on line "
            f"{lines[one]:,} and {series.values[other]:g} on line {lines[other]:,}. Keep one with "
            f"{option('duplicates', 'first')} or {option('duplicates', 'last')}, or use "
            f"{option('time_column')} or {option('ticker_column')} to tell the rows apart."
        )
    series.skipped["repeated date"] = int(repeats.sum())
    pick = np.minimum if rule == "first" else np.maximum  # in the file's own order
    return np.asarray(pick.reduceat(rows, np.flatnonzero(np.append(True, ~repeats))))


def _positive_rows(series: PriceSeries, rows: Array, options: ReadOptions) -> Array:
    """The rows with a price above zero. Any other is an error, unless `options` skip it."""
    if (series.values > 0).all():
        return rows
    values = series.values[rows]
    bad = rows[values <= 0]
    if not len(bad):
        return rows
    if options.skip_nonpositive and len(bad) < len(rows):
        series.skipped["price at or below zero"] = len(bad)
        return rows[values > 0]
    where = f"{series.name} is {series.values[bad[0]]:g} on {series.label(bad[0])}"
    is_often_negative = np.mean(values < 0) > 0.2
    if is_often_negative and _autocorrelation(values) < 0.7:
        way_out = option("kind", "returns") if options.takes_kind else "prices instead"
        raise InputError(f"{where}, and its values look like returns, not prices. Give {way_out}.")
    more = f" (and at or below zero on {len(bad) - 1:,} more rows)" if len(bad) > 1 else ""
    other_way = f", or analyze differences with {option('kind', 'levels')}"
    raise InputError(
        f"{where}{more}, and a return needs prices above zero. Leave such rows out with "
        f"{option('skip_nonpositive', True)}{other_way if options.takes_kind else ''}."
    )


def _autocorrelation(values: Floats) -> float:
    """The correlation of each value with the next: near 1 for prices, near 0 for returns."""
    centred = values - values.mean()
    variance = float(np.einsum("i,i", centred, centred))
    return float(np.einsum("i,i", centred[1:], centred[:-1])) / variance if variance else 1.0


def _looks_like_returns(values: Floats) -> bool:
    """Whether each value is too little related to the one before to be a price."""
    # A short stretch of true prices shows less correlation than a long one.
    least = 0.7 if len(values) >= 200 else 0.3
    if len(values) < 30 or _autocorrelation(values) >= least:
        return False
    # A few wild quotes would hide the correlation of any prices, so try again without extremes.
    return _autocorrelation(np.clip(values, *np.quantile(values, [0.05, 0.95]))) < least


def _value_warnings(
    series: PriceSeries, options: ReadOptions, was_traded: WasTraded | None
) -> list[str]:
    """Warn of values of the wrong kind, of jumps, and of codes for missing values."""
    values, kind = series.values, options.kind
    found = []
    if kind == "returns":
        if len(values) >= 50 and np.ptp(values) and _autocorrelation(values) > 0.97:
            found.append(
                f"{series.name} looks like prices, not returns. "
                f"If so, leave out {option('kind', 'returns')}."
            )
    elif _looks_like_returns(values):
        advice = f" If so, give {option('kind', 'returns')}." if options.takes_kind else ""
        found.append(
            f"{series.name} looks like returns, not prices: each value is unrelated to the last."
            + advice
        )
    elif kind == "prices" and len(values) > 2:
        found += jump_warnings(series, was_traded)
    lows = values[values < -60]  # every code lies below this
    if len(lows) and np.isin(lows, _MISSING_CODES).mean() > 0.9:
        found.append(
            f"{series.name} holds {lows.min():g}, which databases write for a missing value. "
            f"If so, give {option('missing', f'{lows.min():g}')}."
        )
    return found


def _date_warnings(series: PriceSeries) -> list[str]:
    """Warn of dates that suggest another calendar, of a live quote at the end, and of a gap."""
    times = series.times
    found = []
    if times[0] > np.datetime64("today") + np.timedelta64(366, "D"):
        found.append(
            f"{series.name} starts in the future, on {series.label(0)}. Is its calendar another?"
        )
    if len(times) > 2:
        gaps = np.diff(times.view(np.int64))
        # Prices this old would hardly be monthly or finer.
        if times[-1] < np.datetime64("1600") and np.median(gaps) < 40 * DAY_MICROSECONDS:
            found.append(
                f"{series.name} ends on {series.label(-1)}. If its calendar is the Persian or the "
                "Islamic, convert the dates: their months differ in length from these."
            )
        # Each of the last rows has a day of its own, except the very last.
        days = np.diff(times[-30:].view(np.int64) // DAY_MICROSECONDS)
        if len(days) > 4 and days[:-1].all() and not days[-1]:
            found.append(
                f"the last row of {series.name} is a second quote on one day, and counts as a step."
            )
        if gaps.max() > 30 * DAY_MICROSECONDS and gaps.max() > 20 * np.median(gaps):
            row = int(gaps.argmax())
            found.append(
                f"{series.name} has no rows between {series.label(row)} and "
                f"{series.label(row + 1)}; that gap counts as one step."
            )
    return found
