"""The basket's engine. Like DSEM's plain engine, it looks at every agent on every call."""

import math
from typing import NamedTuple

from numpy.random import Generator

from market_core.base.arrays import Array, Floats, record
from market_core.kernels.decorators import inlined, kernel, subroutine
from market_core.models.dsem.arrays import BUY, ROUND_OFF, SELL
from market_core.models.dsem.rules import (
    NEAR_UNDERFLOW,
    clamped,
    demand_scale_of,
    join_queue,
    next_news_time,
    serve_queue,
    shares_wanted,
    sign_of,
)

AGENT = record(cash="f8", price_response="f8", news_response="f8", friction="f8")
HOLDING = record(shares="f8", evidence="f8", ideal="f8")
STOCK = record(price="f8", rates="(2,)f8")
STATE = record(
    day="i8",
    clock="f8",
    news_interval="f8",
    news_origin="i8",
    news_count="i8",
    news_correlation="f8",
    rate_scale="f8",  # 1/τ
    rates_are_fresh="?",
    todays_news="f8",
    todays_volume="f8",
    todays_calls="i8",
)


class MarketArrays(NamedTuple):
    """The arrays that the basket's kernel works on. `state` has one row."""

    agents: Array
    holdings: Array
    """By stock and agent."""
    stocks: Array
    state: Array
    queue: Array
    replies: Array


@kernel
def advance(
    market: MarketArrays, days: Floats, calls: int, random: Generator, news_random: Generator
) -> int:
    """Run one step. Each closed day fills a row of `days`: the volume, the news and each price.

    Returns how many days closed.
    """
    state, closed = market.state[0], 0
    while closed < len(days) and calls > 0:
        if not state.rates_are_fresh:
            for stock_id in range(len(market.stocks)):
                _update_rates(market, stock_id)
            state.rates_are_fresh = True
        total, news_time = 0.0, next_news_time(state)
        for stock in market.stocks:
            total += stock.rates[BUY] + stock.rates[SELL]
        state.clock += random.standard_exponential() / (total * state.rate_scale)
        calls -= 1
        if state.clock < min(news_time, 1.0):
            state.todays_calls += 1
            _pick_and_call(market, total * random.random(), random)
        elif news_time < 1.0:
            state.clock = news_time
            _spread_news(market, news_random)
        else:
            days[closed, 0], days[closed, 1] = state.todays_volume, state.todays_news
            for stock_id, stock in enumerate(market.stocks):
                days[closed, 2 + stock_id] = stock.price
            state.clock = state.todays_volume = state.todays_news = 0.0
            state.day, state.todays_calls, closed = state.day + 1, 0, closed + 1
    return closed


@inlined
def _rate(market: MarketArrays, stock_id: int, index: int, side: int, price: float) -> float:
    """An agent's call rate for one stock, in units of 1/τ. It is 1 just at the agent's limit."""
    ideal = market.holdings[stock_id, index].ideal
    ratio = ideal / price if side == BUY else price / ideal
    return float(ratio / (1 + market.agents[index].friction))


@inlined
def _wanted(market: MarketArrays, stock_id: int, index: int, price: float) -> float:
    """How many shares of one stock an agent wants to trade at a price, on either side."""
    holding = market.holdings[stock_id, index]
    demand_scale = demand_scale_of(holding.shares, math.exp(holding.evidence))
    return abs(shares_wanted(demand_scale, holding.ideal, price))


@subroutine
def _update_rates(market: MarketArrays, stock_id: int) -> None:
    """Work out every agent's ideal price of one stock, and the stock's summed call rates."""
    stock, buying, selling = market.stocks[stock_id], 0.0, 0.0
    for index, holding in enumerate(market.holdings[stock_id]):
        holding.ideal = math.exp(holding.evidence) * market.agents[index].cash / holding.shares
        buying += _rate(market, stock_id, index, BUY, stock.price)
        selling += _rate(market, stock_id, index, SELL, stock.price)
    stock.rates[BUY], stock.rates[SELL] = buying, selling


@inlined
def _spread_news(market: MarketArrays, news_random: Generator) -> None:
    """The news rule: each stock's news is part common to all stocks, and part its own."""
    state = market.state[0]
    common = math.sqrt(state.news_correlation) * news_random.standard_normal()
    for holdings in market.holdings:
        own = math.sqrt(1 - state.news_correlation) * news_random.standard_normal()
        news = math.sqrt(state.news_interval) * (common + own)
        state.todays_news += news / len(market.stocks)
        for index, holding in enumerate(holdings):
            holding.evidence = clamped(holding.evidence + market.agents[index].news_response * news)
    state.news_count, state.rates_are_fresh = state.news_count + 1, False


@inlined
def _pick_and_call(market: MarketArrays, mark: float, random: Generator) -> None:
    """Make the call at which the running sum of all rates passes `mark`."""
    for stock_id, stock in enumerate(market.stocks):
        for side in (BUY, SELL):
            if mark >= stock.rates[side]:
                mark -= stock.rates[side]
                continue
            for index in range(len(market.agents)):
                mark -= _rate(market, stock_id, index, side, stock.price)
                if mark < 0:
                    _call(market, stock_id, index, side, random)
                    return
            return


@subroutine
def _call(market: MarketArrays, stock_id: int, caller: int, side: int, random: Generator) -> None:
    """The call and trade rules of DSEM, for one stock."""
    last_price, waiting = market.stocks[stock_id].price, 0
    # A caller whose limit is met calls at the last price, and any other at its limit.
    to_limit = min(_rate(market, stock_id, caller, side, last_price), 1.0)
    price = last_price * to_limit if side == BUY else last_price / to_limit
    volume = _wanted(market, stock_id, caller, price)
    for index in range(len(market.agents)):
        rate = _rate(market, stock_id, index, 1 - side, price)
        if index != caller and rate >= 1 - ROUND_OFF:
            wanted = _wanted(market, stock_id, index, price)
            if 0 < wanted < volume:
                join_queue(
                    market.queue, waiting, index, wanted, random.standard_exponential() / rate
                )
                waiting += 1
    fills, filled = serve_queue(market.queue[:waiting], market.replies, 0, volume)
    if not fills:
        return
    market.state[0].todays_volume += filled
    market.stocks[stock_id].price = price
    # The caller joins the repliers. All of them skip the move, so their evidence is set aside.
    traders, holdings = market.replies[: fills + 1], market.holdings[stock_id]
    traders[fills].agent, traders[fills].shares = caller, -filled
    for trader in traders:
        trader.evidence = holdings[trader.agent].evidence
    move = math.log(price / last_price)
    for index, holding in enumerate(holdings):
        holding.evidence = clamped(holding.evidence + market.agents[index].price_response * move)
    for trader in traders:
        holdings[trader.agent].evidence = trader.evidence
        _transfer(market, stock_id, trader.agent, -sign_of(side) * trader.shares)
    _update_rates(market, stock_id)


@inlined
def _transfer(market: MarketArrays, stock_id: int, index: int, shares: float) -> None:
    """Settle one trader. Its cash changes, which moves its ideal price of every other stock too."""
    agent = market.agents[index]
    market.holdings[stock_id, index].shares += shares
    agent.cash -= shares * market.stocks[stock_id].price
    boost = 2.0 if agent.cash < NEAR_UNDERFLOW else 1.0  # as in DSEM, against underflow
    agent.cash *= boost
    for other, stock in enumerate(market.stocks):
        holding = market.holdings[other, index]
        holding.shares *= boost
        if other == stock_id:
            continue
        for side in (BUY, SELL):
            rate = _rate(market, other, index, side, stock.price)
            # Taking away most of a sum would leave mostly round-off.
            market.state[0].rates_are_fresh &= rate < 0.9 * stock.rates[side]
            stock.rates[side] -= rate
        holding.ideal = math.exp(holding.evidence) * agent.cash / holding.shares
        for side in (BUY, SELL):
            stock.rates[side] += _rate(market, other, index, side, stock.price)
