"""Where a round's orders are filled: in a market that reacts to them, or at given prices."""

import math
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from market_core.base.errors import MarketError
from market_core.runs.simulation import Simulation


class Close(NamedTuple):
    """The end of a day."""

    price: float
    value: float
    """The player's cash and shares at that price, as a multiple of the stake."""
    impact: float = 0.0
    """What the player's orders have cost so far by moving the price, as a part of the stake."""


class Exchange(Protocol):
    """It runs a round's days one at a time, so that nothing else can know the next price."""

    def trade_day(self, hold: float | None) -> Close:
        """Fill an order to hold that fraction in stock, if there is one, and run the next day."""


class GivenPrices:
    """Prices that the player cannot move. An order is filled at the latest close, at no cost."""

    def __init__(self, latest_close: float, later_closes: Iterator[float]) -> None:
        self._price, self._later_closes = latest_close, later_closes
        self._cash, self._shares = 1.0, 0.0

    def trade_day(self, hold: float | None) -> Close:
        if hold is not None:
            value = self._cash + self._shares * self._price
            self._cash, self._shares = (1 - hold) * value, hold * value / self._price
        self._price = next(self._later_closes)
        return Close(self._price, self._cash + self._shares * self._price)


class ReactingMarket:
    """A simulated market in which the player is the guest."""

    def __init__(self, market: Simulation) -> None:
        self._market = market

    def trade_day(self, hold: float | None) -> Close:
        price = next_close(self._market, hold)
        guest = self._market.guest
        assert guest
        return Close(price, guest.wealth / guest.stake, guest.impact_cost / guest.stake)


def next_close(market: Simulation, hold: float | None = None) -> float:
    """Run a market for one more day, and return that day's closing price."""
    price = float(market.step(hold).prices[-1])
    if not 0 < price < math.inf:
        raise MarketError(f"The price has reached {price:g}, at which nobody can trade.")
    return price
