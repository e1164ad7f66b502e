"""A sweep folder. Each run goes into a database as it ends; the tables are made from that."""

import json
import math
import sqlite3
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet
from pydantic import BaseModel, PositiveInt

from market_core.base.errors import InputError
from market_core.base.exports import write_csv
from market_core.base.folders import read_manifest, replacing
from market_core.base.version import VERSION
from market_core.models.market import ENGINE
from market_core.runs.code_record import CodeRecord
from market_core.scenario.scenario import Scenario
from market_core.sweeps.grid import Grid
from market_core.sweeps.measures import Measures

SWEEP_FORMAT = 1
MANIFEST = "sweep.json"
DATABASE = "runs.sqlite"

_ROWS_A_GROUP = 10_000
_COLUMN_TYPES = {bool: pa.bool_(), int: pa.int64(), float: pa.float64(), str: pa.string()}
_SETUP = """
PRAGMA locking_mode = EXCLUSIVE;  -- needs no shared memory, so it works on network disks
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
CREATE TABLE IF NOT EXISTS runs (
    point INTEGER, replicate INTEGER, seed INTEGER, measures TEXT, error TEXT, lost INTEGER,
    PRIMARY KEY (point, replicate)
);
"""


class SweepManifest(BaseModel):
    """The contents of sweep.json, which say what sweep a folder holds."""

    format_version: int = SWEEP_FORMAT
    product_version: str = VERSION
    engine: int = ENGINE
    name: str
    scenario: dict[str, Any]
    vary: dict[str, list[Any]]
    replicates: PositiveInt
    extra: str | None = None
    """The `module:function` that took further measures. It is a record, and is never run."""
    model_code: CodeRecord | None = None
    """The user's own model, as it was for the latest runs."""
    model_changed_after: list[int] = []
    """How many runs were finished each time that the sweep went on with a changed model."""

    @classmethod
    def read(cls, folder: Path) -> "SweepManifest":
        if not (folder / MANIFEST).is_file():
            raise InputError(f"{folder} is not a sweep folder: it has no {MANIFEST}.")
        return read_manifest(folder / MANIFEST, cls, SWEEP_FORMAT)

    def grid(self) -> Grid:
        return Grid(Scenario.stored(self.scenario, self.name), self.vary)


class Row(NamedTuple):
    """The outcome of one run: its measures, or its error."""

    point: int
    replicate: int
    seed: int | None
    measures: Measures
    error: str | None
    lost: bool = False
    """The worker failed, not the run, so the next start tries it again."""


class Store:
    """The SQLite database of a sweep's runs, from which its tables are written."""

    def __init__(self, folder: Path, grid: Grid, has_locks: bool = True) -> None:
        self._folder, self._grid = folder, grid
        path = folder.absolute() / DATABASE
        self._database = (
            sqlite3.connect(path, isolation_level=None)
            if has_locks
            else sqlite3.connect(f"{path.as_uri()}?vfs=unix-none", isolation_level=None, uri=True)
        )
        try:
            self._database.executescript(_SETUP)
        except sqlite3.Error:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    def add(self, row: Row) -> None:
        values = (row.point, row.replicate, row.seed, json.dumps(row.measures), row.error, row.lost)
        self._database.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?)", values)

    def has(self, point: int, replicate: int) -> bool:
        """Whether this run is finished. One whose worker was lost is not."""
        return bool(self._count("point = ? AND replicate = ? AND NOT lost", point, replicate))

    @property
    def finished(self) -> int:
        return self._count("NOT lost")

    def _count(self, condition: str, *values: int) -> int:
        return int(
            self._database.execute(
                f"SELECT count(*) FROM runs WHERE {condition}", values
            ).fetchone()[0]
        )

    def successful_run(self, latest: bool = False) -> Row | None:
        """The first run that was stored without an error, or the latest."""
        found = self._database.execute(
            "SELECT point, replicate, seed, measures FROM runs WHERE error IS NULL "
            f"ORDER BY rowid {'DESC' if latest else 'ASC'} LIMIT 1"
        ).fetchone()
        if found is None:
            return None
        point, replicate, seed, measures = found
        return Row(point, replicate, seed, json.loads(measures), error=None)

    def _schema(self, usual: list[str]) -> Any:
        """The columns of the tables, each with the type of an example of its values.

        Releases differ in what they measure, so the columns are the `usual` ones and any others
        of the first or the latest run. A run that lacks a measure has an empty cell.
        """
        measures = dict.fromkeys(usual, 0.0)
        for row in (self.successful_run(latest=True), self.successful_run()):
            if row:
                measures |= row.measures
        examples = self._grid.settings(0) | {"replicate": 0, "seed": 0} | measures | {"error": ""}
        return pa.schema([(name, _COLUMN_TYPES[type(value)]) for name, value in examples.items()])

    def export(self, usual: list[str]) -> list[str]:
        """Write results.parquet and results.csv, in the grid's order. Returns any warnings."""
        schema = self._schema(usual)
        rows = self._rows()
        with (
            replacing(self._folder / "results.parquet") as file,
            pyarrow.parquet.ParquetWriter(file, schema) as writer,
        ):
            while group := list(islice(rows, _ROWS_A_GROUP)):
                writer.write_table(pa.Table.from_pylist(group, schema))
        cells = (map(row.get, schema.names) for row in self._rows())
        try:
            write_csv(self._folder / "results.csv", schema.names, cells)
        except PermissionError:
            return [
                "results.csv is open in another program, so only results.parquet is up to date. "
                "Close it, and the same command rewrites it."
            ]
        return []

    def _rows(self) -> Iterator[dict[str, Any]]:
        """Each run as a row of the tables. A NaN is left out, so that its cell is empty."""
        query = "SELECT point, replicate, seed, measures, error FROM runs ORDER BY point, replicate"
        for point, replicate, seed, measures, error in self._database.execute(query):
            stored = json.loads(measures)
            known = {name: value for name, value in stored.items() if not math.isnan(value)}
            yield (
                self._grid.settings(point)
                | {"replicate": replicate, "seed": seed, "error": error}
                | known
            )
