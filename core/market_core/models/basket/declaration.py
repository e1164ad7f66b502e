"""The basket's parameters: DSEM's, and the number of stocks and how their news is shared."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from market_core.base.errors import InputError
from market_core.models.dsem import MODEL as DSEM
from market_core.scenario.declaration import Model
from market_core.scenario.parameters import Parameter

_MOST_AGENTS = 1000


def _check_size(settings: Mapping[str, Any]) -> None:
    if settings["agents"] > _MOST_AGENTS:
        raise InputError(
            f"A basket has at most {_MOST_AGENTS:,} agents; got {settings['agents']:,}."
        )


MODEL = Model(
    name="basket",
    description="Agents with one purse call out orders for several stocks",
    market_class="market_core.models.basket.market:BasketMarket",
    parameters=(
        *(DSEM.keys[name] for name in ("price_response", "news_response", "friction")),
        replace(DSEM.keys["news_interval"], low=0.001),
        Parameter("stocks", 5, "How many stocks are traded", "whole", 1, 20, tunable=False),
        Parameter(
            "news_correlation",
            0.3,
            "The share of each stock's news that is common to all",
            low=0,
            high=1,
            symbol="ρ",
            nudge=0.1,
        ),
    ),
    control=DSEM.control,
    contrasts=DSEM.contrasts,
    order_parameter="hurst",
    axis_start=DSEM.axis_start,
    phases=DSEM.phases,
    check=_check_size,
    why_slow=DSEM.why_slow,
    stocks=lambda settings: [f"price_{number + 1}" for number in range(settings["stocks"])],
)
