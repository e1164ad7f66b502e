"""CSEM's parameters and phases, as scenarios, help and the tuning panel see them."""

from collections.abc import Mapping
from typing import Any

from market_core.base.errors import InputError
from market_core.scenario.declaration import Model, Phase
from market_core.scenario.parameters import STAKE, Parameter, agent_parameter

# The least memory at which the first history weighs more than degree + 1 points, rounded up.
_LEAST_MEMORY = {0: 1.01, 1: 2.2, 2: 3.4}


def _check_memory(settings: Mapping[str, Any]) -> None:
    degree, memory = int(settings["degree"].high), settings["memory"].low
    if memory < _LEAST_MEMORY[degree]:
        raise InputError(
            f"memory must be at least {_LEAST_MEMORY[degree]} to fit a curve of degree {degree} "
            f"and estimate its error; got {memory:g}."
        )


MODEL = Model(
    name="csem",
    description="Agents forecast the next return, and meet in one auction a day",
    market_class="market_core.models.csem.market:CsemMarket",
    parameters=(
        agent_parameter(
            "forecast_error",
            0.15,
            "The noise that an agent adds to its forecast of the next return",
            low=0,
            high=1e6,
            symbol="σ",
            nudge=0.01,
        ),
        agent_parameter(
            "risk_aversion",
            "1..3",
            "How much an agent shuns an uncertain return",
            low=0,
            high=1e6,
            symbol="a",
            nudge=0.25,
        ),
        agent_parameter(
            "memory",
            "10..200",
            "How many past days weigh in an agent's forecast",
            low=_LEAST_MEMORY[0],
            high=1e9,
            symbol="M",
            nudge=5,
        ),
        agent_parameter(
            "degree",
            0,
            "The curve fitted to past returns: 0 a level, 1 a line, 2 a parabola",
            kind="whole",
            low=0,
            high=2,
            symbol="d",
            nudge=1,
        ),
        agent_parameter(
            "investment_limit",
            0.001,
            "The least fraction of its wealth that an agent keeps in cash, and in stock",
            low=1e-12,
            high=0.5,
            symbol="δ",
            nudge=0.001,
        ),
        Parameter(
            "utility",
            "power",
            "power gives the thesis's results; exponential is the rule as printed",
            "choice",
            choices=("power", "exponential"),
        ),
        Parameter(
            "forecast_variance",
            "mean",
            "mean gives the thesis's results; prediction is the rule as printed",
            "choice",
            choices=("mean", "prediction"),
        ),
        STAKE,
    ),
    control="forecast_error",
    contrasts=(0.2, 0.08),
    has_transient=True,
    order_parameter="highest_price",
    axis_start=0.0,
    phases=(Phase("at the ceiling", 0.07), Phase("critical", 0.12), Phase("stable", 0.25)),
    check=_check_memory,
)
