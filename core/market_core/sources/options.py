"""How to read a source: as a file is read, and how to simulate it if it is a scenario."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

from market_core.base.results import Progress
from market_core.prices.options import ReadOptions
from market_core.scenario.scenario import Scenario


class SimulationProgress:
    """A display of progress for a source that must be simulated before it can be read.

    This one shows nothing. The command line passes a subclass that draws a bar.
    """

    def during(self, scenario: Scenario) -> AbstractContextManager[Progress | None]:
        """A context that lasts for the simulation, and gives the function to report days to."""
        return nullcontext()


@dataclass(frozen=True)
class SourceOptions(ReadOptions):
    """The options for reading a price file, and those for simulating a scenario."""

    seed: int | None = None
    days: int | None = None
    settings: Mapping[str, Any] | None = None
    simulation_progress: SimulationProgress | None = None

    @property
    def changes(self) -> dict[str, Any]:
        """The scenario's settings that these options override, by name."""
        flags = {"seed": self.seed, "days": self.days}
        given = {key: value for key, value in flags.items() if value is not None}
        return dict(self.settings or {}) | given


class PricesOnly(SourceOptions):
    """The options of a command that reads only prices, so no message advises `kind`."""

    @property
    def takes_kind(self) -> bool:
        return False
