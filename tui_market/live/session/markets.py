"""The market being watched, and the second one while two are compared."""

import numpy as np

from market_core.base.errors import InputError
from market_core.runs.playback import Recording
from market_core.runs.timeline import Timeline
from market_core.scenario.scenario import Scenario
from market_core.trading.strategy import Strategy
from tui_market.live.comparison import SecondMarket, second_timeline
from tui_market.live.snapshot import WatchedMarket

ONLY_WATCHED = "This can only be watched: it is not simulated here."


class Markets:
    """Holds the main market and perhaps a second, with what each was started from."""

    origin: Scenario
    """The main market's scenario, before the user changed anything."""
    stored: Recording | None
    """The stored run or price file that the main market follows, if there is one."""

    def __init__(self, strategy: Strategy | None) -> None:
        self._strategy = strategy
        self.main: WatchedMarket | None = None
        self.second: WatchedMarket | None = None
        self.second_choice: SecondMarket | None = None

    def load(self, scenario: Scenario, stored: Recording | None) -> None:
        """Start a new main market, and end any comparison."""
        self.main = self.second = None  # first, so that two large markets are never held at once
        self.origin, self.stored = scenario.seeded(), stored
        if stored and self.stored_only:
            self.main = WatchedMarket.playing(stored)
        elif self._strategy and scenario.declaration.takes_guest:
            timeline = Timeline(self.origin.for_a_strategy())
            self.main = WatchedMarket(timeline)
            assert timeline.strategy_runner
            timeline.strategy_runner.attach(self._strategy, np.empty(0), 0)
        else:
            closes = stored.days["price"] if stored else None
            self.main = WatchedMarket(Timeline(self.origin, closes=closes))

    def compare(self, choice: SecondMarket | None) -> None:
        """Start a second market beside the main one or, given None, drop it."""
        self.second = None
        if isinstance(choice, Recording):
            self.second = WatchedMarket.playing(choice, measured_whole=True)
        elif choice is not None:
            self.require_simulated()
            self.second = WatchedMarket(second_timeline(choice, self.origin, self.timeline.choices))
        self.second_choice = choice

    @property
    def timeline(self) -> Timeline:
        """The main market's timeline."""
        assert self.main
        return self.main.timeline

    @property
    def all(self) -> list[WatchedMarket]:
        return [market for market in (self.main, self.second) if market]

    @property
    def simulated_timelines(self) -> list[Timeline]:
        return [market.timeline for market in self.all if not market.recording]

    @property
    def stored_only(self) -> bool:
        """Whether the main market only plays stored days, so that nothing can change it."""
        return self.stored is not None and not self.stored.can_be_simulated

    def require_simulated(self) -> None:
        if self.stored_only:
            raise InputError(ONLY_WATCHED)

    @property
    def second_lags(self) -> bool:
        """Whether the second market has days to run before it is level with the main one."""
        if not self.second:
            return False
        return self.second.timeline.market.day < min(self.timeline.market.day, self.second.last_day)
