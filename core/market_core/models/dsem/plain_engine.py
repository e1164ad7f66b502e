"""DSEM's plain engine, which looks at every agent on every call.

This is the reference that the other engines are tested and timed against. To be a fair one, it
keeps each agent's limits, and the summed rates, until a trade or the news changes them.
"""

import math

import numpy as np
from numpy.random import Generator

from market_core.base.arrays import Floats, Record
from market_core.kernels.decorators import inlined, kernel
from market_core.models.dsem.arrays import BUY, ROUND_OFF, SELL, MarketArrays
from market_core.models.dsem.base_market import BaseDsemMarket
from market_core.models.dsem.recording import close_day, record_call, step_may_continue
from market_core.models.dsem.rules import (
    clamped,
    fade_recent_high,
    herd_directly,
    join_queue,
    next_news_time,
    rate_scale,
    serve_queue,
    shares_wanted,
    sign_of,
    spread_news_directly,
    transfer,
)


class PlainDsemMarket(BaseDsemMarket):
    """A DSEM market on the plain engine, for tests and benchmarks."""

    def _run_kernel(self) -> None:
        advance(self.arrays, np.empty((2, self.size)), *self._randoms)


@kernel
def advance(
    market: MarketArrays,
    rates: Floats,
    random: Generator,
    news_random: Generator,
    herd_random: Generator,
) -> None:
    """Run one step: wait for the next call, item of news or close, act on it, and repeat.

    `rates` is room for each agent's call rates at a price of 1: p_B to buy, and 1/p_S to sell.
    """
    state = market.state[0]
    buying, selling = _update_rates(market, rates)
    while step_may_continue(market):
        market.step[0].effort_left -= len(market.agents) // 16 + 2
        fade_recent_high(market)
        herd_directly(market, herd_random)
        to_buy, to_sell = buying / state.price, selling * state.price
        state.clock += random.standard_exponential() / ((to_buy + to_sell) * rate_scale(market))
        news_time = next_news_time(state)
        if state.clock < min(news_time, 1.0):
            side = BUY if random.random() * (to_buy + to_sell) < to_buy else SELL
            caller = _pick(rates[side], random.random() * (buying if side == BUY else selling))
            if _call(market, rates, caller, side, random):
                buying, selling = _update_rates(market, rates)
        elif news_time < 1.0:
            state.clock = news_time
            spread_news_directly(market, news_random)
            buying, selling = _update_rates(market, rates)
        else:
            close_day(market)


@inlined
def _update_rates(market: MarketArrays, rates: Floats) -> tuple[float, float]:
    """Work out every agent's two call rates. Returns their sums, to buy and to sell."""
    buying = selling = 0.0
    for index, agent in enumerate(market.agents):
        worth, band = math.exp(agent.evidence) * agent.cash, 1 + agent.friction
        rates[BUY, index] = to_buy = worth / (agent.shares * band)
        rates[SELL, index] = to_sell = agent.shares / (worth * band)
        buying, selling = buying + to_buy, selling + to_sell
    return buying, selling


@inlined
def _pick(rates: Floats, mark: float) -> int:
    """The agent at which the running sum of the rates passes `mark`."""
    for index, rate in enumerate(rates):
        mark -= rate
        if mark < 0:
            return index
    return len(rates) - 1


@inlined
def _wanted(agent: Record, rate_to_buy: float, price: float) -> float:
    """How many shares an agent wants to trade at a price, on either side."""
    ideal = rate_to_buy * (1 + agent.friction)
    # This is (1-i)·s, with p*·s/c in place of exp(e), which costs more.
    demand_scale = agent.shares * agent.cash / (agent.cash + ideal * agent.shares)
    return abs(shares_wanted(demand_scale, ideal, price))


@inlined
def _call(market: MarketArrays, rates: Floats, caller: int, side: int, random: Generator) -> bool:
    """The call rule: offer a price and a volume, and queue the repliers. True if any did."""
    last_price, waiting = market.state[0].price, 0
    if side == BUY:
        price = min(last_price, rates[BUY, caller])
    else:
        price = max(last_price, 1 / rates[SELL, caller])
    volume = _wanted(market.agents[caller], rates[BUY, caller], price)
    at_limit = (1 / price if side == BUY else price) * (1 - ROUND_OFF)
    for index, rate in enumerate(rates[1 - side]):
        if rate >= at_limit and index != caller:
            wanted = _wanted(market.agents[index], rates[BUY, index], price)
            if 0 < wanted < volume:
                wait = random.standard_exponential() / rate
                join_queue(market.queue, waiting, index, wanted, wait)
                waiting += 1

    fills, filled = serve_queue(market.queue[:waiting], market.replies, 0, volume)
    if fills:
        _trade(market, caller, side, price, filled, fills, random)
    record_call(market, caller, side, price, filled if fills else volume, fills)
    return fills > 0


@inlined
def _trade(
    market: MarketArrays,
    caller: int,
    side: int,
    price: float,
    filled: float,
    fills: int,
    random: Generator,
) -> None:
    """The trade rule: set the price, settle the traders, and let all others learn from the move."""
    state, agents = market.state[0], market.agents
    move = math.log(price / state.price)
    state.price, state.log_price = price, math.log(price)
    # The traders skip this move: their evidence is set aside while everyone's is updated.
    callers_evidence = agents[caller].evidence
    for reply in market.replies[:fills]:
        reply.evidence = agents[reply.agent].evidence
    for agent in agents:
        agent.evidence = clamped(agent.evidence + agent.price_response * move)
    agents[caller].evidence = callers_evidence
    transfer(market, caller, sign_of(side) * filled, True, random)
    for reply in market.replies[:fills]:
        agents[reply.agent].evidence = reply.evidence
        transfer(market, reply.agent, -sign_of(side) * reply.shares, False, random)
