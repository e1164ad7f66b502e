"""What the present statistics mean. Each text names the returns that it was measured on."""

import math
from collections.abc import Callable
from functools import wraps

import numpy as np

from market_core.presentation.wording import counted, fixed, percent
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.memory import HORIZON
from market_core.stats.stylized_facts import LEAST_FOR_FACTS, Fact
from market_core.stats.sufficiency import reason_too_short
from tui_market.live.readings import Readings
from tui_market.live.snapshot import Snapshot

_EXTREME = 3
"""A move of more than so many standard deviations is called extreme."""


def window_sentence(readings: Readings) -> str:
    """Which returns are measured: days or trades, and since or across what."""
    span = counted(len(readings.returns), readings.unit)
    event = readings.spans or readings.starts_at
    if not event:
        return f"Measured on the last {span}."
    what = f"the {'change' if event.changes_rules else 'extra news'} of day {event.day:,}"
    if not readings.spans:
        return f"Measured on the {span} since {what}."
    warning = ", so it mixes two markets" if event.changes_rules else ""
    return f"Measured on the last {span}, across {what}{warning}."


def _of_the_window(describe: Callable[[Readings], str]) -> Callable[[Snapshot], str]:
    """Make a reading that ends with its window, or else says why there is nothing to read."""

    @wraps(describe)
    def reading(snapshot: Snapshot) -> str:
        readings = snapshot.main.readings
        if (count := len(readings.returns)) < LEAST_FOR_HURST:
            return (
                f"It is too early: this needs {LEAST_FOR_HURST} {readings.unit}s, and has {count}."
            )
        if reason_too_short(readings.returns, LEAST_FOR_HURST):
            return "The price is hardly moving, so there is nothing to measure."
        return f"{describe(readings)} {window_sentence(readings)}"

    return reading


def _verdict(fact: Fact, readings: Readings, yes: str, no: str) -> str:
    if len(readings.returns) < LEAST_FOR_FACTS:
        return f"too early to judge, which takes {LEAST_FOR_FACTS} {readings.unit}s"
    return {True: yes, False: no, None: "the evidence is unclear"}[fact.holds]


def _direction(readings: Readings) -> str:
    fact = readings.facts.no_memory
    tendency = "continue" if fact.figure > 0.5 else "reverse"
    like_tosses = f"over {HORIZON} {readings.unit}s, moves add up much as coin tosses do"
    return _verdict(fact, readings, like_tosses, f"moves tend to {tendency}")


def _spells(readings: Readings) -> str:
    yes, no = "large moves come in spells", "large moves show no sign of coming in spells"
    return _verdict(readings.facts.clustered_volatility, readings, yes, no)


def _tails(readings: Readings) -> str:
    yes = "extreme moves are more common than on a bell curve"
    no = "extreme moves are not clearly more common than on a bell curve"
    return _verdict(readings.facts.fat_tails, readings, yes, no)


@_of_the_window
def hurst_reading(readings: Readings) -> str:
    return (
        f"Moves have {fixed(readings.latest('hurst'))}: {_direction(readings)}. "
        f"Their sizes have {fixed(readings.latest('volatility_hurst'))}: {_spells(readings)}."
    )


@_of_the_window
def kurtosis_reading(readings: Readings) -> str:
    return f"It is {fixed(readings.latest('kurtosis'), 1)}: {_tails(readings)}."


@_of_the_window
def returns_reading(readings: Readings) -> str:
    returns = readings.returns
    typical = float(returns.std())
    extreme = int(np.count_nonzero(np.abs(returns - returns.mean()) > _EXTREME * typical))
    on_a_bell_curve = len(returns) * math.erfc(_EXTREME / math.sqrt(2))
    return (
        f"The typical move (the standard deviation) is {percent(typical, 2)} a {readings.unit}. "
        f"Moves of over {_EXTREME} times that: {extreme:,}, where a bell curve would give about "
        f"{on_a_bell_curve:.{int(on_a_bell_curve < 3)}f}."
    )


@_of_the_window
def facts_reading(readings: Readings) -> str:
    if len(readings.returns) < LEAST_FOR_FACTS:
        return f"It is too early for verdicts, which need {LEAST_FOR_FACTS} {readings.unit}s."
    return (
        f"Fat tails: {_tails(readings)}.\nDirection: {_direction(readings)}.\n"
        f"Spells: {_spells(readings)}."
    )
