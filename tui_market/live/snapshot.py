"""Everything that one frame shows. The worker makes it; nothing in it ever changes."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from market_core.base.arrays import Table, row_count
from market_core.models.market import FOREVER
from market_core.runs.history import History
from market_core.runs.playback import Playback, Recording
from market_core.runs.timeline import Timeline
from market_core.scenario.scenario import Scenario
from market_core.trading.guest import GuestResult
from market_core.trading.strategy import StrategyRunner
from tui_market.live.agent_summary import (
    AgentDetails,
    AgentSummary,
    Ordering,
    at_todays_price,
    summarise_agents,
)
from tui_market.live.depth import Depth, market_depth
from tui_market.live.readings import Measuring, Readings, readings_of_whole_series, take_readings
from tui_market.live.speeds import Speed

Value = TypeVar("Value")


@dataclass(frozen=True)
class GuestView:
    """The user's trading, as one frame shows it."""

    result: GuestResult
    waiting_order: float | None
    advantages: tuple[str, ...]
    """What the user has done that no real trader could: `rewound`, `sent news` or `tuned`."""
    strategy_runner: StrategyRunner | None
    """A strategy's orders. Those before today no longer change."""


@dataclass(frozen=True)
class MarketView:
    """One market, as one frame shows it. What the market lacks is None."""

    scenario: Scenario
    settings: dict[str, Any]
    """Those in force, with any change that is about to be."""
    events_applied: int
    day: int
    time: float
    price: float
    counts: dict[str, int]
    history: History
    tape: dict[str, Table] | None
    fills: Table
    readings: Readings
    agent_summary: AgentSummary | None
    depth: Depth | None
    guest: GuestView | None
    """Once the user has ordered, or changed the stake."""
    recording: Recording | None


@dataclass(frozen=True)
class Snapshot:
    """One frame: the markets, and the state of the clock."""

    main: MarketView
    second: MarketView | None
    inspected_agent: AgentDetails | None
    paused: bool
    speed: Speed
    days_per_second: float
    seeking: int | None
    furthest_day: int
    stored_only: bool


class Throttled(Generic[Value]):
    """A cache for a costly result, so that computing it takes about a 25th of the time.

    The result is kept for at least `least` seconds, and at most four.
    """

    def __init__(self, least: float) -> None:
        self._question: Hashable = object()
        self._least, self._stale_at = least, 0.0

    def get(self, question: Hashable, work: Callable[[], Value], exact: bool) -> Value:
        """Return the kept result, unless it is stale, the question is new, or `exact` is set."""
        start = time.perf_counter()
        if exact or question != self._question or start >= self._stale_at:
            self._value, self._question = work(), question
            self._stale_at = start + min(max(25 * (time.perf_counter() - start), self._least), 4.0)
        return self._value


class WatchedMarket:
    """A market's timeline, with the caches that make a `MarketView` of it cheap."""

    def __init__(self, timeline: Timeline, recording: Recording | None = None) -> None:
        self.timeline, self.recording = timeline, recording
        self.last_day = row_count(recording.days) if recording else FOREVER
        self._readings, self._agent_summary = Throttled[Readings](0.2), Throttled[AgentSummary](0.2)
        self._depth, self._guest_result = (
            Throttled[Depth | None](0),
            Throttled[GuestResult | None](0),
        )
        self._whole: Readings | None = None

    @classmethod
    def playing(cls, recording: Recording, measured_whole: bool = False) -> "WatchedMarket":
        watched = cls(Timeline(recording.scenario, lambda _: Playback(recording)), recording)
        if measured_whole:
            watched._whole = readings_of_whole_series(recording.days["price"], recording.unit)
        return watched

    def view(self, ordering: Ordering, measuring: Measuring, exact: bool) -> MarketView:
        timeline, market = self.timeline, self.timeline.market
        measuring = measuring._replace(by_tick=measuring.by_tick and market.has_trades)
        events = timeline.scenario.events[: market.events_applied]
        happened = [event for event in events if event.affects_agents]
        unit = self.recording.unit if self.recording else "day"
        agent_summary = None
        if market.size:
            agent_summary = self._agent_summary.get(
                ordering, lambda: summarise_agents(timeline, ordering), exact
            )
        return MarketView(
            scenario=timeline.scenario,
            settings=timeline.scenario.settings_on(timeline.next_whole_day),
            events_applied=market.events_applied,
            day=market.day,
            time=market.time,
            price=market.price,
            counts=market.counts,
            history=timeline.history,
            tape=timeline.tape if market.has_orders else None,
            fills=market.recent_fills(256),
            readings=self._whole
            or self._readings.get(
                (measuring, len(happened)),
                lambda: take_readings(timeline.history, happened, measuring, unit),
                exact,
            ),
            agent_summary=agent_summary and at_todays_price(agent_summary, timeline),
            depth=self._depth.get(None, lambda: market_depth(market), exact),
            guest=self._guest(exact),
            recording=self.recording,
        )

    def _guest(self, exact: bool) -> GuestView | None:
        timeline = self.timeline
        has_staked = any("stake" in each.changes for each in timeline.choices)
        if not (timeline.scenario.has_guest or has_staked):
            return None
        guest_result = self._guest_result.get(
            len(timeline.choices), timeline.market.guest_result, exact
        )
        waiting = timeline.waiting_order()
        assert guest_result
        has_done = {
            "rewound": timeline.has_rewound,
            "sent news": any(choice.news for choice in timeline.choices),
            "tuned": any(choice.changes_rules for choice in timeline.choices),
        }
        advantages = tuple(deed for deed, is_done in has_done.items() if is_done)
        return GuestView(guest_result, waiting, advantages, timeline.strategy_runner)
