"""`backtest`: try users' strategies on the same prices, and rank them beside buy-and-hold."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from market_core.backtesting.backtest import Backtest, Plan, outcome
from market_core.backtesting.calendar import Calendar
from market_core.backtesting.contestants import enter
from market_core.backtesting.export import ledger_table
from market_core.backtesting.following import follow_strategy
from market_core.backtesting.future_results import (
    Assumptions,
    Impact,
    ManyFutures,
    Replicates,
    Stake,
)
from market_core.backtesting.future_source import shared_seed_warnings
from market_core.backtesting.futures import following, plan_futures, try_futures
from market_core.backtesting.growth import Growth
from market_core.backtesting.impact import (
    DEFAULT_FUTURES,
    GuestMarket,
    require_reacting_market,
    with_impacts,
)
from market_core.backtesting.planning import Terms, cash_flow_warnings, hold, line_up, make_plan
from market_core.base.arguments import public
from market_core.base.arrays import Floats, Table
from market_core.base.option_names import option
from market_core.base.results import PathLike, Progress, Result
from market_core.parallel.pools import open_pool
from market_core.prices.series import PriceSeries
from market_core.scenario.parameters import Parameter
from market_core.sources.options import PricesOnly
from market_core.sources.reading import Source
from market_core.stats.performance import require_risk_free
from market_core.trading.luck import SIGNIFICANCE, luck
from market_core.trading.strategy import Strategy


@dataclass(frozen=True)
class Standing(Result):
    """How one strategy did, or holding. Growth, Sharpe's ratio and the fall are time-weighted."""

    name: str
    final_value: float
    growth: float
    sharpe: float
    max_drawdown: float
    trades: int
    commissions: float
    luck: float
    """How often chance alone leads holding by as much. It ignores how many were tried."""
    deposited: float
    """All deposits, less all withdrawals."""
    ran_out: str | int | None
    """The date, or else the day or row, on which withdrawals used up the money."""
    path: Backtest = field(repr=False)
    replicates: Replicates | None = None
    impact: Impact | None = None

    @property
    def values(self) -> Floats:
        """Its value at each close."""
        return self.path.values

    @property
    def merit(self) -> tuple[float, float]:
        """Its rank: by final value, or among those whose money ran out, by what they paid out."""
        paid_out = math.inf if self.ran_out is None else -self.deposited
        return round(paid_out, 6), round(self.final_value, 6)


@dataclass(frozen=True)
class Contest(Result):
    """The result of `backtest`: the strategies, best first, beside buy-and-hold."""

    strategies: list[Standing]
    hold: Standing
    winners: list[str]
    """The strategies whose `luck` is under `luck_needed`."""
    luck_needed: float
    """0.05, divided by the number of strategies."""
    capital: float
    deposit: float
    interest: float
    delay: int
    risk_free: float
    first_date: str | None
    last_date: str | None
    calendar: Calendar
    assets: dict[str, PriceSeries]
    warnings: list[str]
    closes: PriceSeries = field(repr=False)
    """The timeline of the backtest."""
    futures: Assumptions | None = None
    stake: Stake | None = None
    tried: ManyFutures | None = field(default=None, repr=False)

    def with_futures(self, tried: ManyFutures) -> "Contest":
        """A copy in which each standing also says how it did in these futures."""
        strategies = [
            replace(each, replicates=tried.rivals[each.name], impact=tried.impacts.get(each.name))
            for each in self.strategies
        ]
        return replace(
            self,
            strategies=strategies,
            hold=replace(self.hold, replicates=tried.hold),
            futures=tried.assumptions,
            stake=tried.stake,
            tried=tried,
        )

    def ledger(self) -> Table:
        """Every trade of each strategy, and of holding."""
        everyone = [*self.strategies, self.hold]
        tables = [ledger_table(each.path, self.calendar, list(self.assets)) for each in everyone]
        names = np.repeat([each.name for each in everyone], [len(each["date"]) for each in tables])
        columns = {key: np.concatenate([each[key] for each in tables]) for key in tables[0]}
        return {"strategy": names} | columns

    def daily_values(self) -> Table:
        """The value of each strategy, and of holding, at each close."""
        values = {each.name: each.values for each in (*self.strategies, self.hold)}
        return {"date": self.calendar.times} | values

    def tables(self) -> dict[str, Table]:
        """The tables that `--out` writes, by the name of their file."""
        tables = {"ledger": self.ledger(), "values": self.daily_values()}
        return tables | ({"futures": self.tried.table()} if self.tried else {})


@public
def backtest(
    *sources: Source,
    strategies: Sequence[Strategy | PathLike],
    delay: int = 0,
    capital: float = 100_000,
    risk_free: float = 0,
    fractional: bool = False,
    commission: float = 0,
    per_share: float = 0,
    included_shares: float = 0,
    fee_rate: float = 0,
    deposit: float = 0,
    interest: float = 0,
    replicates: int | None = None,
    growth: float | None = None,
    growth_error: float = 0,
    stake: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Contest:
    """Backtest strategies against buy-and-hold, and test whether any lead could be chance.

    A strategy is a function of a view, or the path of a file that defines `strategy(view)`. It
    trades at the last close that it saw, or `delay` rows later.
    With a `stake`, it also trades inside the market, to measure its own impact.
    The other arguments are `fis`'s.
    """
    terms = Terms.checked(
        capital, fractional, commission, per_share, included_shares, fee_rate, deposit, interest
    )
    require_risk_free(risk_free)
    delay = Parameter("delay", None, "", "whole", 0, 1_000_000_000).parse(delay)
    contestants = enter(strategies)
    if stake is not None and replicates is None:
        replicates = DEFAULT_FUTURES
    has_futures, reading = replicates is not None, PricesOnly.of(options)
    drift = Growth.checked(growth, growth_error, has_futures)
    lineup = line_up(sources, reading, {"cash": 0}, growth=drift, has_futures=has_futures)
    if stake is not None:
        require_reacting_market(lineup.assets, stake, drift)
    plan, closes = make_plan(lineup, terms), lineup.closes

    held = hold(plan, lineup.names)
    paths = {each.name: follow_strategy(plan, each.fresh(), delay) for each in contestants}
    standings = [_standing(*each, held, plan, closes, risk_free) for each in paths.items()]
    standings.sort(key=lambda each: each.merit, reverse=True)
    luck_needed = SIGNIFICANCE / len(standings)
    warnings = [
        *dict.fromkeys(warning for each in lineup.assets for warning in each.warnings),
        *cash_flow_warnings(lineup, terms),
        *shared_seed_warnings(lineup.assets, plan.prices),
    ]
    if delay >= len(plan.prices):
        warnings.append(
            f"{option('delay', delay)} reaches past the last price, so no order is filled."
        )
    contest = Contest(
        strategies=standings,
        hold=_standing("hold", held, held, plan, closes, risk_free),
        winners=[each.name for each in standings if each.luck < luck_needed],
        luck_needed=luck_needed,
        capital=plan.capital,
        deposit=terms.deposit,
        interest=terms.interest,
        delay=delay,
        risk_free=risk_free,
        first_date=closes.label(0) if closes.is_dated else None,
        last_date=closes.label(-1) if closes.is_dated else None,
        calendar=lineup.calendar,
        assets=dict(zip(lineup.names, lineup.assets, strict=True)),
        warnings=warnings,
        closes=closes,
    )
    if replicates is None:
        return contest
    setup = plan_futures(lineup, terms, reading, drift)
    rivals = {each.name: following(each, delay) for each in contestants}
    with open_pool(workers, scheduler, executor) as pool:
        tried = try_futures(setup, replicates, rivals, risk_free, pool, progress)
        if stake is not None:
            market = GuestMarket.of(setup.source, stake, delay)
            tried = with_impacts(tried, market, contestants, pool, progress)
    return contest.with_futures(tried)


def _standing(
    name: str, path: Backtest, held: Backtest, plan: Plan, closes: PriceSeries, risk_free: float
) -> Standing:
    figures = outcome(path, plan.capital, closes, risk_free)
    # Luck is judged from before the first purchases, for as long as both have money.
    end = min(path.rows_with_money, held.rows_with_money)
    own, holding = (np.append(plan.capital, each.time_weighted[:end]) for each in (path, held))
    return Standing(
        name=name,
        final_value=figures.final_value,
        growth=figures.annual_growth,
        sharpe=figures.sharpe,
        max_drawdown=figures.max_drawdown,
        trades=figures.trades,
        commissions=figures.commissions,
        luck=luck(own, holding),
        deposited=figures.deposited,
        ran_out=figures.ran_out,
        path=path,
    )
