"""One sitting at the live view: the object that the screen's commands act on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from market_core.base.errors import InputError
from market_core.models.market import FOREVER
from market_core.runs.playback import Recording
from market_core.runs.timeline import Diverged
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario, fresh_seed
from market_core.trading.strategy import Strategy
from tui_market.live.session.clock import Clock
from tui_market.live.session.markets import ONLY_WATCHED, Markets
from tui_market.live.session.measurements import Measurements
from tui_market.live.session.steering import Steering
from tui_market.live.snapshot import Snapshot


class _SteeredRun(NamedTuple):
    """All that it takes to repeat a run in which the user sent news, tuned or traded."""

    origin: Scenario
    stored: Recording | None
    choices: list[Event]
    day: int


class Session:
    """Joins the markets, their clock, steering and measurements, and loads all four together."""

    def __init__(self, paused: bool = False, strategy: Strategy | None = None) -> None:
        self.notices: list[str] = []
        """Messages for the user, which the worker sends with the next frame."""
        self.markets = Markets(strategy)
        self.clock = Clock(self.markets, self.notices, paused)
        self.steering = Steering(self.markets, self.clock, self.notices)
        self.measurements = Measurements(self.markets, self.notices)
        self._set_aside: _SteeredRun | None = None

    @property
    def is_loaded(self) -> bool:
        return self.markets.main is not None

    def load(self, scenario: Scenario, stored: Recording | None = None) -> None:
        """Replace the market. If the user has steered the old one, it can be brought back."""
        self._set_aside_if_steered()
        self.markets.load(scenario, stored)
        self.clock.reset()
        self.measurements.reset()
        if not self.markets.stored_only:
            reason = scenario.declaration.why_slow(scenario.settings)
            if reason:
                self.notices.append(reason)

    def _set_aside_if_steered(self) -> None:
        markets = self.markets
        if self.is_loaded and (choices := markets.timeline.choices):
            day = markets.timeline.market.day
            self._set_aside = _SteeredRun(markets.origin, markets.stored, choices, day)
            self.notices.append("The run that you steered is set aside: u brings it back.")

    def bring_back(self) -> None:
        """Load the run that was set aside, and replay it to the day on which it was left."""
        run, self._set_aside = self._set_aside, None
        if not run:
            raise InputError("No steered run has been set aside.")
        self.load(run.origin, run.stored)
        self.markets.timeline.set_choices(run.choices, 0)
        self.markets.timeline.has_rewound = True
        self.clock.end_day = FOREVER
        self.clock.travel(run.day)

    def restart(self, new_seed: bool = False) -> None:
        """Start again from day 0, and keep any comparison."""
        markets = self.markets
        second = markets.second_choice if markets.second else None
        if new_seed:
            if markets.origin.declaration.unavailable:
                raise InputError(ONLY_WATCHED)
            self.load(markets.origin.replace(seed=fresh_seed(), orders=None))
        else:
            has_seen_the_future = markets.timeline.furthest_day > 0
            self.load(markets.origin, markets.stored)
            markets.timeline.has_rewound = has_seen_the_future
        markets.compare(second)

    def step(self) -> None:
        with self._stored_days_if_diverged():
            self.clock.step()

    def work(self) -> bool:
        """Do a bounded piece of what is due. Returns whether there was any."""
        with self._stored_days_if_diverged():
            return self.clock.work()
        return True  # it diverged, and the stored days have been loaded

    @contextmanager
    def _stored_days_if_diverged(self) -> Iterator[None]:
        """If simulating a stored run again gives other prices, play its stored days instead."""
        try:
            yield
        except Diverged:
            markets, clock = self.markets, self.clock
            assert markets.stored
            day = clock.target_day or markets.timeline.history.days + 1
            markets.timeline.choices = []  # so that it is not set aside
            self.load(markets.origin, replace(markets.stored, can_be_simulated=False))
            clock.target_day = min(day, clock.end_day)
            self.notices.append(
                "Simulating this run again gives other prices, as it can on another processor. "
                "These are its stored days."
            )

    def snapshot(self) -> Snapshot:
        """Gather all that the next frame shows. At rest, every figure is computed afresh."""
        clock, timeline = self.clock, self.markets.timeline
        exact = clock.paused and not clock.is_seeking
        return Snapshot(
            main=self.measurements.main_view(exact),
            second=self.measurements.second_view(exact),
            inspected_agent=self.measurements.inspected_agent(),
            paused=clock.paused,
            speed=clock.pace.speed,
            days_per_second=clock.pace.days_per_second(timeline.market.time),
            seeking=clock.target_day,
            furthest_day=timeline.furthest_day,
            stored_only=self.markets.stored_only,
        )
