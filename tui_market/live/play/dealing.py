"""Dealing rounds: from a scenario, which is simulated, or from prices that have happened."""

from collections.abc import Callable
from itertools import count
from typing import Protocol

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.errors import InputError
from market_core.base.seeds import stream
from market_core.runs.simulation import Simulation
from market_core.scenario.scenario import Scenario
from tui_market.live.play.exchanges import Exchange, GivenPrices, ReactingMarket, next_close
from tui_market.live.play.round import Round, Standing

USUAL_DAYS = 250
SMALL_STAKE = 0.0001
HISTORY_DAYS = 250
_SHORTEST_HISTORY = 20


class Dealer(Protocol):
    """It makes rounds in one market. The same seed gives the same round."""

    name: str
    notes: list[str]
    """What the player should know before starting."""

    def deal(self, seed: int) -> Round: ...

    def reveal(self, standing: Standing) -> str:
        """A sentence on what was hidden during the days played, if anything was."""


class ScenarioDealer:
    """It simulates a market afresh for each round, without the scenario's events and orders."""

    def __init__(
        self, scenario: Scenario, days: int = USUAL_DAYS, stake: float | None = None
    ) -> None:
        self.name, self._days = scenario.name, days
        self.notes = []
        if scenario.events:
            self.notes.append("The scenario's events are left out, since they can be foreseen.")
        self._scenario = scenario.replace(events=[], orders=None)
        if scenario.declaration.takes_guest:
            self._scenario = self._scenario.replace(stake=SMALL_STAKE if stake is None else stake)
            if not scenario.declaration.fill_keys:
                self.notes.append("Here, an order gets the next day's closing price.")
        elif stake is None:
            self.notes.append("In this model, your orders do not move the price.")
        else:
            raise InputError(
                f"Orders do not move the prices of the model {scenario.model}: leave out --stake."
            )

    def deal(self, seed: int) -> Round:
        market = Simulation(self._scenario, seed=seed)
        history = np.array([next_close(market) for _ in range(HISTORY_DAYS)])
        exchange: Exchange
        if self._scenario.declaration.takes_guest:
            exchange = ReactingMarket(market)
        else:
            exchange = GivenPrices(history[-1], (next_close(market) for _ in count()))
        return Round(self.name, seed, self._days, history, exchange)

    def reveal(self, standing: Standing) -> str:
        return ""


class HistoryDealer:
    """It picks a random stretch of a series of prices, and keeps its dates secret."""

    def __init__(
        self,
        name: str,
        prices: Floats,
        label: Callable[[int], str],
        days: int = USUAL_DAYS,
        is_daily: bool = True,
    ) -> None:
        """`label` gives a row's date, or else its number."""
        spare_rows = len(prices) - days
        if spare_rows < _SHORTEST_HISTORY:
            most_days = len(prices) - _SHORTEST_HISTORY
            shorter_round = f"Give tui-market play --days {most_days}, or fewer."
            way_out = shorter_round if most_days > 0 else "Choose a longer series."
            raise InputError(
                f"{name} has {len(prices):,} prices, and this round needs "
                f"{days + _SHORTEST_HISTORY:,}, with some history to look at. {way_out}"
            )
        self.name, self._prices, self._label, self._days = name, prices, label, days
        # A short series gives up some history, so that the round can start in many places.
        self._history_rows = min(HISTORY_DAYS, max(spare_rows // 2, _SHORTEST_HISTORY))
        self.notes = ["Which stretch of history this is stays secret until the end."]
        if not is_daily:
            self.notes.append("Each day here is one row of the file.")

    def deal(self, seed: int) -> Round:
        start = self._row_of_day_0(seed) + 1
        history = self._prices[start - self._history_rows : start]
        exchange = GivenPrices(history[-1], iter(self._prices[start : start + self._days]))
        return Round(self.name, seed, self._days, history, exchange)

    def reveal(self, standing: Standing) -> str:
        first = self._row_of_day_0(standing.seed)
        last = first + standing.day
        return f"You played {self.name} from {self._label(first)} to {self._label(last)}."

    def _row_of_day_0(self, seed: int) -> int:
        first, end = self._history_rows - 1, len(self._prices) - self._days
        return int(stream(seed, "round").integers(first, end))
