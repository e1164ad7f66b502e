"""What is measured in each run of a sweep. This is the work that goes to the workers."""

import math
import pkgutil
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from market_core.base.arrays import Floats, Table, stacked
from market_core.base.errors import MarketError
from market_core.models.market import Market, create_market
from market_core.runs.tasks import Task, scenario_of
from market_core.scenario.scenario import Scenario
from market_core.stats.sampling import MINUTES_A_DAY
from market_core.stats.statistic import Data
from market_core.stats.table import estimate_all, figures_in
from market_core.stats.tails import tails
from market_core.stats.wealth import Fortunes

Measures: TypeAlias = dict[str, float]

_SAMPLES_A_DAY = MINUTES_A_DAY / 4
_MOST_DAYS_SAMPLED = 100_000


@dataclass(frozen=True)
class Observation:
    """What was recorded of one finished run, for its measures to be taken from."""

    market: Market
    closes: Floats
    trades: Table
    """`time` and `price`; empty for a market without trades."""
    news: Floats = field(default_factory=lambda: np.empty(0))
    """Each day's; empty for a market without news."""

    @property
    def tick_returns(self) -> Floats:
        """The log return of each trade."""
        return np.diff(np.log(self.trades["price"]), prepend=math.log(self.market.price_unit))

    def clock_returns(self, samples_a_day: float) -> Floats:
        """The log returns over equal spans of time, for up to the last 100,000 days."""
        first_day = max(self.market.day - _MOST_DAYS_SAMPLED, 0)
        times, count = self.trades["time"], int((self.market.day - first_day) * samples_a_day)
        start = np.searchsorted(times, first_day)
        bins = ((times[start:] - first_day) * samples_a_day).astype(np.intp)
        return np.bincount(bins, self.tick_returns[start:], count)[:count].astype(float)


def perform(task: Task) -> tuple[Measures, str | None]:
    """Carry out a run in a worker. Returns its measures, or else its error message."""
    scenario = scenario_of(task)  # if this fails, the worker is at fault
    try:
        seen = observe(scenario)
        found = usual_measures(seen)
        if task.extra:
            found |= pkgutil.resolve_name(task.extra)(seen)
    except MarketError as error:
        return {}, str(error)
    # Plain numbers can be stored as JSON, which numpy's cannot always.
    plain = {name: each if isinstance(each, int) else float(each) for name, each in found.items()}
    return plain, None


def observe(scenario: Scenario) -> Observation:
    """Run the scenario, and record its closes, trades and news."""
    market = create_market(scenario)
    closes, trades, news = [], [], []
    for batch in market.batches(scenario["days"]):
        closes.append(batch.days["price"])
        news.append(batch.days.get("news", np.empty(0)))
        trades.append({name: batch.trades[name] for name in ("time", "price") if batch.trades})
    return Observation(market, np.concatenate(closes), stacked(trades), np.concatenate(news))


def usual_measures(seen: Observation) -> Measures:
    """What every sweep records: the level of the price, and the table of statistics."""
    market, log_price = seen.market, np.log(seen.closes)
    declaration = market.scenario.declaration
    above = log_price > log_price.mean()
    transient = int(np.argmax(above != above[0]))  # until the price first crosses its mean
    first_day = transient if declaration.has_transient else 0
    daily = np.diff(log_price[first_day:])
    data: dict[Data, Any] = {
        Data.PRICES: seen.closes[first_day:],
        Data.RETURNS: daily,
        Data.TICK_RETURNS: daily,
        Data.FOUR_MINUTE_RETURNS: daily,
    }
    if market.has_trades:
        data[Data.TICK_RETURNS] = seen.tick_returns
        data[Data.FOUR_MINUTE_RETURNS] = seen.clock_returns(_SAMPLES_A_DAY)
    if market.size:
        data[Data.WEALTH] = Fortunes(market.wealth(), market.column(declaration.control))
    found = {
        "final_price": market.price,
        "highest_price": seen.closes.max(),
        "mean_price": math.exp(log_price.mean()),
        "log_price_variance": log_price.var(),
        "transient": transient,
        **_statistics_of(data),
    }
    if market.has_trades:
        found |= tail_measures(data[Data.TICK_RETURNS], "tick_") | market.counts
        found |= _statistics_of({Data.TRADE_TIMES: seen.trades["time"]})
    return found


def _statistics_of(data: dict[Data, Any]) -> Measures:
    return {statistic.name: figure for statistic, figure in figures_in(estimate_all(data)).items()}


def tail_measures(returns: Floats, prefix: str = "") -> Measures:
    """The exponent and the cut-off of each tail, under names such as `alpha_positive`."""
    return {
        f"{prefix}{figure}_{side}": getattr(tail, figure)
        for side, tail in vars(tails(returns)).items()
        for figure in ("alpha", "cutoff")
    }


def measure_names(scenario: Scenario) -> list[str]:
    """The names of this market's usual measures. Finding them also compiles its kernels."""
    if scenario.declaration.has_agents:
        scenario = scenario.replace(agents=min(scenario["agents"], 1000))
    market = create_market(scenario.seeded())
    no_trades = market.prepare().trades
    return list(usual_measures(Observation(market, np.array([market.price]), no_trades)))
