"""Choose the columns that give the date and the time of day."""

import re
from itertools import pairwise

from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.prices import vocabulary
from market_core.prices.cells import cells_of
from market_core.prices.layout.column import Column, one_column
from market_core.prices.options import ReadOptions
from market_core.prices.values.numeric_dates import numeric_date_style

_PACKED_CLOCK = re.compile(r"([01]?\d|2[0-3])([0-5]\d){1,2}|\d", re.ASCII)


def date_columns(columns: list[Column], options: ReadOptions) -> tuple[list[Column], str]:
    """The columns that give the date, if any, and their style as `read_dates` takes it.

    Written dates are tried first, then columns of year, month and day, then dates as numbers.
    """
    if options.date_column == "none":
        return [], ""
    candidates = [one_column(columns, options.date_column)] if options.date_column else columns
    if dated := [column for column in candidates if column.kind == "date"]:
        # Pass over a date of expiry or of inception, which stays the same for many rows.
        most = max(len(set(column.sample)) for column in dated)
        return [next(each for each in dated if 5 * len(set(each.sample)) > most)], ""
    year, month, day = (
        next((each for each in candidates if each.is_called(names)), None)
        for names in (vocabulary.YEAR, vocabulary.MONTH, vocabulary.DAY)
    )
    if year and month:
        return ([year, month, day] if day else [year, month]), ""
    if len(columns) > 1 and (found := _numeric_date_column(candidates, columns, options)):
        column, style = found
        return [column], style
    named = [each for each in candidates if options.date_column or each.words & vocabulary.DATE]
    if options.date_format:
        return (named or candidates)[:1], ""
    for column in named:
        counts_rows = column.sample[0] in ("0", "1")
        if (
            options.date_column
            or column.kind == "text"
            or (column.kind == "number" and not counts_rows)
        ):
            example = next((cell for cell in column.sample if cell), "")
            raise InputError(
                f"The column {quoted(column.name)} holds {quoted(example)}, which is no date that "
                f"can be read. Give its format, as in {option('date_format', '%d.%m.%Y')}, or "
                f"do without dates: {option('date_column', 'none')}."
            )
    return [], ""


def _numeric_date_column(
    candidates: list[Column], columns: list[Column], options: ReadOptions
) -> tuple[Column, str] | None:
    """The first candidate whose numbers are dates, such as 20240131, with their style."""
    numeric = [column for column in candidates if column.kind == "number"]
    clocks = [each for each in columns if each.kind == "clock" or each.is_called(vocabulary.TIME)]
    figure_words = vocabulary.PRICE | vocabulary.CLOSE | (vocabulary.NOT_PRICE - {"unnamed"})
    for column in numeric:
        if column.words & figure_words or len(numeric) == 1:
            place = "price"
        elif column is numeric[0]:
            place = "first"
        else:
            place = "later"
        is_date = options.date_column or _is_one_day(column, columns)
        label = column.words | (vocabulary.DATE if is_date else set())
        has_clock = any(each is not column for each in clocks)
        if style := numeric_date_style(cells_of(list(column.sample)), label, place, has_clock):
            return column, style
    return None


def _is_one_day(column: Column, columns: list[Column]) -> bool:
    """Whether a column holds a single date such as 20240131, with times of day beside it."""
    if (
        column.varies
        or column is columns[-1]
        or not re.fullmatch(r"(19|20)\d{6}", column.sample[0])
    ):
        return False
    beside = columns[columns.index(column) + 1]
    return beside.kind == "clock" or _is_unnamed_clock(beside, column)


def unread_date_warnings(columns: list[Column], options: ReadOptions) -> list[str]:
    """Warn if a table that was read as undated has a column that looks like dates."""
    if options.date_column == "none":
        return []
    for column in columns:
        cells = [cell for cell in column.sample if cell]
        if not cells or cells[0] in ("0", "1"):
            continue
        is_named = column.is_called(vocabulary.TIME | vocabulary.MONTH | vocabulary.YEAR)
        # A date has two numbers with something between them, or four digits in a row.
        shaped = sum(bool(re.search(r"\d\D{1,12}\d|\d{4}", cell[:60])) for cell in cells)
        is_shaped = column.kind in ("text", "clock") and 2 * shaped > len(cells)
        if column.varies and (is_named or is_shaped):
            return [
                f"the column {quoted(column.name)} looks like dates or times, but "
                f"{quoted(cells[0])} cannot be read as a date, so the rows are undated. Give "
                f"{option('date_column')} and {option('date_format')} to read them, or "
                f"{option('date_column', 'none')} to do without."
            ]
    return []


def clock_column(columns: list[Column], date: list[Column], options: ReadOptions) -> Column | None:
    """The column that gives the time of day, unless the dates include it or there is none."""
    if options.time_column:
        return None if options.time_column == "none" else one_column(columns, options.time_column)
    if not date or any(":" in cell and "00:00" not in cell for cell in date[0].sample):
        return None
    for column in columns:
        is_digits = all(len(cell) <= 7 for cell in column.sample[:-3])
        is_named = column.kind == "number" and column.is_called(vocabulary.TIME)
        if column not in date and (column.kind == "clock" or (is_named and is_digits)):
            return column
    after = columns[date[-1].index + 1 :]
    return after[0] if len(after) > 1 and _is_unnamed_clock(after[0], date[-1]) else None


def _is_unnamed_clock(column: Column, date: Column) -> bool:
    """Whether a column with no heading holds times such as 0930 or 093000, in order each day."""
    if column.labels or not all(_PACKED_CLOCK.fullmatch(cell) for cell in column.sample):
        return False
    rows = pairwise(zip(date.sample, map(int, column.sample), strict=True))
    steps = [later - earlier for (day, earlier), (next_day, later) in rows if day == next_day]
    return len(steps) > 3 and (min(steps) > 0 or max(steps) < 0)
