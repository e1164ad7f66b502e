"""Tell what kind of file some bytes are, unpack them, and pass them to that kind's reader.

The kind is told by the content, never by the file's name.
"""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

from market_core.base.errors import InputError, listed
from market_core.base.option_names import option
from market_core.base.text import as_utf8, is_guessed
from market_core.prices.cells import MAX_BYTES, Grid, too_large_error
from market_core.prices.formats.arrow import parquet_grid
from market_core.prices.formats.delimited import delimited_grid
from market_core.prices.formats.json_tables import is_json, json_grid
from market_core.prices.formats.spreadsheet import require_sheet_sizes, sheet_grids
from market_core.prices.options import ReadOptions
from market_core.prices.vocabulary import ANY_PRICE, DATE, words

# The bytes with which each kind of file starts. Those of `_COMPRESSIONS` are regular expressions.
_ZIP = b"PK\3\4"  # also .xlsx and .ods
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh[1-9]1AY": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_BROKEN_ARCHIVE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


def read_limited(stream: Any, expected: int = 0) -> bytes:
    """Read a stream to its end, but refuse it past `MAX_BYTES`. `expected` is its likely size."""
    pieces, size = [], 0
    while piece := stream.read(max(expected - size, 1 << 20)):
        pieces.append(piece)
        size += len(piece)
        if size > MAX_BYTES:
            raise too_large_error()
    return b"".join(pieces)


def grids(data: bytes, options: ReadOptions) -> Iterator[Grid]:
    """Read a file's bytes as one grid, or as one for each sheet of a workbook."""
    try:
        data = _unpacked(data)
    except InputError:
        raise
    except (*_BROKEN_ARCHIVE, ValueError):
        raise InputError("It is a damaged or encrypted archive. Download it again.") from None
    if data.startswith((_ZIP, _OLD_EXCEL)):
        yield from sheet_grids(data, options)
    elif data.startswith(_PARQUET):
        yield parquet_grid(data)
    elif data.startswith(b"%PDF"):
        raise InputError("It is a PDF. Download the prices as CSV or as a spreadsheet.")
    else:
        data, encoding = as_utf8(data, options.encoding, _names_a_column)
        grid = json_grid(data) if is_json(data) else delimited_grid(data, options)
        if is_guessed(encoding) and not options.encoding:
            grid.notes.append(f"encoding {encoding} (a guess)")
            if encoding != "cp1252" and not _names_a_column(data[:6000].decode(errors="ignore")):
                grid.warnings.append(
                    f"its encoding was guessed to be {encoding}. If names look wrong, use "
                    f"{option('encoding')} to name another."
                )
        elif encoding != "utf-8":
            grid.notes.append(f"encoding {encoding}")
        yield grid


def _names_a_column(text: str) -> bool:
    """Whether text has a known non-ASCII word for a price or date: a sign of the right encoding."""
    return any(
        len(word) > 1 and not word.isascii() and (ANY_PRICE | DATE).intersection(words(word))
        for word in re.findall(r"\w+", text)
    )


def _unpacked(data: bytes) -> bytes:
    """Decompress the data, and take the single file out of a zip. A workbook stays zipped."""
    for magic, opener in _COMPRESSIONS.items():
        if re.match(magic, data):
            data = read_limited(opener(io.BytesIO(data)))
    if not data.startswith(_ZIP):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise too_large_error()
        names = [
            name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name
        ]
        is_workbook = "[Content_Types].xml" in names or "content.xml" in names
        if is_workbook:
            require_sheet_sizes(archive)
            return data
        if len(names) != 1:
            raise InputError(
                f"The archive holds {listed(names) or 'nothing'}. Unpack it, and name one file."
            )
        inner = archive.read(names[0])
    if inner.startswith(_ZIP):
        raise InputError("The archive holds another. Unpack it first.")
    return inner
