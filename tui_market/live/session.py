"""What the user can do to a running market. It knows nothing of threads or of the screen."""

import math
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from market_core.base.arrays import row_count
from market_core.base.errors import InputError
from market_core.models.market import FOREVER
from market_core.models.scenario import Scenario, fresh_seed
from market_core.runs.playback import Playback, Recording
from market_core.runs.timeline import Diverged, Timeline
from market_core.settings.events import Event
from tui_market.live.census import Depth, Ordering, market_depth, open_dossier
from tui_market.live.readings import Gauge, Since
from tui_market.live.snapshot import Observer, Rationed, Snapshot
from tui_market.live.speeds import READING_SPEED, SPEEDS, USUAL_SPEED

Rival: TypeAlias = Scenario | dict[str, str]
"""Another scenario, or the settings in which the second market differs."""

ONLY_WATCHED = "This can only be watched: it is not simulated here."


class _Sitting(NamedTuple):
    origin: Scenario
    stored: Recording | None
    choices: list[Event]
    day: int


class Session:
    def __init__(self, paused: bool = False) -> None:
        self.paused, self.speed = paused, USUAL_SPEED
        self._ordering, self._gauge = Ordering(), Gauge()
        self._inspected: int | None = None
        self.notices: list[str] = []
        self._main: Observer | None = None
        self._rival: Observer | None = None
        self._progress: deque[tuple[float, float]] = deque(maxlen=16)
        self._aside: _Sitting | None = None

    def load(self, scenario: Scenario, stored: Recording | None = None) -> None:
        self._set_aside_if_steered()
        self._main = self._rival = self._inspected = None
        self._origin, self._stored = scenario.seeded(), stored
        self._stored_only = bool(stored and not stored.can_be_simulated)
        self._end = row_count(stored.days) if stored else FOREVER
        self._target: int | None = None
        self._owed, self._paid_until = 0.0, time.monotonic()
        self._depth = Rationed[Depth | None]()
        self._gauge = self._gauge._replace(since="change")
        self._progress.clear()
        if stored and self._stored_only:
            self._main = Observer(Timeline(scenario, lambda _: Playback(stored)))
        else:
            self._main = Observer(
                Timeline(self._origin, closes=stored.days["price"] if stored else None)
            )
        self.timeline.furthest_day = self._end if stored else 0
        if self.speed in (USUAL_SPEED, READING_SPEED):
            has_captions = any(event.caption for event in scenario.events)
            self.speed = READING_SPEED if has_captions else USUAL_SPEED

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
        self._end = FOREVER
        self.travel(sitting.day)

    @property
    def is_loaded(self) -> bool:
        return self._main is not None

    @property
    def timeline(self) -> Timeline:
        assert self._main
        return self._main.timeline

    @property
    def _timelines(self) -> list[Timeline]:
        return [each.timeline for each in (self._main, self._rival) if each]

    def restart(self, new_seed: bool = False) -> None:
        rival = self._rival_choice if self._rival else None
        if new_seed:
            self.load(self._origin.replace(seed=fresh_seed()))
        else:
            self.load(self._origin, self._stored)
        if rival:
            self.compare(rival)

    def toggle_pause(self) -> None:
        self.paused = not self.paused
        if self.paused:
            self._target = None
        self._owed, self._paid_until = 0.0, time.monotonic()
        self._progress.clear()

    def halt(self) -> None:
        """After a model has failed. Its days so far can still be looked at."""
        self.paused, self._target = True, None
        if self._rival_lags:
            self._rival = None

    def change_speed(self, notches: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)]
        self._owed = 0.0
        self._progress.clear()

    def toggle_sampling(self) -> None:
        if not self.timeline.market.has_trades:
            raise InputError(
                "This market has one price a day, so there is nothing finer to measure."
            )
        self._gauge = self._gauge._replace(by_tick=not self._gauge.by_tick)
        unit = "trade" if self._gauge.by_tick else "day"
        self.notices.append(f"Measuring returns by the {unit}.")

    def toggle_window(self) -> None:
        """Measure since the last change or shock if the window spans one, and else across them."""
        assert self._main
        readings = self._main.view(self._ordering, self._gauge, exact=True).readings
        if readings.spans:
            since: Since = "change" if readings.spans.changes else "shock"
            self.notices.append(f"Measuring since day {readings.spans.day:,}.")
        elif readings.starts_at:
            since = "all"
            self.notices.append("Measuring across changes: the figures mix different markets.")
        else:
            raise InputError("There has been no change or extra news in the days measured.")
        self._gauge = self._gauge._replace(since=since)

    def sort_agents(self, choice: str | int) -> None:
        self._ordering = self._ordering.changed(choice)

    def inspect(self, agent: int | None) -> None:
        self._inspected = agent

    def step(self) -> None:
        """One order at the speeds that count orders, and otherwise one day."""
        if self.speed.unit == "order":
            self.paused = True
            with self._true_to_the_stored_days():
                self.timeline.advance(self._end, calls=1)
        else:
            self.travel(1)

    def travel(self, days: int) -> None:
        now = self.timeline.market.day if self._target is None else self._target
        self.paused, self._target = True, max(now + days, 0)
        if self._target > self._end:
            self._target = self._end
            self._reach_stored_end()
        for timeline in self._timelines:
            timeline.rewind(self._target)
        self._progress.clear()

    def shock(self, news: float) -> None:
        """Both markets get it, so that they stay on the same news."""
        if not self.timeline.scenario.declaration.takes_news:
            raise InputError(f"The model {self.timeline.scenario.model} takes no news.")
        listening = [each for each in self._timelines if each.scenario.declaration.takes_news]
        day = self._choose(listening, news=news)
        self.notices.append(f"{'Good' if news > 0 else 'Bad'} news on day {day:,}.")

    def tune(self, key: str, value: Any) -> None:
        self._choose([self.timeline], changes={key: value})

    def _choose(self, timelines: list[Timeline], **what: Any) -> int:
        self._require_simulated()
        day = max(self.timeline.next_whole_day, self._target or 0)  # a journey may be under way
        if day < self.timeline.furthest_day:
            for timeline in self._timelines:
                timeline.forget_from(day)
        for timeline in timelines:
            timeline.choose(Event(day, **what))
        self._target, self._end = day, FOREVER  # hurry through what is left of today
        return day

    def compare(self, rival: Rival | None) -> None:
        """Run another market alongside, with this one's seed and extra news."""
        self._rival = None
        if rival is None:
            return
        self._require_simulated()
        if isinstance(rival, Scenario):
            differing = set(self._origin.settings)
            own = [replace(each, news=0.0) for each in rival.events]
            scenario = rival.replace(seed=self._origin["seed"])
        else:
            differing, own = {key.partition(".")[0] for key in rival}, []
            scenario = self._origin.with_events([]).replace(**rival)

        def shared(events: Iterable[Event]) -> list[Event]:
            """No event of this market may undo the difference."""
            kept = [
                Event(
                    each.day,
                    each.news * scenario.declaration.takes_news,
                    {key: value for key, value in each.changes.items() if key not in differing},
                )
                for each in events
            ]
            return [each for each in kept if each.news or each.changes]

        timeline = Timeline(scenario.with_events([*shared(self._origin.events), *own]))
        for choice in shared(self.timeline.choices):
            timeline.choose(choice)
        self._rival, self._rival_choice = Observer(timeline), rival

    def _require_simulated(self) -> None:
        if self._stored_only:
            raise InputError(ONLY_WATCHED)

    @property
    def is_seeking(self) -> bool:
        return self._target is not None or self._rival_lags

    @property
    def _rival_lags(self) -> bool:
        return bool(self._rival and self._rival.timeline.market.day < self.timeline.market.day)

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
            day, paused = self._target or self.timeline.history.days + 1, self.paused
            self.load(self._origin, replace(self._stored, can_be_simulated=False))
            self._target, self.paused = min(day, self._end), paused
            self.notices.append(
                "Simulating this run again gives other prices, as it can on another processor. "
                "These are its stored days."
            )

    def _work(self) -> bool:
        timeline, market = self.timeline, self.timeline.market
        if self._rival and self._rival_lags:
            self._rival.timeline.advance(market.day)
        elif self._target is not None:
            timeline.advance(self._target)
            if market.day >= self._target:
                self._target = None
        elif self.paused:
            return False
        elif market.day >= self._end:
            self._reach_stored_end()
        else:
            return self._keep_pace()
        return True

    def _reach_stored_end(self) -> None:
        self.paused = True
        if not self._stored_only:
            self._end = FOREVER
        self.notices.append(
            "The stored run ends here." + " Later days are simulated." * (not self._stored_only)
        )

    def _keep_pace(self) -> bool:
        timeline, market, rate = self.timeline, self.timeline.market, self.speed.per_second
        if self.speed.is_flat_out:
            timeline.advance(self._end)
            return True
        now = time.monotonic()
        self._owed = min(self._owed + rate * (now - self._paid_until), 1 + rate / 4)
        self._paid_until, due, day = now, math.floor(self._owed), market.day
        if not due:
            return False
        if self.speed.unit == "order":
            timeline.advance(self._end, calls=due)
            self._owed -= due
        else:
            timeline.advance(min(day + due, self._end))
            self._owed -= market.day - day
        return True

    @property
    def has_backlog(self) -> bool:
        """Whether to work on at once, instead of resting until the next frame."""
        return self.is_seeking or (not self.paused and (self.speed.is_flat_out or self._owed >= 1))

    def snapshot(self) -> Snapshot:
        assert self._main
        timeline, agent = self.timeline, self._inspected
        exact = self.paused and not self.is_seeking
        self._progress.append((time.monotonic(), timeline.market.time))
        (then, day_then), (now, day_now) = self._progress[0], self._progress[-1]
        dossier = None
        if agent is not None and agent < timeline.market.size:
            depth = self._depth.get(None, lambda: market_depth(timeline.market), exact)
            dossier = open_dossier(timeline, agent, depth)
        return Snapshot(
            main=self._main.view(self._ordering, self._gauge, exact),
            rival=self._rival.view(Ordering(), self._gauge, exact) if self._rival else None,
            dossier=dossier,
            paused=self.paused,
            speed=self.speed,
            days_per_second=(day_now - day_then) / (now - then) if now - then > 0.3 else math.nan,
            seeking=self._target,
            furthest_day=timeline.furthest_day,
            stored_only=self._stored_only,
        )
