"""The report of `analyze`."""

import math
from pathlib import Path

from market_core.analysis import Analysis
from market_core.chart import Chart, Series
from market_core.stats.hurst import METHODS, Hurst
from market_core.stats.moments import Autocorrelation, Moments
from market_core.stats.tails import Tail
from tui_market.charts.markets import distribution_chart
from tui_market.charts.statistics import (
    autocorrelation_chart,
    exceedance_chart,
    scaling_chart,
    tails_chart,
)
from tui_market.reports.output import Report, print_json, save_plot, warn
from tui_market.reports.reading import reading_figures, time_axis
from tui_market.reports.run import report_facts
from tui_market.wording import MISSING, brief, counted, fixed, number, percent

_FAR_TAILS = {"cubic": "inverse cubic", "exponential": "exponential", "undecided": "either"}


def report_analysis(analysis: Analysis, as_json: bool, plot: Path | None) -> None:
    warn(analysis.warnings)
    series, charts = analysis.series, _charts(analysis)
    if as_json:
        print_json(analysis.to_dict())
    else:
        report = Report(series.name, series.source * (series.source != series.name))
        report.figures(reading_figures(series))
        report.charts(charts, height=10)
        _returns(report, analysis)
        _memory(report, analysis)
        _tails(report, analysis)
        _market(report, analysis)
        report_facts(report, analysis.facts, analysis.sampling.description)
    save_plot(plot, f"{series.name}, {series.label(0)} to {series.label(-1)}", charts)


def _charts(analysis: Analysis) -> list[Chart]:
    series, is_price = analysis.series, analysis.kind == "prices"
    title, line = analysis.kind.capitalize().removesuffix("s"), Series(series.days, series.values)
    charts = [
        Chart(title, [line], time_axis(series), log_y=is_price, dated=series.is_dated, wide=True),
        None if analysis.returns.reason else distribution_chart(analysis.steps),
        tails_chart(analysis.tails),
        scaling_chart(analysis.hurst),
        autocorrelation_chart(analysis.autocorrelation),
    ]
    if series.run:
        charts.append(
            exceedance_chart("Wealth", series.run.table("agents")["wealth"], "wealth", log_x=True)
        )
    if analysis.waits and not analysis.waits.reason:
        charts.append(
            exceedance_chart("Times between trades", analysis.waits.gaps, "days", log_x=False)
        )
    return [chart for chart in charts if chart]


def _returns(report: Report, analysis: Analysis) -> None:
    shape, is_price = analysis.returns, analysis.kind == "prices"
    noun = {"prices": "log return", "levels": "difference", "returns": "return"}[analysis.kind]
    report.heading(f"{counted(shape.count, noun)}, {analysis.sampling.description}")

    def size(value: float, annual: float) -> str:
        if not is_price:
            return number(value, 3)
        a_year = f"  ({percent(annual)} a year)" if math.isfinite(annual) else ""
        return (f"{number(100 * value, 3)}%" if math.isfinite(value) else MISSING) + a_year

    figures = [
        ("mean", size(shape.mean, analysis.annual_mean)),
        ("deviation", size(shape.std, analysis.annual_std)),
    ]
    if shape.reason:
        report.figures([*figures, ("shape", shape.reason)])
        return
    report.figures([*figures, *_shape_figures(shape)])
    report.paragraph(
        "Significant: beyond two standard errors, the usual √(6/n) and √(24/n).", "dim"
    )


def _shape_figures(shape: Moments) -> list[tuple[str, str]]:
    return [
        ("skew", _against_chance(shape.skew, shape.skew_error, shape.skew_significant)),
        (
            "excess kurtosis",
            _against_chance(shape.kurtosis, shape.kurtosis_error, shape.kurtosis_significant),
        ),
    ]


def _against_chance(value: float, error: float, significant: bool | None) -> str:
    return f"{fixed(value)} ± {fixed(error)}  {'significant' if significant else 'not significant'}"


def _memory(report: Report, analysis: Analysis) -> None:
    for hursts in (analysis.hurst, *analysis.other_hursts):
        report.heading(f"Hurst exponent, by {METHODS[hursts['returns'].method]}")
        rows = [_hurst_row(name, result) for name, result in hursts.items() if not result.reason]
        if rows:
            report.table(["", "H", "95% interval", "shuffled", "memory, in steps"], rows)
        report.figures((name, result.reason) for name, result in hursts.items() if result.reason)
    if not analysis.hurst["returns"].reason:
        report.paragraph(
            "0.5 is no memory. Above it, moves persist; below it, they reverse.", "dim"
        )
    known = {name: each for name, each in analysis.autocorrelation.items() if not each.reason}
    if known:
        report.heading("Autocorrelation")
        report.figures((name, _correlation(each)) for name, each in known.items())


def _correlation(result: Autocorrelation) -> str:
    lasting = f"beyond chance up to lag {result.significant_lags}"
    if result.significant_lags == len(result.values):
        lasting += ", the last measured"
    verdict = lasting if result.significant_lags else "within chance"
    return f"{fixed(result.values[0]):>5} at lag 1, {verdict}"


def _hurst_row(name: str, result: Hurst) -> list[str]:
    bend = result.crossover
    memory = f"{'about' if bend.seen else 'at least'} {bend.steps:,.0f}"
    interval = f"{fixed(result.low)} to {fixed(result.high)}"
    return [
        name,
        fixed(result.value),
        interval,
        fixed(result.shuffled),
        "none" if bend.seen and bend.steps == 1 else memory,
    ]


def _tails(report: Report, analysis: Analysis) -> None:
    report.heading("Tails, beyond one deviation")
    named = vars(analysis.tails)
    if rows := [_tail_row(name, tail) for name, tail in named.items() if not tail.reason]:
        report.table(["", "points", "exponent α", "cut-off", "Hill exponent", "far tail"], rows)
        report.paragraph(
            "A tail is fat if its power law lasts past a cut-off of 3 deviations.", "dim"
        )
    report.figures((name, tail.reason) for name, tail in named.items() if tail.reason)


def _tail_row(name: str, tail: Tail) -> list[str]:
    return [
        name,
        f"{tail.points:,}",
        fixed(tail.alpha) if tail.scales else "no power law",
        "none seen" if math.isinf(tail.cutoff) else brief(tail.cutoff),
        f"{fixed(tail.hill, 1)} ± {fixed(tail.hill_error, 1)}",
        _FAR_TAILS.get(tail.far_tail or "", "too little data"),
    ]


def _market(report: Report, analysis: Analysis) -> None:
    if waits := analysis.waits:
        report.heading("Times between trades, in days")
        typical = ", ".join(
            f"{name} {brief(getattr(waits, name))}" for name in ("mean", "median", "longest")
        )
        bursts = f"{fixed(waits.variation)} (1 at random times, more in bursts)"
        report.figures(
            [("waits", waits.reason)]
            if waits.reason
            else [("waits", typical), ("variation", bursts)]
        )
    if (wealth := analysis.wealth) and analysis.series.run:
        report.heading(f"Wealth at the end: Gini {wealth.gini:.2f}")
        report.table(
            [
                analysis.series.run.scenario.declaration.control,
                "agents",
                "share",
                "log-normal median",
                "log spread",
            ],
            [
                [
                    each.label,
                    f"{each.agents:,}",
                    percent(each.share),
                    number(math.exp(each.log_mean)),
                    brief(each.log_std, 2),
                ]
                for each in wealth.groups
            ],
        )
        tail = wealth.pareto
        law = "fit" if tail.is_pareto else "do not fit"
        found = f"the richest {tail.agents:,} {law} Pareto's law (exponent {brief(tail.alpha)})"
        report.figures([("Pareto tail", tail.reason or found)])
