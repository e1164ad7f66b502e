"""Running a user's strategy: a function that is shown each day, and may place an order."""

import inspect
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.errors import InputError, MarketError, quoted
from market_core.base.results import PathLike
from market_core.base.user_code import (
    FAILURES,
    blame,
    calls_user_code,
    load_module,
    source_location,
)
from market_core.scenario.orders import Orders

_NEVER = 2**62


class View(NamedTuple):
    """All that a strategy knows, at the start of a day."""

    day: int
    prices: Floats
    """The closes so far."""
    cash: float
    shares: float

    def __repr__(self) -> str:
        prices = np.array2string(np.asarray(self.prices), precision=2, threshold=6, edgeitems=2)
        return f"View(day={self.day}, prices={prices}, cash={self.cash}, shares={self.shares})"


Strategy: TypeAlias = Callable[[Any], Any]


class StrategyError(MarketError):
    """A strategy failed. The market is unharmed, at the start of the day on which it did."""


def load_strategy(source: Strategy | PathLike) -> Strategy:
    """A strategy, given as a function or as a Python file that defines `strategy(view)`."""
    if callable(source):
        return _checked(source, "A strategy")
    return strategy_in(Path(source), read_strategy(Path(source)))


def read_strategy(file: Path) -> bytes:
    """The text of a strategy's file."""
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the strategy {file}: {error.strerror}.") from None


def strategy_in(file: Path, text: bytes) -> Strategy:
    """Run the text of a file, and return the strategy that it defines."""
    return _checked(getattr(load_module(file, text), "strategy", None), str(file))


def _checked(function: Any, where: str) -> Strategy:
    try:
        inspect.signature(function).bind("view")
    except (TypeError, ValueError):
        raise InputError(f"{where} needs a function of one argument: def strategy(view)") from None
    return cast(Strategy, function)


class StrategyRunner:
    """Gives the guest's order for each day: a stored one, or a fresh one from a strategy.

    It outlives a rewind of the market, so a strategy is asked about each day once, and in order.
    """

    def __init__(self, orders: Orders) -> None:
        self._days, self._holds = array("q", orders.days), array("d", orders.holds)
        self.strategy: Strategy | None = None
        self._closes, self._decided_until = np.zeros(0), 0
        self._failure: StrategyError | None = None

    def attach(self, strategy: Strategy, closes: Floats, first_day: int) -> None:
        """Let a strategy decide from `first_day` on, after these closes."""
        self.strategy, self._closes = strategy, closes.copy()
        self._decided_until = max([first_day, *(day + 1 for day in self._days[-1:])])

    def orders(self, before_day: int = _NEVER) -> Orders:
        """The orders placed so far."""
        count = bisect_left(self._days, before_day)
        return Orders(self._days[:count], self._holds[:count])

    def next_day(self, today: int) -> int:
        """The first day after today that may have an order."""
        place = bisect_right(self._days, today)
        next_order = self._days[place] if place < len(self._days) else _NEVER
        return min(next_order, max(self._decided_until, today + 1) if self.strategy else _NEVER)

    def order_for(self, day: int, cash: float, shares: float) -> float | None:
        """The fraction of wealth to hold in stock from this day, or None for no order."""
        if not self.strategy or day < self._decided_until:
            place = bisect_left(self._days, day)
            return self._holds[place] if day in self._days[place : place + 1] else None
        if self._failure:
            raise self._failure
        closes = self._closes[:day]
        closes.flags.writeable = False
        try:
            hold = _asked(self.strategy, View(day, closes, cash, shares))
        except StrategyError as error:
            self._failure = error
            raise
        self._decided_until = day + 1
        if hold is not None:
            self._days.append(day)
            self._holds.append(hold)
        return hold

    def note_closes(self, first_day: int, closes: Floats) -> None:
        """Keep some days' closes, to show to the strategy."""
        if self.strategy:
            if (end := first_day + len(closes)) > len(self._closes):
                self._closes = np.pad(self._closes, (0, 2 * end - len(self._closes)))
            self._closes[first_day:end] = closes

    def forget_from(self, day: int) -> None:
        """Drop the orders from this day on, as another future begins there."""
        if self.strategy and day <= self._decided_until:
            self._days, self._holds = self.orders(day)
            self._closes[day:], self._decided_until, self._failure = 0.0, day, None


@calls_user_code
def _asked(strategy: Strategy, view: View) -> float | None:
    """Call a strategy, and check its answer."""
    try:
        hold = strategy(view)
    except FAILURES as error:
        raise StrategyError(
            f"{blame(error, *source_location(strategy))}, on day {view.day:,}."
        ) from error
    if hold is None or (type(hold) is float and 0 <= hold <= 1):  # the usual case, kept quick
        return hold
    hold = hold.item() if isinstance(hold, np.generic) else hold
    if isinstance(hold, Real) and 0 <= float(hold) <= 1:
        return float(hold)
    file, line = source_location(strategy)
    place = f"{file}, line {line}: " if file else ""
    raise StrategyError(
        f"{place}the strategy returned {quoted(hold)} on day {view.day:,}. Return the fraction of "
        "wealth to hold in stock, from 0 to 1, or None."
    )
