"""The Python side of CSEM."""

import math

import numpy as np

from market_core.base.arrays import Array, Floats, Table
from market_core.models.csem import auction, forecast
from market_core.models.guest_market import GuestMarket
from market_core.models.market import Batch
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario

_AGENT_DAYS_PER_STEP = 2_000_000
_MOST_DAYS_PER_STEP = 16_384


class CsemMarket(GuestMarket):
    """A CSEM market: it owns the arrays, applies events, and turns auctions into tables."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.arrays = auction.MarketArrays(
            agents=np.zeros(self.size, auction.AGENT),
            levels=np.zeros(self.size, forecast.LEVEL),
            curves=np.zeros(self.size, forecast.CURVE),
            state=np.zeros(1, auction.STATE),
        )
        self._state = self.arrays.state[0]
        self._random = self._random_stream("forecasts")
        self._create_agents()
        self._state["price"] = 1.0
        self._load_settings()
        self._start_histories()

    @property
    def day(self) -> int:
        return int(self._state["day"])

    @property
    def price(self) -> float:
        return float(self._state["price"]) * self.price_unit

    def column(self, name: str) -> Floats:
        return self.arrays.agents[name]

    def demand(self) -> Table:
        """The agents' demand at the last auction's forecasts, which left all content with it."""
        if not self.day:
            return {}
        demand_scale = (1 - self.column("fraction")) * self.column("shares") * self.share_unit
        prices = np.full(self.size, self.price)
        return {"buy": prices, "ideal": prices, "sell": prices, "demand_scale": demand_scale}

    def fills_of(self, agent: int) -> Table:
        """An agent's trade in the last auction. Everyone trades every day, so no more are kept."""
        bought = self.column("bought")[agent : agent + 1] * self.share_unit
        fill = {"time": np.array([self.day - 1.0]), "price": np.array([self.price])}
        return {name: one[bought != 0] for name, one in (fill | {"shares": bought}).items()}

    def _begin_step(self, until_day: int, calls: int, tape: bool) -> int:
        """Each day's auction counts as one call."""
        most = min(max(_AGENT_DAYS_PER_STEP // self.size, 1), _MOST_DAYS_PER_STEP)
        self._rows = np.zeros(max(min(until_day - self.day, calls, most), 0), auction.AUCTION)
        self._first_day, self._price_before, self._wants_tape = self.day, self.price, tape
        return self.day + len(self._rows)

    def _run_until(self, day: int, fills_order: bool) -> None:
        """The kernel itself adds a waiting order to the first auction."""
        rows = self._rows[self.day - self._first_day : day - self._first_day]
        auction.hold_auctions(self.arrays, rows, self.guest.account_array, self._random)

    def _closes_in_step(self, start: int, end: int) -> Floats:
        return self._rows["price"][start:end]

    def _end_step(self) -> Batch:
        rows = self._rows[: self.day - self._first_day]
        price = rows["price"] * self.price_unit
        days = {
            "day": np.arange(self._first_day, self.day),
            "price": price,
            "volume": rows["volume"] * self.share_unit,
        }
        if not self._wants_tape:
            return Batch(days)
        change = price / np.concatenate([[self._price_before], price])[:-1] - 1
        return Batch(days, orders=days | {"change": change, "buyers": rows["buyers"].copy()})

    def _apply(self, event: Event) -> None:
        self._assign_agent_parameters(event.changes)
        self._state["news"] += event.news
        self._load_settings()
        if "memory" in event.changes or "degree" in event.changes:
            self._start_histories()

    def _load_settings(self) -> None:
        self._state["power_utility"] = self.settings["utility"] == "power"
        self._state["prediction_variance"] = self.settings["forecast_variance"] == "prediction"

    def _start_histories(self) -> None:
        auction.start_histories(self.arrays, math.ceil(2 * self.column("memory").max()))

    def _saved_arrays(self) -> dict[str, Array]:
        return super()._saved_arrays() | self.arrays._asdict()
