"""How to read a source: as a file is read, and how to simulate it if it is a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from market_core.prices.options import ReadOptions


@dataclass(frozen=True)
class SourceOptions(ReadOptions):
    seed: int | None = None
    days: int | None = None
    settings: Mapping[str, Any] | None = None

    @property
    def changes(self) -> dict[str, Any]:
        """What they change in a scenario."""
        flags = {"seed": self.seed, "days": self.days}
        given = {key: value for key, value in flags.items() if value is not None}
        return dict(self.settings or {}) | given


class PricesOnly(SourceOptions):
    """For the commands that have no `--kind`."""

    @property
    def takes_kind(self) -> bool:
        return False
