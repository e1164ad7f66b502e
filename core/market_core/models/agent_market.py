"""What all markets of agents share: units, first holdings, agents' parameters, and the guest."""

import time
from collections.abc import Container, Mapping
from dataclasses import replace

import numpy as np

from market_core.base.arrays import Array, row_count, stacked
from market_core.base.seeds import stream
from market_core.models.market import FOREVER, STEP_SECONDS, Batch, Market, SavedState
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario
from market_core.trading.guest import Guest, GuestResult
from market_core.trading.strategy import StrategyError, StrategyRunner


class AgentMarket(Market):
    """A market of agents who hold cash and shares, among whom a guest may trade.

    It works in units in which the average agent holds one of cash and one share, and scales what it
    reports. No choice of totals can then overflow or change a run.
    """

    has_orders = True

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.size = scenario["agents"]
        self.price_unit = scenario["cash"] / scenario["shares"]
        self.share_unit = scenario["shares"] / self.size
        self.cash_unit = scenario["cash"] / self.size
        self.guest = Guest(scenario.settings.get("stake", 1.0))
        self.strategy_runner = None if scenario.orders is None else StrategyRunner(scenario.orders)

    def advance(self, until_day: int = FOREVER, calls: int = FOREVER, tape: bool = False) -> Batch:
        if not self.strategy_runner:
            return self._step(self._apply_events(until_day), calls, tape)
        # A strategy may order every day. Its days are joined, as a batch for each costs too much.
        batches, deadline = list[Batch](), time.monotonic() + STEP_SECONDS
        while not batches or (
            calls == FOREVER and self.day < until_day and time.monotonic() < deadline
        ):
            first_day, limit = self.day, self._apply_events(until_day)
            try:
                if first_day < limit:
                    self._ask_strategy(self.strategy_runner)
            except StrategyError:
                if batches:
                    break  # return the days so far; the next step raises the error again
                raise
            batches.append(
                self._step(min(limit, self.strategy_runner.next_day(first_day)), calls, tape)
            )
            self.strategy_runner.note_closes(first_day, batches[-1].days["price"])
        return _joined(batches)

    def _ask_strategy(self, strategy_runner: StrategyRunner) -> None:
        """Get today's order for the guest, unless today has been asked about already."""
        account = self.guest.account
        if account["asked_until"] <= self.day:
            holdings = (
                float(account["cash"] * self.cash_unit),
                float(account["shares"] * self.share_unit),
            )
            if (hold := strategy_runner.order_for(self.day, *holdings)) is not None:
                account["hold"] = hold  # the fraction of its wealth to have in stock
            account["asked_until"] = self.day + 1

    def _take_event(self, event: Event) -> None:
        self.guest.set_stake(self.settings.get("stake", 1.0))
        if event.hold is not None:
            self.guest.account["hold"] = event.hold
        if event.affects_agents:  # a caption must not disturb the run
            self._apply(event)

    def _step(self, until_day: int, calls: int, tape: bool) -> Batch:
        """Advance the model, which first settles any waiting order, and keep the accounts."""
        if not self.scenario.has_guest:
            return self._advance(until_day, calls, tape)
        guest, day, account = self.guest, self.day, self.guest.account
        settles = guest.has_order and day < until_day and calls > 0
        if settles and not account["orders"]:
            guest.agents_first_wealth = self.wealth()
        batch = self._advance(until_day, calls, tape)
        order = guest.book_order(day, self.price_unit, self.share_unit) if settles else {}
        guest.note_closes(batch.days["price"] / self.price_unit)
        holdings = {
            "guest_cash": np.full(row_count(batch.days), account["cash"] * self.cash_unit),
            "guest_shares": np.full(row_count(batch.days), account["shares"] * self.share_unit),
        }
        return replace(batch, days=batch.days | holdings, guest_orders=order)

    @property
    def mean_wealth(self) -> float:
        """The agents' mean wealth, worked out from the totals, which only the guest's trades
        change.
        """
        account, price = self.guest.account, self.price / self.price_unit
        taken = account["cash"] - account["stake"] + account["shares"] * price
        return float((1 + price - taken / self.size) * self.cash_unit)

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

    def _assign_agent_parameters(self, names: Container[str]) -> None:
        """Give every agent its own value of each agent parameter in `names`."""
        for name in self.scenario.declaration.agent_parameters:
            if name in names:
                quantiles = stream(self.scenario["seed"], name).random(self.size)
                self.column(name)[:] = self.settings[name].at(quantiles)

    def _create_agents(self) -> None:
        """Give every agent its first cash and shares, and its parameters."""
        spread = self.scenario["wealth_spread"]
        portions = stream(self.scenario["seed"], "wealth").lognormal(0, spread, self.size)
        self.column("cash")[:] = self.column("shares")[:] = portions / portions.mean()
        self._assign_agent_parameters(self.settings)


def _joined(batches: list[Batch]) -> Batch:
    """Consecutive batches as one."""
    joined = {}
    for name in vars(batches[0]):
        tables = [table for batch in batches if (table := getattr(batch, name))]
        joined[name] = stacked(tables) if tables else {}
    return Batch(**joined)
