"""Split text with separators into a grid: CSV, TSV, and columns set apart by spaces."""

import csv
import re
from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.prices.cells import Grid, cells_of, require_table_size
from market_core.prices.options import ReadOptions
from market_core.prices.values.numbers import is_number

_ONE_COLUMN = "\x1f"  # a control character that stands in for no separator at all
_SEPARATOR_BY_NAME = {"tab": "\t", "\\t": "\t", "space": " ", "none": _ONE_COLUMN}
# A line of three or more fields inside one pair of quotes: "2024-01-31,9.5,10".
_QUOTED_LINE = re.compile(r'"([^"]|"")*[;,\t]([^"]|"")*[;,\t]([^"]|"")*"')
_SAMPLE_LINES = 400
_LONGEST_LINE = 2_000_000


def delimited_grid(text: bytes, options: ReadOptions) -> Grid:
    """Split UTF-8 text into a grid, at the separator given or else at the one detected."""
    lines = _sample_lines(text)
    if not lines:
        raise InputError("It is empty.")
    if re.match(r"\s*<(!doctype|html|\?xml|table)", lines[0], re.IGNORECASE):
        raise InputError("It is a web page or XML, not a table. Download the prices as CSV.")
    if all(_QUOTED_LINE.fullmatch(line[:5000]) for line in lines[:20]):
        text = re.sub(rb'(?m)^"|"\r?$', b"", text).replace(b'""', b'"')  # take those quotes off
        lines = _sample_lines(text)
    if options.separator:
        separator = _SEPARATOR_BY_NAME.get(options.separator, options.separator)
    else:
        separator = _detect_separator(lines)
    if len(separator) != 1 or not separator.isascii() or separator in '"\n\r\0':
        raise InputError(f"{option('separator')} takes one character, or tab, space or none.")
    named = {"\t": "tabs", " ": "spaces", ";": "semicolons", "|": "bars"}.get(separator)
    if separator == " ":
        # Turn the gaps into tabs. If nearly every line has gaps of two spaces or more, single
        # spaces lie within fields, as in "Adj Close".
        wide_gaps = _share_of_lines_split(
            [re.sub(r" {2,}", "\t", line.strip()) for line in lines], "\t"
        )
        text = re.sub(rb"(?m)^ +| +\r?$", b"", text)
        text = re.sub(rb" {2,}" if wide_gaps > 0.95 else rb" +", b"\t", text)
        separator, lines = "\t", _sample_lines(text)
    elif any(f'{separator} "' in line for line in lines):
        # Arrow sees an opening quote only if it comes straight after the separator.
        text = re.sub(b'(%s) +"' % re.escape(separator.encode()), rb'\1"', text)
    grid = _parse(text, separator, _usual_width(lines, separator)[0])
    if named:
        grid.notes.append(f"separated by {named}")
    return grid


def _sample_lines(text: bytes) -> list[str]:
    """The first few hundred lines, without blank lines and comments."""
    head = text[: 2 * _LONGEST_LINE].split(b"\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    lines = [line.decode(errors="replace").rstrip("\r") for line in head]
    if max(map(len, lines)) >= _LONGEST_LINE:
        raise InputError(f"It has a line of over {_LONGEST_LINE:,} characters, so it is no table.")
    return [line for line in lines if line.strip() and not line.startswith("#")]


def _fields(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=separator != "\t"), [])
    except csv.Error:
        return [line]


def _usual_width(lines: list[str], separator: str) -> tuple[int, float]:
    """The usual number of fields in a line of data, and the share of such lines with several."""
    with_figures = [line for line in lines if re.search(r"\d", line)] or lines or [""]
    # Skip the first quarter, which may be a preamble.
    widths = [len(_fields(line, separator)) for line in with_figures[len(with_figures) // 4 :]]
    usual = Counter(widths).most_common(1)[0][0]
    # Some writers leave out empty fields at the end of a row; then the header has the true width.
    widest = max(widths)
    header_agrees = any(len(_fields(line, separator)) == widest for line in lines[:1])
    return max(widest if header_agrees else usual, 1), float(np.mean(np.array(widths) > 1))


def _share_of_lines_split(lines: list[str], separator: str) -> float:
    """The share of the lines of data that this separator splits into several fields."""
    return _usual_width(lines, separator)[1]


def _detect_separator(lines: list[str]) -> str:
    """The separator that a line such as `sep=;` declares, else the first to split most lines."""
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        return declared[1]
    for candidate in "\t;|, ":
        stripped = [line.strip() for line in lines] if candidate == " " else lines
        if _share_of_lines_split(stripped, candidate) > 0.6 and not _splits_numbers(
            stripped, candidate
        ):
            return candidate
    return _ONE_COLUMN


def _splits_numbers(lines: list[str], mark: str) -> bool:
    """Whether `mark` lies inside single numbers, as in 12,5, and so is no separator.

    Such lines are two fields after all if the heading has the comma too, or if their first parts
    count up by one or look like timestamps.
    """
    body = lines[1:] or lines
    if not all(is_number(line.strip(' "')) for line in body):
        return False
    if not is_number(lines[0]) and mark == ",":
        return mark not in lines[0]
    firsts = [line.partition(mark)[0] for line in body]
    if not all(first.isascii() and first.isdigit() and len(first) < 20 for first in firsts):
        return True
    steps = {int(later) - int(earlier) for earlier, later in pairwise(firsts)}
    is_timestamp = len(firsts[0]) >= 8 and (min(steps, default=1) > 0 or max(steps) < 0)
    return not (steps == {1} or is_timestamp)


def _parse(text: bytes, separator: str, width: int) -> Grid:
    """Split the whole text into `width` columns. Other rows are padded or cut to that width."""
    line_count = text.count(b"\n") + (not text.endswith(b"\n"))
    require_table_size(line_count, width)
    odd_rows: dict[int, list[str]] = {}

    def set_aside(row: Any) -> str:
        odd_rows[row.number - 1] = _fields(row.text, separator)
        return "skip"

    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text),
            pyarrow.csv.ReadOptions(
                column_names=names, use_threads=False, block_size=2 * _LONGEST_LINE
            ),
            pyarrow.csv.ParseOptions(
                delimiter=separator, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowException:
        raise InputError(
            f"It cannot be split into rows. Check its quotes, or use {option('separator')} to say "
            "what separates its fields."
        ) from None
    height = table.num_rows + len(odd_rows)
    if height < line_count:
        _require_closed_quotes(text.decode(), separator)
    columns = table.columns
    del table  # each column's pieces are freed as soon as it is joined
    for index in range(width):
        columns[index] = columns[index].combine_chunks()
        pa.default_memory_pool().release_unused()
    if odd_rows:
        # Arrow skipped the rows of another width. Append them, then move each back to its place.
        is_odd = np.zeros(height, bool)
        is_odd[list(odd_rows)] = True
        order = pa.array(np.argsort(np.argsort(is_odd, kind="stable")))
        for index, column in enumerate(columns):
            extra = [fields[index] if index < len(fields) else "" for fields in odd_rows.values()]
            columns[index] = pa.concat_arrays([column, cells_of(extra)]).take(order)
    widths = {
        row: len(fields)
        for row, fields in odd_rows.items()
        if len(fields) < width or any(field.strip() for field in fields[width:])
    }
    return Grid(columns, separator=separator, widths=widths)


def _require_closed_quotes(text: str, separator: str) -> None:
    """Refuse a stray quote that swallows rows of data. A heading or remark may span lines."""
    quoted_field = f'(?m)(?:^|{re.escape(separator)})"((?:[^"]+|"")*+)'
    # A further line that has a digit before a separator, or starts with a digit.
    line_of_data = rf"\n[^\n]*\d[^\n]*{re.escape(separator)}|\n\d"
    for quoted in re.finditer(quoted_field, text):
        if "\n" in quoted[1] and re.search(line_of_data, quoted[1]):
            line = text.count("\n", 0, quoted.start(1)) + 1
            raise InputError(f"The quote that opens on line {line:,} is not closed. Remove it.")
