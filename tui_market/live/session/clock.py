"""Moving the markets through time: running, pausing, stepping and going to a day."""

from market_core.base.arrays import row_count
from market_core.models.market import FOREVER
from tui_market.live.pace import Pace
from tui_market.live.session.markets import Markets
from tui_market.live.speeds import READING_SPEED, USUAL_SPEED


class Clock:
    """Decides how far the markets should run. Commands set the aim, and `work` gets there."""

    def __init__(self, markets: Markets, notices: list[str], paused: bool) -> None:
        self._markets, self._notices = markets, notices
        self.paused = paused
        self.pace = Pace()
        self.target_day: int | None = None
        """The day to hurry to, whatever the speed, and even while paused."""
        self.end_day = FOREVER
        """The day on which a stored run or a price file ends."""

    def reset(self) -> None:
        """Get ready for a market that has just been loaded. A speed that the user chose stays."""
        stored = self._markets.stored
        self.target_day = None
        self.end_day = row_count(stored.days) if stored else FOREVER
        self._markets.timeline.furthest_day = self.end_day if stored else 0
        self.pace.start_afresh()
        if self.pace.speed in (USUAL_SPEED, READING_SPEED):
            has_captions = any(event.caption for event in self._markets.origin.events)
            self.pace.speed = READING_SPEED if has_captions else USUAL_SPEED

    def toggle_pause(self) -> None:
        self.paused = not self.paused
        if self.paused:
            self.target_day = None
        self.pace.start_afresh()

    def halt(self) -> None:
        """Stop after a model or a strategy has failed. The days so far can still be looked at."""
        self.paused, self.target_day = True, None
        if self._markets.second_lags:
            self._markets.second = None

    def step(self) -> None:
        """Run one order at the speeds that count orders, and otherwise one day."""
        if self.pace.speed.unit == "order":
            self.paused = True
            self._markets.timeline.advance(self.end_day, calls=1)
        else:
            self.travel(1)

    def travel(self, days: int) -> None:
        """Go so many days forward or back, counted from where any move under way will end."""
        today = self._markets.timeline.market.day
        self.go_to(days + (today if self.target_day is None else self.target_day))

    def go_to(self, day: int) -> None:
        self.paused, self.target_day = True, max(day, 0)
        if self.target_day > self.end_day:
            self.target_day = self.end_day
            self._reach_stored_end()
        for market in self._markets.all:
            market.timeline.rewind(self.target_day)
        self.pace.start_afresh()

    @property
    def is_seeking(self) -> bool:
        """Whether a market is hurrying to a day, rather than running at the chosen speed."""
        return self.target_day is not None or self._markets.second_lags

    @property
    def has_backlog(self) -> bool:
        """Whether to work on at once, instead of resting until the next frame."""
        return self.is_seeking or (not self.paused and self.pace.is_behind)

    def work(self) -> bool:
        """Do a bounded piece of what is due. Returns whether there was any."""
        markets, timeline = self._markets, self._markets.timeline
        if markets.second and markets.second_lags:
            markets.second.timeline.advance(timeline.market.day)
        elif self.target_day is not None:
            timeline.advance(self.target_day)
            if timeline.market.day >= self.target_day:
                self.target_day = None
        elif self.paused:
            return False
        elif timeline.market.day >= self.end_day:
            self._reach_stored_end()
        else:
            return self._run_at_speed()
        return True

    def _run_at_speed(self) -> bool:
        """Run what the speed allows, and pause at an event that waits for the user."""
        timeline, events = self._markets.timeline, self._markets.origin.events
        waits = (event.day for event in events if event.wait and event.day > timeline.market.day)
        next_wait = next(waits, FOREVER)
        has_moved = self.pace.run_due(timeline, min(self.end_day, next_wait))
        self.paused = timeline.market.day == next_wait
        return has_moved

    def _reach_stored_end(self) -> None:
        self.paused = True
        if self._markets.stored_only:
            self._notices.append("The prices end here.")
        else:
            self.end_day = FOREVER
            self._notices.append("The stored run ends here. Later days are simulated.")
