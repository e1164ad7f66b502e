"""The summary of a run."""

import math
from typing import Any

from market_core.base.arrays import Floats
from market_core.base.option_names import setting
from market_core.presentation.chart import Plot
from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted, fixed, number, percent
from market_core.runs.charts import price_chart
from market_core.runs.result import Run
from market_core.scenario.titles import plain_title, scenario_title
from market_core.stats.charts import distribution_chart
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.memory import HORIZON, variance_ratio_hurst
from market_core.stats.moments import Moments, moments
from market_core.stats.stylized_facts import LEAST_FOR_FACTS, Facts, stylized_facts_of
from market_core.stats.summary import add_facts, realism
from market_core.trading.guest import NOTABLE_IMPACT
from market_core.trading.luck import luck_in_words


def describe_run(run: Run, full: bool) -> Summary:
    returns = run.history.returns()
    facts, shape = stylized_facts_of(returns), moments(returns)
    title = scenario_title(run.scenario) if full else plain_title(run.scenario)
    summary = Summary(_answer(run, facts), f"{title} · {run.scenario.summary_line}")
    if run.days:
        summary.charts([price_chart(run.history.whole(), run.scenario)])
    details = _detailed_figures(run, returns, shape) if full else []
    summary.figures(_run_figures(run, returns, shape) + details)
    for change in run.code_changes:
        summary.paragraph(f"This run was resumed with a change: {change.in_words()}")
    if run.counts.get("trades") == 0 and run.days >= 20:
        summary.paragraph(f"Nobody traded. {run.scenario.declaration.when_idle}")
    if run.guest:
        _add_guest(summary, run.guest, full)
    add_facts(summary, facts, "day by day")
    if not full:
        profit = ", the guest's profit" if run.guest else ""
        summary.point_to_full(f"the shape of the returns{profit} and the work that the run took")
    return summary


def plot_run(run: Run) -> Plot:
    returns = run.history.returns()
    charts = [price_chart(run.history.whole(), run.scenario)]
    if not moments(returns).reason:
        charts.append(distribution_chart(returns))
    return Plot(scenario_title(run.scenario), charts)


def _answer(run: Run, facts: Facts) -> str:
    """How the guest did, if there was one. Otherwise, where the price ended and how it moved."""
    days = counted(run.days, "day")
    if not run.days:
        return "The run has no days yet."
    if run.guest:
        gain, holding = (_gain(run.guest, key) for key in ("gain", "holding_gain"))
        return f"After {days}, your trader made {gain}, and holding the stock made {holding}."
    return f"After {days}, the price is {number(run.final_price)}. {realism('It', facts)}"


def _run_figures(run: Run, returns: Floats, shape: Moments) -> list[tuple[str, str]]:
    """The names and values that sum up a run."""
    figures = []
    if run.days:
        days = run.history.whole()
        span = f"low {number(days['low'].min())}, high {number(days['high'].max())}"
        figures.append(("final price", f"{number(run.final_price)}  ({span})"))
        figures.append(
            ("daily returns", shape.reason or f"standard deviation {percent(shape.std, 2)}")
        )
        if len(returns) + 1 < run.days:
            figures.append(("measured over", f"the last {len(returns) + 1:,} days"))
    if not run.complete:
        figures.append(("unfinished", f"it is to run for {counted(run.scenario['days'], 'day')}"))
    if run.folder:
        figures.append(("stored in", str(run.folder)))
    return figures


def _detailed_figures(run: Run, returns: Floats, shape: Moments) -> list[tuple[str, str]]:
    """The names and values that only the full report has."""
    figures = []
    if not shape.reason:
        kurtosis = f"{fixed(shape.kurtosis, 1)} (0 for a bell curve, and more for fatter tails)"
        figures.append(("excess kurtosis", kurtosis))
    if LEAST_FOR_HURST <= len(returns) < LEAST_FOR_FACTS and not shape.reason:
        hurst = f"{fixed(variance_ratio_hurst(returns))} over {HORIZON} days"
        figures.append(("Hurst exponent", f"{hurst} (0.5 for a random walk, and more for trends)"))
    if run.counts:
        counts = [counted(count, plural.removesuffix("s")) for plural, count in run.counts.items()]
        figures.append(("orders", ", ".join(counts)))
    return [*figures, ("time taken", f"{number(run.seconds, 2)} s")]


def _gain(guest: dict[str, Any], key: str) -> str:
    return percent(math.nan if guest[key] is None else guest[key], signed=True)


def _add_guest(summary: Summary, stored: dict[str, Any], full: bool) -> None:
    """Say how the guest (the user's own trader) did beside holding, and what that means."""
    guest = {name: math.nan if value is None else value for name, value in stored.items()}
    gain, holding, half = (_gain(stored, key) for key in ("gain", "holding_gain", "fixed_gain"))
    impact = guest["impact_cost"] / guest["stake"]
    figures = [
        ("result", f"{gain}, beside holding {holding} and half in stock {half}"),
        ("skill or luck?", luck_in_words(guest["luck"], guest["gain"] > guest["holding_gain"])),
    ]
    if full:
        cost = f"{number(guest['impact_cost'])}, {percent(impact)} of the stake"
        figures += [
            ("profit", f"{number(guest['profit'])} on a stake of {number(guest['stake'])}"),
            ("own impact", f"moving the price with its own orders cost {cost}"),
        ]
    summary.heading(f"The guest (your trader), after {counted(stored['orders'], 'order')}")
    summary.figures(figures)
    if abs(impact) > NOTABLE_IMPACT:
        summary.paragraph(
            "The guest's own orders moved the prices by which holding and luck are judged. "
            f"A smaller stake gives a cleaner test, as in {setting('stake', 0.0001)}."
        )
