"""Tables on disk that grow as a run goes, in Parquet or CSV."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from market_core.base.arrays import Table
from market_core.base.errors import InputError
from market_core.base.folders import replacing

FORMATS = ("parquet", "csv")

_SIDES = ("buy", "sell")
_WHOLE_COLUMNS = {"day": pa.int64(), "id": pa.int64(), "caller": pa.int32(), "fills": pa.int32()}


def with_named_sides(table: Table) -> Table:
    return table | {"side": np.array(_SIDES)[table["side"]]} if "side" in table else table


def _to_arrow(table: Table) -> Any:
    # From raw buffers: pa.array would import pandas, which takes longer than most runs.
    def wrap(column: Any) -> Any:
        buffers = [None, pa.py_buffer(np.ascontiguousarray(column))]
        return pa.Array.from_buffers(pa.from_numpy_dtype(column.dtype), len(column), buffers)

    columns = {name: wrap(column) for name, column in table.items()}
    if "side" in columns:
        offsets = np.cumsum([0, *map(len, _SIDES)], dtype=np.int32)
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer("".join(_SIDES).encode())]
        columns["side"] = pa.Array.from_buffers(pa.string(), 2, buffers).take(columns["side"])
    return pa.Table.from_arrays(list(columns.values()), list(columns))


def write_rows(file: BinaryIO, table: Table, table_format: str, header: bool = True) -> None:
    if table_format == "parquet":
        # Random doubles do not compress, and trying would double the cost of writing.
        options = {"compression": "none", "use_dictionary": ["side"], "write_statistics": False}
        pyarrow.parquet.write_table(_to_arrow(table), file, **options)
        return
    if header:
        file.write(",".join(table).encode() + b"\n")
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    pyarrow.csv.write_csv(_to_arrow(table), file, options)


def write_table(path: Path, table: Table) -> None:
    """A whole table of numbers, as Parquet if the path's suffix says so, and else as CSV."""
    with replacing(path) as file:
        write_rows(file, table, "parquet" if path.suffix.lower() == ".parquet" else "csv")


class GrowingTable:
    """A CSV file, or a folder of Parquet parts: a Parquet file cannot be appended to safely.

    Its `extent` is its length in bytes, or its number of parts.
    """

    def __init__(self, path: Path, extent: int) -> None:
        """Open it, and drop whatever was written past the extent."""
        self.path, self.extent = path, extent
        if path.suffix == ".csv":
            with path.open("ab") as file:
                if file.tell() < extent:
                    raise _damaged(path)
                file.truncate(extent)
            return
        path.mkdir(exist_ok=True)
        if not all(_part(path, number).is_file() for number in range(extent)):
            raise _damaged(path)
        kept = {_part(path, number) for number in range(extent)}
        for part in set(path.glob("part-*.parquet")) - kept:
            part.unlink()

    def append(self, rows: Table) -> None:
        if self.path.suffix == ".parquet":
            write_table(_part(self.path, self.extent), rows)
            self.extent += 1
            return
        try:
            with self.path.open("ab") as file:
                write_rows(file, rows, "csv", header=not self.extent)
                file.flush()
                os.fsync(file.fileno())
                self.extent = file.tell()
        except OSError:
            os.truncate(self.path, self.extent)  # a full disk must not leave half a row
            raise


def read_chunks(path: Path, extent: int | None = None) -> Iterator[Table]:
    """A stored table, a piece at a time, up to an extent if it is a growing one."""
    try:
        for chunk in _arrow_chunks(path, extent):
            if any(column.null_count for column in chunk.columns):
                raise _damaged(path)
            yield {name: _to_numpy(chunk[name]) for name in chunk.column_names}
    except (OSError, pa.ArrowException, UnicodeError):
        raise _damaged(path) from None


def _to_numpy(column: Any) -> Any:
    if pa.types.is_string(column.type):
        from pyarrow.compute import starts_with

        column = starts_with(column, "s").cast(pa.int8())  # sides are 0 to buy and 1 to sell
    return np.from_dlpack(column).copy()


def _arrow_chunks(path: Path, extent: int | None) -> Iterator[Any]:
    if path.suffix == ".parquet":
        for part in [path] if extent is None else [_part(path, number) for number in range(extent)]:
            with pyarrow.parquet.ParquetFile(part) as file:
                yield _no_rows(file.schema_arrow)
                yield from file.iter_batches()
        return
    with pa.OSFile(str(path)) as file:
        if extent is not None and file.size() < extent:
            raise _damaged(path)
        types = _WHOLE_COLUMNS | {"side": pa.string()}
        with path.open("rb") as text:
            names = text.readline(4096).decode("utf-8-sig").strip().split(",")
        options = pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.float64()) | types
        )
        stream = file.get_stream(0, extent or file.size())
        with pyarrow.csv.open_csv(stream, convert_options=options) as reader:
            yield _no_rows(reader.schema)
            yield from reader


def _no_rows(schema: Any) -> Any:
    return pa.RecordBatch.from_arrays([pa.nulls(0, each.type) for each in schema], schema=schema)


def _part(path: Path, number: int) -> Path:
    return path / f"part-{number:07d}.parquet"


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path} is missing or damaged. The scenario and seed in run.json will make it again."
    )
