"""Find the tables that stand one under another in a grid, and cut out the one to read."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from market_core.base.arrays import Array
from market_core.base.errors import listed, quoted, unknown
from market_core.base.option_names import option
from market_core.prices import vocabulary
from market_core.prices.cells import Cells, Grid, matches
from market_core.prices.layout.cell_kinds import anchor_column, column_kinds, kind_of

_MOST_BREAKS = 2000  # with more lines that are not data, the grid is taken as one table
_LEAST_ROWS = 3


class _Section(NamedTuple):
    """A stretch of a grid: title and headings from row `top`, then data from `first` to `end`."""

    top: int
    first: int
    end: int
    title: str
    heading: tuple[str, ...]


def chosen_table(grid: Grid, wanted: str | None) -> Grid:
    """The table that is `wanted`, or else the first that is not a mere summary."""
    tables = _tables(grid) if grid.height and grid.header_rows is None else []
    if len(tables) < 2:
        return grid
    names = [
        f"{number} ({table.title or f'line {table.first + 1:,}'})"
        for number, table in enumerate(tables, 1)
    ]
    heights = [table.end - table.first for table in tables]
    place = next(place for place, height in enumerate(heights) if 3 * height > max(heights))
    way_out = "Copy another to a sheet of its own"
    if not grid.sheet:
        way_out = f"Use {option('sheet')} to pick another"
    others = listed(names[:place] + names[place + 1 :])
    warnings = [f"it holds {len(tables)} tables, and only one was read. {way_out}: {others}."]
    if wanted and not grid.sheet:
        places = [at for at, each in enumerate(tables) if wanted in (str(at + 1), each.title)]
        if not places:
            raise unknown("table", wanted, names)
        place, warnings = places[0], []
    top = tables[place].top if place else 0
    end = tables[place].end
    return replace(
        grid,
        columns=[column[top:end] for column in grid.columns],
        widths={row - top: width for row, width in grid.widths.items() if top <= row < end},
        notes=[*grid.notes, f"table {names[place]}"],
        warnings=grid.warnings + warnings,
        first_line=top + 1,
    )


def _tables(grid: Grid) -> list[_Section]:
    """A grid's tables: its sections, with those joined that only continue the one before."""
    kinds = column_kinds(grid)
    anchor = anchor_column(kinds)
    value_column = next(
        (at for at, kind in enumerate(kinds) if kind == "number" and at != anchor), None
    )
    if value_column is None:
        return []
    tables: list[_Section] = []
    for section in _sections(grid, anchor, value_column):
        if tables and not _starts_new_table(grid, tables[-1], section, kinds, value_column):
            tables[-1] = tables[-1]._replace(end=section.end)
        elif section.end - section.first >= _LEAST_ROWS:
            tables.append(section)
    return tables


def _rows_without_digits(cells: Cells) -> Array:
    """The indices of the cells that hold no digit."""
    rows = np.arange(len(cells))
    # For speed, first rule out the cells whose first or last byte is a digit.
    first_byte, last_byte = (0, 1), (-1, 2**30)
    for ends in (first_byte, last_byte):
        end = pc.binary_slice(cells.view(pa.binary()), *ends).view(pa.string())
        doubtful = pc.invert(pc.ascii_is_decimal(end))
        rows, cells = rows[doubtful.to_numpy(zero_copy_only=False)], cells.filter(doubtful)
    return np.asarray(rows[~matches(cells, r"\pN")])


def _sections(grid: Grid, anchor: int, value_column: int) -> list[_Section]:
    """Split a grid wherever a title or a row of headings interrupts the data."""
    breaks = _rows_without_digits(grid.columns[anchor])
    if len(breaks) > _MOST_BREAKS or not len(breaks):
        return []
    # Consecutive lines that are not data make one interruption.
    runs = np.split(breaks, np.flatnonzero(np.diff(breaks) > 1) + 1)
    starts = [] if breaks[0] == 0 else [_Section(0, 0, 0, "", ())]
    for run in runs:
        top, first = int(run[0]), int(run[-1]) + 1
        while top and _is_title(grid.rows(np.array([top - 1]))[0]):  # one with digits in it
            top -= 1
        while starts and starts[-1].first >= top:
            top = min(top, starts.pop().top)
        lines = grid.rows(np.arange(max(top, first - 6), first))
        titles = ["".join(line) for line in lines if _is_title(line)]
        headings = [
            line for line in lines if kind_of(line[value_column]) == "text" and not _is_title(line)
        ]
        if (titles or headings) and first < grid.height:
            title = quoted(titles[-1])[1:-1] if titles else ""
            starts.append(_Section(top, first, 0, title, headings[-1] if headings else ()))
    ends = [*(each.top for each in starts[1:]), grid.height]
    return [each._replace(end=end) for each, end in zip(starts, ends, strict=False)]


def _is_title(line: tuple[str, ...]) -> bool:
    """Whether a line has text in its first cell, and nothing else."""
    return kind_of(line[0]) == "text" and not any(line[1:])


def _starts_new_table(
    grid: Grid, last: _Section, new: _Section, kinds: list[str], value_column: int
) -> bool:
    """Whether a section is a new table, and not the last one resumed after a page's heading.

    It is new if it has other headings, another form of date, or other values for the same dates.
    """
    anchor = anchor_column(kinds)
    if new.heading and last.heading and new.heading != last.heading:
        corner = new.heading[anchor]
        if new.first - new.top > 1 or not corner or vocabulary.consists_of(corner, vocabulary.DATE):
            return True
    old_rows, new_rows = (
        [
            row
            for row in grid.rows(np.arange(each.first, min(each.end, each.first + 200)))
            if row[value_column]
        ]
        for each in (last, new)
    )
    if not old_rows or not new_rows:
        return False
    if new.heading and _date_shape(old_rows[0][anchor]) != _date_shape(new_rows[0][anchor]):
        return True
    old_values = {row[anchor]: row[value_column] for row in old_rows}
    is_one_series = len(old_values) > 0.9 * len(old_rows) and "text" not in kinds
    differing = sum(
        old_values.get(row[anchor], row[value_column]) != row[value_column] for row in new_rows
    )
    return is_one_series and differing >= _LEAST_ROWS


def _date_shape(date: str) -> tuple[int, int]:
    """A date's number of parts and, if it is all digits, its length: 2024 and 202401 differ."""
    return len(re.findall(r"\w+", date)), len(date) if date.isdigit() else 0
