"""DSEM's rules that every engine shares: demand, news, fear, herding, queueing and settling."""

import math

from numpy.random import Generator

from market_core.base.arrays import Array, Record
from market_core.kernels.decorators import inlined, subroutine
from market_core.kernels.random_numbers import uniform
from market_core.models.dsem.arrays import BUY, EVIDENCE_LIMIT, MarketArrays

NEAR_UNDERFLOW = 1e-100


@inlined
def sign_of(side: int) -> float:
    """1 for a buyer, and -1 for a seller."""
    return 1.0 - 2.0 * (side - BUY)  # a branch here would be mispredicted half the time


@inlined
def clamped(evidence: float) -> float:
    """Evidence, held within its limit."""
    return min(max(evidence, -EVIDENCE_LIMIT), EVIDENCE_LIMIT)


@inlined
def demand_scale_of(shares: float, odds: float) -> float:
    """(1-i)·s, the scale of an agent's demand. `odds` is exp(e), which is i/(1-i)."""
    return shares / (1.0 + odds)


@inlined
def shares_wanted(demand_scale: float, ideal: float, price: float) -> float:
    """The shares that an agent wants to buy at a price, or if negative to sell: (1-i)·s·(p*/x - 1).

    The dense and the indexed engine rearrange this for speed. Their forms round differently, so
    using this one there would change the runs of released seeds.
    """
    return demand_scale * (ideal / price - 1.0)


@inlined
def rate_scale(market: MarketArrays) -> float:
    """1/τ: the factor in every call rate, chosen to give about N/2 calls a day from N agents.

    τ is 4 times the mean of 1/(1+f), and `call_weight` is the sum of those terms.
    """
    return float(len(market.agents) / (4.0 * market.state[0].call_weight))


@inlined
def next_news_time(state: Record) -> float:
    """When news is next due, in days from the start of today. It comes at even intervals."""
    return float(state.news_origin - state.day + state.news_count * state.news_interval)


@inlined
def draw_news(market: MarketArrays, news_random: Generator) -> float:
    """The news rule: draw the next item, a normal number whose variance is the news interval.

    Returns it as the agents hear it, magnified by their fear.
    """
    state, behaviour = market.state[0], market.behaviour[0]
    news = math.sqrt(state.news_interval) * news_random.standard_normal()
    state.news_count += 1
    state.todays_news += news
    behaviour.recent_high = max(behaviour.recent_high, state.price)
    return news * fear_factor(market)


@inlined
def fear_factor(market: MarketArrays) -> float:
    """The fear rule: how many times as strongly the crowd takes news, below its recent high."""
    behaviour = market.behaviour[0]
    fall = max(1.0 - market.state[0].price / behaviour.recent_high, 0.0)
    return float(1.0 + behaviour.fear * fall)


@inlined
def fade_recent_high(market: MarketArrays) -> None:
    """The fear rule: once a day, the log of the recent high moves part of the way to the price's.

    It is followed even without fear, so that fear can be switched on during a run.
    """
    state, behaviour = market.state[0], market.behaviour[0]
    if behaviour.days_faded <= state.day:
        behaviour.days_faded = state.day + 1
        ratio = state.price / behaviour.recent_high
        behaviour.recent_high *= math.exp(math.log(ratio) / behaviour.fear_memory)


@inlined
def herding_is_due(market: MarketArrays) -> bool:
    """Whether agents herd, and have not yet done so today."""
    behaviour = market.behaviour[0]
    agents_herd = behaviour.herding + behaviour.rethinking > 0
    return bool(behaviour.days_herded <= market.state[0].day and agents_herd)


@inlined
def choose_price_responses(market: MarketArrays, herd_random: Generator) -> None:
    """The herding rule: each agent draws a fresh price response, copies anyone's, or keeps its own.

    The results are left in `market.responses`. Two numbers are drawn for each agent, whatever it
    does, so that nearby settings give nearby runs.
    """
    behaviour, size = market.behaviour[0], len(market.agents)
    chance_of_change = behaviour.rethinking + (1 - behaviour.rethinking) * behaviour.herding
    for index in range(size):
        chance, pick = uniform(herd_random), uniform(herd_random)
        copied = int(pick * size) if chance < chance_of_change else index
        market.responses[index] = market.agents[copied].price_response
        if chance < behaviour.rethinking:
            market.responses[index] = _draw(market.distributions[0], pick)
    behaviour.days_herded = market.state[0].day + 1
    market.step[0].effort_left -= size  # the step's budget of work


@inlined
def herd_directly(market: MarketArrays, herd_random: Generator) -> None:
    """Apply today's herding, if it is due, directly to the agents' records."""
    if herding_is_due(market):
        choose_price_responses(market, herd_random)
        for index, agent in enumerate(market.agents):
            agent.price_response = market.responses[index]


@inlined
def spread_news_directly(market: MarketArrays, news_random: Generator) -> None:
    """Draw an item of news, and add it directly to the evidence in the agents' records."""
    news = draw_news(market, news_random)
    for agent in market.agents:
        agent.evidence = clamped(agent.evidence + agent.news_response * news)


@inlined
def join_queue(queue: Array, place: int, agent: int, shares: float, wait: float) -> None:
    """Write a would-be replier into one place of the queue."""
    queue[place].agent, queue[place].shares, queue[place].wait = agent, shares, wait


@subroutine
def serve_queue(queue: Array, replies: Array, fills: int, unfilled: float) -> tuple[int, float]:
    """The queue rule: serve the shortest wait first. Each takes what it wants, the last the rest.

    Appends to `replies[:fills]`, and returns the new number of fills and the shares added. The
    queue is made a heap, since usually only its first few are served.
    """
    waiting, filled, wanted = len(queue), 0.0, 0.0
    for place in range(waiting):
        wanted += queue[place].shares
    order_matters = wanted > unfilled
    if order_matters:
        for place in range(waiting // 2 - 1, -1, -1):
            _sift_down(queue, waiting, place, queue[place])
    while waiting and unfilled > 0:
        waiting -= 1
        served = queue[0 if order_matters else waiting]
        shares = min(served.shares, unfilled)
        replies[fills].agent, replies[fills].shares = served.agent, shares
        fills, filled, unfilled = fills + 1, filled + shares, unfilled - shares
        if order_matters:
            _sift_down(queue, waiting, 0, queue[waiting])
    return fills, filled


@inlined
def _sift_down(heap: Array, size: int, place: int, sinking: Record) -> None:
    """Move `sinking` down from `place` in a binary heap, until no shorter wait lies below it."""
    agent, shares, wait = sinking.agent, sinking.shares, sinking.wait
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and heap[child + 1].wait < heap[child].wait:
            child += 1
        if wait <= heap[child].wait:
            break
        heap[place] = heap[child]
        place = child
    join_queue(heap, place, agent, shares, wait)


@inlined
def exchange(agent: Record, shares: float, price: float) -> None:
    """Turn an agent's cash into shares or, if `shares` is negative, the other way."""
    cost = shares * price
    if shares > 0:
        paid = agent.purchase_price * agent.shares + cost
        agent.purchase_price = paid / (agent.shares + shares)
    agent.cash -= cost
    agent.shares += shares


@inlined
def transfer(
    market: MarketArrays, index: int, shares: float, called: bool, random: Generator
) -> bool:
    """Settle one agent's part in a trade: it buys `shares` (sells, if negative) at the last price.

    An adaptive agent that sells at a loss then changes its parameters. Returns whether it did.
    """
    agent, state = market.agents[index], market.state[0]
    exchange(agent, shares, state.price)
    if agent.cash < NEAR_UNDERFLOW and agent.shares < NEAR_UNDERFLOW:
        # Losers decay exponentially. Doubling both keeps the ideal price, avoids underflow,
        # and adds far less to the totals than round-off does.
        agent.cash *= 2.0
        agent.shares *= 2.0
    adapts = bool(state.adaptive and shares < 0 and state.price < agent.purchase_price)
    if adapts and market.behaviour[0].adaptive_step:
        agent.price_response += market.behaviour[0].adaptive_step * random.standard_normal()
    elif adapts:
        _adapt(agent, state, market.distributions, random)

    entry = market.transfers[state.transfers & (len(market.transfers) - 1)]
    entry.time, entry.price = state.day + state.clock, state.price
    entry.shares, entry.agent, entry.called = shares, index, called
    state.transfers += 1
    return adapts


@inlined
def _adapt(agent: Record, state: Record, distributions: Array, random: Generator) -> None:
    """The adaptive rule: draw an agent's three parameters again."""
    state.call_weight -= 1.0 / (1.0 + agent.friction)
    agent.price_response = _draw(distributions[0], uniform(random))
    agent.news_response = _draw(distributions[1], uniform(random))
    agent.friction = _draw(distributions[2], uniform(random))
    state.call_weight += 1.0 / (1.0 + agent.friction)


@inlined
def _draw(distribution: Record, quantile: float) -> float:
    """The value at that quantile of a range or a list."""
    if distribution.is_range:
        return float(
            distribution.values[0] + quantile * (distribution.values[1] - distribution.values[0])
        )
    return float(distribution.values[int(quantile * distribution.count)])
