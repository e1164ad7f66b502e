"""The part of a report that `--stake` adds: what a strategy's own trades cost it."""

import math
from collections.abc import Mapping

from market_core.backtesting.future_results import Impact, Stake
from market_core.base.option_names import option
from market_core.presentation.summary import Summary
from market_core.presentation.wording import MISSING, brief, counted, number, percent

_MOST_ROWS = 5


def impact_answer(impacts: Mapping[str, Impact]) -> str:
    """Say what moving the market did to the strategy that it changed most, beyond chance."""
    if any(math.isnan(each.low) for each in impacts.values()):
        return (
            "One future cannot tell a strategy's impact from chance. "
            f"Give {option('replicates', 100)}."
        )
    clear = {name: each for name, each in impacts.items() if each.high < 0 or each.low > 0}
    if not clear:
        whose = next(iter(impacts)) if len(impacts) == 1 else "each strategy"
        return f"At this stake, the impact of {whose} cannot be told from chance."
    name = max(clear, key=lambda name: abs(math.log1p(clear[name].value)))
    if (change := clear[name].value) < 0:
        return f"By moving the price, {name} lost {percent(-change)} of its final value."
    return f"By moving the price, {name} raised its final value on paper: {_change(change)}."


def explain_impacts(
    summary: Summary, stake: Stake, impacts: Mapping[str, Impact], full: bool
) -> None:
    """Say how much money the stake is, and list the impacts, worst first."""
    summary.paragraph(
        f"The stake is {stake.size:g} times an average agent's wealth: {number(stake.cash)}, or "
        f"{brief(100 * stake.size / stake.agents, 2)}% of what the market's "
        f"{counted(stake.agents, 'agent')} own together at the start."
    )
    worst = sorted(impacts.items(), key=lambda each: each[1].value)[: None if full else _MOST_ROWS]
    summary.heading("What its own trades did to each strategy's final value")
    summary.table(
        ["", "impact", "95% interval"],
        [[name, _change(each.value), _interval(each)] for name, each in worst],
    )
    summary.note(
        "Each future was run with and without the strategy inside the market, free of costs. "
        "Shares are valued at the last close, though selling them would fetch less.",
    )


def _change(fraction: float) -> str:
    return percent(fraction, signed=True)


def _interval(impact: Impact) -> str:
    return MISSING if math.isnan(impact.low) else f"{_change(impact.low)} to {_change(impact.high)}"
