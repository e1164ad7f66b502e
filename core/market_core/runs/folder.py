"""Reading a run folder. `docs/files.md` describes the format."""

import platform
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, NonNegativeInt

from market_core.base.arrays import Table, row_count, stacked
from market_core.base.errors import InputError, require_choice
from market_core.base.folders import read_manifest
from market_core.base.version import VERSION
from market_core.models.market import ENGINE
from market_core.runs.tables import StoredTable
from market_core.scenario.scenario import Scenario

RUN_FORMAT = 1
MANIFEST = "run.json"
CHECKPOINT = "checkpoint.npz"
PLATFORM = f"{platform.system()} {platform.machine()}".lower()


class Manifest(BaseModel):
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
    """How much of each growing table is known to be whole."""
    columns: dict[str, list[str]] = {}
    orders: NonNegativeInt | None = None
    """How many a strategy has placed, if one has traded."""
    guest: dict[str, int | float | None] | None = None


class RunFolder:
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
        """They are written before the checkpoint, so a kill may leave a few more."""
        stored = StoredTable(self.table_path("orders"), ["day", "hold"], None)
        table = stacked(list(stored.chunks()))
        if row_count(table) < least:
            raise stored.damage("some orders are missing")
        return {name: column.tolist() for name, column in table.items()}

    @property
    def can_be_simulated(self) -> bool:
        """Even so, another processor may round differently: compare with the stored days."""
        return self.manifest.engine == ENGINE and not self.scenario.declaration.unavailable

    def table_path(self, name: str) -> Path:
        return self.path / f"{name}.{self.manifest.table_format}"

    def stored(self, name: str) -> StoredTable:
        manifest = self.manifest
        if not manifest.extents:
            raise InputError(f"{self.path} holds no days yet. Go on with: run --resume {self.path}")
        has_agents = self.scenario.declaration.has_agents
        require_choice("table", name, [*manifest.extents, *["agents"] * has_agents])
        rows = {"days": manifest.days_done, "agents": self.scenario.settings.get("agents", 0)}
        count = (manifest.counts | rows).get(name, 0)
        columns = manifest.columns.get(name) or self._first_release_columns(name)
        return StoredTable(self.table_path(name), columns, count, manifest.extents.get(name))

    def _first_release_columns(self, name: str) -> list[str]:
        """Those of the first release, whose manifest does not list them."""
        if name == "agents":
            return ["id", "cash", "shares", "wealth", *self.scenario.declaration.agent_parameters]
        if name == "trades":
            return ["time", "price", "volume", "caller", "fills", "side"]
        return ["day", "price", "volume", *["news"] * ("trades" in self.manifest.extents)]

    def chunks(self, name: str) -> Iterator[Table]:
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
        return stacked(list(self.chunks(name)))


def is_run_folder(path: Path) -> bool:
    try:
        return (path / MANIFEST).is_file()
    except (OSError, ValueError):
        return False
