"""Recognize and parse dates that are written as plain numbers.

These are Unix times (1706659200), spreadsheet serials (45322), digits run together (20240131 or
310124) and years (1871.25). Times are returned as microseconds since 1970.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array, Floats
from market_core.prices import vocabulary
from market_core.prices.cells import Cells, cells_of, matches
from market_core.prices.values.numbers import parse_numbers
from market_core.prices.values.written_dates import read_day

DAY_MICROSECONDS = 86_400_000_000
NOT_A_TIME = int(np.iinfo(np.int64).min)  # numpy's NaT, as an integer
NUMERIC_STYLES = {
    "s": "seconds since 1970",
    "ms": "milliseconds since 1970",
    "us": "microseconds since 1970",
    "ns": "nanoseconds since 1970",
    "serial": "spreadsheet serials",
    "digits": "digits, year first",
    "year": "years",
}
PACKED = "packed"
"""Day, month and year run together, in an order that has yet to be found."""
_MICROSECONDS = {"s": 1e6, "ms": 1e3, "us": 1.0, "ns": 1e-3}
_SERIAL_OF_1970 = 25_569  # spreadsheets count days from the start of 1900
# A number passes for a Unix time if, in microseconds, it lies between these: 1973 and 2286.
_EARLIEST_UNIX_TIME, _LATEST_UNIX_TIME = 1e14, 1e16
_EARLIEST_TIME, _LATEST_TIME = -62_135_596_800e6, 253_402_300_799e6  # the years 1 and 9999


def _numbers(cells: Cells) -> Floats:
    return parse_numbers(pc.replace_substring(without_thousands_marks(cells), ",", "."), ".")


def without_thousands_marks(cells: Cells) -> Cells:
    """Remove the thousands marks that a spreadsheet put in 20,200,907, or in the time 93,000."""
    sample = cells[:: max(len(cells) // 50, 1)]
    if matches(sample, r"^\d{1,3}([.,' ]\d{3})+$").mean() > 0.9:
        return pc.replace_substring_regex(cells, r"[.,' ]", "")
    return cells


def numeric_date_style(sample: Cells, label: set[str], place: str, has_clock: bool) -> str | None:
    """The style in which a column of numbers gives dates, or None if it does not.

    `label` has the words of its heading. `place` is `first` or `later` among the columns of
    numbers, or `price` if it seems to be a price. `has_clock` says that another column gives the
    time of day.
    """
    values = _numbers(sample)
    values = values[~np.isnan(values)]
    if not len(values):
        return None
    is_called_date = bool(label & vocabulary.DATE)
    is_named = is_called_date or bool(
        label & (vocabulary.TIME | vocabulary.YEAR | vocabulary.MONTH)
    )
    steps = np.diff(values)
    in_order = steps.any() and max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.9
    is_well_placed = place == "first" or (place == "later" and len(steps) > 8)
    if not is_named and not (in_order and is_well_placed):
        return None

    size = np.abs(values).max()
    is_whole = not (values % 1).any()
    if unit := _unit_of_whole_days(steps[steps != 0], size):
        return unit
    if is_whole and (style := _style_of_digits(values, sample, is_called_date, has_clock)):
        return style
    for unit, microseconds in _MICROSECONDS.items():
        is_unix_time = _EARLIEST_UNIX_TIME <= size * microseconds < _LATEST_UNIX_TIME
        if is_unix_time and (is_named or is_whole):
            return unit

    # Years and serials are as small as prices, so they need a name or the first place.
    if not is_named and place != "first":
        return None
    if label & vocabulary.YEAR and size <= 9999 and values.min() >= 1:
        return "year"
    if is_named and (is_called_date or is_whole) and 1600 <= values.min() <= size <= 2200:
        return "year"
    counts_rows = values[0] in (0, 1)
    if is_called_date and not counts_rows and 366 < size < 80_000:  # from 1901 to 2119
        return "serial"
    is_recent_serial = 15_000 < values.min() <= size < 60_000  # from 1941 to 2064
    return "serial" if is_recent_serial and (is_whole or is_named) else None


def _style_of_digits(
    values: Floats, sample: Cells, is_called_date: bool, has_clock: bool
) -> str | None:
    """Whether whole numbers are dates like 20240131 ("digits"), like 310124 (`PACKED`), or not."""
    size = np.abs(values).max()
    years = _from_digits(values) / (365.25 * DAY_MICROSECONDS) + 1970
    share_year_first = np.mean((years > 1600) & (years < 2200)) if size > 1e5 else 0.0
    if size < 1e6:  # 190902 is a month of 1909, unless it has a time of day or skips a weekend
        skips_weekend = set(np.diff(np.unique(values))) == {1, 3}
        is_year_first = share_year_first > 0.9 and not has_clock and not skips_weekend
    else:
        is_year_first = share_year_first > 0.7
    if not is_year_first and _is_packed(values, sample, is_called_date):
        return PACKED
    return "digits" if share_year_first > 0.7 else None


def _unit_of_whole_days(steps: Floats, size: float) -> str | None:
    """The unit of Unix time in which most steps are whole days, if there is one.

    Near 1970 a time's size says nothing of its unit, but its steps do.
    """
    for unit, microseconds in reversed(_MICROSECONDS.items()):
        days = np.abs(steps) * microseconds / DAY_MICROSECONDS
        are_whole = (np.abs(days - np.round(days)) < 1e-9) & (days > 0.5)
        if size * microseconds < _LATEST_UNIX_TIME and 2 * are_whole.sum() > len(days):
            return unit
    return None


def _is_packed(values: Floats, sample: Cells, is_named: bool) -> bool:
    """Whether nearly all the numbers are dates such as 310124, in any one order.

    It takes 40 different values, or a heading that says "date" over six or eight digits: a short
    run of other numbers could pass by chance.
    """
    different = np.unique(values)
    is_full_width = matches(sample, r"^(\d{6}|\d{8})$").mean() > 0.8
    if not 100 < different[0] <= different[-1] < 1e8:
        return False
    if len(different) < 40 and not (is_named and is_full_width):
        return False
    texts = with_date_separators(cells_of([f"{value:.0f}" for value in different])).to_pylist()
    for days in np.array([read_day(text) for text in texts], float).T:
        known = np.unique(days[~np.isnan(days)])
        # Any count would pass for one day in successive years.
        if len(known) > max(0.95 * len(days), 1) and np.median(np.diff(known)) < 300:
            return True
    return False


def with_date_separators(cells: Cells) -> Cells:
    """Write 310124 as 31-01-24, and 31012024 as 31-01-2024, restoring a lost leading zero."""
    cells = without_thousands_marks(cells)
    width = 8 if matches(cells[:200], r"^\d{7,8}$").mean() > 0.5 else 6
    padded = pc.utf8_lpad(cells, width, "0")
    return pc.replace_substring_regex(padded, r"^(\d\d)(\d\d)(\d\d|\d{4})$", r"\1-\2-\3")


def read_numeric_dates(cells: Cells, style: str) -> Array:
    """Parse cells in one of `NUMERIC_STYLES`, with `NOT_A_TIME` for any that is no date."""
    values = _numbers(cells)
    if style == "digits":
        times = _from_digits(values)
    elif style == "year":
        times = _from_years(values)
    elif style == "serial":
        # Spreadsheets count a 29 February 1900, and round times of day.
        days = np.where(values < 61, values + 1, values) - _SERIAL_OF_1970
        times = np.round(days * 86_400) * 1e6
    else:
        largest = np.nanmax(np.abs(values), initial=0)
        coarser = (values * 1000 <= largest * 1.5) & (values * 1000 > largest / 1.5)
        # Some vendors change units midway, so that some values are a thousandth of the rest. Times
        # near 1970 are small too, but then there are values of the sizes in between.
        coarser &= not (~coarser & (values < largest / 1.5) & (values != 0)).any()
        times = np.where(coarser, 1000, 1) * values * _MICROSECONDS[style]
        if style == "ns" and not coarser.any():
            times = _exact_microseconds(cells, times)
    valid = (times >= _EARLIEST_TIME) & (times <= _LATEST_TIME)
    return np.where(valid, np.round(np.where(valid, times, 0)).astype(np.int64), NOT_A_TIME)


def _exact_microseconds(cells: Cells, rounded: Floats) -> Floats:
    """Convert nanoseconds as integers if possible, as they have more digits than a float holds."""
    try:
        return np.asarray(cells.cast(pa.int64()).to_numpy() // 1000, float)
    except pa.ArrowInvalid:
        return rounded


def _from_digits(values: Floats) -> Floats:
    """Parse YYYYMM, YYYYMMDD, YYYYMMDDhhmm or YYYYMMDDhhmmss. What is no date gives NaN."""
    # Pad all to the fourteen digits of the longest form.
    typical = np.nanmedian(values) if not np.isnan(values).all() else 0
    if typical < 1e6:
        padded = values * 1e8 + 1e6  # the first of the month
    elif typical < 1e8:
        padded = values * 1e6
    elif typical < 1e12:
        padded = values * 100
    else:
        padded = values
    digits = np.where((padded > 1e13) & (padded < 1e14), padded, 0).astype(np.int64)
    year = digits // 10**10
    month, day, hour, minute, second = (digits // 10**power % 100 for power in (8, 6, 4, 2, 0))
    starts = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = starts.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == starts)
    valid &= (hour < 24) & (minute < 60) & (second < 60)
    seconds = (hour * 60 + minute) * 60 + second
    return np.where(valid, days.astype(np.int64) * float(DAY_MICROSECONDS) + seconds * 1e6, np.nan)


def _from_years(values: Floats) -> Floats:
    """Parse years: 1871.25 is a quarter into 1871, but 1871.01 to 1871.12 are its months."""
    valid = (values >= 1) & (values < 10_000)
    fraction, year = np.modf(np.where(valid, values, 1))
    hundredths = np.round(fraction[valid] * 100, 6)
    is_month = np.isin(hundredths, np.arange(1, 13)).all()
    months = np.round(fraction * 100) - 1 if is_month else fraction * 12
    # Adding 0.01 of a month (0.3 of a day) keeps a rounded 1871.083 from falling in January.
    starts = ((year - 1970) * 12 + np.floor(months + 0.01)).astype(np.int64).astype("datetime64[M]")
    days = starts.astype("datetime64[D]").astype(np.int64) + np.round(
        (months + 0.01) % 1 * 30 - 0.3
    )
    return np.where(valid, days * float(DAY_MICROSECONDS), np.nan)
