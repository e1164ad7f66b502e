"""Filling the guest's order pro rata: every agent keeps the fraction of its wealth in stock.

Unlike an auction, this clears none of the agents' wishes against each other. So an order is always
filled, and its effect on the market vanishes with its size.
"""

import math

from market_core.base.arrays import Array
from market_core.kernels.decorators import kernel
from market_core.models.dsem.arrays import BUY, ROUND_OFF, SELL, MarketArrays
from market_core.models.dsem.recording import record_call
from market_core.models.dsem.rules import clamped, exchange
from market_core.trading.guest import GUEST_ID


@kernel
def fill_order(market: MarketArrays, account: Array) -> None:
    """The pro-rata rule. The agents' evidence must be up to date in their records.

    An agent with the fraction φ in stock offers φ·cash and (1 - φ)·shares, and the guest likewise
    for the fraction that it wants. The price is the cash offered over the shares offered.
    """
    guest, state = account[0], market.state[0]
    last_price = guest.price = guest.price_without_order = state.price
    cash, shares = guest.hold * guest.cash, (1 - guest.hold) * guest.shares
    guest.bought = 0.0
    if abs(cash - shares * last_price) <= ROUND_OFF * (guest.cash + guest.shares * last_price):
        return  # it has that fraction already
    for agent in market.agents:
        offered = agent.shares * agent.cash / (agent.cash + agent.shares * last_price)
        cash, shares = cash + offered * last_price, shares + offered
    price = guest.price = state.price = cash / shares
    state.log_price, move = math.log(price), math.log(price / last_price)

    for agent in market.agents:
        offered = agent.shares * agent.cash / (agent.cash + agent.shares * last_price)
        exchange(agent, offered * (last_price / price - 1.0), price)
        agent.evidence = clamped(agent.evidence + agent.price_response * move)
    wealth = guest.cash + guest.shares * price
    guest.bought = guest.hold * wealth / price - guest.shares
    guest.cash, guest.shares = (1 - guest.hold) * wealth, guest.hold * wealth / price
    side = BUY if guest.bought > 0 else SELL
    record_call(market, GUEST_ID, side, price, abs(guest.bought), len(market.agents))
    market.step[0].effort_left -= len(market.agents)
