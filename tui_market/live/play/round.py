"""The rules of a round."""

from dataclasses import dataclass, replace

import numpy as np

from market_core.base.arrays import Floats
from tui_market.live.play.exchanges import Exchange

FIRST_PRICE = 100.0
"""Prices are scaled to start a round here, since a real price would give its date away."""
FIRST_VALUE = 10_000.0
"""What the stake is shown as."""


@dataclass(frozen=True)
class Standing:
    """All that the player may know of a round. Day 0 is the last close of the history."""

    name: str
    seed: int
    days: int
    """How long the whole round is."""
    history: Floats
    """The closes before day 0."""
    prices: Floats
    """The closes from day 0 to today."""
    values: Floats
    """The player's cash and shares at each of those closes."""
    days_in_stock: tuple[bool, ...] = ()
    """For each day played, whether the player was in."""
    wants_stock: bool = False
    """Whether the player will be in on the next day."""
    impact: float = 0.0
    """What the player's orders have cost by moving the price, as a part of the stake."""

    @property
    def day(self) -> int:
        return len(self.days_in_stock)

    @property
    def is_over(self) -> bool:
        return self.day == self.days

    @property
    def is_in_stock(self) -> bool:
        return bool(self.day) and self.days_in_stock[-1]

    @property
    def holding(self) -> Floats:
        """The value at each close of the whole stake, put in stock on day 0."""
        return self.prices * (FIRST_VALUE / FIRST_PRICE)

    @property
    def trades(self) -> list[tuple[int, bool]]:
        """For each trade, the day after whose close it was made, and whether it was a purchase."""
        before = (False, *self.days_in_stock)
        return [
            (day, is_in) for day, is_in in enumerate(self.days_in_stock) if is_in != before[day]
        ]


class Round:
    """A round in play. The player starts in cash, and spends each day all in or all out."""

    def __init__(
        self, name: str, seed: int, days: int, history: Floats, exchange: Exchange
    ) -> None:
        self._exchange = exchange
        self._scale = FIRST_PRICE / history[-1]
        self.standing = Standing(
            name,
            seed,
            days,
            history=history[:-1] * self._scale,
            prices=np.array([FIRST_PRICE]),
            values=np.array([FIRST_VALUE]),
        )

    def choose(self, wants_stock: bool) -> None:
        """Go all in or all out when the next day starts. Until then, the choice can be changed."""
        if not self.standing.is_over:
            self.standing = replace(self.standing, wants_stock=wants_stock)

    def play_day(self) -> None:
        """Trade if the player's choice calls for it, and run one day."""
        now = self.standing
        if now.is_over:
            return
        hold = None if now.wants_stock == now.is_in_stock else float(now.wants_stock)
        close = self._exchange.trade_day(hold)
        self.standing = replace(
            now,
            prices=np.append(now.prices, close.price * self._scale),
            values=np.append(now.values, close.value * FIRST_VALUE),
            days_in_stock=(*now.days_in_stock, now.wants_stock),
            impact=close.impact,
        )
