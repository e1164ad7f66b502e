"""How the indexed engine finds the next call that matters, once call rates have exploded.

Far past the critical point, some agents call millions of times a day, always at the last price and
always for less than any replier wants. Such a call changes nothing. These *futile* calls are a
Poisson process of their own, so they can be counted without being made.
"""

import math

from numpy.random import Generator

from market_core.kernels.decorators import allocating, inlined, subroutine
from market_core.models.dsem.agent_index import AgentIndex
from market_core.models.dsem.arrays import BUY, ROUND_OFF, SELL, MarketArrays
from market_core.models.dsem.matching import wanted

_MOST_CALLS = 2**62  # the count stops here instead of overflowing


@inlined
def have_rates_exploded(market: MarketArrays, agent_index: AgentIndex) -> bool:
    """Whether one look at every agent costs less than the proposals that it would save."""
    size = len(market.agents)
    return bool(agent_index.header[0].weight > size * max(size / 2, 16))


@subroutine
def sum_call_rates(market: MarketArrays, agent_index: AgentIndex) -> tuple[float, float]:
    """The summed rates of the calls that may be answered, and of the futile ones.

    The running sum of the first is left in the index, for `pick_caller`.
    """
    drift, answerable, futile = agent_index.header[0].drift, 0.0, 0.0
    for side in (BUY, SELL):
        least_reply = math.inf
        for entry in agent_index.entries[1 - side]:
            eagerness = entry.key + entry.slope * drift
            if eagerness >= -ROUND_OFF:
                shares = wanted(market, agent_index, entry, 1 - side, eagerness)
                least_reply = min(least_reply, shares if shares > 0 else math.inf)
        for slot, entry in enumerate(agent_index.entries[side]):
            eagerness = entry.key + entry.slope * drift
            if (
                eagerness >= 0
                and wanted(market, agent_index, entry, side, eagerness) <= least_reply
            ):
                futile += math.exp(eagerness)
            else:
                answerable += math.exp(eagerness)
            agent_index.rates_so_far[side, slot] = answerable
    market.step[0].effort_left -= 8 * len(market.agents)
    return answerable, futile


@inlined
def pick_caller(agent_index: AgentIndex, random: Generator) -> tuple[int, int, float, bool]:
    """Like `propose_caller`, but among the calls that may be answered, and never in vain."""
    mark, slot = random.random() * agent_index.rates_so_far[SELL, -1], 0
    side = SELL if mark >= agent_index.rates_so_far[BUY, -1] else BUY
    while agent_index.rates_so_far[side, slot] <= mark:
        slot += 1
    entry = agent_index.entries[side, slot]
    return side, slot, entry.key + entry.slope * agent_index.header[0].drift, True


@allocating
def count_futile_calls(calls: int, expected: float, random: Generator) -> int:
    """The count of calls, plus a Poisson number of futile ones."""
    if calls + 2 * expected < _MOST_CALLS:
        return calls + random.poisson(expected)
    return max(calls, _MOST_CALLS)
