"""The market that runs a user's own model (a plug-in)."""

import time
from collections.abc import Callable, Mapping
from numbers import Real
from types import MappingProxyType
from typing import Any

import numpy as np

from market_core.base.arrays import Array
from market_core.base.errors import MarketError, quoted
from market_core.base.user_code import FAILURES, blame, calls_user_code, source_location
from market_core.models.market import STEP_SECONDS, Batch, Market, SavedState
from market_core.models.plugin_state import UnsavableError, pack_state, unpack_state
from market_core.models.repeatability import RepeatWatch
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario

_DAY, _PRICE, _NEWS = range(3)
"""Where a market's `_figures` hold today's number, the last price and today's extra news."""


class PluginMarket(Market):
    """A dict of state, which the user's `step` function advances by a day at a time."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        model = scenario.declaration
        assert model.start and model.step
        self._step, self._random = model.step, self._random_stream("model")
        self._figures = np.array([0.0, 1.0, 0.0])
        self._failure: MarketError | None = None
        self._watch = RepeatWatch(model)
        with self._watch.watching_draws(1):
            self._state = _call(model.start, "", MappingProxyType(self.settings), self._random)
        if not isinstance(self._state, dict):
            raise _fault(model.start, f"start returned {quoted(self._state)}, and not a dict")
        if _is_price(self._state.get("price")):
            self._figures[_PRICE] = self._state["price"]
        self._has_volume = "volume" in self._state

    @property
    def day(self) -> int:
        return int(self._figures[_DAY])

    @property
    def price(self) -> float:
        return float(self._figures[_PRICE])

    def _advance(self, until_day: int, calls: int, tape: bool) -> Batch:
        """Run some days. A failure is raised by the next step, so that earlier days are kept."""
        if self._failure:
            raise self._failure
        first, deadline = self.day, time.monotonic() + STEP_SECONDS
        settings = MappingProxyType(self.settings)
        rows: list[tuple[float, float]] = []
        end = min(until_day, first + calls)
        try:
            with self._watch.watching_draws(end - first):
                for day in range(first, end):
                    rows.append(self._one_day(day, settings))
                    self._watch.note_day()
                    if time.monotonic() > deadline:
                        break
        except MarketError as error:
            self._failure = error
        prices, volumes = np.reshape(rows, (-1, 2)).T.copy()
        if rows:
            self._figures[_DAY], self._figures[_PRICE] = first + len(rows), prices[-1]
        days = {"day": np.arange(first, self.day), "price": prices}
        return Batch(days | ({"volume": volumes} if self._has_volume else {}))

    def _one_day(self, day: int, settings: Mapping[str, Any]) -> tuple[float, float]:
        """Call the user's step, and check what it gives. Returns the close and the volume."""
        news = {"news": float(self._figures[_NEWS])} if self.scenario.declaration.takes_news else {}
        price = _call(self._step, f", on day {day:,}", self._state, settings, self._random, **news)
        if not _is_price(price):
            wrong = f"step returned {quoted(_plain(price))} on day {day:,}"
            raise _fault(self._step, f"{wrong}. A price is a number from 1e-150 to 1e150")
        volume = self._state.get("volume", 0.0)
        if not (isinstance(volume, Real) and 0 <= _plain(volume) <= 1e308):
            raise _fault(self._step, f"the volume is {quoted(_plain(volume))} on day {day:,}")
        self._figures[_NEWS] = 0.0
        return float(price), float(volume)

    def _apply(self, event: Event) -> None:
        self._figures[_NEWS] += event.news

    def _saved_arrays(self) -> dict[str, Array]:
        return {"figures": self._figures}

    def save(self) -> SavedState:
        if self._failure:
            raise self._failure
        try:
            return pack_state(self._state) | super().save()
        except UnsavableError as error:
            raise _fault(self.scenario.declaration.start, str(error)) from None

    def restore(self, saved: Mapping[str, Array]) -> None:
        super().restore(saved)
        self._state, self._failure = unpack_state(saved), None

    @property
    def state_bytes(self) -> int:
        return sum(array.nbytes for array in self.save().values())


@calls_user_code
def _call(function: Callable[..., Any], when: str, *arguments: Any, **keywords: Any) -> Any:
    """Call a user's function. Its error is reported with its file and line, and `when`."""
    try:
        return function(*arguments, **keywords)
    except FAILURES as error:
        raise MarketError(blame(error, *source_location(function)) + when) from error


def _fault(function: object, what: str) -> MarketError:
    """An error that points at the line where a user's function begins."""
    file, line = source_location(function)
    return MarketError(f"{file}, line {line}: {what}.")


def _is_price(value: Any) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and bool(1e-150 <= value <= 1e150)


def _plain(value: Any) -> Any:
    """A numpy scalar as a Python one, which reads better in a message."""
    return value.item() if isinstance(value, np.generic) else value
