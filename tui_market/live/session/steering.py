"""What the user can do to a market: send news, change a parameter, and trade in it."""

import math
from typing import Any

from market_core.base.errors import InputError
from market_core.models.market import FOREVER
from market_core.runs.timeline import Timeline
from market_core.scenario.events import Event
from tui_market.live.session.clock import Clock
from tui_market.live.session.markets import Markets

_NOTCHES = 4
"""One key press moves the guest's share in stock by a quarter."""
_NEAR_A_NOTCH = 0.2
"""Prices make that share drift. Within this part of a notch, it counts as on the notch."""


class Steering:
    """Turns each of the user's choices into an event in the scenario, so that it replays."""

    def __init__(self, markets: Markets, clock: Clock, notices: list[str]) -> None:
        self._markets, self._clock, self._notices = markets, clock, notices

    def shock(self, news: float) -> None:
        """Send extra news. Both markets of a comparison get it, and so stay on the same news."""
        self._markets.require_simulated()
        scenario = self._markets.timeline.scenario
        if not scenario.declaration.takes_news:
            raise InputError(f"The model {scenario.model} takes no news.")
        timelines = self._markets.simulated_timelines
        listening = [each for each in timelines if each.scenario.declaration.takes_news]
        day = self._add_event(listening, news=news)
        kind = "Good" if news > 0 else "Bad"
        self._notices.append(
            f"{kind} news of {abs(news):g} deviations on day {day:,}. G sets the size."
        )

    def tune(self, key: str, value: Any) -> None:
        """Change one parameter of the main market."""
        self._markets.require_simulated()
        timeline = self._markets.timeline
        if key == "stake" and (result := timeline.market.guest_result()) and result.orders:
            raise InputError("Your first order fixed the stake. r starts again.")
        self._add_event([timeline], changes={key: value})

    def trade(self, notches: int) -> None:
        """Order more stock or less: from the order that waits or else from what the guest has."""
        self._require_guest()
        timeline = self._markets.timeline
        if timeline.strategy_runner:
            raise InputError("A strategy trades for you in this run.")
        result, waiting = timeline.market.guest_result(), timeline.waiting_order()
        assert result
        position = _NOTCHES * (result.in_stock if waiting is None else waiting)
        if notches > 0:
            start = math.floor(position + _NEAR_A_NOTCH)
        else:
            start = math.ceil(position - _NEAR_A_NOTCH)
        hold = min(max((start + notches) / _NOTCHES, 0), 1)
        if abs(hold * _NOTCHES - position) < 1e-6:
            raise InputError("You have no cash left." if hold else "You have no stock to sell.")
        self._add_event([timeline], hold=hold)

    def scale_stake(self, factor: float) -> None:
        self._require_guest()
        timeline = self._markets.timeline
        stake = timeline.scenario.settings_on(timeline.next_whole_day)["stake"]
        self.tune("stake", stake * factor)

    def _require_guest(self) -> None:
        self._markets.require_simulated()
        scenario = self._markets.timeline.scenario
        if not scenario.declaration.takes_guest:
            raise InputError(f"The model {scenario.model} takes no guest.")

    def _add_event(self, timelines: list[Timeline], **fields: Any) -> int:
        """Add an event at the next day's start, or where a move under way ends. Returns its day.

        A choice made in the past starts a new future, so the user's later choices are dropped.
        """
        main, clock = self._markets.timeline, self._clock
        day = max(main.next_whole_day, clock.target_day or 0)
        if day < main.furthest_day:
            for timeline in self._markets.simulated_timelines:
                timeline.forget_from(day)
        for timeline in timelines:
            timeline.choose(Event(day, **fields))
        clock.target_day = day  # hurry through what is left of today
        clock.end_day = FOREVER  # a stored run's later days do not apply to the new future
        return day
