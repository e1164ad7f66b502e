"""`backtest`: try users' strategies on the same prices, and rank them beside buy-and-hold."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Any

import numpy as np

from market_core.backtesting.backtest import Backtest, Plan, outcome
from market_core.backtesting.contest_result import Contest, Standing
from market_core.backtesting.contestants import enter
from market_core.backtesting.following import follow_strategy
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
from market_core.base.option_names import option
from market_core.base.results import PathLike, Progress
from market_core.parallel.pools import open_pool
from market_core.prices.series import PriceSeries
from market_core.scenario.parameters import Parameter
from market_core.sources.options import PricesOnly
from market_core.sources.reading import Source
from market_core.stats.performance import require_risk_free
from market_core.trading.luck import SIGNIFICANCE, luck
from market_core.trading.strategy import Strategy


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

    Args:
        *sources: The assets: price files, presets, or anything else that `read_prices` takes.
        strategies: Functions, or Python files that define `strategy(view)`. At each close, one
            sees `view.prices` so far, and returns the fraction of wealth to hold in stock.
        delay: How many closes later an order is filled. With 0, it is at the close just seen.
        capital: The cash at the start.
        risk_free: The yearly rate that a safe investment pays, for the Sharpe ratio.
        fractional: Whether parts of shares may be held.
        commission: The cost of each trade.
        per_share: A further cost for each share in a trade.
        included_shares: How many shares in a trade are free of `per_share`.
        fee_rate: A further cost, as a fraction of a trade's value.
        deposit: The amount paid in each month, or taken out if it is negative.
        interest: What cash earns in a year, as a fraction.
        replicates: How many possible futures to try as well: fresh runs, or a file resampled.
        growth: A yearly drift, as in `fis`.
        growth_error: The uncertainty of that drift, as in `fis`.
        stake: Also trade inside the simulated market, as rich as this many average agents, to
            measure what moving the price does to each strategy.
        workers: How many processes share the futures. The default is one for each core.
        scheduler: The address of a dask scheduler, to use a cluster instead.
        executor: A `concurrent.futures` executor, to use that instead.
        progress: A function that is called with the futures done so far, and the futures in all.
        **options: The options of `read_prices`, such as `column`, `start`, `end` or `seed`.

    Returns:
        A `Contest`. Its `strategies` come best first, `hold` is buy-and-hold, and `winners` names
        those that beat it by more than chance.

    Examples:
        >>> from market_core import backtest
        >>> def half(view):
        ...     return 0.5
        >>> result = backtest([100, 200, 100], strategies=[half])
        >>> result.strategies[0].final_value, result.hold.final_value, result.winners
        (112500.0, 100000.0, [])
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
