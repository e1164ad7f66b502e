"""The Python side of the basket."""

import numpy as np

from market_core.base.arrays import Array, Floats, Table
from market_core.base.errors import MarketError
from market_core.models.agent_market import AgentMarket
from market_core.models.basket import engine
from market_core.models.dsem.arrays import EVIDENCE_LIMIT, QUEUED, REPLY
from market_core.models.market import Batch
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario

_AGENT_VISITS_PER_STEP = 3_000_000
_MOST_CALLS_A_DAY = 5_000_000


class BasketMarket(AgentMarket):
    """A market of several stocks. Its own price is the geometric mean of theirs."""

    has_orders = False

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._names = scenario.declaration.stocks(scenario.settings)
        self.arrays = engine.MarketArrays(
            agents=np.zeros(self.size, engine.AGENT),
            holdings=np.zeros((len(self._names), self.size), engine.HOLDING),
            stocks=np.zeros(len(self._names), engine.STOCK),
            state=np.zeros(1, engine.STATE),
            queue=np.zeros(self.size, QUEUED),
            replies=np.zeros(self.size, REPLY),
        )
        self._state, self.arrays.stocks["price"] = self.arrays.state[0], 1.0
        self._randoms = self._random_stream("orders"), self._random_stream("news")
        self._create_agents()
        self.arrays.holdings["shares"] = self.column("cash")
        self._load_settings()

    @property
    def day(self) -> int:
        return int(self._state["day"])

    @property
    def mid_day(self) -> bool:
        return any(self._state[name] for name in ("clock", "todays_calls", "todays_news"))

    @property
    def price(self) -> float:
        return float(_geometric_mean(self.arrays.stocks["price"][None])[0]) * self.price_unit

    def column(self, name: str) -> Floats:
        """One field of every agent. `shares` is the worth of all its stocks over the market's
        price.
        """
        if name != "shares":
            return self.arrays.agents[name]
        worth = np.einsum("k,kj", self.arrays.stocks["price"], self.arrays.holdings["shares"])
        return np.asarray(worth * self.price_unit / self.price)

    def agents(self, rows: Array | slice = slice(None)) -> Table:
        held = enumerate(self.arrays.holdings["shares"][:, rows] * self.share_unit, 1)
        return super().agents(rows) | {f"shares_{number}": shares for number, shares in held}

    def _advance(self, until_day: int, calls: int, tape: bool) -> Batch:
        if self._state["todays_calls"] > _MOST_CALLS_A_DAY:
            raise MarketError(
                f"Call rates have exploded on day {self.day:,}. "
                "Run fewer days, or use milder responses."
            )
        first, calls = self.day, min(calls, _AGENT_VISITS_PER_STEP // self.size)
        rows = np.empty((int(np.clip(until_day - first, 0, 4096)), 2 + len(self._names)))
        rows = rows[: engine.advance(self.arrays, rows, calls, *self._randoms)]
        days = {
            "day": np.arange(first, self.day),
            "price": _geometric_mean(rows[:, 2:]) * self.price_unit,
            "volume": rows[:, 0] * self.share_unit,
            "news": rows[:, 1].copy(),
        }
        return Batch(days | dict(zip(self._names, rows[:, 2:].T * self.price_unit, strict=True)))

    def _apply(self, event: Event) -> None:
        """Apply an event. Its news is about every stock."""
        self._assign_agent_parameters(event.changes)
        evidence = self.arrays.holdings["evidence"] + self.column("news_response") * event.news
        self.arrays.holdings["evidence"] = np.clip(evidence, -EVIDENCE_LIMIT, EVIDENCE_LIMIT)
        self._state["todays_news"] += event.news
        self._load_settings()

    def _load_settings(self) -> None:
        """Copy the settings in force into the arrays that the kernel reads."""
        state, settings = self._state, self.settings
        if state["news_interval"] != settings["news_interval"]:
            state["news_interval"] = settings["news_interval"]
            state["news_origin"], state["news_count"] = self.day, 0
        state["news_correlation"], state["rates_are_fresh"] = settings["news_correlation"], False
        state["rate_scale"] = 1 / (4 * np.mean(1 / (1 + self.column("friction"))))

    def _saved_arrays(self) -> dict[str, Array]:
        names = "agents", "holdings", "stocks", "state"
        return {name: getattr(self.arrays, name) for name in names}


def _geometric_mean(prices: Floats) -> Floats:
    """The geometric mean of each row. Summing in order keeps a day the same in any batch."""
    return np.asarray(np.exp(np.cumsum(np.log(prices), axis=1)[:, -1] / prices.shape[1]))
