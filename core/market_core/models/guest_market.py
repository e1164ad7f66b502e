"""A market of agents in which the user, or the user's strategy, can trade as a guest."""

import time
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from market_core.base.arrays import Array, Floats, Table
from market_core.models.agent_market import AgentMarket
from market_core.models.market import FOREVER, STEP_SECONDS, Batch, SavedState
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario
from market_core.trading.guest import Fill, Guest, GuestResult
from market_core.trading.strategy import StrategyError, StrategyRunner


class GuestMarket(AgentMarket):
    """It takes the guest's orders from events or from a strategy, and keeps its accounts.

    A strategy may order every day, and a batch for each day would cost more than the market does.
    So a model's step has three parts: `_begin_step`, any number of `_run_until`, and `_end_step`.
    """

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.guest = Guest(scenario["stake"])
        self.strategy_runner = None if scenario.orders is None else StrategyRunner(scenario.orders)

    def _advance(self, until_day: int, calls: int, tape: bool) -> Batch:
        until_day = self._begin_step(until_day, calls, tape)
        if not self.scenario.has_guest:
            self._run_until(until_day, fills_order=False)
            return self._end_step()
        before = self.guest.last_fill()
        fills = self._trade_until(until_day, calls)
        batch = self._end_step()
        self.guest.follow_closes(batch.days["price"] / self.price_unit, batch.days["day"], fills)
        holdings = self._holdings_on(batch.days["day"], [before, *fills])
        return replace(batch, days=batch.days | holdings, guest_orders=self._orders_table(fills))

    def _run_without_tables(self, tomorrow: int) -> None:
        self._trade_until(self._begin_step(tomorrow, FOREVER, tape=False), FOREVER)
        if self.day < tomorrow:  # a day of more than one step's work
            super()._run_without_tables(tomorrow)
        else:
            self.guest.follow_close(self.price / self.price_unit)

    def _trade_until(self, until_day: int, calls: int) -> list[Fill]:
        """Run from one order to the next, while the step has time. Returns the orders' fills."""
        runner, guest = self.strategy_runner, self.guest
        deadline = time.monotonic() + STEP_SECONDS
        first_day = day = self.day
        fills: list[Fill] = []
        while True:
            stop = until_day
            if runner and day < until_day:
                try:
                    self._ask_strategy(runner, day)
                except StrategyError:
                    if day > first_day:
                        return fills  # keep the days so far; the next step raises the error again
                    raise
                stop = min(until_day, runner.next_day(day))
            fills_order = guest.has_order and day < until_day and calls > 0
            if fills_order and not guest.fields["orders"][0]:
                guest.agents_first_wealth = self.wealth()
            self._run_until(stop, fills_order)
            if fills_order:
                fills.append(guest.book_order(day))
            today = self.day
            if runner and runner.strategy:
                closes = self._closes_in_step(day - first_day, today - first_day)
                runner.note_closes(day, closes * self.price_unit)
            day = today
            if day < stop or day >= until_day or calls != FOREVER or time.monotonic() > deadline:
                return fills

    def _ask_strategy(self, runner: StrategyRunner, day: int) -> None:
        """Get the day's order for the guest, unless that day has been asked about already."""
        fields = self.guest.fields
        if fields["asked_until"][0] <= day:
            hold = runner.order_for(day, *self.guest_holdings())
            if hold is not None:
                fields["hold"][0] = hold  # the fraction of its wealth to have in stock
            fields["asked_until"][0] = day + 1

    def guest_holdings(self) -> tuple[float, float]:
        fields = self.guest.fields
        return fields["cash"][0] * self.cash_unit, fields["shares"][0] * self.share_unit

    def _holdings_on(self, days: Array, fills: list[Fill]) -> Table:
        """The guest's cash and shares at each day's close: those that its last fill left."""
        latest = np.searchsorted([fill.day for fill in fills], days, "right") - 1
        return {
            "guest_cash": np.array([fill.cash for fill in fills])[latest] * self.cash_unit,
            "guest_shares": np.array([fill.shares for fill in fills])[latest] * self.share_unit,
        }

    def _orders_table(self, fills: list[Fill]) -> Table:
        if not fills:
            return {}
        day, hold, price, bought, _, _ = map(np.array, zip(*fills, strict=True))
        price, bought = price * self.price_unit, bought * self.share_unit
        return {"day": day, "hold": hold, "price": price, "shares": bought}

    def _take_event(self, event: Event) -> None:
        self.guest.set_stake(self.settings["stake"])
        if event.hold is not None:
            self.guest.account["hold"] = event.hold
        super()._take_event(event)

    def guest_result(self) -> GuestResult:
        wealth = self.wealth() if self.guest.account["orders"] else np.empty(0)
        price = self.price / self.price_unit
        return self.guest.guest_result(price, wealth, self.cash_unit, self.share_unit)

    def save(self) -> SavedState:
        return super().save() | {"rivals_wealth": self.guest.agents_first_wealth}

    def restore(self, saved: Mapping[str, Array]) -> None:
        super().restore(saved)
        self.guest.agents_first_wealth = saved.get("rivals_wealth", np.empty(0))

    def _saved_arrays(self) -> dict[str, Array]:
        return {"purse": self.guest.account_array}  # the key is part of the stored format

    @abstractmethod
    def _begin_step(self, until_day: int, calls: int, tape: bool) -> int:
        """Make room for a step's rows. Returns the day at which the step must end, at latest."""

    @abstractmethod
    def _run_until(self, day: int, fills_order: bool) -> None:
        """Fill the guest's waiting order if told to, and run to that day if the step allows."""

    @abstractmethod
    def _closes_in_step(self, start: int, end: int) -> Floats:
        """The closes in those of the step's rows, in the model's units."""

    @abstractmethod
    def _end_step(self) -> Batch:
        """All that has happened since `_begin_step`."""
