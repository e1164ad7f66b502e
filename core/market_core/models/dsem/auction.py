"""DSEM's auctions: one price, at which the agents whose limits are met want no shares in all."""

import math

from numpy.random import Generator

from market_core.base.arrays import Array, Record, record
from market_core.kernels.decorators import inlined, kernel, subroutine
from market_core.models.dsem.arrays import BUY, ROUND_OFF, SELL, MarketArrays
from market_core.models.dsem.recording import close_day, record_call, step_may_continue
from market_core.models.dsem.rules import (
    clamped,
    demand_scale_of,
    fade_recent_high,
    herd_directly,
    next_news_time,
    shares_wanted,
    spread_news_directly,
    transfer,
)
from market_core.trading.guest import GUEST_ID

AUCTIONEER_ID = -2
"""The `caller` of an auction's trade."""
BID = record(ideal="f8", demand_scale="f8", buy="f8", sell="f8")
"""One agent's demand. It trades at prices from `buy` down, and from `sell` up."""


@kernel
def fill_order(market: MarketArrays, bids: Array, account: Array, random: Generator) -> None:
    """Fill the guest's waiting order by one auction.

    To hold the fraction h of its wealth in stock, it wants h·cash/x - (1 - h)·shares at a price x.
    """
    guest, state = account[0], market.state[0]
    guest.price_without_order = state.price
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
    """Run days of evenly spaced auctions, in place of calls. Simultaneous news comes first."""
    state, behaviour = market.state[0], market.behaviour[0]
    while step_may_continue(market):
        market.step[0].effort_left -= len(bids)
        fade_recent_high(market)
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


@subroutine
def auction(
    market: MarketArrays, bids: Array, spending: float, selling: float, random: Generator
) -> tuple[float, float, int]:
    """Hold one auction, to which an outsider adds a demand of spending/x - selling at a price x.

    Returns the shares that the outsider bought, all that changed hands, and how many agents traded.
    """
    state = market.state[0]
    for index, agent in enumerate(market.agents):
        bid, odds = bids[index], math.exp(agent.evidence)
        bid.ideal = odds * agent.cash / agent.shares
        bid.demand_scale = demand_scale_of(agent.shares, odds)
        bid.buy, bid.sell = bid.ideal / (1 + agent.friction), bid.ideal * (1 + agent.friction)
    price = _clearing_price(bids, spending, selling, state.price)
    outsider = spending / price - selling
    buying, offered = max(outsider, 0.0), max(-outsider, 0.0)
    for bid in bids:
        buying += max(_wanted(bid, price), 0.0)
        offered -= min(_wanted(bid, price), 0.0)
    volume, fills = min(buying, offered), 0
    market.step[0].effort_left -= 4 * len(bids)
    if not volume > 0:
        return 0.0, 0.0, 0

    move = math.log(price / state.price)
    state.price, state.log_price = price, math.log(price)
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
    """The shares that an agent wants at a price, or 0 if the price lies between its limits."""
    is_met = price * (1 - ROUND_OFF) <= bid.buy or price * (1 + ROUND_OFF) >= bid.sell
    return shares_wanted(bid.demand_scale, bid.ideal, price) if is_met else 0.0


@inlined
def _clearing_price(bids: Array, spending: float, selling: float, price: float) -> float:
    """The price at which total demand is zero, searched for from `price`.

    Between two neighbouring limits, demand is cash/x - shares. Each turn solves that for the
    stretch around `price`, and if the answer lies outside it, rules out all to one side. Every
    other turn bisects what is left, so that the search always ends soon.
    """
    low, high, bisects_next = 0.0, math.inf, False
    while True:
        cash, shares, left, right = spending, selling, 0.0, math.inf
        for bid in bids:
            if price < bid.buy or price >= bid.sell:
                cash, shares = cash + bid.demand_scale * bid.ideal, shares + bid.demand_scale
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
        if low <= root < high and root > 0 and not (bisects_next and low > 0 and high < math.inf):
            price = root
        elif high == math.inf:
            price = low
        else:
            price = math.sqrt(low) * math.sqrt(high) if low else high / 2
            price = price if low <= price < high else low
        bisects_next = not bisects_next
