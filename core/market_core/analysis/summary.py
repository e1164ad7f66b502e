"""The report of `analyze`: whether a series is like a real market, and how it did."""

import math
from dataclasses import replace

from market_core.analysis.charts import opening_charts
from market_core.analysis.details import add_details
from market_core.analysis.result import Analysis
from market_core.presentation.summary import Summary
from market_core.presentation.wording import fixed, percent
from market_core.sources.summary import reading_figures, reading_remarks, what_was_read, worst_fall
from market_core.stats.asymmetry import Asymmetry
from market_core.stats.summary import add_facts, realism


def describe_analysis(analysis: Analysis, full: bool) -> Summary:
    series = analysis.series
    subject = what_was_read(series, analysis.kind.removesuffix("s"))
    summary = Summary(realism(series.name, analysis.facts), series.source if full else subject)
    summary.figures(reading_figures(series) if full else reading_remarks(series))
    summary.charts([replace(chart, wide=False) for chart in opening_charts(analysis)], height=7)
    add_facts(summary, analysis.facts, analysis.sampling.description)
    _add_leverage(summary, analysis.asymmetry)
    _add_performance(summary, analysis, full)
    if full:
        add_details(summary, analysis)
    else:
        summary.point_to_full("the tails, the long memory and the other statistics")
    return summary


def _add_leverage(summary: Summary, found: Asymmetry) -> None:
    if found.reason:
        return
    # The ends are judged as they are printed, so that the figures always bear the answer out.
    if round(found.high, 3) < 0:
        answer = "Yes"
    elif round(found.low, 3) > 0:
        answer = "No, rises do"
    else:
        answer = "No sign of it"
    summary.paragraph(
        f"Do falls make the market wilder? {answer}: leverage effect {fixed(found.leverage, 3)} "
        f"(95%: {fixed(found.low, 3)} to {fixed(found.high, 3)})"
    )


def _add_performance(summary: Summary, analysis: Analysis, full: bool) -> None:
    if not (figures := analysis.performance):
        return
    summary.heading("As an investment")
    has_years = math.isfinite(analysis.series.rows_a_year)
    rows = [("growth", f"{percent(figures.growth)} a year")] if has_years else []
    rows.append(("worst fall", worst_fall(figures, analysis.series)))
    if has_years and (full or figures.risk_free):
        ratios = f"Sharpe ratio {fixed(figures.sharpe)}, Sortino ratio {fixed(figures.sortino)}"
        rows.append(("return for the risk", f"{ratios} (risk-free {percent(figures.risk_free)})"))
    summary.figures(rows)
