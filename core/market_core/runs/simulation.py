"""`Simulation`: a market that a Python program steps, a day at a time."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from market_core.base.arguments import public
from market_core.base.errors import InputError
from market_core.models.market import Market, create_market
from market_core.runs.running import scenario_of
from market_core.scenario.events import HOLD, MAX_EVENTS, NEWS, Event
from market_core.scenario.files import ScenarioLike, load_scenario
from market_core.scenario.scenario import Scenario
from market_core.trading.guest import GuestResult
from market_core.trading.strategy import View


class Simulation:
    """A market that runs one day for each call of `step`, and in which you can trade.

    You are its guest: one more trader, whose orders move the price. They are filled pro rata,
    which is by all the agents together, unless `guest_fill` is given or the scenario already
    has orders.

    Args:
        scenario: A preset's name, or anything else that `run` takes as a scenario.
        **settings: Any keys of the scenario to change, such as `seed=1`.

    Examples:
        >>> from market_core import Simulation
        >>> market = Simulation("index", seed=1)
        >>> for day in range(10):
        ...     view = market.step(hold=0.5)
        >>> market
        <Simulation of index, seed 1, day 10>
    """

    @public
    def __init__(self, scenario: ScenarioLike, /, **settings: Any) -> None:
        chosen = load_scenario(scenario_of(scenario), **settings).seeded()
        given = {**scenario, **settings} if isinstance(scenario, Mapping) else settings
        if given.get("guest_fill") is None and chosen.first_order_day is None:
            chosen = chosen.filled_pro_rata()
        self._start = chosen.replace(orders=None)
        self._holds = dict(zip(*chosen.orders, strict=True)) if chosen.orders else {}
        self._news: dict[int, float] = {}
        self._last_stake_day = max(
            (event.day for event in chosen.events if "stake" in event.changes), default=0
        )
        self._closes = np.zeros(1024)
        self._market = self._market_on(0)
        self._is_mid_step = False
        self._view = self._view_on(0)

    def step(self, hold: float | None = None, news: float | None = None) -> View:
        """Run one day. Any order and any news come at its start.

        Args:
            hold: An order: the fraction of your wealth to have in stock, from 0 to 1.
            news: Extra news, in standard deviations of one day's news. Bad news is negative.

        Returns:
            What a strategy would see after that day: the number of days so far as `day`, their
            closing `prices`, and your `cash` and `shares`.

        Examples:
            >>> from market_core import Simulation
            >>> view = Simulation("index", seed=1).step(hold=0.5, news=-3)
            >>> view.day, len(view.prices), view.shares > 0
            (1, 1, True)
        """
        day = self._view.day
        hold = self._holds.get(day) if hold is None else self._checked_hold(hold)
        news = 0.0 if news is None else self._checked_news(news)
        market = self._settled_market()
        self._is_mid_step = True
        close = market.run_day(Event(day, news, hold=hold))
        if day == len(self._closes):
            self._closes = np.pad(self._closes, (0, day))
        self._closes[day] = close
        if hold is not None:
            self._holds[day] = hold
        if news:
            self._news[day] = news
        self._view = self._view_on(day + 1)
        self._is_mid_step = False
        return self._view

    @property
    def view(self) -> View:
        """What a strategy would see now: the `day`, the `prices` so far, `cash` and `shares`."""
        return self._view

    @property
    def scenario(self) -> Scenario:
        """The scenario with the days, orders and news so far, so that `run` repeats them."""
        news = [Event(day, size) for day, size in self._news.items()]
        days = sorted(self._holds)
        return self._start.replace(
            days=self._view.day or self._start["days"],
            events=[event.written() for event in (*self._start.events, *news)],
            orders={"day": days, "hold": [self._holds[day] for day in days]} if days else None,
        )

    @property
    def guest(self) -> GuestResult | None:
        """How the guest has done so far, or None if the model takes no guest."""
        return self._settled_market().guest_result()

    def __getstate__(self) -> dict[str, Any]:
        """A market points into its own memory, so a copy or a pickle runs its days again."""
        return vars(self) | {"_market": None, "_is_mid_step": True}

    def __repr__(self) -> str:
        start = self._start
        return f"<Simulation of {start.name}, seed {start['seed']}, day {self._view.day:,}>"

    def _view_on(self, day: int) -> View:
        closes = self._closes[:day]
        closes.flags.writeable = False
        return View(day, closes, *self._market.guest_holdings())

    def _settled_market(self) -> Market:
        """The market at the start of today. If a step broke off, as by Ctrl-C, it is run again."""
        if self._is_mid_step:
            self._market = self._market_on(self._view.day)
            self._is_mid_step = False
        return self._market

    def _market_on(self, today: int) -> Market:
        """A new market, taken through the orders and news of the days before this one."""
        start = self._start
        market = create_market(start.for_a_strategy() if start.declaration.takes_guest else start)
        for day in range(today):
            market.run_day(Event(day, self._news.get(day, 0.0), hold=self._holds.get(day)))
        return market

    def _checked_hold(self, hold: Any) -> float:
        if not self._start.declaration.takes_guest:
            raise InputError(
                f"The model {self._start.model} takes no guest: leave out hold. To try a strategy "
                "on its prices, use backtest."
            )
        if self._view.day < self._last_stake_day:
            raise InputError(
                f"The scenario changes the stake on day {self._last_stake_day:,}, so no order can "
                "come before that day."
            )
        return float(HOLD.parse(hold))

    def _checked_news(self, news: Any) -> float:
        size = float(NEWS.parse(news))
        if size and not self._start.declaration.takes_news:
            raise InputError(f"The model {self._start.model} takes no news: leave it out.")
        if size and len(self._start.events) + len(self._news) >= MAX_EVENTS:
            raise InputError(
                f"A scenario holds at most {MAX_EVENTS:,} events, and each day's news is one. "
                "Go on without news."
            )
        return size
