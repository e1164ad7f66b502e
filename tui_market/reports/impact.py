"""The part of a report that `--stake` adds: what a strategy's own trades cost it."""

import math
from collections.abc import Mapping

from market_core.backtesting.future_results import Impact, Stake
from market_core.presentation.wording import MISSING, brief, counted, number, percent
from tui_market.reports.report import Report

_MOST_ROWS = 5


def impact_answer(impacts: Mapping[str, Impact]) -> str:
    """Say what moving the market did to the strategy that it hurt most."""
    name, worst = min(impacts.items(), key=lambda each: each[1].value)
    if math.isnan(worst.low):
        return "One future cannot tell a strategy's impact from chance. Give more --replicates."
    if worst.high < 0:
        return f"Moving the market cost {name} {percent(-worst.value)} of its final value."
    if worst.low > 0:
        return f"Moving the market added {percent(worst.value)} to the final value of {name}."
    return f"At this stake, the impact of {name} cannot be told from chance."


def explain_impacts(report: Report, stake: Stake, impacts: Mapping[str, Impact]) -> None:
    """Say how much money the stake is, and list the impacts, worst first."""
    report.paragraph(
        f"A stake of {stake.size:g} is {number(stake.cash)} in cash, or "
        f"{brief(100 * stake.size / stake.agents, 2)}% of what the market's "
        f"{counted(stake.agents, 'agent')} own together at the start."
    )
    worst = sorted(impacts.items(), key=lambda each: each[1].value)[:_MOST_ROWS]
    report.heading("What its own trades did to each strategy's final value")
    report.table(
        ["", "impact", "95% interval"],
        [[name, _change(each.value), _interval(each)] for name, each in worst],
    )
    report.paragraph(
        "Each future was run with and without the strategy inside the market, free of costs. "
        "Shares are valued at the last close, which selling them would lower.",
        "dim",
    )


def _change(fraction: float) -> str:
    return percent(fraction, signed=True)


def _interval(impact: Impact) -> str:
    return MISSING if math.isnan(impact.low) else f"{_change(impact.low)} to {_change(impact.high)}"
