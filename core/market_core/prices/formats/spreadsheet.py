"""Turn Excel and OpenDocument workbooks into grids, one for each sheet."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from market_core.base.errors import InputError, require_choice
from market_core.prices.cells import Grid, cells_of, require_table_size
from market_core.prices.formats.delimited import delimited_grid
from market_core.prices.options import ReadOptions

# An Excel cell that is not empty, as in <c r="AB12">. The groups are its column and its row.
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c\s[^>]*?r="([A-Z]+)(\d{1,10})"[^>/]*>')
_ROW_OR_CELL = re.compile(rb"<table:(?:covered-)?table-(row|cell)(?![\w-])([^<>]*)>")
_REPEATS = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,18})"')


def require_sheet_sizes(archive: zipfile.ZipFile) -> None:
    """Refuse a workbook with a sheet past the limits on size, before it is loaded.

    A sheet is loaded as a full rectangle, so one far-off cell could exhaust the memory.
    """
    for name in archive.namelist():
        content = archive.read(name)  # which also proves the size that the archive declares
        if "worksheets/" in name:
            cells = _CELL_ADDRESS.findall(content)
            last_row = max((int(row) for _, row in cells), default=0)
            last_column = max(
                (column for column, _ in cells), key=lambda text: (len(text), text), default=b""
            )
            require_table_size(last_row, _column_number(last_column[:8]))
        elif name == "content.xml":
            for sheet in content.split(b"</table:table>"):
                require_table_size(*_open_document_size(sheet))


def _open_document_size(sheet: bytes) -> tuple[int, int]:
    """The last row and column that hold a value. One tag may stand for many rows or cells."""
    row = column = last_row = last_column = 0
    for tag in _ROW_OR_CELL.finditer(sheet):
        repeated = _REPEATS.search(tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"row":
            row, column = row + count, 0
            continue
        column += count
        if b"value-type" in tag[2]:
            last_row, last_column = row, max(last_column, column)
    return last_row, last_column


def _column_number(letters: bytes) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def sheet_grids(data: bytes, options: ReadOptions) -> Iterator[Grid]:
    """One grid for each sheet of a workbook, or only for the sheet that `options` name."""
    from python_calamine import CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
        if options.sheet is not None:
            require_choice("sheet", options.sheet, names)
            names = [options.sheet]
        sheets = {name: _sheet_rows(workbook.get_sheet_by_name(name)) for name in names}
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException:  # the Rust parser's panics are not Exceptions
        raise InputError(
            "This spreadsheet cannot be read: it may be damaged, protected or in a very old "
            "format. Open it in Excel or LibreOffice, and save it as .xlsx or CSV."
        ) from None
    for name, rows in sheets.items():
        grid = _sheet_grid(rows, options)
        grid.sheet = name
        yield grid


def _sheet_rows(sheet: Any) -> list[list[Any]]:
    last_row, last_column = sheet.end or (0, 0)
    require_table_size(last_row + 1, last_column + 1)
    return list(sheet.to_python(skip_empty_area=False))


def _sheet_grid(rows: list[list[Any]], options: ReadOptions) -> Grid:
    columns = list(zip(*rows, strict=True))
    texts = [[_as_text(cell) for cell in column] for column in columns]
    if len(columns) == 1 and all(isinstance(cell, str) for cell in columns[0]) and any(texts[0]):
        # This is a CSV file that was opened with each whole line in one cell.
        return delimited_grid("\n".join(texts[0]).encode(), options)
    # Stored fractions are written with a point, whatever decimal mark the spreadsheet showed.
    typed = (
        index
        for index, column in enumerate(columns)
        if any(type(cell) is float and cell % 1 for cell in column)
    )
    return Grid([cells_of(column) for column in texts], typed=frozenset(typed))


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell)
