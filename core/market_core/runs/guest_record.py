"""The guest's wealth beside holding's, day by day, and whether its lead could be luck."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from market_core.base.arrays import Floats
from market_core.runs.history import History
from market_core.trading.luck import luck


def wealth_and_holding(
    history: History, first_order_day: int, stake: float, first_price: float
) -> tuple[Floats, Floats]:
    """The guest's wealth, and that of its stake held in stock, from just before its first order.

    Holding buys at `first_price`, the price without that order. If the history no longer has that
    day in full, both start at the oldest day that it has.
    """
    days = history.recent
    since = days["day"] >= first_order_day
    wealth, prices = days["guest"][since], days["price"][since]
    if not len(prices) or days["day"][0] <= first_order_day:
        wealth, prices = np.append(stake, wealth), np.append(first_price, prices)
    return wealth, prices * (wealth[0] / prices[0])


def with_luck(
    figures: Mapping[str, Any], history: History, first_order_day: int | None, price: float
) -> dict[str, Any]:
    """A `GuestResult`'s figures, taken at that price, with the `luck` of its lead over holding."""
    if first_order_day is None or not figures["orders"] or figures["holding_gain"] in (None, -1):
        return {**figures, "luck": None}
    first_price = price / (1 + figures["holding_gain"])
    chance = luck(*wealth_and_holding(history, first_order_day, figures["stake"], first_price))
    return {**figures, "luck": None if np.isnan(chance) else chance}
