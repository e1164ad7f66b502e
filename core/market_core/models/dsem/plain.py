"""DSEM as the rules state it: every agent is looked at on every call.

This is the reference that the fast engine is tested and timed against.
"""

import math

import numpy as np
from numpy.random import Generator

from market_core.base.arrays import Floats, Record
from market_core.base.compiled import inlined, kernel, step
from market_core.models.dsem.base import DsemBase
from market_core.models.dsem.journal import close_day, may_go_on, note_call
from market_core.models.dsem.layout import BUY, ROUND_OFF, SELL, Floor
from market_core.models.dsem.rules import (
    clamped,
    herd_plainly,
    join_queue,
    next_news,
    rate_scale,
    serve_queue,
    sign_of,
    spread_news_plainly,
    transfer,
)


class PlainDsemMarket(DsemBase):
    def _run_kernel(self) -> None:
        advance(self.floor, np.empty(self.size), *self._randoms)


@kernel
def advance(
    floor: Floor, ideal: Floats, random: Generator, news_random: Generator, herd_random: Generator
) -> None:
    """`ideal` is room for each agent's ideal price."""
    state = floor.state[0]
    while may_go_on(floor):
        floor.step[0].effort_left -= len(floor.agents)
        herd_plainly(floor, herd_random)
        total_rate = _survey(floor, ideal)
        state.clock += random.standard_exponential() / (total_rate * rate_scale(floor))
        news_time = next_news(state)
        if state.clock < min(news_time, 1.0):
            caller, side = _pick_caller(floor, ideal, total_rate * random.random())
            _call(floor, ideal, caller, side, random)
        elif news_time < 1.0:
            state.clock = news_time
            spread_news_plainly(floor, news_random)
        else:
            close_day(floor)


@inlined
def _limit(agent: Record, ideal: float, side: int) -> float:
    return float(ideal / (1 + agent.friction) if side == BUY else ideal * (1 + agent.friction))


@inlined
def _rate(agent: Record, ideal: float, side: int, price: float) -> float:
    limit = _limit(agent, ideal, side)
    return limit / price if side == BUY else price / limit


@inlined
def _wanted(agent: Record, ideal: float, price: float) -> float:
    cash_fraction = 1.0 / (1.0 + math.exp(agent.evidence))
    return float(abs(cash_fraction * agent.shares * (ideal / price - 1.0)))


@step
def _survey(floor: Floor, ideal: Floats) -> float:
    price, total = floor.state[0].price, 0.0
    for index, agent in enumerate(floor.agents):
        ideal[index] = math.exp(agent.evidence) * agent.cash / agent.shares
        total += _rate(agent, ideal[index], BUY, price) + _rate(agent, ideal[index], SELL, price)
    return total


@step
def _pick_caller(floor: Floor, ideal: Floats, mark: float) -> tuple[int, int]:
    price = floor.state[0].price
    for index, agent in enumerate(floor.agents):
        for side in (BUY, SELL):
            mark -= _rate(agent, ideal[index], side, price)
            if mark < 0:
                return index, side
    return len(floor.agents) - 1, SELL


@step
def _call(floor: Floor, ideal: Floats, caller: int, side: int, random: Generator) -> None:
    last_price = floor.state[0].price
    limit = _limit(floor.agents[caller], ideal[caller], side)
    price = min(last_price, limit) if side == BUY else max(last_price, limit)
    volume = _wanted(floor.agents[caller], ideal[caller], price)

    waiting = 0
    for index, agent in enumerate(floor.agents):
        # The rate on the other side, taken at the call price, is 1 just at the agent's limit.
        if index != caller and _rate(agent, ideal[index], 1 - side, price) >= 1 - ROUND_OFF:
            wanted = _wanted(agent, ideal[index], price)
            if 0 < wanted < volume:
                rate = _rate(agent, ideal[index], 1 - side, last_price)
                join_queue(
                    floor.queue, waiting, index, wanted, random.standard_exponential() / rate
                )
                waiting += 1

    fills, filled = serve_queue(floor.queue[:waiting], floor.replies, 0, volume)
    if fills:
        _trade(floor, caller, side, price, filled, fills, random)
    note_call(floor, caller, side, price, filled if fills else volume, fills)


@step
def _trade(
    floor: Floor, caller: int, side: int, price: float, filled: float, fills: int, random: Generator
) -> None:
    state, agents = floor.state[0], floor.agents
    move = math.log(price / state.price)
    state.price, state.log_price = price, math.log(price)
    # The traders skip this move: their evidence is set aside while everyone's is updated.
    callers_evidence = agents[caller].evidence
    for reply in floor.replies[:fills]:
        reply.evidence = agents[reply.agent].evidence
    for agent in agents:
        agent.evidence = clamped(agent.evidence + agent.price_response * move)
    agents[caller].evidence = callers_evidence
    transfer(floor, caller, sign_of(side) * filled, True, random)
    for reply in floor.replies[:fills]:
        agents[reply.agent].evidence = reply.evidence
        transfer(floor, reply.agent, -sign_of(side) * reply.shares, False, random)
