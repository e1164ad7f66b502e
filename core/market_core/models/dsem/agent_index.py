"""An index of the agents, sorted by how eager they are to trade, for the indexed engine.

An agent's *eagerness* is ln(p_B/p) to buy and ln(p/p_S) to sell, so its call rate on that side is
exp(eagerness)/τ, and its limit is met where eagerness is 0 or more. Between its own trades and the
news, eagerness is `key + slope * drift`, where the *drift* is the change in ln p since the index
was last built, at the *anchor* price. A trade therefore updates nobody but the traders.

Agents with the same price response have the same slope and keep their order, so they form a
*group*. On each side, a group's entries are sorted into buckets by key; a *cell* is one bucket of
one group, and a *slot* is one entry's place. When there are too many price responses, a group is a
band of them, and its bounds allow for the steepest.
"""

import math
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats, Record, record
from market_core.kernels.decorators import inlined, subroutine, vectorised
from market_core.kernels.instructions import unsigned
from market_core.models.dsem.arrays import BUY, EVIDENCE_LIMIT, SELL, MarketArrays
from market_core.models.dsem.rules import clamped, rate_scale, sign_of

MAX_GROUPS = 16
MAX_BUCKETS = 64

HEADER = record(
    is_built="?",
    groups="i8",
    buckets="i8",
    key_scale="f8",  # keys of about this size get the finest buckets
    mean_key="f8",  # the mean size of the keys at the last rebuild, which sets the next scale
    max_drift="f8",  # how far ln p may drift before the index is built again
    max_price_response="f8",  # the largest |price response|
    anchor="f8",  # ln p when the index was built
    drift="f8",
    least_scale_factor="f8",  # no demand scale has shrunk by more than this factor since the anchor
    top="(2,)f8",  # nobody on that side is more eager than this
    weight="f8",  # a bound on the sum of exp(eagerness) over both sides
    mean_wait="f8",  # between proposed calls
    near_limit="i8",  # how many agents are listed in `AgentIndex.near_limit`
    wasted="i8",  # effort lost to loose bounds since the index was built
)
GROUP = record(
    low_response="f8",
    high_response="f8",
    best_key="f8",
    best_is_stale="?",
    drift_gain="f8",  # the most that the drift has added to any key here
    weight_so_far="f8",  # the header's weight, summed up to this group
    first_candidate="i8",  # the first slot that might reply to the present call
    candidates_so_far="i8",  # how many might, summed up to this group
)
ENTRY = record(
    key="f8",
    slope="f8",
    log_friction="f8",  # ln(1+f)
    demand_scale="f8",  # (1-i)·s at the anchor: what the agent wants is this times |p*/x - 1|
    agent="i8",
)
LOCATION = record(
    log_cash_per_share="f8",  # ln(c/s)
    log_friction="f8",
    last_call="i8",  # the last call in which it took part
    slot="(2,)i4",
    cell="(2,)i2",
    group="i2",
    near_limit="?",
)


class AgentIndex(NamedTuple):
    """The arrays of the index. `header` has one row."""

    header: Array
    groups: Array
    """By side and group."""
    entries: Array
    """By side and slot, sorted by cell."""
    bucket_starts: Array
    """By side: the first slot of each cell, and the end of the last."""
    locations: Array
    """By agent: where its two entries are."""
    near_limit: Array
    """The agents whose evidence could reach its limit within the largest drift."""
    rates_so_far: Array
    """By side and slot: working space for `exploding_rates.py`, and for a rebuild."""


def empty_index(size: int) -> AgentIndex:
    return AgentIndex(
        header=np.zeros(1, HEADER),
        groups=np.zeros((2, MAX_GROUPS), GROUP),
        entries=np.zeros((2, size), ENTRY),
        bucket_starts=np.zeros((2, MAX_GROUPS * MAX_BUCKETS + 1), np.int64),
        locations=np.zeros(size, LOCATION),
        near_limit=np.zeros(size, np.int32),
        rates_so_far=np.zeros((2, size)),
    )


@inlined
def cell_of(header: Record, group: int, key: float) -> int:
    """The cell for a key. Keys are first squashed into (0, 1), so that any key has a bucket."""
    squashed = 0.5 + 0.5 * key / (abs(key) + header.key_scale)
    return int(
        group * header.buckets + min(max(int(squashed * header.buckets), 0), header.buckets - 1)
    )


@inlined
def group_slots(agent_index: AgentIndex, side: int, group: int) -> tuple[int, int]:
    """A group's first slot, and the one after its last."""
    buckets = agent_index.header[0].buckets
    return agent_index.bucket_starts[side, unsigned(group * buckets)], agent_index.bucket_starts[
        side, unsigned((group + 1) * buckets)
    ]


@inlined
def _key(header: Record, agent: Record, location: Record, side: int) -> float:
    """An agent's eagerness at the anchor price."""
    return float(
        sign_of(side) * (agent.evidence + location.log_cash_per_share - header.anchor)
        - location.log_friction
    )


@inlined
def note_parameters(agent_index: AgentIndex, agent: Record, location: Record) -> None:
    """Note an agent's friction and group, when they are new."""
    location.log_friction = math.log1p(agent.friction)
    assign_group(agent_index, agent, location)
    # An agent that shifts its price response may leave every band.
    header = agent_index.header[0]
    header.max_price_response = max(header.max_price_response, abs(agent.price_response))
    for side in (BUY, SELL):
        bounds = agent_index.groups[side, location.group]
        bounds.low_response = min(bounds.low_response, agent.price_response)
        bounds.high_response = max(bounds.high_response, agent.price_response)


@inlined
def assign_group(agent_index: AgentIndex, agent: Record, location: Record) -> None:
    """Put an agent in the group whose band holds its price response."""
    last, group = agent_index.header[0].groups - 1, 0
    while group < last and agent.price_response > agent_index.groups[BUY, group].high_response:
        group += 1
    location.group = group


@inlined
def _write_entries(
    agent_index: AgentIndex, agent: Record, location: Record, index: int, demand_scale: float
) -> None:
    """Fill an agent's two entries, and list it if its evidence could soon reach the limit."""
    header = agent_index.header[0]
    keys = _key(header, agent, location, BUY), _key(header, agent, location, SELL)
    response, log_friction = agent.price_response, location.log_friction
    for side in (BUY, SELL):
        entry = agent_index.entries[side, unsigned(location.slot[side])]
        entry.key, entry.slope = keys[side], sign_of(side) * (response - 1.0)
        entry.log_friction, entry.demand_scale, entry.agent = log_friction, demand_scale, index
    reach = abs(agent.evidence) + abs(response) * header.max_drift
    if reach > EVIDENCE_LIMIT and not location.near_limit:
        location.near_limit = True
        agent_index.near_limit[header.near_limit] = index
        header.near_limit += 1


@subroutine
def rebuild(market: MarketArrays, agent_index: AgentIndex, news: float) -> None:
    """Bring all evidence up to date, add any news, and sort the index around today's price.

    This is a counting sort: count each cell's agents, add up the counts, and then fill the slots.
    """
    header, bucket_starts, fractions = (
        agent_index.header[0],
        agent_index.bucket_starts,
        agent_index.rates_so_far[0],
    )
    drift, cells = header.drift, header.groups * header.buckets
    header.anchor, header.drift = market.state[0].log_price, 0.0
    header.near_limit = header.wasted = 0
    for side in (BUY, SELL):
        for cell in range(cells + 1):
            bucket_starts[side, cell] = 0
        for group in range(header.groups):
            agent_index.groups[side, group].best_is_stale = True

    header.key_scale, key_sum = (header.key_scale + header.mean_key) / 2 + 1e-9, 0.0
    for index in range(len(market.agents)):
        agent, location = market.agents[unsigned(index)], agent_index.locations[unsigned(index)]
        evidence = clamped(agent.evidence + agent.price_response * drift)
        agent.evidence = fractions[unsigned(index)] = clamped(evidence + agent.news_response * news)
        keys = _key(header, agent, location, BUY), _key(header, agent, location, SELL)
        pair = (
            cell_of(header, location.group, keys[BUY]),
            cell_of(header, location.group, keys[SELL]),
        )
        location.near_limit, key_sum = False, key_sum + abs(keys[BUY]) + abs(keys[SELL])
        for side in (BUY, SELL):
            count = bucket_starts[side, unsigned(pair[side] + 1)]
            location.cell[side], location.slot[side] = pair[side], count
            bucket_starts[side, unsigned(pair[side] + 1)] = count + 1
    header.mean_key = key_sum / (2 * len(market.agents))
    _to_cash_fractions(fractions)
    for side in (BUY, SELL):
        for cell in range(cells):
            bucket_starts[side, cell + 1] += bucket_starts[side, cell]
    for index in range(len(market.agents)):
        agent, location = market.agents[unsigned(index)], agent_index.locations[unsigned(index)]
        for side in (BUY, SELL):
            location.slot[side] += bucket_starts[side, unsigned(location.cell[side])]
        _write_entries(
            agent_index, agent, location, index, agent.shares * fractions[unsigned(index)]
        )

    market.step[0].effort_left -= 2 * len(market.agents)
    tighten_bounds(market, agent_index)


@vectorised
def _to_cash_fractions(evidence: Floats) -> None:
    """Replace each evidence e by 1/(1 + exp(e)), the fraction of wealth that is wanted in cash.

    The processor takes a series several at a time, unlike exp. The series of exp(e/512) - 1 and
    nine doublings are exact to far within `ROUND_OFF`.
    """
    for index in range(len(evidence)):
        x, excess = evidence[unsigned(index)] / 512, 0.0
        for term in range(9, 0, -1):
            excess = (1.0 + excess) * (x * (1 / term))
        for _ in range(9):
            excess *= excess + 2.0
        evidence[unsigned(index)] = 1.0 / (2.0 + excess)


@inlined
def reindex(agent_index: AgentIndex, agent: Record, index: int) -> None:
    """Move an agent whose holdings or evidence have changed to where it now belongs."""
    header, location = agent_index.header[0], agent_index.locations[unsigned(index)]
    for side in (BUY, SELL):
        entries, bucket_starts = agent_index.entries[side], agent_index.bucket_starts[side]
        cell, hole = int(location.cell[side]), np.int64(location.slot[side])
        bounds = agent_index.groups[side, np.uint32(cell) // np.uint32(header.buckets)]
        bounds.best_is_stale |= entries[unsigned(hole)].key >= bounds.best_key
        key, bounds = (
            _key(header, agent, location, side),
            agent_index.groups[side, unsigned(location.group)],
        )
        target, bounds.best_key = cell_of(header, location.group, key), max(bounds.best_key, key)
        # The hole crosses each cell on the way by trading places with that cell's edge.
        while cell < target:
            cell += 1
            bucket_starts[unsigned(cell)] = edge = bucket_starts[unsigned(cell)] - 1
            hole = _fill_hole(agent_index, side, hole, edge)
        while cell > target:
            edge = bucket_starts[unsigned(cell)]
            bucket_starts[unsigned(cell)], cell = edge + 1, cell - 1
            hole = _fill_hole(agent_index, side, hole, edge)
        location.cell[side], location.slot[side] = target, hole
    _write_entries(
        agent_index, agent, location, index, agent.shares / (1.0 + math.exp(agent.evidence))
    )


@inlined
def _fill_hole(agent_index: AgentIndex, side: int, hole: np.int64, edge: np.int64) -> np.int64:
    """Move the entry at `edge` into the empty slot. Returns the slot that is empty now."""
    if edge != hole:
        moved = agent_index.entries[side, unsigned(edge)]
        agent_index.locations[unsigned(moved.agent)].slot[side] = hole
        agent_index.entries[side, unsigned(hole)] = moved
    return edge


@inlined
def clamp_near_limit(market: MarketArrays, agent_index: AgentIndex) -> None:
    """Hold the evidence of the few agents that are near its limit within it.

    The index takes evidence to be linear in the drift, which is true only up to that limit.
    """
    header = agent_index.header[0]
    market.step[0].effort_left -= header.near_limit
    for index in agent_index.near_limit[: header.near_limit]:
        agent = market.agents[index]
        gained = agent.price_response * header.drift
        if abs(agent.evidence + gained) > EVIDENCE_LIMIT:
            agent.evidence = clamped(agent.evidence + gained) - gained
            reindex(agent_index, agent, int(index))
            market.step[0].effort_left -= 8


@inlined
def tighten_bounds(market: MarketArrays, agent_index: AgentIndex) -> None:
    """Bound the eagerness in each group at the last price, and so all call rates."""
    header, weight = agent_index.header[0], 0.0
    for side in (BUY, SELL):
        drift, top = sign_of(side) * header.drift, -math.inf
        for group in range(header.groups):
            bounds = agent_index.groups[side, group]
            first, end = group_slots(agent_index, side, group)
            if bounds.best_is_stale:
                bounds.best_key, bounds.best_is_stale = (
                    _best_key(agent_index, side, first, end),
                    False,
                )
            bounds.drift_gain = max(
                (bounds.low_response - 1) * drift, (bounds.high_response - 1) * drift
            )
            top = max(top, bounds.best_key + bounds.drift_gain)
            weight += (end - first) * math.exp(bounds.best_key + bounds.drift_gain)
            bounds.weight_so_far = weight
        header.top[side] = top
    header.weight, header.mean_wait = weight, 1.0 / (weight * rate_scale(market))
    header.least_scale_factor = math.exp(-header.max_price_response * abs(header.drift))


@inlined
def _best_key(agent_index: AgentIndex, side: int, first: int, end: int) -> float:
    """The highest key in a range of slots. It lies in the last cell that is not empty."""
    best = -math.inf
    if first < end:
        top_cell = agent_index.locations[agent_index.entries[side, end - 1].agent].cell[side]
        for slot in range(agent_index.bucket_starts[side, top_cell], end):
            best = max(best, agent_index.entries[side, unsigned(slot)].key)
    return best
