"""Unfold a calendar: one series laid out with part of each date across, and part of it down.

Years down and months across is the commonest. Days, months, quarters and years may run either way,
and the year may stand in a title over each block.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from market_core.base.errors import InputError, listed
from market_core.base.option_names import option
from market_core.prices import vocabulary
from market_core.prices.cells import Grid, cells_of
from market_core.prices.layout.cell_kinds import kind_of
from market_core.prices.layout.periods import Period, read_period, years_in
from market_core.prices.options import ReadOptions

_MOST_CELLS = 1_000_000  # centuries of days are fewer
_MOST_COLUMNS = 1000
_MOST_LINES_ABOVE = 40
_RESHAPE = "Reshape it to a column of dates and a column of prices."

Line = tuple[str, ...]


class _Row(NamedTuple):
    """A row of figures: its own `period`, and the periods `across` it by the index of a column."""

    place: int
    period: Period
    across: dict[int, Period]
    title_year: int


def unfolded(grid: Grid, options: ReadOptions) -> Grid | None:
    """A calendar's series as a column of dates and one of values, or None for any other grid."""
    width = len(grid.columns)
    if options.date_column or not 1 < width <= _MOST_COLUMNS or grid.height * width > _MOST_CELLS:
        return None
    top = grid.rows(np.arange(min(grid.height, _MOST_LINES_ABOVE)))
    heading = next((_with_corner(line) for line in top if _periods_across(_with_corner(line))), ())
    if not heading:
        _require_split_headings(grid, top)
        return _with_years_from_titles(grid, top)
    lines = grid.rows(np.arange(grid.height))
    if _is_index(lines[0][-1]) and read_period(lines[0][0]):
        heading, lines = _last_first(lines[0]), [_last_first(line) for line in lines]
        grid = replace(grid, typed=frozenset(at + 1 for at in grid.typed))
    rows, unread = _rows_of_figures(lines, grid.sheet)
    if len(rows) <= len(unread):
        _require_split_headings(grid, top)
        return None
    across = _periods_across(heading)
    corner = " ".join(heading[: min(across)])
    rows = _with_numbers_read(rows, corner)
    if not rows or any(each.parts & rows[0].period.parts for each in rows[0].across.values()):
        return None
    if rows[0].period.parts == {"year"} and {options.column, options.price_column} & {*heading}:
        return None  # one month of each year was asked for
    beside = [cell for at, cell in enumerate(heading) if cell and at > max(across)]
    _require_aligned(grid, rows, has_totals=bool(beside))
    notes = [f"one series, laid out as a calendar ({option('date_column', 1)} reads it by columns)"]
    if unread or beside:
        notes.append(f"not read: {listed(dict.fromkeys(unread + beside), 5)}")
    return _as_columns(replace(grid, notes=grid.notes + notes), lines, rows, heading)


def _is_index(heading: str) -> bool:
    """Whether a last column labels the rows. That is where pandas stores its index."""
    names = vocabulary.YEAR | vocabulary.MONTH | vocabulary.DAY | vocabulary.QUARTER
    return heading.startswith("__index") or vocabulary.consists_of(heading, names)


def _last_first(line: Line) -> Line:
    return (line[-1], *line[:-1])


def _with_years_from_titles(grid: Grid, top: list[Line]) -> Grid | None:
    """Complete labels such as "Jan" or "3 Jan" with the year in the title of their block."""
    labels = [read_period(line[0]) for line in top if any(line[1:])]
    if sum(bool(each and each.month and not each.year) for each in labels) < 3:
        return None
    if not any(years_in(line[0]) and not any(line[1:]) for line in top):
        return None
    dates, year, block = [], 0, []
    for line in grid.rows(np.arange(grid.height)):
        label, period = line[0], read_period(line[0])
        if not any(line[1:]) and len(years := years_in(label)) == 1:
            label, year = "", min(years)
        elif period and period.month and year:
            block.append(period.within(Period(year)))
            label = block[-1].text
        dates.append(label)
    # Under a single title, "Jan 21" may as well be January 2021.
    if not block or (block[0].day and len({each.year for each in block}) == 1):
        return None
    _require_calendar_years(block)
    notes = [*grid.notes, "years are those of the titles"]
    return replace(grid, columns=[cells_of(dates), *grid.columns[1:]], notes=notes)


def _with_corner(line: Line) -> Line:
    """Move headings one column to the right if they begin over the rows' labels, as R's do."""
    first = read_period(line[0])
    return ("", *line[:-1]) if first and not first.year and not line[-1] else line


def _periods_across(line: Line) -> dict[int, Period]:
    """The periods that a line names one after another, by column. Empty if it is no such line."""
    periods = {at: found for at, cell in enumerate(line) if at and (found := read_period(cell))}
    if not periods:
        return {}
    parts = max((each.parts for each in periods.values()), key=lambda each: each != {"year"})
    periods = {at: each for at, each in periods.items() if each.parts == parts}
    first, count = min(periods), len(periods)
    if any(kind_of(cell) == "number" and not years_in(cell) for cell in line[:first]):
        return {}
    if parts == {"number"}:
        numbers = [each.number for each in periods.values()]
        corner = set(vocabulary.words(" ".join(line[:first])))
        part = {4: "quarter" if corner & vocabulary.QUARTER else "", 12: "month", 31: "day"}
        if numbers != list(range(1, count + 1)) or not part.get(count):
            return {}
        return {at: Period(**{part[count]: each.number}) for at, each in periods.items()}
    if parts == {"year"}:
        steps = {later.year - earlier.year for earlier, later in pairwise(periods.values())}
        return periods if steps in ({1}, {-1}) and kind_of(line[0]) in ("text", "empty") else {}
    cycle = 4 if "quarter" in parts else 12
    places = [each.quarter or each.month for each in periods.values()]
    steps = {(later - earlier) % cycle for earlier, later in pairwise(places)}
    return periods if count > 2 and "day" not in parts and steps in ({1}, {cycle - 1}) else {}


def _rows_of_figures(lines: list[Line], sheet: str) -> tuple[list[_Row], list[str]]:
    """The rows that are labelled with a period, and the labels of the rest, such as "Mean"."""
    rows, unread = [], []
    across: dict[int, Period] = {}
    title_years = years_in(sheet)
    for place, line in enumerate(lines):
        found = _periods_across(_with_corner(line))
        if found and not (across and _parts_of(found) != _parts_of(across)):
            across = found
            title_years = years_in(" ".join(_with_corner(line)[: min(across)])) or title_years
        elif sum(map(bool, line)) == 1 and years_in("".join(line)) and not _is_figure(line):
            title_years = years_in("".join(line))
        elif not any(kind_of(line[at]) == "number" for at in across):
            title_years = years_in(" ".join(line)) or title_years
        elif periods := [each for cell in line[: min(across)] if (each := read_period(cell))]:
            year = min(title_years) if len(title_years) == 1 else 0
            rows.append(_Row(place, periods[-1].within(periods[0]), across, year))
        else:
            unread.append(" ".join(line[: min(across)]).strip() or f"line {place + 1}")
    return rows, unread


def _parts_of(across: dict[int, Period]) -> set[str]:
    return next(iter(across.values())).parts


def _is_figure(line: Line) -> bool:
    """Whether a line's only cell is a number away from the first column, and so no title."""
    return not line[0] and kind_of("".join(line)) == "number"


def _with_numbers_read(rows: list[_Row], corner: str) -> list[_Row]:
    """Take bare numbers down the side as days, months or quarters. Empty if they are none."""
    largest = max(row.period.number for row in rows)
    if not largest:
        return rows
    across, words = _parts_of(rows[0].across), set(vocabulary.words(corner))
    if "month" in across:
        is_days = words & vocabulary.DAY or (largest >= 28 and not words & vocabulary.YEAR)
        if largest > 31 or not is_days:
            raise _refusal("the numbers down its side are neither days nor years of four digits")
        part = "day"
    elif largest <= 4 and words & vocabulary.QUARTER:
        part = "quarter"
    elif largest == 12 and "quarter" not in across and not words & vocabulary.COUNTER - {"period"}:
        part = "month"
    else:
        return []
    return [
        row._replace(period=row.period._replace(number=0, **{part: row.period.number}))
        for row in rows
    ]


def _refusal(cause: str, way_out: str = _RESHAPE) -> InputError:
    return InputError(f"It looks like one series in a grid of dates, but {cause}. {way_out}")


def _require_aligned(grid: Grid, rows: list[_Row], has_totals: bool) -> None:
    """Refuse rows whose figures may stand under the wrong headings."""
    for row in rows:
        fields = grid.widths.get(row.place, len(grid.columns))
        may_end_early = row is rows[-1] and row.period.parts == {"year"} and not has_totals
        hides_gaps = "separated by spaces" in grid.notes and not may_end_early
        if fields > len(grid.columns) or (fields < len(grid.columns) and hides_gaps):
            raise _refusal(f"line {row.place + grid.first_line:,} does not fit under its headings")


def _require_split_headings(grid: Grid, top: list[Line]) -> None:
    """Refuse a calendar whose gaps are only spaces, so that it was split in the wrong places."""
    if "separated by spaces" not in grid.notes:
        return
    lines = [tuple(" ".join(line).split()) for line in top if any(line)]
    labelled = sum(read_period(line[0]) is not None for line in lines)
    names_months = any(
        {Period(month=1), Period(month=2)} <= {*map(read_period, line)} for line in lines
    )
    if grid.widths and 2 * labelled > len(lines) and names_months:
        raise _refusal("its rows do not fit under its headings")


def _require_calendar_years(periods: list[Period]) -> None:
    """Refuse months such as July to June under one year, which is then not the year of them all."""
    for earlier, later in pairwise(periods):
        months = {earlier.month, later.month} == {12, 1}
        if earlier.year == later.year and (months or {earlier.quarter, later.quarter} == {4, 1}):
            raise _refusal("its years do not begin in January")


def _as_columns(grid: Grid, lines: list[Line], rows: list[_Row], heading: Line) -> Grid:
    """The figures in order of date, each with its date and any label, such as a ticker."""
    first = lines[rows[0].place]
    texts = [at for at in range(min(rows[0].across)) if heading[at] and not read_period(first[at])]
    _require_calendar_years(list(rows[0].across.values()))
    if _parts_of(rows[0].across) == {"year"}:
        down = list(dict.fromkeys(row.period for row in rows))
        _require_calendar_years(down)
    entries = []
    for row in rows:
        line = lines[row.place]
        for at, above in row.across.items():
            period = above.within(row.period).within(Period(row.title_year))
            if not period.year:
                raise _refusal(
                    "its year is not given", "Put the year on a line above the headings."
                )
            if not (period.month or period.quarter) or (period.quarter and period.month):
                raise _refusal(f"line {row.place + grid.first_line:,} has no clear date")
            if kind_of(line[at]) != "empty":
                entries.append((period.text, row.place, line[at], *(line[each] for each in texts)))
    dates, places, *others = zip(*sorted(entries), strict=True)
    names = ["date", "value", *(heading[at] for at in texts)]
    return replace(
        grid,
        columns=[
            cells_of([name, *cells]) for name, cells in zip(names, [dates, *others], strict=True)
        ],
        typed=frozenset([1] if grid.typed & rows[0].across.keys() else []),
        widths={},
        header_rows=1,
        headings={},
        file_rows=np.array([0, *places]),
    )
