"""The interface that every model implements, and that runs, sweeps and the live view use."""

import importlib
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, TypeAlias

import numpy as np

from market_core.base.arrays import Array, Floats, Table, row_count
from market_core.base.errors import InputError, MarketError
from market_core.base.seeds import stream
from market_core.models.checkpoints import generator_state, restore_array, restore_generator
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario
from market_core.trading.guest import GuestResult
from market_core.trading.strategy import StrategyRunner

ENGINE = 1
"""The version of the simulation. Raise it if a seed stops giving the same run on one kind
of processor."""

FOREVER = sys.maxsize
STEP_SECONDS = 0.02
"""About how long one step may take, so that a screen or Ctrl-C never waits for long."""
_STALLED_TRADES = 5_000_000
"""A day with more trades than this, and 100 more for each agent, is taken never to end."""

SavedState: TypeAlias = dict[str, Array]


@dataclass(frozen=True)
class Batch:
    """What happened during one step, as tables of columns. Those that the model lacks are empty."""

    days: Table
    trades: Table = field(default_factory=dict)
    orders: Table = field(default_factory=dict)
    """The last calls or auctions, answered or not. Filled only when the tape was asked for."""
    guest_orders: Table = field(default_factory=dict)
    """The `day` and `hold` of each, and the `shares` that it bought at what `price`."""


class Market(ABC):
    """A running market: it advances in short steps, takes events, and saves and restores its state.

    A run depends only on its scenario, however it is cut into steps. A model implements the
    abstract methods at the end, and overrides whichever of the others it has something to show for.
    """

    has_trades: ClassVar[bool] = False
    """Whether its batches list single trades."""
    has_orders: ClassVar[bool] = False
    """Whether it can fill an order tape."""
    size = 0
    """How many agents it shows."""
    price_unit = share_unit = cash_unit = 1.0
    """What the model's own figures are multiplied by, to give the user's."""
    strategy_runner: StrategyRunner | None = None

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario.seeded()
        self.settings = dict(self.scenario.settings)
        self.events_applied = 0
        self._streams: dict[str, np.random.Generator] = {}

    def advance(self, until_day: int = FOREVER, calls: int = FOREVER, tape: bool = False) -> Batch:
        """Take one step: until that day starts, or for that many calls, but for about 20 ms at
        most.

        A call is one agent's offer to trade; a model without calls counts a day as one. With
        `tape`, the batch also lists the latest orders.
        """
        return self._advance(self._apply_events(until_day), calls, tape)

    def _apply_events(self, until_day: int) -> int:
        """Apply the events that are due today. Returns the day at which the step must end."""
        events = self.scenario.events
        while self.events_applied < len(events):
            event = events[self.events_applied]
            if event.day > self.day or self.day >= until_day:
                return min(until_day, event.day)
            self.settings.update(event.changes)
            self._take_event(event)
            self.events_applied += 1
        return until_day

    def _take_event(self, event: Event) -> None:
        """Act on an event, once its settings are in `self.settings`."""
        self._apply(event)

    def prepare(self) -> Batch:
        """Compile or load the kernels now, so that nothing later waits. The batch has no rows."""
        return self.advance(self.day)

    def batches(self, until_day: int) -> Iterator[Batch]:
        """Every step up to that day. Gives up on a day whose trading would never end."""
        trades_today = 0
        while self.day < until_day:
            batch = self.advance(until_day)
            yield batch
            trades_today = 0 if row_count(batch.days) else trades_today + row_count(batch.trades)
            if trades_today > _STALLED_TRADES + 100 * self.size:
                raise MarketError(
                    f"Day {self.day:,} has had {trades_today:,} trades and is not over: "
                    "call rates have exploded. Run fewer days, or use milder responses."
                )

    def run_day(self, extra: Event) -> float:
        """Run a whole day, with one more event after the scenario's own. Returns the close."""
        tomorrow = self.day + 1
        self._apply_events(tomorrow)
        if extra.news or extra.hold is not None:
            self._take_event(extra)
        self._run_without_tables(tomorrow)
        return self.price

    def _run_without_tables(self, tomorrow: int) -> None:
        """Run to the end of today. A model may have a quicker way than to make batches."""
        for _ in self.batches(tomorrow):
            pass

    def save(self) -> SavedState:
        """A copy of all that `restore` needs to go on from this moment."""
        saved = {name: array.copy() for name, array in self._saved_arrays().items()}
        for purpose, generator in self._streams.items():
            saved[f"random_{purpose}"] = generator_state(generator)
        return saved | {"events_applied": np.array(self.events_applied)}

    def restore(self, saved: Mapping[str, Array]) -> None:
        """Go back, or forward, to a state that `save` returned for the same scenario."""
        self.events_applied = int(saved["events_applied"])
        self.settings = dict(self.scenario.settings)
        for event in self.scenario.events[: self.events_applied]:
            self.settings.update(event.changes)
        # An earlier release saved nothing for later settings. Those stay as they start.
        for name, array in self._saved_arrays().items():
            if name in saved:
                restore_array(array, saved[name])
        for purpose, generator in self._streams.items():
            if f"random_{purpose}" in saved:
                restore_generator(generator, saved[f"random_{purpose}"])

    def agents(self, rows: Array | slice = slice(None)) -> Table:
        """A table of the agents: their holdings, wealth at the last price, and parameters."""
        cash = self.column("cash")[rows] * self.cash_unit
        shares = self.column("shares")[rows] * self.share_unit
        table = {
            "id": self.ids(rows),
            "cash": cash,
            "shares": shares,
            "wealth": cash + shares * self.price,
        }
        names = self.scenario.declaration.agent_parameters
        return table | {name: self.column(name)[rows].copy() for name in names}

    def ids(self, rows: Array | slice) -> Array:
        return np.arange(self.size)[rows] if isinstance(rows, slice) else rows

    def wealth(self, rows: Array | slice = slice(None)) -> Floats:
        """Each agent's cash, plus its shares at the last price."""
        in_stock = self.column("shares")[rows] * (self.price / self.price_unit)
        return np.asarray((in_stock + self.column("cash")[rows]) * self.cash_unit)

    def limits(self, rows: Array | slice = slice(None)) -> Table:
        """The prices at which agents would `buy` and `sell`, in models that have such."""
        return {}

    def demand(self) -> Table:
        """Each agent's demand, in models that have such a rule.

        At a price x below its `buy` or above its `sell`, an agent wants `demand_scale`·(`ideal`/x -
        1) shares.
        """
        return {}

    def guest_result(self) -> GuestResult | None:
        """How the guest (the user, as a trader) has done, in models that take one."""
        return None

    def guest_holdings(self) -> tuple[float, float]:
        """The guest's cash and shares."""
        return 0.0, 0.0

    def recent_fills(self, most: int = FOREVER) -> Table:
        """The latest changes of holdings, oldest first, in models that keep them."""
        return {}

    def fills_of(self, agent: int) -> Table:
        """One agent's latest trades, oldest first: `time`, `price` and `shares` bought."""
        fills = self.recent_fills()
        if not fills:
            return {name: np.empty(0) for name in ("time", "price", "shares")}
        latest = np.flatnonzero(fills["agent"] == agent)[-64:]
        return {name: column[latest] for name, column in fills.items()}

    @property
    def state_bytes(self) -> int:
        """The size of a saved state."""
        return sum(array.nbytes for array in self._saved_arrays().values())

    @property
    def counts(self) -> dict[str, int]:
        """How many calls, trades and fills there have been, in models that have them."""
        return {}

    @property
    def time(self) -> float:
        """The days since the start, with the fraction of today that has passed."""
        return self.day

    @property
    def mid_day(self) -> bool:
        """Whether today has begun, so that a new event must wait for tomorrow."""
        return False

    @property
    def first_unbegun_day(self) -> int:
        """Today, or tomorrow if today has begun."""
        return self.day + 1 if self.mid_day else self.day

    @property
    @abstractmethod
    def day(self) -> int:
        """Today, counted from 0: the number of days that have closed."""

    @property
    @abstractmethod
    def price(self) -> float: ...

    def column(self, name: str) -> Floats:
        """A view of `cash`, `shares` or a parameter of every agent, in the model's units."""
        raise NotImplementedError

    @abstractmethod
    def _advance(self, until_day: int, calls: int, tape: bool) -> Batch:
        """Run the model itself. No event falls before `until_day`."""

    @abstractmethod
    def _apply(self, event: Event) -> None:
        """Give the agents an event's news and changed settings."""

    @abstractmethod
    def _saved_arrays(self) -> dict[str, Array]:
        """Everything that changes as the market runs, but for the random streams."""

    def _random_stream(self, purpose: str) -> np.random.Generator:
        """A random generator for one purpose, which is saved and restored with the market."""
        self._streams[purpose] = stream(self.scenario["seed"], purpose)
        return self._streams[purpose]


def create_market(scenario: Scenario) -> Market:
    """A new market of the scenario's model, at the start of day 0."""
    if scenario.declaration.unavailable:
        raise InputError(scenario.declaration.unavailable)
    module, _, name = scenario.declaration.market_class.partition(":")
    market: Market = getattr(importlib.import_module(module), name)(scenario)
    return market


def same_prices(ours: Floats | float, stored: Floats | float) -> bool:
    """Whether prices agree, but for the last bits of exp and log, in which processors differ."""
    return np.shape(ours) == np.shape(stored) and np.allclose(ours, stored, rtol=1e-9, atol=0)
