"""Playing back a stored run or a price file as if it were a running market."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from market_core.base.arrays import Array, Floats, Table, row_count
from market_core.models.market import Batch, Market
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario

if TYPE_CHECKING:
    from market_core.runs.folder import RunFolder

_DAYS_PER_STEP = 16_384


@dataclass(frozen=True)
class Recording:
    """Days that have already happened, from a stored run or a price file."""

    scenario: Scenario
    days: Table
    agents: Table = field(default_factory=dict)
    """The agents as they were on the last day."""
    can_be_simulated: bool = False
    dates: Array | None = None
    unit: str = "day"
    """What to call one step: "day", or "row" for prices that are not daily."""

    @classmethod
    def of(cls, stored: RunFolder) -> Recording:
        agents = stored.table("agents") if stored.scenario.declaration.has_agents else {}
        return cls(stored.scenario, stored.table("days"), agents, stored.can_be_simulated)


class Playback(Market):
    """A market that hands out a recording's days instead of simulating them."""

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording.scenario)
        self._days, self._agents = recording.days, recording.agents
        self.size = row_count(self._agents)
        self._day = np.zeros(1, np.int64)  # an array, so that `save` and `restore` cover it

    @property
    def day(self) -> int:
        return int(self._day[0])

    @property
    def price(self) -> float:
        if not row_count(self._days):
            return 1.0
        return float(self._days["price"][max(self.day - 1, 0)])

    def column(self, name: str) -> Floats:
        return self._agents[name]

    def agents(self, rows: Array | slice = slice(None)) -> Table:
        return super().agents(rows) | {"wealth": self._agents["wealth"][rows]}

    def wealth(self, rows: Array | slice = slice(None)) -> Floats:
        return self._agents["wealth"][rows]

    def _advance(self, until_day: int, calls: int, tape: bool) -> Batch:
        first = self.day
        self._day[0] = min(until_day, first + min(calls, _DAYS_PER_STEP), len(self._days["day"]))
        return Batch({name: column[first : self.day] for name, column in self._days.items()})

    def _apply(self, event: Event) -> None:
        """Do nothing: the event's effect is already in the recorded days."""

    def _saved_arrays(self) -> dict[str, Array]:
        return {"day": self._day}


def day_name(day: int, recording: Recording | None) -> str:
    """A day's date if the recording has dates, and else its number: "day 12"."""
    if recording is None or recording.dates is None:
        return f"{recording.unit if recording else 'day'} {day:,}"
    moment = recording.dates[min(max(day, 0), len(recording.dates) - 1)]
    return str(moment.astype("datetime64[m]")).replace("T", " ").removesuffix(" 00:00")
