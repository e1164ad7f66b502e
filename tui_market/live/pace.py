"""Keeping a market to its speed."""

import math
import time
from collections import deque

from market_core.runs.timeline import Timeline
from tui_market.live.speeds import SPEEDS, USUAL_SPEED


class Pace:
    """Counts how many days or orders are due at the chosen speed, and runs them."""

    def __init__(self) -> None:
        self.speed = USUAL_SPEED
        self._progress: deque[tuple[float, float]] = deque(maxlen=16)
        self.start_afresh()

    def start_afresh(self) -> None:
        self._steps_due, self._counted_until = 0.0, time.monotonic()
        self._progress.clear()

    def shift(self, notches: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)]
        self.start_afresh()

    @property
    def is_behind(self) -> bool:
        return self.speed.is_flat_out or self._steps_due >= 1

    def run_due(self, timeline: Timeline, until_day: int) -> bool:
        """Run what is due. Returns whether anything was."""
        if self.speed.is_flat_out:
            timeline.advance(until_day)
            return True
        now, rate = time.monotonic(), self.speed.per_second
        self._steps_due = min(self._steps_due + rate * (now - self._counted_until), 1 + rate / 4)
        self._counted_until, due, day = now, math.floor(self._steps_due), timeline.market.day
        if not due:
            return False
        if self.speed.unit == "order":
            timeline.advance(until_day, calls=due)
            self._steps_due -= due
        else:
            timeline.advance(min(day + due, until_day))
            self._steps_due -= timeline.market.day - day
        return True

    def days_per_second(self, day: float) -> float:
        """Note today's day, and return the speed achieved lately. NaN until that is known."""
        self._progress.append((time.monotonic(), day))
        (then, day_then), (now, day_now) = self._progress[0], self._progress[-1]
        return (day_now - day_then) / (now - then) if now - then > 0.3 else math.nan
