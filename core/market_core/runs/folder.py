"""Reading a run folder. `docs/files.md` describes the format."""

import platform
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, NonNegativeInt

from market_core.base.arrays import Table, row_count, stacked
from market_core.base.commands import resume_command
from market_core.base.errors import InputError, require_choice
from market_core.base.folders import read_manifest
from market_core.base.version import VERSION
from market_core.models.market import ENGINE
from market_core.runs.code_record import CodeChange, CodeRecord
from market_core.runs.tables import StoredTable
from market_core.scenario.scenario import Scenario

RUN_FORMAT = 1
MANIFEST = "run.json"
CHECKPOINT = "checkpoint.npz"
PLATFORM = f"{platform.system()} {platform.machine()}".lower()


class Manifest(BaseModel):
    """The contents of `run.json`: a run's scenario, and how far it has got."""

    format_version: int = RUN_FORMAT
    product_version: str = VERSION
    engine: int = ENGINE
    platform: str = PLATFORM
    name: str
    scenario: dict[str, Any]
    table_format: Literal["parquet", "csv"]
    complete: bool = False
    days_done: NonNegativeInt = 0
    final_price: float | None = None
    seconds: float = 0.0
    counts: dict[str, int] = {}
    extents: dict[str, NonNegativeInt] = {}
    """How much of each growing table is safely written: Parquet parts, or bytes of CSV."""
    columns: dict[str, list[str]] = {}
    orders: NonNegativeInt | None = None
    """How many orders a strategy has placed, if one has traded."""
    guest: dict[str, int | float | None] | None = None
    code: dict[str, CodeRecord] | None = None
    """The user's `model` and `strategy`, where it has them. Release 0.1.0 did not record them."""
    code_changes: list[CodeChange] = []


class RunFolder:
    """A stored run, opened for reading. Its tables are checked as they are read."""

    def __init__(self, path: Path) -> None:
        if not is_run_folder(path):
            raise InputError(f"{path} is not a run folder: it has no {MANIFEST}.")
        self.path = path
        self.manifest = read_manifest(path / MANIFEST, Manifest, RUN_FORMAT)
        try:
            self.scenario = Scenario.stored(self.manifest.scenario, self.manifest.name)
        except InputError as error:
            raise InputError(f"{path / MANIFEST}: {error}") from None
        if self.manifest.orders is not None:
            self.scenario = self.scenario.replace(orders=self._orders(self.manifest.orders))

    def _orders(self, least: int) -> dict[str, list[float]]:
        """Read the strategy's orders, of which there must be at least `least`.

        They are written before the checkpoint, so a killed run may leave a few more.
        """
        stored = StoredTable(self.table_path("orders"), ["day", "hold"], None)
        table = stacked(list(stored.chunks()))
        if row_count(table) < least:
            raise stored.damage("some orders are missing")
        return {name: column.tolist() for name, column in table.items()}

    @property
    def can_be_simulated(self) -> bool:
        """Whether this release has the run's engine and model, so that it can run it again.

        Even so, another processor may round differently: compare with the stored days.
        """
        return self.manifest.engine == ENGINE and not self.scenario.declaration.unavailable

    def resume_command(self, days: int | None = None) -> str:
        """The command that goes on with this run, with its strategy if it has one."""
        strategy = (self.manifest.code or {}).get("strategy")
        return resume_command(self.path, days, (strategy.file or "FILE.py") if strategy else None)

    def table_path(self, name: str) -> Path:
        return self.path / f"{name}.{self.manifest.table_format}"

    def stored(self, name: str) -> StoredTable:
        """Where the named table is, and which columns and how many rows it must have."""
        manifest = self.manifest
        if not manifest.extents:
            raise InputError(f"{self.path} holds no days yet. Go on with: {self.resume_command()}")
        names = list(manifest.extents)
        if self.scenario.declaration.has_agents:
            names.append("agents")
        require_choice("table", name, names)
        rows = {"days": manifest.days_done, "agents": self.scenario.settings.get("agents", 0)}
        count = (manifest.counts | rows).get(name, 0)
        columns = manifest.columns.get(name) or self._first_release_columns(name)
        return StoredTable(self.table_path(name), columns, count, manifest.extents.get(name))

    def _first_release_columns(self, name: str) -> list[str]:
        """A table's columns in the first release, whose manifest does not list them."""
        if name == "agents":
            return ["id", "cash", "shares", "wealth", *self.scenario.declaration.agent_parameters]
        if name == "trades":
            return ["time", "price", "volume", "caller", "fills", "side"]
        if "trades" in self.manifest.extents:
            return ["day", "price", "volume", "news"]
        return ["day", "price", "volume"]

    def chunks(self, name: str) -> Iterator[Table]:
        """Read a table a piece at a time, checking its days and prices."""
        stored, rows = self.stored(name), 0
        for chunk in stored.chunks():
            count = row_count(chunk)
            if "day" in chunk and (chunk["day"] != np.arange(rows, rows + count)).any():
                raise stored.damage("its days are out of order")
            if "price" in chunk and not ((chunk["price"] > 0) & (chunk["price"] < np.inf)).all():
                raise stored.damage("it has a price that is none")
            rows += count
            yield chunk

    def table(self, name: str) -> Table:
        """Read a whole table into memory."""
        return stacked(list(self.chunks(name)))


def is_run_folder(path: Path) -> bool:
    try:
        return (path / MANIFEST).is_file()
    except (OSError, ValueError):
        return False
