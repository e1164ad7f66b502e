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

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from market_core.base.errors import InputError, listed, quoted
from market_core.base.text import as_utf8
from market_core.prices.cells import (
    MAX_BYTES,
    Cells,
    Grid,
    cells_of,
    require_size,
    too_large,
)
from market_core.prices.formats.delimited import delimited_grid
from market_core.prices.formats.spreadsheet import require_modest_sheets, sheet_grids
from market_core.prices.options import ReadOptions
from market_core.prices.vocabulary import ANY_PRICE, words

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_BROKEN_ARCHIVE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


def read_limited(stream: Any, expected: int = 0) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(max(expected - size, 1 << 20)):
        pieces.append(piece)
        size += len(piece)
        if size > MAX_BYTES:
            raise too_large()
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
        yield _parquet_grid(data)
    elif data.startswith(b"%PDF"):
        raise InputError("It is a PDF. Download the prices as CSV or as a spreadsheet.")
    else:
        data, encoding = as_utf8(data, options.encoding, _names_a_price)
        grid = delimited_grid(data, options)
        if encoding != "utf-8":
            grid.notes.append(f"encoding {encoding}")
        yield grid


def _names_a_price(text: str) -> bool:
    return any(
        not word.isascii() and ANY_PRICE.intersection(words(word))
        for word in re.findall(r"\w+", text)
    )


def _unpacked(data: bytes) -> bytes:
    for magic, opener in _COMPRESSIONS.items():
        if data.startswith(magic):
            data = read_limited(opener(io.BytesIO(data)))
    if not data.startswith(b"PK\3\4"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise too_large()
        names = [
            name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name
        ]
        if {"[Content_Types].xml", "content.xml"} & set(names):
            require_modest_sheets(archive)
            return data
        if len(names) != 1:
            raise InputError(
                f"The archive holds {listed(names) or 'nothing'}. Unpack it, and name one file."
            )
        inner = archive.read(names[0])
    if inner.startswith(b"PK\3\4"):
        raise InputError("The archive holds another. Unpack it first.")
    return inner


def _parquet_grid(data: bytes) -> Grid:
    try:
        # Text stays in its dictionary until its full size is known.
        names = pyarrow.parquet.read_schema(pa.BufferReader(data)).names
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data), read_dictionary=names)
        about = file.metadata
        require_size(about.num_rows, about.num_columns)
        stored = sum(
            about.row_group(index).total_byte_size for index in range(about.num_row_groups)
        )
        if max(stored, 8 * about.num_rows * about.num_columns) > MAX_BYTES:
            raise too_large()
        return table_grid(file.read(), "Parquet")
    except (pa.ArrowException, OSError, UnicodeError, KeyError):
        raise InputError("It is a damaged Parquet file. Download or export it again.") from None


def table_grid(table: Any, note: str) -> Grid:
    """An Arrow table, spelt out so that it takes the same road as any other file."""
    columns: list[Cells] = []
    typed = set()
    for about, column in zip(table.schema, table.columns, strict=True):
        if "pandas.period" in f"{about.type} {about.metadata}":
            raise InputError(
                f"{quoted(about.name)} holds pandas periods. Convert them with .to_timestamp()."
            )
        if pa.types.is_nested(column.type):
            continue
        if _spelt_out_bytes(column) > MAX_BYTES // 2:
            raise too_large()
        if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
            typed.add(len(columns))
        texts = pc.fill_null(column.cast(pa.string()), "")
        columns.append(pa.concat_arrays([cells_of([about.name]), *texts.chunks]))
    return Grid(columns, [note], typed=frozenset(typed), header_rows=1)


def _spelt_out_bytes(column: Any) -> int:
    if not pa.types.is_dictionary(column.type):
        return 0
    lengths = (
        pc.binary_length(each.dictionary.cast(pa.string())).take(each.indices)
        for each in column.chunks
    )
    return sum(pc.sum(each, min_count=0).as_py() for each in lengths)
