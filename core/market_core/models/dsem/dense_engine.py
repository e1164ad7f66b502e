"""DSEM's engine for a small crowd whose price responses keep changing, as when agents herd.

Keeping such a crowd sorted costs more than it saves. So each trade makes one pass over all the
agents, laid out in blocks that the processor takes several at a time. It samples the same process
as `plain_engine.py`.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from market_core.base.arrays import Array, Record, record
from market_core.kernels.decorators import inlined, kernel, vectorised
from market_core.kernels.instructions import lowest_bit
from market_core.kernels.random_numbers import exponential, uniform
from market_core.models.dsem.arrays import BUY, EVIDENCE_LIMIT, ROUND_OFF, SELL, MarketArrays
from market_core.models.dsem.recording import close_day, record_call, step_may_continue
from market_core.models.dsem.rules import (
    choose_price_responses,
    draw_news,
    fade_recent_high,
    herding_is_due,
    join_queue,
    next_news_time,
    rate_scale,
    serve_queue,
    sign_of,
    transfer,
)

_WIDTH = 64
"""The agents in one block. An agent's place in its block is its *lane*."""
_MOST_ODDS = math.exp(EVIDENCE_LIMIT)
_SMALL_EXPONENT = 1 / 32
"""Up to here, eight terms of exp's series are exact to the last bit."""
_EXPLODED_RATE = 1000.0
"""When someone is this many times as eager as at rest, the indexed engine takes over."""

_LANES = f"({_WIDTH},)f8"
BLOCK = record(
    odds=_LANES,  # exp(evidence)
    holdings=_LANES,  # c/s
    shares=_LANES,
    ideal=_LANES,
    buy_factor=_LANES,  # 1/(1+f)
    sell_factor=_LANES,  # 1+f
    price_response=_LANES,
    news_response=_LANES,
)
HEADER = record(
    in_use="?",
    is_filled="?",  # whether the blocks hold the agents yet
    rates_exploded="?",
    best_buy="f8",  # the highest limit to buy
    best_sell="f8",  # the lowest limit to sell
    max_price_response="f8",  # a bound on the size of every price response
    max_news_response="f8",
)


class AgentBlocks(NamedTuple):
    """The agents, copied into blocks with an array for each field. `header` has one row."""

    header: Array
    blocks: Array


def empty_blocks(size: int) -> AgentBlocks:
    blocks = np.zeros(math.ceil(size / _WIDTH), BLOCK)
    # A spare lane never buys, and sells at no price.
    blocks["odds"], blocks["holdings"], blocks["sell_factor"] = 1.0, 1.0, 1e200
    return AgentBlocks(np.zeros(1, HEADER), blocks)


@kernel
def advance(
    market: MarketArrays,
    dense: AgentBlocks,
    random: Generator,
    news_random: Generator,
    herd_random: Generator,
) -> None:
    """Run one step: wait for the next call, item of news or close, act on it, and repeat."""
    state, header, size = market.state[0], dense.header[0], len(market.agents)
    if not header.is_filled:
        for index in range(size):
            dense.blocks[index // _WIDTH].odds[index % _WIDTH] = math.exp(
                market.agents[index].evidence
            )
            _copy_holdings(market, dense, index)
            _copy_parameters(market, dense, index)
        _update_evidence(dense, 0.0, False)
        header.is_filled = True
    while step_may_continue(market):
        market.step[0].effort_left -= 2
        to_buy, to_sell = header.best_buy / state.price, state.price / header.best_sell
        if to_buy + to_sell > _EXPLODED_RATE:
            header.rates_exploded = True
            return
        fade_recent_high(market)
        if herding_is_due(market):
            _herd(market, dense, herd_random)
        news_time = next_news_time(state)
        wait = exponential(random) / ((to_buy + to_sell) * size * rate_scale(market))
        state.clock += wait
        if state.clock < min(news_time, 1.0):
            _propose_call(market, dense, uniform(random) * (to_buy + to_sell) - to_buy, random)
        elif news_time < 1.0:
            state.clock = news_time
            _update_evidence(dense, draw_news(market, news_random), True)
        else:
            close_day(market)


@inlined
def odds_of(dense: AgentBlocks, index: int) -> float:
    """One agent's exp(evidence)."""
    return float(dense.blocks[index // _WIDTH].odds[index % _WIDTH])


@inlined
def _copy_holdings(market: MarketArrays, dense: AgentBlocks, index: int) -> None:
    agent, block, lane = market.agents[index], dense.blocks[index // _WIDTH], index % _WIDTH
    block.holdings[lane], block.shares[lane] = agent.cash / agent.shares, agent.shares


@inlined
def _copy_parameters(market: MarketArrays, dense: AgentBlocks, index: int) -> None:
    agent, block, lane = market.agents[index], dense.blocks[index // _WIDTH], index % _WIDTH
    block.buy_factor[lane], block.sell_factor[lane] = 1 / (1 + agent.friction), 1 + agent.friction
    block.price_response[lane] = agent.price_response
    block.news_response[lane] = agent.news_response
    header = dense.header[0]
    header.max_price_response = max(header.max_price_response, abs(agent.price_response))
    header.max_news_response = max(header.max_news_response, abs(agent.news_response))


@inlined
def _herd(market: MarketArrays, dense: AgentBlocks, herd_random: Generator) -> None:
    """Apply today's herding to the agents' records and to the blocks."""
    choose_price_responses(market, herd_random)
    for index, response in enumerate(market.responses):
        market.agents[index].price_response = response
        dense.blocks[index // _WIDTH].price_response[index % _WIDTH] = response


@vectorised
def _update_evidence(dense: AgentBlocks, amount: float, is_news: bool) -> None:
    """Let every agent learn from an item of news or a move of ln p, and find the best limits."""
    header, best_buy, best_sell = dense.header[0], 0.0, 1e300
    is_small = (
        abs(amount) * (header.max_news_response if is_news else header.max_price_response)
        <= _SMALL_EXPONENT
    )
    for block in dense.blocks:
        if not is_small:
            for lane in range(_WIDTH):
                response = block.news_response[lane] if is_news else block.price_response[lane]
                block.odds[lane] *= math.exp(min(max(response * amount, -99.0), 99.0))
        elif is_news:
            for lane in range(_WIDTH):
                block.odds[lane] *= _exp_of_small(block.news_response[lane] * amount)
        elif amount:
            for lane in range(_WIDTH):
                block.odds[lane] *= _exp_of_small(block.price_response[lane] * amount)
        for lane in range(_WIDTH):
            block.odds[lane] = odds = min(max(block.odds[lane], 1 / _MOST_ODDS), _MOST_ODDS)
            block.ideal[lane] = ideal = odds * block.holdings[lane]
            best_buy = max(best_buy, ideal * block.buy_factor[lane])
            best_sell = min(best_sell, ideal * block.sell_factor[lane])
    header.best_buy, header.best_sell = best_buy, best_sell


@vectorised
def _exp_of_small(x: float) -> float:
    """exp(x) by its series, which unlike exp can be done for several agents at a time."""
    far = 1 / 24 + x * (1 / 120 + x * (1 / 720 + x * (1 / 5040)))
    return 1.0 + x * (1.0 + x * (1 / 2 + x * (1 / 6 + x * far)))


@inlined
def _wanted(block: Record, lane: int, price: float) -> float:
    """The size of `rules.shares_wanted`, rearranged to need only one division."""
    gap = abs(block.ideal[lane] - price)
    return float(block.shares[lane] * gap / ((1.0 + block.odds[lane]) * price))


@inlined
def _rate(block: Record, lane: int, side: int, price: float) -> float:
    """An agent's call rate on one side, in units of 1/τ."""
    ideal = block.ideal[lane]
    return float((ideal / price if side == BUY else price / ideal) * block.buy_factor[lane])


@inlined
def _propose_call(market: MarketArrays, dense: AgentBlocks, mark: float, random: Generator) -> None:
    """The call rule, by thinning: pick any agent, and let it call in proportion to its rate.

    `mark` is uniform, from minus the highest rate to buy up to the highest rate to sell. Its sign
    gives the side.
    """
    header, last_price = dense.header[0], market.state[0].price
    caller, side = int(uniform(random) * len(market.agents)), BUY if mark < 0 else SELL
    block, lane = dense.blocks[caller // _WIDTH], caller % _WIDTH
    if abs(mark) > _rate(block, lane, side, last_price):
        return
    if side == BUY:
        price = min(last_price, block.ideal[lane] * block.buy_factor[lane])
        may_be_answered = price * (1 + ROUND_OFF) >= header.best_sell
    else:
        price = max(last_price, block.ideal[lane] * block.sell_factor[lane])
        may_be_answered = price * (1 - ROUND_OFF) <= header.best_buy
    volume, fills = _wanted(block, lane, price), 0
    if may_be_answered:
        waiting = _list_repliers(market, dense, caller, 1 - side, price, volume, random)
        fills, filled = serve_queue(market.queue[:waiting], market.replies, 0, volume)
        market.step[0].effort_left -= 4 * len(dense.blocks) + 2 * waiting
        if fills:
            volume = filled
            _trade(market, dense, caller, sign_of(side) * filled, price, fills, random)
    record_call(market, caller, side, price, volume, fills)


@inlined
def _list_repliers(
    market: MarketArrays,
    dense: AgentBlocks,
    caller: int,
    side: int,
    price: float,
    volume: float,
    random: Generator,
) -> int:
    """Queue every agent that may reply, with a random wait if that matters. Returns how many."""
    waiting, wanted = 0, 0.0
    for number, block in enumerate(dense.blocks):
        lanes = _possible_repliers(block, sign_of(side), price, volume)
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            shares = _wanted(block, lane, price)
            if shares > 0 and number * _WIDTH + lane != caller:
                join_queue(market.queue, waiting, number * _WIDTH + lane, shares, 0.0)
                waiting, wanted = waiting + 1, wanted + shares
    if wanted > volume:  # otherwise all are served, in any order
        for queued in market.queue[:waiting]:
            block, lane = dense.blocks[queued.agent // _WIDTH], queued.agent % _WIDTH
            queued.wait = exponential(random) / _rate(block, lane, side, price)
    return waiting


@vectorised
def _possible_repliers(block: Record, sign: float, price: float, volume: float) -> int:
    """A bit for each agent whose limit is met, and who wants less than the whole call."""
    lanes, edge = np.int64(0), sign * price * (1 - sign * ROUND_OFF)
    for lane in range(_WIDTH):
        ideal = block.ideal[lane]
        limit = ideal * (block.buy_factor[lane] if sign > 0 else block.sell_factor[lane])
        fits = block.shares[lane] * abs(ideal - price) < volume * price * (1.0 + block.odds[lane])
        lanes |= np.int64((sign * limit >= edge) & fits) << lane
    return int(lanes)


@inlined
def _trade(
    market: MarketArrays,
    dense: AgentBlocks,
    caller: int,
    bought: float,
    price: float,
    fills: int,
    random: Generator,
) -> None:
    """The trade rule: set the price, settle the traders, and let all others learn from the move."""
    state = market.state[0]
    move = math.log(price / state.price) if price != state.price else 0.0
    state.price = price
    _settle(market, dense, caller, bought, True, random)
    for reply in market.replies[:fills]:
        _settle(market, dense, reply.agent, math.copysign(reply.shares, -bought), False, random)
    _update_evidence(dense, move, False)
    _restore_price_response(market, dense, caller)
    for reply in market.replies[:fills]:
        _restore_price_response(market, dense, reply.agent)
    market.step[0].effort_left -= 6 * len(dense.blocks) + 2 * fills


@inlined
def _settle(
    market: MarketArrays,
    dense: AgentBlocks,
    index: int,
    shares: float,
    called: bool,
    random: Generator,
) -> None:
    """Settle one trader, and silence its price response until the move has been learnt."""
    if transfer(market, index, shares, called, random):
        _copy_parameters(market, dense, index)
    _copy_holdings(market, dense, index)
    dense.blocks[index // _WIDTH].price_response[index % _WIDTH] = 0.0  # a trader skips the move


@inlined
def _restore_price_response(market: MarketArrays, dense: AgentBlocks, index: int) -> None:
    response = market.agents[index].price_response
    dense.blocks[index // _WIDTH].price_response[index % _WIDTH] = response
