"""How the indexed engine finds a caller and its repliers, without looking at every agent."""

import math

from numpy.random import Generator

from market_core.base.arrays import Record
from market_core.kernels.decorators import inlined
from market_core.kernels.instructions import lowest_bit, prefetch, unsigned
from market_core.kernels.random_numbers import next_uniform, state_of, uniform
from market_core.models.dsem.agent_index import AgentIndex, cell_of, group_slots
from market_core.models.dsem.arrays import BUY, ROUND_OFF, MarketArrays
from market_core.models.dsem.rules import join_queue, serve_queue, sign_of

_AGENTS_IN_CPU_CACHE = 4000
"""An index of more agents than this outgrows the processor's nearer caches."""


@inlined
def propose_caller(agent_index: AgentIndex, random: Generator) -> tuple[int, int, float, bool]:
    """Propose the next caller by thinning: draw as if all in a group were as eager as its best, and
    then keep the draw in proportion to the agent's true rate.

    Returns the side, the slot, the agent's eagerness and whether it really calls.
    """
    side, group, slot = _slot_at(agent_index, uniform(random), uniform(random))
    chance = uniform(random)
    if agent_index.entries.shape[1] > _AGENTS_IN_CPU_CACHE:
        _prefetch_next_caller(agent_index, random)
    entry, bounds = (
        agent_index.entries[unsigned(side), unsigned(slot)],
        agent_index.groups[unsigned(side), unsigned(group)],
    )
    eagerness = entry.key + entry.slope * agent_index.header[0].drift
    return side, slot, eagerness, _happens(chance, eagerness - bounds.best_key - bounds.drift_gain)


@inlined
def _slot_at(
    agent_index: AgentIndex, among_groups: float, within_group: float
) -> tuple[int, int, int]:
    """The side, group and slot that two uniform numbers pick. Groups count by their weight."""
    header = agent_index.header[0]
    mark = among_groups * header.weight
    side, group = int(mark >= agent_index.groups[BUY, unsigned(header.groups - 1)].weight_so_far), 0
    for passed in range(header.groups - 1):
        group += mark >= agent_index.groups[unsigned(side), passed].weight_so_far
    first, end = group_slots(agent_index, side, group)
    return side, group, first + int(within_group * (end - first))


@inlined
def _prefetch_next_caller(agent_index: AgentIndex, random: Generator) -> None:
    """Start loading the entry that will probably be proposed next. This changes no result.

    Most calls go unanswered, and then the next random numbers are a wait and another proposal.
    """
    words = state_of(random)
    for _ in range(5):
        words = next_uniform(words)[1]
    among_groups, words = next_uniform(words)
    side, _, slot = _slot_at(agent_index, among_groups, next_uniform(words)[0])
    prefetch(agent_index.entries[unsigned(side), unsigned(slot)])


@inlined
def _happens(chance: float, log_probability: float) -> bool:
    """Whether a uniform number is under exp(log_probability). The first test mostly spares exp."""
    return chance < 1.0 + log_probability or chance < math.exp(log_probability)


@inlined
def wanted(
    market: MarketArrays, agent_index: AgentIndex, entry: Record, side: int, depth: float
) -> float:
    """`rules.shares_wanted` in logs: the shares wanted at a price `depth` beyond the limit."""
    agent, sign = market.agents[unsigned(entry.agent)], sign_of(side)
    evidence = agent.evidence + agent.price_response * agent_index.header[0].drift
    demand_scale = agent.shares / (1.0 + math.exp(evidence))
    return float(demand_scale * sign * math.expm1(sign * (depth + entry.log_friction)))


@inlined
def _might_reply(header: Record, entry: Record, side: int, hurdle: float, volume: float) -> bool:
    """A quick test from the entry alone, which rules out most agents that may not reply."""
    depth = entry.key + entry.slope * header.drift - hurdle
    gap = depth + entry.log_friction
    room = (
        volume * (1.0 + side * gap + ROUND_OFF)
        - entry.demand_scale * header.least_scale_factor * gap
    )
    return bool(min(depth + ROUND_OFF, room) >= 0)  # one branch that is foreseeable, not two


@inlined
def _reply(
    market: MarketArrays,
    agent_index: AgentIndex,
    entry: Record,
    side: int,
    hurdle: float,
    volume: float,
) -> float:
    """What an agent would take of a call, or 0 if it may not reply."""
    if agent_index.locations[entry.agent].last_call == market.state[0].calls + 1:
        return 0.0
    depth = entry.key + entry.slope * agent_index.header[0].drift - hurdle
    shares = wanted(market, agent_index, entry, side, depth)
    return shares if shares < volume else 0.0


@inlined
def find_repliers(
    market: MarketArrays,
    agent_index: AgentIndex,
    side: int,
    hurdle: float,
    volume: float,
    random: Generator,
) -> tuple[int, float]:
    """Fill a call from those on `side` who are at least `hurdle` eager.

    Repliers are drawn one by one by rejection. If that misses too often, all who remain are
    listed and queued. Both are the same weighted draw, so changing over loses nothing.
    Returns the number of fills, which are left in `market.replies`, and the shares filled.
    """
    header = agent_index.header[0]
    candidates = _count_candidates(agent_index, side, hurdle)
    fills, filled, unfilled, misses = 0, 0.0, volume, 0
    patience = candidates // 16
    while misses < patience and unfilled > 0:
        entry = agent_index.entries[
            side, unsigned(_candidate_slot(agent_index, side, int(uniform(random) * candidates)))
        ]
        eagerness = entry.key + entry.slope * header.drift
        shares, answerable = 0.0, _might_reply(header, entry, side, hurdle, volume)
        if answerable and _happens(uniform(random), eagerness - header.top[side]):
            shares = _reply(market, agent_index, entry, side, hurdle, volume)
        if shares > 0:
            agent_index.locations[entry.agent].last_call = market.state[0].calls + 1
            shares = min(shares, unfilled)
            market.replies[fills].agent, market.replies[fills].shares = entry.agent, shares
            fills, filled, unfilled = fills + 1, filled + shares, unfilled - shares
            # The nearer the call is to being filled, the likelier that a listing can be spared.
            patience = candidates // 16 + int(candidates * math.sqrt(filled / volume))
        else:
            misses += 1
    wasted = misses
    if unfilled > 0:
        waiting = _list_repliers(market, agent_index, side, hurdle, volume, random)
        fills, added = serve_queue(market.queue[:waiting], market.replies, fills, unfilled)
        filled += added
        wasted += candidates // 4
    header.wasted += wasted
    market.step[0].effort_left -= 2 * wasted + 8
    return fills, filled


@inlined
def _count_candidates(agent_index: AgentIndex, side: int, hurdle: float) -> int:
    """Count the agents in each group's top buckets, which hold all whose limit could be met."""
    header, candidates = agent_index.header[0], 0
    for group in range(header.groups):
        bounds = agent_index.groups[side, group]
        least_key = hurdle - bounds.drift_gain - 2 * ROUND_OFF
        bounds.first_candidate = end = group_slots(agent_index, side, group)[1]
        if bounds.best_key >= least_key:
            bounds.first_candidate = agent_index.bucket_starts[
                side, cell_of(header, group, least_key)
            ]
        candidates += end - bounds.first_candidate
        bounds.candidates_so_far = candidates
    return candidates


@inlined
def _candidate_slot(agent_index: AgentIndex, side: int, rank: int) -> int:
    """The slot of the candidate with that number."""
    group = 0
    while rank >= agent_index.groups[side, group].candidates_so_far:
        group += 1
    end = group_slots(agent_index, side, group)[1]
    return int(end - agent_index.groups[side, group].candidates_so_far + rank)


@inlined
def _list_repliers(
    market: MarketArrays,
    agent_index: AgentIndex,
    side: int,
    hurdle: float,
    volume: float,
    random: Generator,
) -> int:
    """Queue every candidate that may reply, each with a random wait. Returns how many."""
    header, entries, waiting = agent_index.header[0], agent_index.entries[side], 0
    for group in range(header.groups):
        first, end = (
            agent_index.groups[side, group].first_candidate,
            group_slots(agent_index, side, group)[1],
        )
        for start in range(first, end, 64):
            # A bit for each entry: with no branch, the processor takes several at a time.
            answerable = 0
            for lane in range(min(end - start, 64)):
                entry = entries[unsigned(start + lane)]
                answerable |= int(_might_reply(header, entry, side, hurdle, volume)) << lane
            while answerable:
                entry = entries[unsigned(start + lowest_bit(answerable))]
                answerable &= answerable - 1
                shares = _reply(market, agent_index, entry, side, hurdle, volume)
                if shares > 0:
                    rate = math.exp(entry.key + entry.slope * header.drift)
                    wait = random.standard_exponential() / rate
                    join_queue(market.queue, waiting, entry.agent, shares, wait)
                    waiting += 1
    return waiting
