"""DSEM's parameters and phases, as scenarios, help and the tuning panel see them."""

from collections.abc import Mapping
from typing import Any

from market_core.scenario.declaration import Model, Phase
from market_core.scenario.parameters import GUEST_FILL, STAKE, Parameter, agent_parameter

_REVERSAL_THRESHOLD = -0.33
"""Below this price response, the market jumps into a phase in which moves reverse."""


def _news_slope(settings: Mapping[str, Any]) -> float | None:
    """How far one unit of news moves ln p: the thesis's r_n/(1 - r_p), or None where it fails.

    It needs one price response for all and no fear, and overstates the slope ever more near 1.
    """
    response, adapts = settings["price_response"], settings["adaptive"] or settings["adaptive_step"]
    if _REVERSAL_THRESHOLD < response.low == response.high <= 0.9 and not (
        adapts or settings["fear"]
    ):
        return float(settings["news_response"].mean / (1 - response.low))
    return None


def _why_slow(settings: Mapping[str, Any]) -> str | None:
    """A warning for settings with a thousand or more news items or auctions a day."""
    news, auctions = 1 / settings["news_interval"], settings.get("auctions", 0)
    if max(news, auctions) < 1000:
        return None
    name, what, quick = (
        ("auctions", "auctions", 10) if auctions > news else ("news_interval", "news items", 0.1)
    )
    return (
        f"{name} = {settings[name]:g} is slow: all the agents take in {max(news, auctions):,.0f} "
        f"{what} a day, and the time grows in proportion. {quick} is quick."
    )


MODEL = Model(
    name="dsem",
    description="Agents call out orders, and others answer them",
    market_class="market_core.models.dsem.market:DsemMarket",
    parameters=(
        agent_parameter(
            "price_response",
            0.0,
            "How much a price rise makes an agent want more stock: 0 ignores the price, "
            "above 0 follows the trend, below 0 bets against it",
            low=-1000,
            high=1000,
            symbol="r_p",
            nudge=0.05,
        ),
        agent_parameter(
            "news_response",
            "0..0.02",
            "How much good news makes an agent want more stock",
            low=-1000,
            high=1000,
            symbol="r_n",
            nudge=0.005,
        ),
        agent_parameter(
            "friction",
            "0.01..0.03",
            "How far the price must stray from an agent's ideal before it trades",
            low=0,
            high=1000,
            symbol="f",
            nudge=0.005,
        ),
        Parameter(
            "news_interval",
            1.0,
            "Days between pieces of news",
            low=1e-6,
            high=1e9,
            nudge=0.25,
        ),
        Parameter(
            "adaptive",
            False,
            "An agent that sells at a loss draws its three parameters again",
            "flag",
        ),
        Parameter(
            "herding",
            0.0,
            "The chance, each day, that an agent copies another's price response",
            low=0,
            high=1,
            nudge=0.05,
        ),
        Parameter(
            "rethinking",
            0.0,
            "The chance, each day, that an agent draws a fresh price response",
            low=0,
            high=1,
            nudge=0.002,
        ),
        Parameter(
            "fear",
            0.0,
            "How much more strongly agents take news when the price is below its recent high",
            low=0,
            high=1000,
            nudge=1,
        ),
        Parameter(
            "fear_memory",
            18.0,
            "About how many days the crowd remembers a recent high",
            low=1,
            high=1e9,
            nudge=2,
        ),
        Parameter(
            "adaptive_step",
            0.0,
            "Above 0, an agent that sells at a loss shifts its price response by about this much",
            low=0,
            high=10,
            nudge=0.05,
        ),
        Parameter(
            "auctions",
            0,
            "Above 0, so many auctions a day take the place of calls",
            "whole",
            0,
            100_000,
        ),
        STAKE,
        GUEST_FILL,
    ),
    control="price_response",
    contrasts=(0.9, 0),
    order_parameter="hurst",
    axis_start=-1.0,
    phases=(
        Phase("anticorrelated", _REVERSAL_THRESHOLD),
        Phase("follows the news", 1.0),
        Phase("runaway", 1.75),
    ),
    when_idle="Agents trade only when they disagree by more than their friction: give "
    "news_response a wider range.",
    news_slope=_news_slope,
    why_slow=_why_slow,
)
