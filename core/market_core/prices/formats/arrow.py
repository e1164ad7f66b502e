"""Turn Parquet files, and Arrow tables in memory, into grids."""

import zoneinfo
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from market_core.base.errors import InputError, quoted
from market_core.prices.cells import MAX_BYTES, Grid, cells_of, require_table_size, too_large_error


def parquet_grid(data: bytes) -> Grid:
    """Read a Parquet file, unless it would unpack to more than the limits allow."""
    # Arrow's threads abort the process if they still hold Python's bytes when it exits.
    copy = pa.allocate_buffer(len(data))
    pa.FixedSizeBufferWriter(copy).write(data)
    try:
        # Text stays in its dictionary until its full size is known.
        names = pyarrow.parquet.read_schema(pa.BufferReader(copy)).names
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(copy), read_dictionary=names)
        about = file.metadata
        require_table_size(about.num_rows, about.num_columns)
        stored = sum(
            about.row_group(index).total_byte_size for index in range(about.num_row_groups)
        )
        if max(stored, 8 * about.num_rows * about.num_columns) > MAX_BYTES:
            raise too_large_error()
        return table_grid(file.read(use_threads=False), "Parquet")
    except (pa.ArrowException, OSError, UnicodeError, KeyError):
        raise InputError("It is a damaged Parquet file. Download or export it again.") from None


def table_grid(table: Any, note: str) -> Grid:
    """Turn an Arrow table into a grid, with the columns' names as its first row.

    Columns become text, as in any other file. Floats and plain dates stay native, since their text
    would only be parsed back to the same values. `note` says where the table came from.
    """
    require_table_size(table.num_rows, table.num_columns)
    if table.nbytes > MAX_BYTES:
        raise too_large_error()
    columns: list[Any] = []
    typed, headings, notes = set(), {}, [note]
    for about, column in zip(table.schema, table.columns, strict=True):
        if "pandas.period" in f"{about.type} {about.metadata}":
            raise InputError(
                f"{quoted(about.name)} holds pandas periods. Convert them with .to_timestamp()."
            )
        if pa.types.is_nested(column.type):
            continue
        if _expanded_size(column) > MAX_BYTES // 2:
            raise too_large_error()
        stays_native = column.type == pa.float64() or _is_plain_dates(column)
        try:
            body = column if stays_native else pc.fill_null(_as_text(column, notes), "")
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            notes.append(f"not read: {about.name}")  # raw bytes, such as a UUID
            continue
        if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
            typed.add(len(columns))
        if stays_native:
            headings[len(columns)] = about.name
        top = pa.nulls(1, column.type) if stays_native else cells_of([about.name])
        columns.append(pa.concat_arrays([top, *body.chunks]))
    return Grid(columns, notes, typed=frozenset(typed), header_rows=1, headings=headings)


def _is_plain_dates(column: Any) -> bool:
    """Whether a column holds dates that need no parsing.

    They have no gaps and no time zone, are whole microseconds, and lie in years that cannot be
    those of another calendar.
    """
    is_naive = pa.types.is_timestamp(column.type) and not column.type.tz
    if column.null_count or not (is_naive or pa.types.is_date32(column.type)):
        return False
    try:
        column.cast(pa.timestamp("ns")).cast(pa.timestamp("us"))  # it holds 1677 to 2262
    except pa.ArrowInvalid:
        return False
    return True


def _as_text(column: Any, notes: list[str]) -> Any:
    """Cast a column to text. Times with a zone are written in that zone's local time."""
    try:
        return column.cast(pa.string())
    except pa.ArrowInvalid:
        if not getattr(column.type, "tz", None):
            raise
    # Arrow has no database of time zones here. Python may have one.
    in_utc = column.cast(pa.timestamp("us", "+00:00"), safe=False)
    try:
        zone = zoneinfo.ZoneInfo(column.type.tz)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        notes.append(f"times are UTC, as the zone {column.type.tz} is unknown here")
        return in_utc.cast(pa.timestamp("us")).cast(pa.string())
    local = [moment.astimezone(zone).isoformat() if moment else "" for moment in in_utc.to_pylist()]
    return pa.chunked_array([cells_of(local)])


def _expanded_size(column: Any) -> int:
    """The bytes that a dictionary-encoded column takes once written out; 0 for any other."""
    if not pa.types.is_dictionary(column.type):
        return 0
    lengths = (
        pc.binary_length(_as_bytes(each.dictionary)).take(each.indices) for each in column.chunks
    )
    return sum(pc.sum(each, min_count=0).as_py() for each in lengths)


def _as_bytes(words: Any) -> Any:
    return words if pa.types.is_binary(words.type) else words.cast(pa.string())
