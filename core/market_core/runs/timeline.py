"""A market that can be steered and rewound.

A run is a function of its scenario, so going back is restoring a checkpoint and running on, and
steering is adding an event to the scenario.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats, Table, row_count, stacked
from market_core.models.market import FOREVER, Market, SavedState, create_market, same_prices
from market_core.runs.history import History
from market_core.runs.wealth_log import WealthLog
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario
from market_core.trading.strategy import StrategyRunner

_CHECKPOINT_BYTES = 250_000_000
_MOST_CHECKPOINTS = 24
_SECONDS_BETWEEN_CHECKPOINTS = 0.25
_SECONDS_PER_AGENT = 3e-6
"""A large market takes longer to save, so it waits this much an agent between checkpoints."""
_TAPE_ROWS = {"orders": 128, "trades": 128, "guest_orders": 2048}


class Diverged(Exception):
    """Simulating a stored run again has given other days."""


class _Checkpoint(NamedTuple):
    """A moment to go back to. `first_whole_day` is the first day that had not yet begun."""

    first_whole_day: int
    saved: SavedState
    history: History
    tape: dict[str, Table]


class Timeline:
    """A running market with its history, the user's choices, and checkpoints to rewind to."""

    def __init__(
        self,
        scenario: Scenario,
        make_market: Callable[[Scenario], Market] = create_market,
        closes: Floats | None = None,
    ) -> None:
        """With the `closes` of a stored run, it raises `Diverged` if its own days differ."""
        self._stored_closes = np.empty(0) if closes is None else closes
        self._original_scenario = self.scenario = scenario.seeded()
        self._make_market = make_market
        self.choices: list[Event] = []
        """The events that the user has added, in order of day."""
        self._checkpoints: list[_Checkpoint] = []
        self._unsaved_seconds = 0.0
        self.strategy_runner: StrategyRunner | None = None
        self.has_rewound = False
        self.furthest_day = 0
        self.wealth_log = WealthLog(scenario["agents"] if scenario.declaration.has_agents else 0)
        self._start()
        self._checkpoint_limit = min(
            _CHECKPOINT_BYTES // self.market.state_bytes, _MOST_CHECKPOINTS
        )

    def _start(self) -> None:
        """Make the market anew, at day 0."""
        self.market = self._make_market(self.scenario)
        # A strategy outlives a rewind, so that it is asked about each day only once.
        if self.strategy_runner:
            self.market.strategy_runner = self.strategy_runner
        else:
            self.strategy_runner = self.market.strategy_runner
        self.market.prepare()
        self.history = History()
        self.tape: dict[str, Table] = {name: {} for name in _TAPE_ROWS}
        """The latest orders, trades and guest's orders."""
        self.wealth_log.record(self.market)

    def advance(self, until_day: int = FOREVER, calls: int = FOREVER) -> None:
        """Run one short step, as `Market.advance` does, and record what happened."""
        start = time.perf_counter()
        batch = self.market.advance(until_day, calls, tape=True)
        self._check_against_stored(batch.days)
        self.history = self.history.extended(batch)
        self.tape = {
            name: _with_latest(self.tape[name], getattr(batch, name), most)
            for name, most in _TAPE_ROWS.items()
        }
        self.wealth_log.record(self.market)
        self.furthest_day = max(self.furthest_day, self.market.day)
        self._unsaved_seconds += time.perf_counter() - start
        interval = max(_SECONDS_BETWEEN_CHECKPOINTS, self.market.size * _SECONDS_PER_AGENT)
        if self._checkpoint_limit and self._unsaved_seconds > interval:
            self._take_checkpoint()

    def _check_against_stored(self, days: Table) -> None:
        """Raise `Diverged` if a price before the user's first choice is not the stored one."""
        stored_until = len(self._stored_closes)
        if self.choices:
            stored_until = min(stored_until, self.choices[0].day)
        compared = days["day"][days["day"] < stored_until]
        prices = days["price"][: len(compared)]
        if len(compared) and not same_prices(prices, self._stored_closes[compared]):
            raise Diverged

    @property
    def next_whole_day(self) -> int:
        """The first day whose start has not passed."""
        return self.market.day + 1 if self.market.mid_day else self.market.day

    def choose(self, event: Event) -> None:
        """Add an event, on a day that has not begun. It must not come before the last choice.

        If a choice is already waiting for that day, the two are merged.
        """
        choices = self.choices
        if choices and choices[-1].day == event.day and not self._is_applied(choices[-1]):
            *choices, pending = choices
            event = replace(
                event,
                news=pending.news + event.news,
                changes={**pending.changes, **event.changes},
                hold=pending.hold if event.hold is None else event.hold,
            )
        self.set_choices([*choices, event], event.day)

    def forget_from(self, day: int) -> None:
        """Start a new future on a day that has not begun. The scenario's own events stay."""
        self.set_choices([choice for choice in self.choices if choice.day < day], day)
        self.furthest_day = min(self.furthest_day, day)

    def set_choices(self, choices: list[Event], changed_from: int) -> None:
        """Replace the user's events, and drop the checkpoints that the change makes wrong."""
        self.scenario = self._original_scenario.with_events(
            [*self._original_scenario.events, *choices]
        )
        self.market.scenario, self.choices = self.scenario, choices
        if self.strategy_runner:
            self.strategy_runner.forget_from(changed_from)
        self._checkpoints = [
            each for each in self._checkpoints if each.first_whole_day < changed_from
        ]

    def waiting_order(self) -> float | None:
        """The user's order for the next day that begins, if there is one."""
        if not self.choices:
            return None
        last = self.choices[-1]
        is_waiting = last.day <= self.next_whole_day and not self._is_applied(last)
        return last.hold if is_waiting else None

    def _is_applied(self, choice: Event) -> bool:
        events_up_to_it = sum(event.day <= choice.day for event in self.scenario.events)
        return self.market.events_applied >= events_up_to_it

    def rewind(self, day: int) -> None:
        """Go back to that day's start or earlier; `advance(day)` then covers the rest."""
        if self.next_whole_day <= day:
            return
        self.has_rewound = True
        earlier = [each for each in self._checkpoints if each.first_whole_day <= day]
        self.wealth_log.forget_after(day)
        self._unsaved_seconds = 0.0
        if earlier:
            _, saved, self.history, self.tape = earlier[-1]
            self.market.restore(saved)
        else:
            del self.market  # a large one must not be held twice
            self._start()

    def _take_checkpoint(self) -> None:
        """Save the market as it is, making room first if the checkpoints are at their limit."""
        self._unsaved_seconds = 0.0
        kept, now = self._checkpoints, self.next_whole_day
        if kept and kept[-1].first_whole_day >= now:
            return
        if len(kept) >= self._checkpoint_limit:
            # Drop the one that leaves the smallest gap. Older gaps count for less.
            days = [0, *(each.first_whole_day for each in kept), now]
            loss = [
                (days[index + 2] - days[index]) / math.sqrt(now - days[index + 1])
                for index in range(len(kept))
            ]
            del kept[loss.index(min(loss))]
        kept.append(_Checkpoint(now, self.market.save(), self.history, self.tape))


def _with_latest(kept: Table, fresh: Table, most: int) -> Table:
    """The last `most` rows of the two tables joined."""
    if not row_count(fresh):
        return kept
    rows = stacked([kept, fresh]) if kept and row_count(fresh) < most else fresh
    return {name: column[-most:].copy() for name, column in rows.items()}
