"""The summary of a run."""

import math
from pathlib import Path
from typing import Any

from rich.text import Text

from market_core.runs.running import Run
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.memory import HORIZON, variance_ratio_hurst
from market_core.stats.moments import moments
from market_core.stats.stylized_facts import LEAST_FOR_FACTS, Facts, stylized_facts_of
from market_core.trading.guest import NOTABLE_IMPACT
from market_core.trading.luck import luck_in_words
from tui_market.charts.markets import distribution_chart, price_chart
from tui_market.reports.output import Report, print_json, save_plot
from tui_market.wording import counted, fixed, number, percent, scenario_title

_VERDICT_STYLES = {True: "bold green", False: "bold red", None: "bold"}


def report_run(run: Run, as_json: bool, plot: Path | None) -> None:
    title, returns = scenario_title(run.scenario), run.history.returns()
    charts = [price_chart(run.history.whole(), run.scenario)]
    if as_json:
        print_json(run.to_dict())
    else:
        report = Report(title, run.scenario.summary_line)
        report.charts(charts)
        report.heading(f"{counted(run.days, 'day')} in {number(run.seconds, 2)} s")
        report.figures(_run_figures(run))
        for change in run.code_changes:
            report.paragraph(f"This run was resumed with a change: {change.in_words()}")
        if run.counts.get("trades") == 0 and run.days >= 20:
            report.paragraph(f"Nobody traded. {run.scenario.declaration.when_idle}")
        if run.guest:
            _report_guest(report, run.guest)
        report_facts(report, stylized_facts_of(returns), "day by day")
    if not moments(returns).reason:
        charts.append(distribution_chart(returns))
    save_plot(plot, title, charts)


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


def _report_guest(report: Report, stored: dict[str, Any]) -> None:
    """Print how the guest (the user's own trader) did beside holding, and what that means."""
    guest = {name: math.nan if value is None else value for name, value in stored.items()}
    gain = percent(guest["gain"], signed=True)
    holding = percent(guest["holding_gain"], signed=True)
    half_in_stock = percent(guest["fixed_gain"], signed=True)
    impact = guest["impact_cost"] / guest["stake"]
    report.heading(f"The guest, after {counted(stored['orders'], 'order')}")
    report.figures(
        [
            ("result", f"{gain}, beside holding {holding} and half in stock {half_in_stock}"),
            ("profit", f"{number(guest['profit'])} on a stake of {number(guest['stake'])}"),
            ("own impact", f"cost {number(guest['impact_cost'])}, {percent(impact)} of the stake"),
            ("skill or luck?", luck_in_words(guest["luck"], guest["gain"] > guest["holding_gain"])),
        ]
    )
    if abs(impact) > NOTABLE_IMPACT:
        report.paragraph(
            "The guest's own orders moved the prices by which holding and luck are judged. "
            "A smaller stake gives a cleaner test, as in --set stake=0.0001."
        )


def report_facts(report: Report, facts: Facts, sampling: str) -> None:
    """Print whether each stylized fact of real markets holds, with its evidence."""
    report.heading(f"Does it behave like a real market, {sampling}?")
    reasons = {fact.evidence for fact in facts.named().values()}
    if len(reasons) == 1:  # all share one reason, such as too little data
        report.paragraph(f"No verdict: {reasons.pop()}.")
        return
    report.figures(
        (name, Text(fact.word, _VERDICT_STYLES[fact.holds]), fact.evidence)
        for name, fact in facts.named().items()
    )
