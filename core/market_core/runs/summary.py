"""The summary of a run."""

import math
from typing import Any

from market_core.presentation.chart import Plot
from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted, fixed, number, percent
from market_core.runs.charts import price_chart
from market_core.runs.running import Run
from market_core.scenario.titles import scenario_title
from market_core.stats.charts import distribution_chart
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.memory import HORIZON, variance_ratio_hurst
from market_core.stats.moments import moments
from market_core.stats.stylized_facts import LEAST_FOR_FACTS, stylized_facts_of
from market_core.stats.summary import add_facts
from market_core.trading.guest import NOTABLE_IMPACT
from market_core.trading.luck import luck_in_words


def describe_run(run: Run, full: bool) -> Summary:
    summary = Summary(scenario_title(run.scenario), run.scenario.summary_line)
    summary.charts([price_chart(run.history.whole(), run.scenario)])
    summary.heading(f"{counted(run.days, 'day')} in {number(run.seconds, 2)} s")
    summary.figures(_run_figures(run))
    for change in run.code_changes:
        summary.paragraph(f"This run was resumed with a change: {change.in_words()}")
    if run.counts.get("trades") == 0 and run.days >= 20:
        summary.paragraph(f"Nobody traded. {run.scenario.declaration.when_idle}")
    if run.guest:
        _add_guest(summary, run.guest)
    add_facts(summary, stylized_facts_of(run.history.returns()), "day by day")
    return summary


def plot_run(run: Run) -> Plot:
    returns = run.history.returns()
    charts = [price_chart(run.history.whole(), run.scenario)]
    if not moments(returns).reason:
        charts.append(distribution_chart(returns))
    return Plot(scenario_title(run.scenario), charts)


def _run_figures(run: Run) -> list[tuple[str, str]]:
    """The names and values that sum up a run."""
    days, returns = run.history.whole(), run.history.returns()
    shape = moments(returns)
    span = f"low {number(days['low'].min())}, high {number(days['high'].max())}"
    figures = [("final price", f"{number(run.final_price)}  ({span})")]
    if run.counts:
        counts = [counted(count, plural.removesuffix("s")) for plural, count in run.counts.items()]
        figures.append(("orders", ", ".join(counts)))
    spread = f"deviation {percent(shape.std, 2)}, excess kurtosis {fixed(shape.kurtosis, 1)}"
    figures.append(("daily returns", shape.reason or spread))
    if LEAST_FOR_HURST <= len(returns) < LEAST_FOR_FACTS and not shape.reason:
        figures.append(
            ("Hurst exponent", f"{fixed(variance_ratio_hurst(returns))} over {HORIZON} days")
        )
    if len(returns) + 1 < run.days:
        figures.append(("measured over", f"the last {len(returns) + 1:,} days"))
    if run.folder:
        figures.append(("stored in", str(run.folder)))
    return figures


def _add_guest(summary: Summary, stored: dict[str, Any]) -> None:
    """Say how the guest (the user's own trader) did beside holding, and what that means."""
    guest = {name: math.nan if value is None else value for name, value in stored.items()}
    gain = percent(guest["gain"], signed=True)
    holding = percent(guest["holding_gain"], signed=True)
    half_in_stock = percent(guest["fixed_gain"], signed=True)
    impact = guest["impact_cost"] / guest["stake"]
    summary.heading(f"The guest, after {counted(stored['orders'], 'order')}")
    summary.figures(
        [
            ("result", f"{gain}, beside holding {holding} and half in stock {half_in_stock}"),
            ("profit", f"{number(guest['profit'])} on a stake of {number(guest['stake'])}"),
            ("own impact", f"cost {number(guest['impact_cost'])}, {percent(impact)} of the stake"),
            ("skill or luck?", luck_in_words(guest["luck"], guest["gain"] > guest["holding_gain"])),
        ]
    )
    if abs(impact) > NOTABLE_IMPACT:
        summary.paragraph(
            "The guest's own orders moved the prices by which holding and luck are judged. "
            "A smaller stake gives a cleaner test, as in --set stake=0.0001."
        )
