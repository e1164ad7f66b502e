"""Everything that one frame shows. The worker makes it; nothing in it ever changes."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from market_core.base.arrays import Table
from market_core.models.scenario import Scenario
from market_core.runs.history import History
from market_core.runs.timeline import Timeline
from tui_market.live.census import Census, Dossier, Ordering, at_todays_price, take_census
from tui_market.live.readings import Gauge, Readings, take_readings
from tui_market.live.speeds import Speed

Value = TypeVar("Value")


@dataclass(frozen=True)
class MarketView:
    scenario: Scenario
    settings: dict[str, Any]
    """Those in force, with any change that is about to be."""
    day: int
    time: float
    price: float
    counts: dict[str, int]
    history: History
    orders: Table | None
    """None for a market that shows none."""
    fills: Table
    readings: Readings
    census: Census | None
    """None for a market without agents."""


@dataclass(frozen=True)
class Snapshot:
    main: MarketView
    rival: MarketView | None
    dossier: Dossier | None
    paused: bool
    speed: Speed
    days_per_second: float
    seeking: int | None
    furthest_day: int
    stored_only: bool


class Rationed(Generic[Value]):
    """A result that is worked out five times a second at most, and less often if it is slow."""

    def __init__(self) -> None:
        self._question: Hashable = object()
        self._stale_at = 0.0

    def get(self, question: Hashable, work: Callable[[], Value], exact: bool) -> Value:
        start = time.perf_counter()
        if exact or question != self._question or start >= self._stale_at:
            self._value, self._question = work(), question
            self._stale_at = start + min(max(25 * (time.perf_counter() - start), 0.2), 4.0)
        return self._value


class Observer:
    """Turns a timeline into views."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self._readings, self._census = Rationed[Readings](), Rationed[Census]()

    def view(self, ordering: Ordering, gauge: Gauge, exact: bool) -> MarketView:
        timeline, market = self.timeline, self.timeline.market
        gauge = gauge._replace(by_tick=gauge.by_tick and market.has_trades)
        events = timeline.scenario.events[: market.events_applied]
        census = None
        if market.size:
            census = self._census.get(ordering, lambda: take_census(timeline, ordering), exact)
        return MarketView(
            scenario=timeline.scenario,
            settings=timeline.scenario.settings_on(timeline.next_whole_day),
            day=market.day,
            time=market.time,
            price=market.price,
            counts=market.counts,
            history=timeline.history,
            orders=timeline.tape["orders"] if market.has_orders else None,
            fills=market.recent_fills(256),
            readings=self._readings.get(
                (gauge, len(events)), lambda: take_readings(timeline.history, events, gauge), exact
            ),
            census=census and at_todays_price(census, market),
        )
