"""An auction: one price at which those whose limits are met want, in all, zero shares."""

import math

from numpy.random import Generator

from market_core.base.arrays import Array, Record, record
from market_core.kernels.decorators import inlined, kernel, step
from market_core.models.dsem.arrays import BUY, ROUND_OFF, SELL, MarketArrays
from market_core.models.dsem.recording import close_day, record_call, step_may_continue
from market_core.models.dsem.rules import (
    clamped,
    herd_directly,
    next_news_time,
    spread_news_directly,
    transfer,
)
from market_core.trading.guest import GUEST_ID

AUCTIONEER_ID = -2
BID = record(ideal="f8", stake="f8", buy="f8", sell="f8")
"""At a price x from `buy` down, or from `sell` up, an agent wants stake·(ideal/x - 1) shares."""


@kernel
def settle_order(market: MarketArrays, bids: Array, account: Array, random: Generator) -> None:
    """The guest wants h·cash/x - (1 - h)·shares at any price."""
    guest, state = account[0], market.state[0]
    guest.undisturbed = state.price
    spending, selling = guest.hold * guest.cash, (1 - guest.hold) * guest.shares
    guest.bought, volume, fills = 0.0, 0.0, 0
    # What round-off has left over must not move the price.
    if abs(spending - selling * state.price) > ROUND_OFF * (
        guest.cash + guest.shares * state.price
    ):
        guest.bought, volume, fills = auction(market, bids, spending, selling, random)
    guest.price = state.price
    guest.cash = max(guest.cash - guest.bought * state.price, 0.0)
    guest.shares = max(guest.shares + guest.bought, 0.0)
    wanted = guest.bought if fills else spending / state.price - selling
    side = BUY if wanted > 0 else SELL
    record_call(market, GUEST_ID, side, state.price, volume if fills else abs(wanted), fills)


@kernel
def advance(
    market: MarketArrays,
    bids: Array,
    random: Generator,
    news_random: Generator,
    herd_random: Generator,
) -> None:
    """Days of evenly spaced auctions, in place of calls. News at the same moment comes first."""
    state, behaviour = market.state[0], market.behaviour[0]
    while step_may_continue(market):
        market.step[0].effort_left -= len(bids)
        herd_directly(market, herd_random)
        news_time, time = next_news_time(state), behaviour.auctions_today / behaviour.auctions
        if news_time <= time and news_time < 1.0:
            state.clock = news_time
            spread_news_directly(market, news_random)
        elif time < 1.0:
            state.clock, before = time, state.price
            behaviour.auctions_today += 1
            _, volume, fills = auction(market, bids, 0.0, 0.0, random)
            side = BUY if state.price >= before else SELL
            record_call(market, AUCTIONEER_ID, side, state.price, volume, fills)
        else:
            behaviour.auctions_today = 0
            close_day(market)


@step
def auction(
    market: MarketArrays, bids: Array, spending: float, selling: float, random: Generator
) -> tuple[float, float, int]:
    """An outsider adds a demand of spending/x - selling.

    Returns the shares that it bought, all that changed hands, and how many agents traded.
    """
    state = market.state[0]
    for index, agent in enumerate(market.agents):
        bid, odds = bids[index], math.exp(agent.evidence)
        bid.ideal, bid.stake = odds * agent.cash / agent.shares, agent.shares / (1.0 + odds)
        bid.buy, bid.sell = bid.ideal / (1 + agent.friction), bid.ideal * (1 + agent.friction)
    price = _clearing_price(bids, spending, selling, state.price)
    outsider = spending / price - selling
    buying, offered = max(outsider, 0.0), max(-outsider, 0.0)
    for bid in bids:
        buying, offered = (
            buying + max(_wanted(bid, price), 0.0),
            offered - min(_wanted(bid, price), 0.0),
        )
    volume, fills = min(buying, offered), 0
    market.step[0].effort_left -= 4 * len(bids)
    if not volume > 0:
        return 0.0, 0.0, 0

    move, state.price, state.log_price = math.log(price / state.price), price, math.log(price)
    for index, agent in enumerate(market.agents):
        wanted = _wanted(bids[index], price)
        if wanted:  # the long side is filled in proportion
            transfer(
                market, index, wanted * volume / (buying if wanted > 0 else offered), False, random
            )
            fills += 1
        else:
            agent.evidence = clamped(agent.evidence + agent.price_response * move)
    return outsider * volume / (buying if outsider > 0 else offered), volume, fills


@inlined
def _wanted(bid: Record, price: float) -> float:
    is_met = price * (1 - ROUND_OFF) <= bid.buy or price * (1 + ROUND_OFF) >= bid.sell
    return float(bid.stake * (bid.ideal / price - 1.0)) if is_met else 0.0


@inlined
def _clearing_price(bids: Array, spending: float, selling: float, price: float) -> float:
    """Between two neighbouring limits, demand is cash/x - shares. Each turn solves that for the
    stretch around `price`, and if the answer lies outside it, rules out all to one side."""
    low, high, halves = 0.0, math.inf, False
    while True:
        cash, shares, left, right = spending, selling, 0.0, math.inf
        for bid in bids:
            if price < bid.buy or price >= bid.sell:
                cash, shares = cash + bid.stake * bid.ideal, shares + bid.stake
            for limit in (bid.buy, bid.sell):
                left = max(left, limit if limit <= price else 0.0)
                right = min(right, limit if limit > price else math.inf)
        root = cash / shares if cash or shares else price
        if root >= right and right < math.inf:
            low = right
        elif root < left:
            high = left
        else:
            return root if 0 < root < math.inf else price
        if low >= high:
            return low  # demand jumps across zero at this limit
        if low <= root < high and root > 0 and not (halves and low > 0 and high < math.inf):
            price = root
        elif high == math.inf:
            price = low
        else:
            price = math.sqrt(low) * math.sqrt(high) if low else high / 2
            price = price if low <= price < high else low
        halves = not halves
