"""Tables on disk that grow as a run goes, in Parquet or CSV."""

import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from market_core.base.arrays import Table
from market_core.base.commands import run_command
from market_core.base.errors import InputError
from market_core.base.folders import replacing

FORMATS = ("parquet", "csv")

_SIDES = ("buy", "sell")
_INTEGER_COLUMNS = {"day": pa.int64(), "id": pa.int64(), "caller": pa.int32(), "fills": pa.int32()}


def with_named_sides(table: Table) -> Table:
    """The table with "buy" and "sell" in its `side` column, in place of 0 and 1."""
    if "side" not in table:
        return table
    return table | {"side": np.array(_SIDES)[table["side"]]}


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
    """Write a table to an open file, as "parquet" or "csv"."""
    if table_format == "parquet":
        # Random doubles do not compress, and trying would double the cost of writing.
        options = {"compression": "none", "use_dictionary": ["side"], "write_statistics": False}
        pyarrow.parquet.write_table(_to_arrow(table), file, write_page_checksum=True, **options)
        return
    if header:
        file.write(",".join(table).encode() + b"\n")
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    pyarrow.csv.write_csv(_to_arrow(table), file, options)


def write_table(path: Path, table: Table, beside: Path | None = None) -> None:
    """Write a whole table of numbers: Parquet if the path's suffix says so, and else CSV."""
    with replacing(path, beside) as file:
        write_rows(file, table, "parquet" if path.suffix.lower() == ".parquet" else "csv")


class StoredTable(NamedTuple):
    """A table on disk, and what it must hold. Whatever follows those rows is left unread."""

    path: Path
    columns: Sequence[str]
    rows: int | None
    """How many rows it must have, or None for any number."""
    extent: int | None = None
    """The size of a growing table as it was written: Parquet parts, or bytes of CSV."""

    def chunks(self) -> Iterator[Table]:
        """Read it a piece at a time. The first has no rows; the count is checked after the last."""
        batches = self._parquet_batches() if self.path.suffix == ".parquet" else self._csv_batches()
        found = 0
        try:
            for chunk in batches:
                if sorted(chunk.column_names) != sorted(self.columns):
                    raise self.damage(f"its columns are not {', '.join(self.columns)}")
                if any(column.null_count for column in chunk.columns):
                    raise self.damage("it has empty cells")
                found += len(chunk)
                yield {name: _to_numpy(chunk[name]) for name in self.columns}
        except (OSError, pa.ArrowException, UnicodeError):
            raise self.damage("it cannot be read") from None
        if self.rows not in (None, found):
            raise self.damage(f"it has {found:,} rows, and not {self.rows:,}")

    def damage(self, how: str) -> InputError:
        """The error to raise when the table is not as it was written."""
        return InputError(
            f"{self.path} is missing or damaged: {how}. Restore it from a copy, or simulate the "
            f"run again: {run_command(self.path.parent, out='NEW')}"
        )

    def _parquet_batches(self) -> Iterator[Any]:
        if self.extent is None:
            parts = [self.path]
        else:
            parts = [_part_path(self.path, number) for number in range(self.extent)]
        for part in parts:
            with pa.OSFile(os.fsencode(part)) as source:
                file = pyarrow.parquet.ParquetFile(source, page_checksum_verification=True)
                yield _no_rows(file.schema_arrow)
                yield from file.iter_batches()

    def _csv_batches(self) -> Iterator[Any]:
        length = self.csv_length()
        # Saving it again may drop the last line's end. Anything shorter has lost digits.
        if length < (self.extent or 0) - 1:
            raise self.damage("it is shorter than it was written")
        types = dict.fromkeys(self.columns, pa.float64()) | _INTEGER_COLUMNS | {"side": pa.string()}
        options = pyarrow.csv.ConvertOptions(column_types=types)
        with (
            pa.OSFile(os.fsencode(self.path)) as file,
            pyarrow.csv.open_csv(file.get_stream(0, length), convert_options=options) as reader,
        ):
            yield _no_rows(reader.schema)
            yield from reader

    def csv_length(self) -> int:
        """The bytes up to the end of its last row, however an editor has ended the lines."""
        lines_left = sys.maxsize if self.rows is None else self.rows + 1  # one for the header
        length = 0
        with self.path.open("rb") as file:
            while block := file.read(1 << 20):
                lines = block.count(b"\n")
                if lines >= lines_left:
                    after_last_row = block.split(b"\n", lines_left)[-1]
                    return length + len(block) - len(after_last_row)
                lines_left -= lines
                length += len(block)
        return length


class GrowingTable:
    """A table on disk to which rows are appended.

    It is a CSV file, or a folder of Parquet parts: a Parquet file cannot be appended to safely.
    """

    def __init__(self, stored: StoredTable) -> None:
        """Open a table that has been checked, and drop whatever was written past its rows."""
        self.path, self.extent = stored.path, stored.extent or 0
        if self.path.suffix == ".parquet":
            self.path.mkdir(exist_ok=True)
            kept = {_part_path(self.path, number) for number in range(self.extent)}
            for part in set(self.path.glob("*part-*.parquet*")) - kept:
                part.unlink()
        elif self.extent and not _is_as_written(stored):
            with replacing(self.path) as file:
                for rows in stored.chunks():
                    write_rows(file, rows, "csv", header=not file.tell())
                self.extent = file.tell()
        else:
            with self.path.open("ab") as file:
                file.truncate(self.extent)

    def append(self, rows: Table) -> None:
        if self.path.suffix == ".parquet":
            # Until it is whole, a part stays out of the folder: polars reads every file there.
            write_table(_part_path(self.path, self.extent), rows, beside=self.path)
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


def _is_as_written(stored: StoredTable) -> bool:
    """Whether a CSV file has its original header and length. An editor may change either."""
    with stored.path.open("rb") as file:
        header = file.readline(65_536).decode(errors="replace")
    return header == ",".join(stored.columns) + "\n" and stored.csv_length() == stored.extent


def _to_numpy(column: Any) -> Any:
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        from pyarrow.compute import starts_with

        column = starts_with(column, "s").cast(pa.int8())  # sides are 0 to buy and 1 to sell
    return np.from_dlpack(column).copy()


def _no_rows(schema: Any) -> Any:
    return pa.RecordBatch.from_arrays([pa.nulls(0, each.type) for each in schema], schema=schema)


def _part_path(path: Path, number: int) -> Path:
    return path / f"part-{number:07d}.parquet"
