"""Reading a run folder. `docs/files.md` describes the format."""

import platform
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, NonNegativeInt

from market_core.base.arrays import Table, stacked
from market_core.base.errors import InputError, require_choice
from market_core.base.folders import read_manifest
from market_core.base.version import VERSION
from market_core.models.market import ENGINE
from market_core.models.scenario import Scenario
from market_core.runs.tables import read_chunks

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

    @property
    def replays_exactly(self) -> bool:
        """Whether its scenario and seed give this very run here."""
        is_alike = (self.manifest.engine, self.manifest.platform) == (ENGINE, PLATFORM)
        return is_alike and not self.scenario.declaration.unavailable

    def table_path(self, name: str) -> Path:
        return self.path / f"{name}.{self.manifest.table_format}"

    def chunks(self, name: str) -> Iterator[Table]:
        if not self.manifest.extents:
            raise InputError(f"{self.path} holds no days yet. Go on with: run --resume {self.path}")
        require_choice(
            "table",
            name,
            [*self.manifest.extents, *["agents"] * self.scenario.declaration.has_agents],
        )
        return read_chunks(self.table_path(name), self.manifest.extents.get(name))

    def table(self, name: str) -> Table:
        return stacked(list(self.chunks(name)))


def is_run_folder(path: Path) -> bool:
    try:
        return (path / MANIFEST).is_file()
    except (OSError, ValueError):
        return False
