"""DSEM's fast engine. It samples the same process as `plain.py`, with no approximation."""

import math

from numpy.random import Generator

from market_core.base.arrays import Record
from market_core.base.compiled import inlined, kernel, step
from market_core.models.dsem.book import (
    Book,
    clamp_near_limit,
    read_traits,
    rebuild,
    refile,
    regroup,
    tighten_bounds,
)
from market_core.models.dsem.frenzy import is_frenzy, pick_caller, weigh_calls, with_hopeless
from market_core.models.dsem.journal import close_day, may_go_on, note_call
from market_core.models.dsem.layout import ROUND_OFF, Floor
from market_core.models.dsem.matching import find_repliers, propose_caller, wanted
from market_core.models.dsem.rules import (
    draw_news,
    herds_now,
    next_news,
    rate_scale,
    reconsider,
    sign_of,
    transfer,
)

_WASTE_PER_AGENT = 12
"""Effort wasted, for each agent, after which a rebuild has paid for itself."""


@kernel
def advance(
    floor: Floor, book: Book, random: Generator, news_random: Generator, herd_random: Generator
) -> None:
    state, header = floor.state[0], book.header[0]
    if not header.is_filed:
        _file_everyone(floor, book)
    while may_go_on(floor):
        floor.step[0].effort_left -= 2
        if herds_now(floor):
            _herd(floor, book, news_random, herd_random)
        frenzy, news_time = is_frenzy(floor, book), next_news(state)
        if frenzy:
            hopeful, hopeless = weigh_calls(floor, book)
            wait = random.standard_exponential() / (hopeful * rate_scale(floor))
            elapsed = min(wait, min(news_time, 1.0) - state.clock)
            state.calls = with_hopeless(state.calls, hopeless * rate_scale(floor) * elapsed, random)
        else:
            wait = random.standard_exponential() * header.mean_wait
        state.clock += wait
        if state.clock < min(news_time, 1.0):
            side, slot, eagerness, calls = (
                pick_caller(book, random) if frenzy else propose_caller(book, random)
            )
            if calls:
                _call(floor, book, book.entries[side, slot], side, eagerness, random)
            else:
                header.wasted += 1
        elif news_time < 1.0:
            state.clock = news_time
            rebuild(floor, book, draw_news(state, news_random))
        else:
            close_day(floor)


@inlined
def _file_everyone(floor: Floor, book: Book) -> None:
    for index, agent in enumerate(floor.agents):
        book.cards[index].tilt = math.log(agent.cash / agent.shares)
        read_traits(book, agent, book.cards[index])
    rebuild(floor, book, 0.0)
    book.header[0].is_filed = True


@step
def _herd(floor: Floor, book: Book, news_random: Generator, herd_random: Generator) -> None:
    reconsider(floor, herd_random)
    state, drift = floor.state[0], book.header[0].drift
    for index, agent in enumerate(floor.agents):
        agent.evidence += (agent.price_response - floor.responses[index]) * drift
        agent.price_response = floor.responses[index]
        regroup(book, agent, book.cards[index])
    # One rebuild serves the morning's news too.
    rebuild(floor, book, draw_news(state, news_random) if next_news(state) <= 0 else 0.0)


@inlined
def _call(
    floor: Floor, book: Book, entry: Record, side: int, eagerness: float, random: Generator
) -> None:
    """A caller whose limit is met calls at the last price, and any other at its limit."""
    state, caller = floor.state[0], entry.agent
    hurdle = max(-eagerness, 0.0)
    move = -sign_of(side) * hurdle
    may_be_answered = book.header[0].top[1 - side] - hurdle >= -2 * ROUND_OFF
    fills, volume = 0, 0.0
    if may_be_answered or floor.step[0].taping:
        volume = wanted(floor, book, entry, side, eagerness + hurdle)
    if may_be_answered:
        fills, filled = find_repliers(floor, book, 1 - side, hurdle, volume, random)
        if fills:
            volume = filled
            _trade(floor, book, caller, sign_of(side), move, filled, fills, random)
    price = state.price
    if floor.step[0].taping and not fills:
        price *= math.exp(move)
    note_call(floor, caller, side, price, volume, fills)


@inlined
def _trade(
    floor: Floor,
    book: Book,
    caller: int,
    sign: float,
    move: float,
    filled: float,
    fills: int,
    random: Generator,
) -> None:
    state, header = floor.state[0], book.header[0]
    old_drift = header.drift
    state.log_price += move
    state.price = math.exp(state.log_price)
    header.drift = state.log_price - header.anchor
    _settle(floor, book, caller, sign * filled, True, old_drift, random)
    for reply in floor.replies[:fills]:
        _settle(floor, book, reply.agent, -sign * reply.shares, False, old_drift, random)
    floor.step[0].effort_left -= 12 * (fills + 1)

    if abs(header.drift) > header.leeway or header.wasted > _WASTE_PER_AGENT * len(floor.agents):
        rebuild(floor, book, 0.0)
    else:
        clamp_near_limit(floor, book)
        tighten_bounds(floor, book)


@inlined
def _settle(
    floor: Floor,
    book: Book,
    index: int,
    shares: float,
    called: bool,
    old_drift: float,
    random: Generator,
) -> None:
    agent, card = floor.agents[index], book.cards[index]
    # A trader skips the move: its evidence stays what it was at the old price.
    evidence = agent.evidence + agent.price_response * old_drift
    if transfer(floor, index, shares, called, random):
        read_traits(book, agent, card)
    agent.evidence = evidence - agent.price_response * book.header[0].drift
    card.tilt = math.log(agent.cash / agent.shares)
    refile(book, agent, index)
