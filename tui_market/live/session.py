"""What the user can do to a running market. It knows nothing of threads or of the screen."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from market_core.base.arrays import row_count
from market_core.base.errors import InputError
from market_core.models.market import FOREVER
from market_core.runs.playback import Recording
from market_core.runs.timeline import Diverged, Timeline
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario, fresh_seed
from market_core.trading.strategy import Strategy
from tui_market.live.agent_summary import Ordering, describe_agent
from tui_market.live.comparison import SecondMarket, second_timeline
from tui_market.live.pace import Pace
from tui_market.live.readings import Measuring, Since
from tui_market.live.snapshot import Snapshot, WatchedMarket
from tui_market.live.speeds import READING_SPEED, USUAL_SPEED

ONLY_WATCHED = "This can only be watched: it is not simulated here."
_NOTCHES = 4
"""A key moves the guest's share in stock by one of this many."""


class _Sitting(NamedTuple):
    origin: Scenario
    stored: Recording | None
    choices: list[Event]
    day: int


class Session:
    def __init__(self, paused: bool = False, strategy: Strategy | None = None) -> None:
        self.paused, self.pace, self._strategy = paused, Pace(), strategy
        self._ordering, self._measuring = Ordering(), Measuring()
        self._inspected: int | None = None
        self.notices: list[str] = []
        self._main: WatchedMarket | None = None
        self._second: WatchedMarket | None = None
        self._aside: _Sitting | None = None

    def load(self, scenario: Scenario, stored: Recording | None = None) -> None:
        self._set_aside_if_steered()
        self._main = self._second = self._inspected = None
        self._origin, self._stored = scenario.seeded(), stored
        self._stored_only = bool(stored and not stored.can_be_simulated)
        self._end = row_count(stored.days) if stored else FOREVER
        self._target: int | None = None
        self._measuring = self._measuring._replace(since="change")
        if stored and self._stored_only:
            self._main = WatchedMarket.playing(stored)
        elif self._strategy and scenario.declaration.takes_guest:
            self._main = WatchedMarket(timeline := Timeline(self._origin.for_a_strategy()))
            assert timeline.strategy_runner
            timeline.strategy_runner.attach(self._strategy, np.empty(0), 0)
        else:
            closes = stored.days["price"] if stored else None
            self._main = WatchedMarket(Timeline(self._origin, closes=closes))
        self.timeline.furthest_day = self._end if stored else 0
        if not self._stored_only and (reason := scenario.declaration.why_slow(scenario.settings)):
            self.notices.append(reason)
        self.pace.start_afresh()
        if self.pace.speed in (USUAL_SPEED, READING_SPEED):
            has_captions = any(event.caption for event in scenario.events)
            self.pace.speed = READING_SPEED if has_captions else USUAL_SPEED

    def _set_aside_if_steered(self) -> None:
        if self._main and (choices := self.timeline.choices):
            day = self.timeline.market.day
            self._aside = _Sitting(self._origin, self._stored, choices, day)
            self.notices.append("The run that you steered is set aside: u brings it back.")

    def bring_back(self) -> None:
        if not (sitting := self._aside):
            raise InputError("No steered run has been set aside.")
        self._aside = None
        self.load(sitting.origin, sitting.stored)
        self.timeline.set_choices(sitting.choices, 0)
        self.timeline.has_rewound, self._end = True, FOREVER
        self.travel(sitting.day)

    @property
    def is_loaded(self) -> bool:
        return self._main is not None

    @property
    def timeline(self) -> Timeline:
        assert self._main
        return self._main.timeline

    @property
    def _observers(self) -> list[WatchedMarket]:
        return [each for each in (self._main, self._second) if each]

    @property
    def _simulated(self) -> list[Timeline]:
        return [each.timeline for each in self._observers if not each.recording]

    def restart(self, new_seed: bool = False) -> None:
        second, has_seen_it = (
            self._second_choice if self._second else None,
            self.timeline.furthest_day > 0,
        )
        if new_seed and self._origin.declaration.unavailable:
            raise InputError(ONLY_WATCHED)
        if new_seed:
            self.load(self._origin.replace(seed=fresh_seed(), orders=None))
        else:
            self.load(self._origin, self._stored)
            self.timeline.has_rewound = has_seen_it
        self.compare(second)

    def toggle_pause(self) -> None:
        self.paused = not self.paused
        if self.paused:
            self._target = None
        self.pace.start_afresh()

    def halt(self) -> None:
        """After a model or a strategy has failed. The days so far can still be looked at."""
        self.paused, self._target = True, None
        if self._second_lags:
            self._second = None

    def toggle_sampling(self) -> None:
        if not self.timeline.market.has_trades:
            raise InputError("This market shows no trades, so there is nothing finer to measure.")
        self._measuring = self._measuring._replace(by_tick=not self._measuring.by_tick)
        unit = "trade" if self._measuring.by_tick else "day"
        self.notices.append(f"Measuring returns by the {unit}.")

    def toggle_window(self) -> None:
        """Measure since the last change or shock if the window spans one, and else across them."""
        assert self._main
        readings = self._main.view(self._ordering, self._measuring, exact=True).readings
        if readings.spans:
            since: Since = "change" if readings.spans.changes_rules else "shock"
            self.notices.append(f"Measuring since day {readings.spans.day:,}.")
        elif readings.starts_at:
            since = "all"
            self.notices.append("Measuring across changes: the figures mix different markets.")
        else:
            raise InputError("There has been no change or extra news in the days measured.")
        self._measuring = self._measuring._replace(since=since)

    def sort_agents(self, choice: str | int) -> None:
        self._ordering = self._ordering.changed(choice)

    def inspect(self, agent: int | None) -> None:
        self._inspected = agent

    def step(self) -> None:
        """One order at the speeds that count orders, and otherwise one day."""
        if self.pace.speed.unit == "order":
            self.paused = True
            with self._true_to_the_stored_days():
                self.timeline.advance(self._end, calls=1)
        else:
            self.travel(1)

    def travel(self, days: int) -> None:
        self.go_to(days + (self.timeline.market.day if self._target is None else self._target))

    def go_to(self, day: int) -> None:
        self.paused, self._target = True, max(day, 0)
        if self._target > self._end:
            self._target = self._end
            self._reach_stored_end()
        for watched in self._observers:
            watched.timeline.rewind(self._target)
        self.pace.start_afresh()

    def shock(self, news: float) -> None:
        """Both markets get it, so that they stay on the same news."""
        self._require_simulated()
        if not self.timeline.scenario.declaration.takes_news:
            raise InputError(f"The model {self.timeline.scenario.model} takes no news.")
        listening = [each for each in self._simulated if each.scenario.declaration.takes_news]
        day = self._choose(listening, news=news)
        kind = "Good" if news > 0 else "Bad"
        self.notices.append(
            f"{kind} news of {abs(news):g} deviations on day {day:,}. G sets the size."
        )

    def tune(self, key: str, value: Any) -> None:
        self._choose([self.timeline], changes={key: value})

    def trade(self, notches: int) -> None:
        """From the order that waits or, if none does, from what the guest has in stock."""
        self._require_guest()
        if self.timeline.strategy_runner:
            raise InputError("A strategy trades for you in this run.")
        guest_result, waiting = self.timeline.market.guest_result(), self.timeline.waiting_order()
        assert guest_result
        place = _NOTCHES * (guest_result.in_stock if waiting is None else waiting)
        nearest = math.floor(place + 0.2) if notches > 0 else math.ceil(place - 0.2)
        hold = min(max((nearest + notches) / _NOTCHES, 0), 1)
        if abs(hold * _NOTCHES - place) < 1e-6:
            raise InputError("You have no cash left." if hold else "You have no stock to sell.")
        self._choose([self.timeline], hold=hold)

    def scale_stake(self, factor: float) -> None:
        self._require_guest()
        stake = self.timeline.scenario.settings_on(self.timeline.next_whole_day)["stake"]
        self.tune("stake", stake * factor)

    def _require_guest(self) -> None:
        self._require_simulated()
        if not self.timeline.scenario.declaration.takes_guest:
            raise InputError(f"The model {self.timeline.scenario.model} takes no guest.")

    def _choose(self, timelines: list[Timeline], **what: Any) -> int:
        self._require_simulated()
        day = max(self.timeline.next_whole_day, self._target or 0)  # a journey may be under way
        guest_result = self.timeline.market.guest_result()
        if "stake" in what.get("changes", {}) and guest_result and guest_result.orders:
            raise InputError("Your first order fixed the stake. r starts again.")
        if day < self.timeline.furthest_day:
            for timeline in self._simulated:
                timeline.forget_from(day)
        for timeline in timelines:
            timeline.choose(Event(day, **what))
        self._target, self._end = day, FOREVER  # hurry through what is left of today
        return day

    def compare(self, second: SecondMarket | None) -> None:
        self._second = None
        if isinstance(second, Recording):
            self._second = WatchedMarket.playing(second, measured_whole=True)
        elif second is not None:
            self._require_simulated()
            self._second = WatchedMarket(
                second_timeline(second, self._origin, self.timeline.choices)
            )
        self._second_choice = second

    def _require_simulated(self) -> None:
        if self._stored_only:
            raise InputError(ONLY_WATCHED)

    @property
    def is_seeking(self) -> bool:
        return self._target is not None or self._second_lags

    @property
    def _second_lags(self) -> bool:
        second, today = self._second, self.timeline.market.day
        return bool(second and second.timeline.market.day < min(today, second.last_day))

    def work(self) -> bool:
        """Do a bounded piece of what is due. Returns whether there was any."""
        with self._true_to_the_stored_days():
            return self._work()
        return True

    @contextmanager
    def _true_to_the_stored_days(self) -> Iterator[None]:
        try:
            yield
        except Diverged:
            assert self._stored
            day, self.timeline.choices = self._target or self.timeline.history.days + 1, []
            self.load(self._origin, replace(self._stored, can_be_simulated=False))
            self._target = min(day, self._end)
            self.notices.append(
                "Simulating this run again gives other prices, as it can on another processor. "
                "These are its stored days."
            )

    def _work(self) -> bool:
        timeline, market = self.timeline, self.timeline.market
        if self._second and self._second_lags:
            self._second.timeline.advance(market.day)
        elif self._target is not None:
            timeline.advance(self._target)
            if market.day >= self._target:
                self._target = None
        elif self.paused:
            return False
        elif market.day >= self._end:
            self._reach_stored_end()
        else:
            waits = (
                each.day for each in self._origin.events if each.wait and each.day > market.day
            )
            next_wait = next(waits, FOREVER)
            moved = self.pace.run_due(timeline, min(self._end, next_wait))
            self.paused = market.day == next_wait
            return moved
        return True

    def _reach_stored_end(self) -> None:
        self.paused = True
        if self._stored_only:
            self.notices.append("The prices end here.")
        else:
            self._end = FOREVER
            self.notices.append("The stored run ends here. Later days are simulated.")

    @property
    def has_backlog(self) -> bool:
        """Whether to work on at once, instead of resting until the next frame."""
        return self.is_seeking or (not self.paused and self.pace.is_behind)

    def snapshot(self) -> Snapshot:
        assert self._main
        timeline, agent = self.timeline, self._inspected
        exact = self.paused and not self.is_seeking
        has_details = agent is not None and agent < timeline.market.size
        return Snapshot(
            main=self._main.view(self._ordering, self._measuring, exact),
            second=self._second.view(Ordering(), self._measuring, exact) if self._second else None,
            inspected_agent=describe_agent(timeline, agent or 0) if has_details else None,
            paused=self.paused,
            speed=self.pace.speed,
            days_per_second=self.pace.days_per_second(timeline.market.time),
            seeking=self._target,
            furthest_day=timeline.furthest_day,
            stored_only=self._stored_only,
        )
