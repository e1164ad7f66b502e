"""What a strategy's own trades cost it, by moving the market in which it trades.

Each future is run twice with one seed: without the strategy, which then follows the closes from
outside, and with the strategy inside as the guest.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from market_core.backtesting.backtest import Plan
from market_core.backtesting.contestants import Contestant
from market_core.backtesting.following import follow_strategy
from market_core.backtesting.future_results import Impact, ManyFutures, Stake
from market_core.backtesting.future_source import Draw, FreshRuns, FutureSource, runs_of
from market_core.backtesting.futures import prints_to_stderr
from market_core.backtesting.growth import Growth
from market_core.base.arrays import Floats
from market_core.base.errors import InputError
from market_core.base.option_names import is_command_line, option
from market_core.base.results import Progress
from market_core.models.market import create_market
from market_core.parallel.pools import Pool, mapped
from market_core.prices.series import PriceSeries
from market_core.runs.tasks import Task, scenario_of
from market_core.scenario.parameters import STAKE
from market_core.trading.strategy import Strategy, View

DEFAULT_FUTURES = 100


class GuestMarket(NamedTuple):
    """A market that a strategy can enter with a stake, and the futures to try it on."""

    source: FutureSource
    task: Task
    stake: Stake
    delay: int

    @classmethod
    def of(cls, source: FutureSource, size: float, delay: int) -> "GuestMarket":
        assert isinstance(source.maker, FreshRuns)
        scenario = scenario_of(source.maker.markets[0][0]).filled_pro_rata().replace(stake=size)
        cash, _ = create_market(scenario).guest_holdings()
        return cls(source, Task.of(scenario), Stake(size, cash, scenario["agents"]), delay)

    def value_outside(self, prices: Floats, strategy: Strategy) -> float:
        """The strategy's final value, on prices that take no notice of it."""
        plan = Plan(prices, np.ones(1), self.stake.cash, fractional=True)
        return float(follow_strategy(plan, strategy, self.delay, keep_ledger=False).values[-1])

    def value_inside(self, draw: Draw, strategy: Strategy) -> float:
        """The strategy's final value, as the guest of that future's market."""
        seeded = self.task._replace(scenario=self.task.scenario | {"seed": draw.seeds[0]})
        market = create_market(scenario_of(seeded).for_a_strategy())
        assert market.strategy_runner
        market.strategy_runner.attach(_delayed(strategy, self.delay), np.empty(0), first_day=1)
        for _ in market.batches(self.source.rows):
            pass
        cash, shares = market.guest_holdings()
        return cash + shares * market.price


def with_impacts(
    tried: ManyFutures,
    market: GuestMarket,
    contestants: list[Contestant],
    pool: Pool,
    progress: Progress | None,
) -> ManyFutures:
    """Measure each strategy's impact, on the futures that were tried."""
    count = tried.hold.count
    ratios: list[list[float]] = []
    for batch in mapped(pool, partial(_ratios, market, contestants), market.source.batches(count)):
        ratios += batch
        if progress:
            progress(len(ratios), count)
    names = [each.name for each in contestants]
    impacts = dict(zip(names, map(Impact.of, np.transpose(ratios)), strict=True))
    return tried._replace(stake=market.stake, impacts=impacts)


def _ratios(
    market: GuestMarket, contestants: list[Contestant], draws: list[Draw]
) -> list[list[float]]:
    """The final value inside the market over that outside, by future and strategy."""
    found = []
    with prints_to_stderr():
        for draw in draws:
            prices = market.source.prices(draw)
            inside = [market.value_inside(draw, each.fresh()) for each in contestants]
            outside = [market.value_outside(prices, each.fresh()) for each in contestants]
            found.append(np.divide(inside, outside).tolist())
    return found


def _delayed(strategy: Strategy, delay: int) -> Callable[[View], Any]:
    """A strategy whose orders reach the market `delay` days after it gave them."""
    if not delay:
        return strategy
    waiting: deque[Any] = deque()

    def late(view: View) -> Any:
        waiting.append(strategy(view))
        return waiting.popleft() if len(waiting) > delay else None

    late.func = strategy  # type: ignore[attr-defined]  # so that errors name the user's file
    return late


def require_reacting_market(assets: Sequence[PriceSeries], stake: float, growth: Growth) -> None:
    """Refuse a stake where no market could react to it."""
    STAKE.parse(stake)
    if real := [each.name for each in assets if not getattr(each, "run", None)]:
        calibrate = "`tui-market calibrate`" if is_command_line() else "calibrate()"
        raise InputError(
            f"{option('stake')} needs a market that reacts, and the prices of {real[0]} are "
            f"fixed. Fit a market to them with {calibrate}, and give its scenario as the source."
        )
    runs = runs_of(assets)
    scenario = runs[0][0].scenario
    if len(runs) > 1:
        raise InputError(
            f"{option('stake')} puts a strategy inside one market. Give only one source."
        )
    if not scenario.declaration.takes_guest:
        raise InputError(
            f"The model {scenario.model} takes no guest, so it cannot react to a strategy. "
            f"Leave out {option('stake')}, or give a market such as index."
        )
    if scenario.has_guest or any("stake" in event.changes for event in scenario.events):
        raise InputError(
            f"{scenario.name} has a guest's orders or stake in it already, and {option('stake')} "
            "needs the market to itself. Give a scenario without them."
        )
    if growth.rate or growth.error:
        raise InputError(
            f"{option('growth')} and {option('growth_error')} are added to prices after a run, so "
            "a strategy inside the market would never meet them. Leave them out, or leave out "
            f"{option('stake')}."
        )
