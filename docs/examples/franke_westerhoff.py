"""Franke and Westerhoff's market of fundamentalists and chartists, as a tui-market model.

From "Structural stochastic volatility in asset pricing dynamics", Journal of Economic Dynamics
and Control 36 (2012): the variant with herding, predisposition and misalignment.
"""

import math

from market_core import Model, Parameter

PARAMETERS = [
    Parameter("impact", 0.01, "How far demand moves the log price", low=0, high=1),
    Parameter("reversion", 0.12, "How hard fundamentalists bet on a return to 1", low=0, high=10),
    Parameter("chasing", 1.5, "How hard chartists follow yesterday's move", low=0, high=10),
    Parameter("fundamentalist_noise", 0.758, "The deviation of their demand", low=0, high=100),
    Parameter("chartist_noise", 2.087, "The deviation of their demand", low=0, high=100),
    Parameter("predisposition", -0.327, "The pull to fundamentalism", low=-100, high=100),
    Parameter("herding", 1.79, "The pull of the larger camp", low=0, high=100),
    Parameter("misalignment", 18.43, "The pull of a price far from 1", low=0, high=1000),
]


def start(settings, random):
    return {"log_price": 0.0, "move": 0.0, "attraction": 0.0}


def step(state, settings, random, news):
    log_price = state["log_price"]
    share = (1 + math.tanh(state["attraction"] / 2)) / 2  # of fundamentalists: the logistic
    state["attraction"] = (
        settings["predisposition"]
        + settings["herding"] * (2 * share - 1)
        + settings["misalignment"] * log_price**2
    )
    fundamentalists = -settings["reversion"] * log_price
    fundamentalists += settings["fundamentalist_noise"] * (random.standard_normal() + news)
    chartists = settings["chasing"] * state["move"]
    chartists += settings["chartist_noise"] * (random.standard_normal() + news)

    state["move"] = settings["impact"] * (share * fundamentalists + (1 - share) * chartists)
    state["log_price"] += state["move"]
    return math.exp(state["log_price"])


MODEL = Model(
    "franke-westerhoff",
    PARAMETERS,
    start,
    step,
    description="Traders switch between betting on a fair price and chasing the trend",
)
