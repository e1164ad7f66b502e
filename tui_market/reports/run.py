"""The summary of a run."""

import math
from pathlib import Path
from typing import Any

from rich.text import Text

from market_core.runs.running import Run
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.memory import HORIZON, ratio_hurst
from market_core.stats.moments import moments
from market_core.stats.stylized_facts import LEAST_FOR_FACTS, Facts, three_facts
from tui_market.charts.markets import distribution_chart, price_chart
from tui_market.reports.output import Report, print_json, save_plot
from tui_market.wording import counted, fixed, number, percent, scenario_title

_VERDICT_STYLES = {True: "bold green", False: "bold red", None: "bold"}


def report_run(run: Run, as_json: bool, plot: Path | None) -> None:
    title, returns = scenario_title(run.scenario), run.history.returns()
    days, shape = run.history.whole(), moments(returns)
    charts = [price_chart(days, run.scenario)]
    if as_json:
        print_json(run.to_dict())
    else:
        report = Report(title, run.scenario.about)
        report.charts(charts)
        report.heading(f"{counted(run.days, 'day')} in {number(run.seconds, 2)} s")
        span = f"low {number(days['low'].min())}, high {number(days['high'].max())}"
        figures = [("final price", f"{number(run.final_price)}  ({span})")]
        if run.counts:
            figures.append(
                ("orders", ", ".join(counted(n, name[:-1]) for name, n in run.counts.items()))
            )
        spread = f"deviation {percent(shape.std, 2)}, excess kurtosis {fixed(shape.kurtosis, 1)}"
        figures.append(("daily returns", shape.reason or spread))
        if LEAST_FOR_HURST <= len(returns) < LEAST_FOR_FACTS and not shape.reason:
            figures.append(("Hurst exponent", f"{fixed(ratio_hurst(returns))} over {HORIZON} days"))
        if len(returns) + 1 < run.days:
            figures.append(("measured over", f"the last {len(returns) + 1:,} days"))
        if run.folder:
            figures.append(("stored in", str(run.folder)))
        report.figures(figures)
        if run.counts.get("trades") == 0 and run.days >= 20:
            report.paragraph(f"Nobody traded. {run.scenario.declaration.when_idle}")
        if run.guest:
            _report_guest(report, run.guest, run.scenario["agents"])
        report_facts(report, three_facts(returns), "day by day")
    save_plot(plot, title, charts + ([] if shape.reason else [distribution_chart(returns)]))


def _report_guest(report: Report, guest_result: dict[str, Any], agents: int) -> None:
    own = {name: math.nan if value is None else value for name, value in guest_result.items()}
    gains = (percent(own[name], signed=True) for name in ("gain", "holding_gain", "fixed_gain"))
    report.heading(f"The guest, after {counted(guest_result['orders'], 'order')}")
    report.figures(
        [
            ("result", "{}, beside holding {} and half in stock {}".format(*gains)),
            ("profit", f"{number(own['profit'])} on a stake of {number(own['stake'])}"),
            ("own impact", f"cost {number(own['impact_cost'])}"),
            ("rank", f"{own['rank']:,} of {agents + 1:,}, by gain since its first order"),
        ]
    )


def report_facts(report: Report, facts: Facts, sampling: str) -> None:
    report.heading(f"Does it behave like a real market, {sampling}?")
    reasons = {fact.evidence for fact in facts.named().values()}
    if len(reasons) == 1:
        report.paragraph(f"No verdict: {reasons.pop()}.")
        return
    report.figures(
        (name, Text(fact.word, _VERDICT_STYLES[fact.holds]), fact.evidence)
        for name, fact in facts.named().items()
    )
