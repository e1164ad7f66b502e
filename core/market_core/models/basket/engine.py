"""The basket's engine. It is a plain one: a call looks at every agent."""

import math
from typing import NamedTuple

from numpy.random import Generator

from market_core.base.arrays import Array, Floats, record
from market_core.kernels.decorators import inlined, kernel, step
from market_core.models.dsem.arrays import BUY, ROUND_OFF, SELL
from market_core.models.dsem.rules import clamped, join_queue, next_news_time, serve_queue, sign_of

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
    is_surveyed="?",
    todays_news="f8",
    todays_volume="f8",
    todays_calls="i8",
)
_DUST = 1e-100


class MarketArrays(NamedTuple):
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
    """Fill rows of `days` with the volume, the news and each price. Returns how many."""
    state, closed = market.state[0], 0
    while closed < len(days) and calls > 0:
        if not state.is_surveyed:
            for number in range(len(market.stocks)):
                _update_rates(market, number)
            state.is_surveyed = True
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
            for number, stock in enumerate(market.stocks):
                days[closed, 2 + number] = stock.price
            state.clock = state.todays_volume = state.todays_news = 0.0
            state.day, state.todays_calls, closed = state.day + 1, 0, closed + 1
    return closed


@inlined
def _rate(market: MarketArrays, number: int, index: int, side: int, price: float) -> float:
    """It is 1 just at the agent's limit."""
    ideal = market.holdings[number, index].ideal
    ratio = ideal / price if side == BUY else price / ideal
    return float(ratio / (1 + market.agents[index].friction))


@inlined
def _wanted(market: MarketArrays, number: int, index: int, price: float) -> float:
    holding = market.holdings[number, index]
    return float(holding.shares / (1 + math.exp(holding.evidence)) * abs(holding.ideal / price - 1))


@step
def _update_rates(market: MarketArrays, number: int) -> None:
    stock, buying, selling = market.stocks[number], 0.0, 0.0
    for index, holding in enumerate(market.holdings[number]):
        holding.ideal = math.exp(holding.evidence) * market.agents[index].cash / holding.shares
        buying += _rate(market, number, index, BUY, stock.price)
        selling += _rate(market, number, index, SELL, stock.price)
    stock.rates[BUY], stock.rates[SELL] = buying, selling


@inlined
def _spread_news(market: MarketArrays, news_random: Generator) -> None:
    state = market.state[0]
    common = math.sqrt(state.news_correlation) * news_random.standard_normal()
    for holdings in market.holdings:
        own = math.sqrt(1 - state.news_correlation) * news_random.standard_normal()
        news = math.sqrt(state.news_interval) * (common + own)
        state.todays_news += news / len(market.stocks)
        for index, holding in enumerate(holdings):
            holding.evidence = clamped(holding.evidence + market.agents[index].news_response * news)
    state.news_count, state.is_surveyed = state.news_count + 1, False


@inlined
def _pick_and_call(market: MarketArrays, mark: float, random: Generator) -> None:
    for number, stock in enumerate(market.stocks):
        for side in (BUY, SELL):
            if mark >= stock.rates[side]:
                mark -= stock.rates[side]
                continue
            for index in range(len(market.agents)):
                mark -= _rate(market, number, index, side, stock.price)
                if mark < 0:
                    _call(market, number, index, side, random)
                    return
            return


@step
def _call(market: MarketArrays, number: int, caller: int, side: int, random: Generator) -> None:
    last_price, waiting = market.stocks[number].price, 0
    shortfall = min(_rate(market, number, caller, side, last_price), 1.0)
    price = last_price * shortfall if side == BUY else last_price / shortfall
    volume = _wanted(market, number, caller, price)
    for index in range(len(market.agents)):
        rate = _rate(market, number, index, 1 - side, price)
        if index != caller and rate >= 1 - ROUND_OFF:
            wanted = _wanted(market, number, index, price)
            if 0 < wanted < volume:
                join_queue(
                    market.queue, waiting, index, wanted, random.standard_exponential() / rate
                )
                waiting += 1
    fills, filled = serve_queue(market.queue[:waiting], market.replies, 0, volume)
    if not fills:
        return
    market.state[0].todays_volume += filled
    market.stocks[number].price = price
    # The caller joins the repliers. All of them skip the move, so their evidence is set aside.
    traders, holdings = market.replies[: fills + 1], market.holdings[number]
    traders[fills].agent, traders[fills].shares = caller, -filled
    for trader in traders:
        trader.evidence = holdings[trader.agent].evidence
    move = math.log(price / last_price)
    for index, holding in enumerate(holdings):
        holding.evidence = clamped(holding.evidence + market.agents[index].price_response * move)
    for trader in traders:
        holdings[trader.agent].evidence = trader.evidence
        _transfer(market, number, trader.agent, -sign_of(side) * trader.shares)
    _update_rates(market, number)


@inlined
def _transfer(market: MarketArrays, number: int, index: int, shares: float) -> None:
    """A change of cash moves the agent's ideal price of every other stock."""
    agent = market.agents[index]
    market.holdings[number, index].shares += shares
    agent.cash -= shares * market.stocks[number].price
    boost = 2.0 if agent.cash < _DUST else 1.0  # as in DSEM, against underflow
    agent.cash *= boost
    for other, stock in enumerate(market.stocks):
        holding = market.holdings[other, index]
        holding.shares *= boost
        if other == number:
            continue
        for side in (BUY, SELL):
            rate = _rate(market, other, index, side, stock.price)
            # Taking away most of a sum would leave mostly round-off.
            market.state[0].is_surveyed &= rate < 0.9 * stock.rates[side]
            stock.rates[side] -= rate
        holding.ideal = math.exp(holding.evidence) * agent.cash / holding.shares
        for side in (BUY, SELL):
            stock.rates[side] += _rate(market, other, index, side, stock.price)
