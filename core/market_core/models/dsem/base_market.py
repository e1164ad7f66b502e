"""The Python side of DSEM that does not depend on the engine."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from market_core.base.arrays import Array, Floats, Table, field_views
from market_core.kernels.binding import bound
from market_core.models.dsem import arrays, auction, pro_rata
from market_core.models.dsem.arrays import EVIDENCE_LIMIT, MarketArrays
from market_core.models.guest_market import GuestMarket
from market_core.models.market import FOREVER, Batch
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario

_EFFORT_PER_STEP = 1_500_000
"""About 15 ms of work."""


class BaseDsemMarket(GuestMarket):
    """A DSEM market: it owns the arrays, applies events, and turns rows into tables."""

    has_trades = True

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        transfers_kept = 2 ** int(np.clip(np.log2(32 * self.size), 12, 16))
        self.arrays = MarketArrays(
            agents=np.zeros(self.size, arrays.AGENT),
            state=np.zeros(1, arrays.STATE),
            behaviour=np.zeros(1, arrays.BEHAVIOUR_SETTINGS),
            step=np.zeros(1, arrays.STEP),
            queue=np.zeros(self.size, arrays.QUEUED),
            replies=np.zeros(self.size, arrays.REPLY),
            distributions=np.zeros(3, arrays.DISTRIBUTION),
            responses=np.zeros(self.size),
            days=np.zeros(16384, arrays.DAY),
            trades=np.zeros(65536, arrays.ORDER),
            orders=np.zeros(256, arrays.ORDER),
            transfers=np.zeros(transfers_kept, arrays.TRANSFER),
        )
        self._state, self._step = self.arrays.state[0], self.arrays.step[0]
        self._today = field_views(self.arrays.state)["day"]
        self._until_day = field_views(self.arrays.step)["until_day"]
        self._closes: Floats = self.arrays.days["price"]
        self._randoms = (
            self._random_stream("orders"),
            self._random_stream("news"),
            self._random_stream("herding"),
        )
        self._create_agents()
        self.arrays.agents["purchase_price"] = self._state["price"] = 1.0
        self.arrays.behaviour["recent_high"] = 1.0
        self._load_settings()

    @property
    def day(self) -> int:
        return int(self._today[0])

    @property
    def time(self) -> float:
        return self.day + float(self._state["clock"])

    @property
    def mid_day(self) -> bool:
        return any(self._state[name] for name in ("clock", "todays_calls", "todays_news"))

    @property
    def price(self) -> float:
        return float(self._state["price"]) * self.price_unit

    @property
    def counts(self) -> dict[str, int]:
        return {name: int(self._state[name]) for name in ("calls", "trades", "fills")}

    def column(self, name: str) -> Floats:
        return self.arrays.agents[name]

    def evidence(self, rows: Array | slice = slice(None)) -> Floats:
        """The agents' evidence at the last price."""
        return self.column("evidence")[rows]

    def limits(self, rows: Array | slice = slice(None)) -> Table:
        holdings = self.column("cash")[rows] / self.column("shares")[rows]
        ideal = np.exp(self.evidence(rows)) * holdings * self.price_unit
        band = 1 + self.column("friction")[rows]
        return {"buy": ideal / band, "ideal": ideal, "sell": ideal * band}

    def demand(self) -> Table:
        demand_scale = self.column("shares") * self.share_unit / (1 + np.exp(self.evidence()))
        return self.limits() | {"demand_scale": demand_scale}

    @cached_property
    def _bids(self) -> Array:
        return np.zeros(self.size, auction.BID)

    def recent_fills(self, most: int = FOREVER) -> Table:
        return self._latest_rows(self.arrays.transfers, int(self._state["transfers"]), most)

    def _begin_step(self, until_day: int, calls: int, tape: bool) -> int:
        self.arrays.step[0] = (until_day, calls, _EFFORT_PER_STEP, tape, 0, 0, 0)  # no rows yet
        return until_day

    def _run_until(self, day: int, fills_order: bool) -> None:
        self._until_day[0] = day
        if fills_order and self.settings["guest_fill"] == "pro-rata":
            if self.day == 0:  # forget whatever `prepare` built, so that it changes no run
                self._set_evidence(self.evidence())
            self._release_agents()
            self._fill_pro_rata()
        elif fills_order:
            self._set_evidence(self.evidence())  # the auction reads it from the records
            auction.fill_order(self.arrays, self._bids, self.guest.account_array, self._randoms[0])
        if self.settings["auctions"]:
            self._run_auctions()
        else:
            self._run_kernel()

    @cached_property
    def _fill_pro_rata(self) -> Callable[[], None]:
        return bound(pro_rata.fill_order, self.arrays, self.guest.account_array)

    @cached_property
    def _run_auctions(self) -> Callable[[], None]:
        return bound(auction.advance, self.arrays, self._bids, *self._randoms)

    def _closes_in_step(self, start: int, end: int) -> Floats:
        return self._closes[start:end]

    def _end_step(self) -> Batch:
        market, step, tape = self.arrays, self._step, self._step["wants_tape"]
        days = self._in_users_units(market.days[: step["days"]])
        if not tape:
            del days["crowd"], days["fear"]
        return Batch(
            days=days,
            trades=self._in_users_units(market.trades[: step["trades"]]),
            orders=self._latest_rows(market.orders, int(step["orders"])) if tape else {},
        )

    def _latest_rows(self, ring: Array, written: int, most: int = FOREVER) -> Table:
        """The last rows of a ring buffer, oldest first, after `written` have been put in it."""
        kept = min(written, len(ring), most)
        return self._in_users_units(ring[np.arange(written - kept, written) % len(ring)])

    def _in_users_units(self, rows: Array) -> Table:
        """Records as a table, with prices and shares scaled to the scenario's totals."""
        units = {"price": self.price_unit, "volume": self.share_unit, "shares": self.share_unit}
        return {
            name: rows[name] * units[name] if name in units else rows[name].copy()
            for name in rows.dtype.names or ()
        }

    def _apply(self, event: Event) -> None:
        evidence = self.evidence()
        self._assign_agent_parameters(event.changes)
        evidence = evidence + self.column("news_response") * event.news
        self._state["todays_news"] += event.news
        self._load_settings()
        self._set_evidence(np.clip(evidence, -EVIDENCE_LIMIT, EVIDENCE_LIMIT))

    def _load_settings(self) -> None:
        """Copy the settings in force into the arrays that the kernels read."""
        state, settings = self._state, self.settings
        if state["news_interval"] != settings["news_interval"]:
            state["news_interval"] = settings["news_interval"]
            state["news_origin"], state["news_count"] = self.day, 0
        state["adaptive"] = settings["adaptive"] or settings["adaptive_step"] > 0
        for name in ("herding", "rethinking", "adaptive_step", "auctions", "fear", "fear_memory"):
            self.arrays.behaviour[name] = settings[name]
        state["call_weight"] = np.sum(1 / (1 + self.column("friction")))
        names = ("price_response", "news_response", "friction")
        for distribution, name in zip(self.arrays.distributions, names, strict=True):
            values = settings[name].values
            distribution["is_range"], distribution["count"] = settings[name].is_range, len(values)
            distribution["values"][: len(values)] = values

    def _set_evidence(self, evidence: Floats) -> None:
        """Overwrite the agents' evidence. The engine reads the agents afresh on its next step."""
        self.column("evidence")[:] = evidence

    def _release_agents(self) -> None:
        """Bring the agents' records up to date, if the engine keeps its own copy of them."""

    def _saved_arrays(self) -> dict[str, Array]:
        # The keys are part of the format of stored runs.
        return super()._saved_arrays() | {
            "agents": self.arrays.agents,
            "state": self.arrays.state,
            "habits": self.arrays.behaviour,
            "spreads": self.arrays.distributions,
            "transfers": self.arrays.transfers,
        }

    @abstractmethod
    def _run_kernel(self) -> None:
        """Run one step of calls, on this class's engine."""
