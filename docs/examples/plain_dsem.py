"""DSEM, the Decentralized Stock Exchange Model of Blok's thesis, in plain Python.

This is the whole model, written to be read and changed. Copy it to your `models` folder (see
docs/own-models.md), alter a rule, and run `tui-market watch plain-dsem` to see what follows.
"""

import math
from dataclasses import dataclass

from market_core import Model, Parameter

BUY, SELL = 1, -1
MOST_EVIDENCE = 27.6  # odds of a trillion to one, so that nobody wants all cash or all stock


@dataclass
class Agent:
    news_response: float  # how much good news adds to its evidence
    price_response: float  # how much a rise adds: above 0 it follows trends
    friction: float  # how far the price must stray from its ideal before it trades
    cash: float = 1.0
    shares: float = 1.0
    evidence: float = 0.0  # all that it has learnt in favour of the stock

    def learn(self, amount):
        self.evidence = min(max(self.evidence + amount, -MOST_EVIDENCE), MOST_EVIDENCE)

    def ideal_price(self):
        """The price at which it would be content with what it holds."""
        return math.exp(self.evidence) * self.cash / self.shares

    def limit(self, side):
        """The most that it will pay to buy, or the least that it will take to sell."""
        return self.ideal_price() / (1 + self.friction) ** side

    def eagerness(self, side, price):
        """1 at its limit, and more at a better price. It acts at a rate in proportion to this."""
        return (self.limit(side) / price) ** side

    def shares_wanted(self, price):
        """How many shares it must trade at this price to have its target fraction in stock."""
        target = 1 / (1 + math.exp(-self.evidence))
        return abs((1 - target) * self.shares * (self.ideal_price() / price - 1))

    def trade(self, side, shares, price):
        self.shares += side * shares
        self.cash -= side * shares * price


def start(settings, random):
    agents = [
        Agent(
            news_response=settings["news_response"] * random.uniform(0, 2),
            price_response=settings["price_response"] + settings["divide"] * random.choice([-1, 1]),
            friction=settings["friction"] * random.uniform(0.5, 1.5),
        )
        for _ in range(settings["agents"])
    ]
    # A state must be plain data, so that it can be saved.
    return {"agents": [vars(agent) for agent in agents], "price": 1.0, "volume": 0.0}


def step(state, settings, random, news):
    """One day: an item of news, and then calls at random times until the close."""
    agents = [Agent(**fields) for fields in state["agents"]]
    news += random.standard_normal()
    for agent in agents:
        agent.learn(agent.news_response * news)

    callers = [(agent, side) for agent in agents for side in (BUY, SELL)]
    # The thesis scales all rates so that N agents at rest make about N/2 calls a day.
    patience = 4 * sum(1 / (1 + agent.friction) for agent in agents) / len(agents)
    clock = state["volume"] = 0.0
    while True:
        rates = [agent.eagerness(side, state["price"]) / patience for agent, side in callers]
        total = sum(rates)
        clock += random.exponential(1 / total)
        if clock >= 1:
            break
        caller, side = callers[random.choice(len(callers), p=[rate / total for rate in rates])]
        call(caller, side, agents, state, random)

    state["agents"] = [vars(agent) for agent in agents]
    return state["price"]


def call(caller, side, agents, state, random):
    """One agent calls out an order, and any who like it reply at once."""
    last_price = state["price"]
    price = last_price if caller.eagerness(side, last_price) >= 1 else caller.limit(side)
    unfilled = volume = caller.shares_wanted(price)

    # A replier's own limit must be met, and it must want less than the whole call: in the thesis,
    # one who wants more holds out for a call of its own.
    willing = [agent for agent in agents if agent.eagerness(-side, price) >= 1]
    repliers = [agent for agent in willing if agent.shares_wanted(price) < volume]
    repliers.sort(key=lambda agent: random.exponential(1 / agent.eagerness(-side, price)))
    if not repliers:
        return

    traders = [caller]
    for replier in repliers:
        if unfilled > 0:
            shares = min(replier.shares_wanted(price), unfilled)
            caller.trade(side, shares, price)
            replier.trade(-side, shares, price)
            traders.append(replier)
            unfilled -= shares
    state["price"] = price
    state["volume"] += volume - unfilled

    # Everyone who did not trade takes the price's move as evidence.
    for agent in agents:
        if not any(agent is trader for trader in traders):
            agent.learn(agent.price_response * math.log(price / last_price))


FIXED = {"tunable": False}  # agents get these at the start, so they cannot change in a run
PARAMETERS = [
    Parameter("agents", 100, "How many agents trade", "whole", low=2, high=1000, **FIXED),
    Parameter("price_response", 0.0, "How strongly agents follow trends", low=-2, high=2, **FIXED),
    Parameter("divide", 0.0, "Half follow this much more, half less", low=0, high=2, **FIXED),
    Parameter("news_response", 0.01, "The mean response to news", low=0, high=1, **FIXED),
    Parameter("friction", 0.02, "The mean reluctance to trade", low=1e-6, high=1, **FIXED),
]
MODEL = Model("plain-dsem", PARAMETERS, start, step, description="DSEM's rules on one page")
