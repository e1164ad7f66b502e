"""DSEM's engine for crowds of any size, which finds callers and repliers through an index.

It samples the same process as `plain_engine.py`, with no approximation. `agent_index.py` explains
the index, and the terms *eagerness* and *drift*.
"""

import math

from numpy.random import Generator

from market_core.base.arrays import Record
from market_core.kernels.decorators import inlined, kernel, subroutine
from market_core.models.dsem.agent_index import (
    AgentIndex,
    assign_group,
    clamp_near_limit,
    note_parameters,
    rebuild,
    reindex,
    tighten_bounds,
)
from market_core.models.dsem.arrays import ROUND_OFF, MarketArrays
from market_core.models.dsem.exploding_rates import (
    count_futile_calls,
    have_rates_exploded,
    pick_caller,
    sum_call_rates,
)
from market_core.models.dsem.matching import find_repliers, propose_caller, wanted
from market_core.models.dsem.recording import close_day, record_call, step_may_continue
from market_core.models.dsem.rules import (
    choose_price_responses,
    draw_news,
    fade_recent_high,
    herding_is_due,
    next_news_time,
    rate_scale,
    sign_of,
    transfer,
)

_WASTE_PER_AGENT = 12
"""Effort wasted, for each agent, after which a rebuild has paid for itself."""


@kernel
def advance(
    market: MarketArrays,
    agent_index: AgentIndex,
    random: Generator,
    news_random: Generator,
    herd_random: Generator,
) -> None:
    """Run one step: wait for the next call, item of news or close, act on it, and repeat."""
    state, header = market.state[0], agent_index.header[0]
    if not header.is_built:
        _build_index(market, agent_index)
    while step_may_continue(market):
        market.step[0].effort_left -= 2
        fade_recent_high(market)
        if herding_is_due(market):
            _herd(market, agent_index, news_random, herd_random)
        exploded, news_time = have_rates_exploded(market, agent_index), next_news_time(state)
        if exploded:
            answerable, futile = sum_call_rates(market, agent_index)
            wait = random.standard_exponential() / (answerable * rate_scale(market))
            elapsed = min(wait, min(news_time, 1.0) - state.clock)
            state.calls = count_futile_calls(
                state.calls, futile * rate_scale(market) * elapsed, random
            )
        else:
            wait = random.standard_exponential() * header.mean_wait
        state.clock += wait
        if state.clock < min(news_time, 1.0):
            side, slot, eagerness, really_calls = (
                pick_caller(agent_index, random)
                if exploded
                else propose_caller(agent_index, random)
            )
            if really_calls:
                _call(market, agent_index, agent_index.entries[side, slot], side, eagerness, random)
            else:
                header.wasted += 1
        elif news_time < 1.0:
            state.clock = news_time
            rebuild(market, agent_index, draw_news(market, news_random))
        else:
            close_day(market)


@inlined
def _build_index(market: MarketArrays, agent_index: AgentIndex) -> None:
    """Index every agent from its record alone."""
    for index, agent in enumerate(market.agents):
        agent_index.locations[index].log_cash_per_share = math.log(agent.cash / agent.shares)
        note_parameters(agent_index, agent, agent_index.locations[index])
    rebuild(market, agent_index, 0.0)
    agent_index.header[0].is_built = True


@subroutine
def _herd(
    market: MarketArrays, agent_index: AgentIndex, news_random: Generator, herd_random: Generator
) -> None:
    """Apply today's herding, and sort the agents into their new groups."""
    choose_price_responses(market, herd_random)
    state, drift = market.state[0], agent_index.header[0].drift
    for index, agent in enumerate(market.agents):
        agent.evidence += (agent.price_response - market.responses[index]) * drift
        agent.price_response = market.responses[index]
        assign_group(agent_index, agent, agent_index.locations[index])
    # One rebuild serves the morning's news too.
    rebuild(
        market, agent_index, draw_news(market, news_random) if next_news_time(state) <= 0 else 0.0
    )


@inlined
def _call(
    market: MarketArrays,
    agent_index: AgentIndex,
    entry: Record,
    side: int,
    eagerness: float,
    random: Generator,
) -> None:
    """The call rule: a caller whose limit is met calls at the last price, and any other at its
    limit.

    `hurdle` is how far that call lies from the last price, in logs, and so how eager a replier must
    be.
    """
    state, caller = market.state[0], entry.agent
    hurdle = max(-eagerness, 0.0)
    move = -sign_of(side) * hurdle
    may_be_answered = agent_index.header[0].top[1 - side] - hurdle >= -2 * ROUND_OFF
    fills, volume = 0, 0.0
    if may_be_answered or market.step[0].wants_tape:
        volume = wanted(market, agent_index, entry, side, eagerness + hurdle)
    if may_be_answered:
        fills, filled = find_repliers(market, agent_index, 1 - side, hurdle, volume, random)
        if fills:
            volume = filled
            _trade(market, agent_index, caller, sign_of(side), move, filled, fills, random)
    price = state.price
    if market.step[0].wants_tape and not fills:
        price *= math.exp(move)
    record_call(market, caller, side, price, volume, fills)


@inlined
def _trade(
    market: MarketArrays,
    agent_index: AgentIndex,
    caller: int,
    sign: float,
    move: float,
    filled: float,
    fills: int,
    random: Generator,
) -> None:
    """The trade rule: move the price, and settle the traders. Others learn through the drift."""
    state, header = market.state[0], agent_index.header[0]
    old_drift = header.drift
    state.log_price += move
    state.price = math.exp(state.log_price)
    header.drift = state.log_price - header.anchor
    _settle(market, agent_index, caller, sign * filled, True, old_drift, random)
    for reply in market.replies[:fills]:
        _settle(market, agent_index, reply.agent, -sign * reply.shares, False, old_drift, random)
    market.step[0].effort_left -= 12 * (fills + 1)

    if abs(header.drift) > header.max_drift or header.wasted > _WASTE_PER_AGENT * len(
        market.agents
    ):
        rebuild(market, agent_index, 0.0)
    else:
        clamp_near_limit(market, agent_index)
        tighten_bounds(market, agent_index)


@inlined
def _settle(
    market: MarketArrays,
    agent_index: AgentIndex,
    index: int,
    shares: float,
    called: bool,
    old_drift: float,
    random: Generator,
) -> None:
    """Settle one trader, and move it to its new place in the index."""
    agent, location = market.agents[index], agent_index.locations[index]
    # A trader skips the move: its evidence stays what it was at the old price.
    evidence = agent.evidence + agent.price_response * old_drift
    if transfer(market, index, shares, called, random):
        note_parameters(agent_index, agent, location)
    agent.evidence = evidence - agent.price_response * agent_index.header[0].drift
    location.log_cash_per_share = math.log(agent.cash / agent.shares)
    reindex(agent_index, agent, index)
