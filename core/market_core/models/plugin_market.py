"""The market behind a user's model: a dict of state, and a Python function that steps it a day."""

import json
import math
import time
from collections.abc import Callable, Mapping
from numbers import Real
from types import MappingProxyType
from typing import Any

import numpy as np

from market_core.base.arrays import Array
from market_core.base.errors import MarketError, quoted
from market_core.base.user_code import FAILURES, blame, home_of
from market_core.models.market import STEP_SECONDS, Batch, Market, SavedState
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario


class DailyMarket(Market):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        model = scenario.declaration
        assert model.start and model.step
        self._step, self._random = model.step, self._random_stream("model")
        self._figures = np.array([0.0, 1.0, 0.0])  # the day, the last price and today's news
        self._failure: MarketError | None = None
        self._state = _call(model.start, "", MappingProxyType(self.settings), self._random)
        if not isinstance(self._state, dict):
            raise _fault(model.start, f"start returned {quoted(self._state)}, and not a dict")
        if _is_price(self._state.get("price")):
            self._figures[1] = self._state["price"]
        self._has_volume = "volume" in self._state

    @property
    def day(self) -> int:
        return int(self._figures[0])

    @property
    def price(self) -> float:
        return float(self._figures[1])

    def _advance(self, until_day: int, calls: int, tape: bool) -> Batch:
        """A failure waits for the next step, so that the days before it are not lost."""
        if self._failure:
            raise self._failure
        first, rows, deadline = self.day, list[tuple[float, float]](), time.monotonic()
        settings, deadline = MappingProxyType(self.settings), deadline + STEP_SECONDS
        try:
            for day in range(first, min(until_day, first + calls)):
                rows.append(self._one_day(day, settings))
                if time.monotonic() > deadline:
                    break
        except MarketError as error:
            self._failure = error
        prices, volumes = np.reshape(rows, (-1, 2)).T.copy()
        if rows:
            self._figures[:2] = first + len(rows), prices[-1]
        days = {"day": np.arange(first, self.day), "price": prices}
        return Batch(days | ({"volume": volumes} if self._has_volume else {}))

    def _one_day(self, day: int, settings: Mapping[str, Any]) -> tuple[float, float]:
        news = {"news": float(self._figures[2])} if self.scenario.declaration.takes_news else {}
        price = _call(self._step, f", on day {day:,}", self._state, settings, self._random, **news)
        if not _is_price(price):
            wrong = f"step returned {quoted(_plain(price))} on day {day:,}"
            raise _fault(self._step, f"{wrong}. A price is a number from 1e-150 to 1e150")
        volume = self._state.get("volume", 0.0)
        if not (isinstance(volume, Real) and 0 <= float(volume) < math.inf):
            raise _fault(self._step, f"the volume is {quoted(_plain(volume))} on day {day:,}")
        self._figures[2] = 0.0
        return float(price), float(volume)

    def _apply(self, event: Event) -> None:
        self._figures[2] += event.news

    def _arrays(self) -> dict[str, Array]:
        return {"figures": self._figures}

    def save(self) -> SavedState:
        """Arrays as they are, and the rest as JSON: a checkpoint never holds pickled code."""
        if self._failure:
            raise self._failure
        saved = super().save()

        def packed(value: Any) -> Any:
            if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
                saved[name := f"state_{len(saved)}"] = np.array(value)
                return {"array" if isinstance(value, np.ndarray) else "scalar": name}
            if type(value) in (list, tuple):
                return {type(value).__name__: [*map(packed, value)]}
            if type(value) is dict:
                return {"dict": [[packed(key), packed(entry)] for key, entry in value.items()]}
            if value is None or isinstance(value, int | float | str):
                return value
            raise _fault(
                self.scenario.declaration.start,
                f"the state holds a {type(value).__name__}, which cannot be saved. Keep it to "
                "numbers, text, lists, dicts and numpy arrays",
            )

        return {"state": np.array(json.dumps(packed(self._state)))} | saved

    def restore(self, saved: Mapping[str, Array]) -> None:
        super().restore(saved)

        def unpacked(value: Any) -> Any:
            if not isinstance(value, dict):
                return value
            ((kind, content),) = value.items()
            if kind in ("array", "scalar"):
                return saved[content].copy() if kind == "array" else saved[content][()]
            if kind == "dict":
                return {unpacked(key): unpacked(entry) for key, entry in content}
            return (list if kind == "list" else tuple)(map(unpacked, content))

        self._state, self._failure = unpacked(json.loads(str(saved["state"]))), None

    @property
    def state_bytes(self) -> int:
        return sum(array.nbytes for array in self.save().values())


def _call(function: Callable[..., Any], when: str, *arguments: Any, **keywords: Any) -> Any:
    try:
        return function(*arguments, **keywords)
    except FAILURES as error:
        raise MarketError(blame(error, *home_of(function)) + when) from error


def _fault(function: object, what: str) -> MarketError:
    file, line = home_of(function)
    return MarketError(f"{file}, line {line}: {what}.")


def _is_price(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 1e-150 <= value <= 1e150  # type: ignore[operator]


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
