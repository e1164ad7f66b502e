"""Find each column's labels in the lines above the data.

Throughout, `kinds` gives each column's kind, `numeric` lists the columns of numbers, and `anchor`
is the column of dates (see `anchor_column`). A header row's `corner` is its cell in that column.
"""

import re
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from market_core.base.errors import InputError
from market_core.prices import vocabulary
from market_core.prices.cells import Grid
from market_core.prices.layout.cell_kinds import anchor_column, kind_of
from market_core.prices.layout.headings import is_field, is_sentence

_MOST_HEADER_ROWS = 16
_NAMING_WORDS = vocabulary.TICKER | vocabulary.DATE | {"id", "key", "identifier", "mnemonic"}
# A heading (the group), then an explanation of three words or more. The explanation starts after a
# line break, a dash, a colon or a comma, or with a capital letter.
_EXPLAINED = re.compile(
    r"(.+?)(?:(?:\s*\n|\s+-\s|[:,]\s)\s*\S+|\s*[A-Z][a-z]+)(?: +[a-z]\S*){2}", re.DOTALL
)

Header: TypeAlias = list[list[str]]


class ColumnNames(NamedTuple):
    """A column's header cells: `labels` once cleaned up, and `aliases` from before that."""

    labels: tuple[str, ...]
    aliases: tuple[str, ...]


def column_names(grid: Grid, above: list[tuple[str, ...]], kinds: list[str]) -> list[ColumnNames]:
    """The names of each column, from the lines `above` the first row of data."""
    numeric = [index for index, kind in enumerate(kinds) if kind == "number"]
    written = _header_rows(grid, above, kinds, numeric)
    header = _without_remarks(written, anchor_column(kinds), numeric)
    if _has_wrapped_headings(header, numeric):
        header = [[" ".join(filter(None, cells)) for cells in zip(*header, strict=True)]]
    header = [_without_explanations(row) for row in header]
    for row in header[:-1]:  # a merged cell names the columns to its right
        for before, index in pairwise(numeric):
            row[index] = row[index] or row[before]
    return [
        ColumnNames(labels=_filled_cells(header, index), aliases=_filled_cells(written, index))
        for index in range(len(kinds))
    ]


def _filled_cells(header: Header, index: int) -> tuple[str, ...]:
    return tuple(row[index] for row in header if row[index])


def _header_rows(
    grid: Grid, above: list[tuple[str, ...]], kinds: list[str], numeric: list[int]
) -> Header:
    """Collect the header's rows, going up from the data until a title or a preamble begins."""
    dated = [index for index, kind in enumerate(kinds) if kind == "date"]
    header: Header = []
    for number in range(len(above) - 1, -1, -1):
        row = _labels_in(above[number], anchor_column(kinds), numeric)
        if not header and _is_section_title(row, above[:number], numeric):
            continue
        if header and len(dated) > 1:
            # A ticker over a pair of columns stands above the dates, but names the prices.
            for index in dated:
                if index + 1 < len(row) and not row[index + 1]:
                    row[index], row[index + 1] = "", row[index]
        names_figures = any(row[index] for index in numeric)
        is_title = any(header) and any(header[0][index] for index in numeric) and not names_figures
        if is_title or len(header) == _MOST_HEADER_ROWS or (header and len(kinds) == 1):
            break
        if number in grid.widths and names_figures:
            if any(each[index] for each in header for index in numeric):
                break
            row = _align_short_header(row, grid.widths[number], kinds, number + grid.first_line)
        if any(row):
            header.insert(0, row)
    return header


def _is_section_title(row: list[str], above: list[tuple[str, ...]], numeric: list[int]) -> bool:
    """Whether a line is the title of the first section, standing under the table's headings."""
    if not row[0] or any(row[1:]) or len(row) == 1:
        return False
    if vocabulary.consists_of(row[0], _NAMING_WORDS | vocabulary.TIME) or is_field(row[0]):
        return False
    return any(line[0] and line[1] and all(line[at] for at in numeric) for line in above)


def _labels_in(line: tuple[str, ...], anchor: int, numeric: list[int]) -> list[str]:
    """A line's cells, with those that cannot be labels made blank: dates, times, bare signs.

    Dates are labels only in a full row of headings, where they name contracts such as Dec10.
    """
    corner = line[anchor]
    is_headings = all(line[index] for index in numeric if index != anchor) and (
        not corner
        or vocabulary.consists_of(
            corner, vocabulary.DATE | vocabulary.TIME | vocabulary.DAY | vocabulary.QUALIFIERS
        )
        or len(numeric) > 2
    )
    return [
        cell
        if re.search(r"[\w%]", cell)
        and (kind_of(cell) not in ("date", "clock") or (is_headings and index in numeric))
        else ""
        for index, cell in enumerate(line)
    ]


def _are_distinct(row: list[str], numeric: list[int]) -> bool:
    """Whether a row gives each column of numbers a label of its own."""
    return len({row[index] for index in numeric} - {""}) == len(numeric)


def _without_remarks(header: Header, anchor: int, numeric: list[int]) -> Header:
    """Drop rows such as "Source, …" and "Unit, …", which describe columns but do not name them.

    Once a row such as "Date, A, B" has named every column, a later row stays only if it holds
    tickers or fields.
    """
    kept: Header = []
    names: list[str] = []
    for place, row in enumerate(header):
        corner = row[anchor]
        if _is_remark(row, kept, header[place + 1 :], anchor, numeric):
            continue
        is_expected = vocabulary.consists_of(corner, vocabulary.TICKER | vocabulary.DATE) or (
            not corner and any(map(is_field, names))  # a ticker under Close
        )
        if not names or is_expected or any(is_field(row[at]) for at in numeric if at != anchor):
            kept.append(row)
        if vocabulary.consists_of(corner, vocabulary.DATE) and _are_distinct(row, numeric):
            names = [row[at] for at in numeric if at != anchor]
    return kept if any(row[index] for row in kept for index in numeric) else header


def _is_remark(
    row: list[str], above: Header, below: Header, anchor: int, numeric: list[int]
) -> bool:
    """Whether a header row only describes the columns, going by its words and the other rows."""
    corner = vocabulary.words(row[anchor])
    if vocabulary.REMARKS.intersection(corner):
        return True
    labels = [row[at] for at in numeric if at != anchor and row[at]]
    is_short = len(corner) < 3
    if (is_short and _NAMING_WORDS.intersection(corner)) or any(map(is_field, labels)):
        return False
    naming_above, naming_below = (
        [each for each in rows if _are_distinct(each, numeric)] for rows in (above, below)
    )
    if labels and all(map(is_sentence, labels)) and (naming_above or naming_below):
        return True
    if corner and any(not each[anchor] for each in naming_above):
        return not vocabulary.TIME.intersection(corner)  # "Decimals, 4" under the series' key
    # A line of prose above the headings, which a comma happened to split.
    is_prose = not is_short or row[anchor].startswith("#")
    return is_prose and any(
        vocabulary.consists_of(each[anchor], vocabulary.DATE) for each in naming_below
    )


def _has_wrapped_headings(header: Header, numeric: list[int]) -> bool:
    """Whether the rows are the lines of wrapped headings, and not levels such as field and ticker.

    Levels have gaps only under merged cells, and then the level below repeats itself.
    """
    if len(header) < 2 or not numeric:
        return False
    has_gaps = any(
        any(row[index] for index in numeric[1:]) and not all(row[index] for index in numeric)
        for row in header[:-1]
    )
    last = [header[-1][index] for index in numeric]
    repeats = 3 * len(set(last)) <= 2 * len(last)
    return has_gaps and all(last) and not repeats


def _without_explanations(row: list[str]) -> list[str]:
    """Cut "Close Closing price adjusted for splits" to "Close", unless labels would then clash."""
    short = [
        found[1] if (found := _EXPLAINED.match(cell[:300])) and is_field(found[1]) else cell
        for cell in row
    ]
    return short if len(set(short)) == len(set(row)) else list(row)


def _align_short_header(header: list[str], width: int, kinds: list[str], line: int) -> list[str]:
    """Put a header row of only `width` names over the right columns, or refuse it."""
    if all(kind == "empty" for kind in kinds[width:]):
        return header
    names_the_time = set(vocabulary.words(header[0])) & (
        vocabulary.DATE | vocabulary.TIME | vocabulary.DAY
    )
    if width == len(kinds) - 1 and not names_the_time and kind_of(header[0]) == "text":
        return ["", *header[:-1]]  # R and pandas leave the row names unnamed
    if width == len(kinds) - 1 and kinds[:2] == ["date", "clock"]:
        return [header[0], "", *header[1:-1]]  # one name covers the date and the time
    if width == len(kinds) - 1 and kinds[:2] == ["number", "date"]:
        return ["", *header[:-1]]
    raise InputError(
        f"Line {line} names {width} columns, but the rows have {len(kinds)} fields. A comma "
        "inside numbers needs quotes around them, or another separator."
    )
