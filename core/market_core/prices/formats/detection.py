"""From bytes to grids. The kind of file is told by its content, never by its name."""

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
from market_core.base.text import as_utf8
from market_core.prices.cells import MAX_BYTES, Grid, too_large_error
from market_core.prices.formats.arrow import parquet_grid
from market_core.prices.formats.delimited import delimited_grid
from market_core.prices.formats.json_tables import is_json, json_grid
from market_core.prices.formats.spreadsheet import require_sheet_sizes, sheet_grids
from market_core.prices.options import ReadOptions
from market_core.prices.vocabulary import ANY_PRICE, DATE, words

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh[1-9]1AY": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_BROKEN_ARCHIVE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


def read_limited(stream: Any, expected: int = 0) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(max(expected - size, 1 << 20)):
        pieces.append(piece)
        size += len(piece)
        if size > MAX_BYTES:
            raise too_large_error()
    return b"".join(pieces)


def grids(data: bytes, options: ReadOptions) -> Iterator[Grid]:
    """One grid, or one for each sheet."""
    try:
        data = _unpacked(data)
    except InputError:
        raise
    except (*_BROKEN_ARCHIVE, ValueError):
        raise InputError("It is a damaged or encrypted archive. Download it again.") from None
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        yield from sheet_grids(data, options)
    elif data.startswith(b"PAR1"):
        yield parquet_grid(data)
    elif data.startswith(b"%PDF"):
        raise InputError("It is a PDF. Download the prices as CSV or as a spreadsheet.")
    else:
        data, encoding = as_utf8(data, options.encoding, _names_a_column)
        grid = json_grid(data) if is_json(data) else delimited_grid(data, options)
        if encoding != "utf-8":
            grid.notes.append(f"encoding {encoding}")
        yield grid


def _names_a_column(text: str) -> bool:
    return any(
        len(word) > 1 and not word.isascii() and (ANY_PRICE | DATE).intersection(words(word))
        for word in re.findall(r"\w+", text)
    )


def _unpacked(data: bytes) -> bytes:
    for magic, opener in _COMPRESSIONS.items():
        if re.match(magic, data):
            data = read_limited(opener(io.BytesIO(data)))
    if not data.startswith(b"PK\3\4"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise too_large_error()
        names = [
            name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name
        ]
        if {"[Content_Types].xml", "content.xml"} & set(names):
            require_sheet_sizes(archive)
            return data
        if len(names) != 1:
            raise InputError(
                f"The archive holds {listed(names) or 'nothing'}. Unpack it, and name one file."
            )
        inner = archive.read(names[0])
    if inner.startswith(b"PK\3\4"):
        raise InputError("The archive holds another. Unpack it first.")
    return inner
