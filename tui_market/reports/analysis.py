"""The report of `analyze`."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.text import Text

from market_core.analysis.analyzing import Analysis
from market_core.presentation.chart import Chart, Series
from market_core.presentation.wording import MISSING, brief, counted, fixed, number, percent
from market_core.sources.summary import reading_figures, time_axis, worst_fall
from market_core.stats.asymmetry import Asymmetry
from market_core.stats.charts import (
    autocorrelation_chart,
    distribution_chart,
    exceedance_chart,
    nine_moments_chart,
    scaling_chart,
    spectrum_chart,
    tails_chart,
)
from market_core.stats.hurst import METHODS, Hurst
from market_core.stats.nine_moments import Moment
from market_core.stats.stylized_facts import LEAST_FOR_FACTS
from market_core.stats.summary import add_facts, interval_picture
from market_core.stats.table import figures_in
from market_core.stats.tails import Tail
from market_core.stats.thesis_facts import CLUSTERED_HURST, LONGEST_MEMORY
from market_core.stats.wealth import ParetoTail
from tui_market.reports.output import print_json, save_plot, warn
from tui_market.reports.report import Report

_FAR_TAILS = {"cubic": "far end favours inverse cubic", "exponential": "far end favours a cut-off"}
_CRITERIA = (
    "power-law tails",
    f"crossover under {LONGEST_MEMORY}",
    f"volatility's H above {CLUSTERED_HURST}",
)
# The sections below word these statistics themselves. Any other in the table gets a plain row.
_IN_A_SECTION = {
    "volatility", "kurtosis", "hurst", "volatility_hurst", "memory",
    "alpha_positive", "cutoff_positive", "alpha_negative", "cutoff_negative", "leverage", "skew_20",
    "gini", "wealth_share_low", "wealth_share_high", "wealth_ratio", "wait_variation",
}  # fmt: skip


def report_analysis(analysis: Analysis, as_json: bool, plot: Path | None) -> None:
    """Print the analysis as a report or as JSON, and save its charts if a plot was asked for."""
    warn(analysis.warnings)
    series, charts = analysis.series, _charts(analysis)
    if as_json:
        print_json(analysis.to_dict())
    else:
        subtitle = series.source if series.source != series.name else ""
        report = Report(series.name, subtitle)
        report.figures(reading_figures(series))
        add_facts(report, analysis.facts, analysis.sampling.description)  # type: ignore[arg-type]
        _print_leverage(report, analysis.asymmetry)
        _print_performance(report, analysis)
        report.charts([replace(chart, wide=False) for chart in charts[:2]], height=7)
        if analysis.nine_moments:
            _print_nine_moments(report, analysis.nine_moments)
        _print_returns(report, analysis)
        _print_hurst_exponents(report, analysis)
        _print_further_statistics(report, analysis)
        _print_wealth_and_waits(report, analysis)
    save_plot(plot, f"{series.name}, {series.label(0)} to {series.label(-1)}", charts)


def _charts(analysis: Analysis) -> list[Chart]:
    """Every chart that the data allow. A plot shows all, and the report opens with two."""
    series, is_price = analysis.series, analysis.kind == "prices"
    title, line = analysis.kind.capitalize().removesuffix("s"), Series(series.days, series.values)
    charts = [
        Chart(title, [line], time_axis(series), log_y=is_price, dated=series.is_dated, wide=True),
        None if analysis.returns.reason else distribution_chart(analysis.steps),
        tails_chart(analysis.tails),
        scaling_chart(analysis.hurst),
        autocorrelation_chart(analysis.autocorrelation),
        *_spectrum_charts(analysis),
    ]
    if analysis.nine_moments:
        charts.append(nine_moments_chart(analysis.nine_moments))
    if series.run and analysis.wealth:
        charts.append(
            exceedance_chart("Wealth", series.run.table("agents")["wealth"], "wealth", log_x=True)
        )
    if analysis.waits and not analysis.waits.reason:
        charts.append(
            exceedance_chart("Times between trades", analysis.waits.gaps, "days", log_x=False)
        )
    return [chart for chart in charts if chart]


def _spectrum_charts(analysis: Analysis) -> list[Chart]:
    """The spectra of the returns and of their sizes, if the spectral method was asked for."""
    steps = {"returns": analysis.steps, "volatility": np.abs(analysis.steps)}
    return [
        spectrum_chart(name, steps[name], found.value)
        for hursts in (analysis.hurst, *analysis.other_hursts)
        for name, found in hursts.items()
        if found.method == "spectral" and not found.reason
    ]


def _print_nine_moments(report: Report, moments: list[Moment]) -> None:
    inside = sum(each.inside for each in moments)
    report.heading(f"Nine moments: {inside} inside the 95% intervals of the S&P 500, 1980 to 2007")
    report.figures(
        (
            each.name,
            f"{fixed(each.value, 3):>6}",
            interval_picture(each),
            Text(f"{fixed(each.low, 3):>6} to {fixed(each.high, 3)}", "dim"),
        )
        for each in moments
    )


def _print_leverage(report: Report, found: Asymmetry) -> None:
    if found.reason:
        return
    # The ends are judged as they are printed, so that the figures always bear the answer out.
    if round(found.high, 3) < 0:
        answer = "Yes"
    elif round(found.low, 3) > 0:
        answer = "No, rises do"
    else:
        answer = "No sign of it"
    report.paragraph(
        f"Do falls make the market wilder? {answer}: leverage effect {fixed(found.leverage, 3)} "
        f"(95%: {fixed(found.low, 3)} to {fixed(found.high, 3)})"
    )


def _print_performance(report: Report, analysis: Analysis) -> None:
    if not (figures := analysis.performance):
        return
    report.heading("As an investment")
    ratios = f"Sharpe {fixed(figures.sharpe)}, Sortino {fixed(figures.sortino)}"
    growth = f"{percent(figures.growth)} a year; {ratios} (risk-free {percent(figures.risk_free)})"
    rows = [("growth", growth)] if math.isfinite(analysis.series.rows_a_year) else []
    report.figures([*rows, ("worst drawdown", worst_fall(figures, analysis.series))])


def _print_returns(report: Report, analysis: Analysis) -> None:
    shape, is_price = analysis.returns, analysis.kind == "prices"
    noun = {"prices": "log return", "levels": "difference", "returns": "return"}[analysis.kind]
    report.heading(f"{counted(shape.count, noun)}, {analysis.sampling.description}")

    def size(value: float, annual: float) -> str:
        if not is_price:
            return number(value, 3)
        a_year = f" ({percent(annual)} a year)" if math.isfinite(annual) else ""
        return (f"{number(100 * value, 3)}%" if math.isfinite(value) else MISSING) + a_year

    mean, deviation = size(shape.mean, analysis.annual_mean), size(shape.std, analysis.annual_std)
    figures = [("mean", f"{mean}, deviation {deviation}")]
    if shape.reason:
        report.figures([*figures, ("shape", shape.reason)])
        return
    skew = _beside_noise(shape.skew, 2 * shape.skew_error)
    if math.isfinite(analysis.asymmetry.skew_20):
        skew += f", over 20 steps {fixed(analysis.asymmetry.skew_20)}"
    kurtosis = f"excess kurtosis {_beside_noise(shape.kurtosis, 2 * shape.kurtosis_error)}"
    figures.append(("skew", f"{skew}; {kurtosis}"))
    if lags := [
        f"{name} {_beside_noise(each.values[0], each.noise)}"
        for name, each in analysis.autocorrelation.items()
        if not each.reason
    ]:
        figures.append(("lag 1 correlation", ", ".join(lags)))
    figures += [
        (f"{name} tail", _describe_tail(tail)) for name, tail in vars(analysis.tails).items()
    ]
    criteria = zip(_CRITERIA, analysis.thesis_facts.named().values(), strict=True)
    if len(analysis.steps) >= LEAST_FOR_FACTS:
        met = "; ".join(f"{name}: {fact.word}" for name, fact in criteria)
        figures.append(("thesis's criteria", met))
    report.figures(figures)


def _beside_noise(value: float, reach: float) -> str:
    """Word a value beside `reach`, within which Gaussian noise stays 19 times in 20."""
    return f"{fixed(value)} (noise ±{fixed(reach)})"


def _describe_tail(tail: Tail) -> str:
    if tail.reason:
        return tail.reason
    cutoff = "no cut-off seen" if math.isinf(tail.cutoff) else f"cut-off {brief(tail.cutoff)}"
    parts = [
        f"Hill exponent {fixed(tail.hill, 1)} ± {fixed(tail.hill_error, 1)}",
        f"α {fixed(tail.alpha)}, {cutoff}" if tail.scales else cutoff,
        _FAR_TAILS.get(tail.far_tail or ""),
    ]
    return "; ".join(filter(None, parts))


def _print_hurst_exponents(report: Report, analysis: Analysis) -> None:
    for hursts in (analysis.hurst, *analysis.other_hursts):
        method = hursts["returns"].method
        scales = "long" if method == "spectral" else "all"
        report.heading(f"Hurst exponent over {scales} scales, by {METHODS[method]}")
        report.figures(
            (name, each.reason or _describe_hurst(each)) for name, each in hursts.items()
        )
    if spectra := _spectrum_charts(analysis):
        report.charts(spectra, height=10)


def _describe_hurst(result: Hurst) -> str:
    bend = result.crossover
    interval = (
        "no interval" if result.misfit else f"95%: {fixed(result.low)} to {fixed(result.high)}"
    )
    return (
        f"{fixed(result.value)} ({interval}), shuffled {fixed(result.shuffled)}, "
        f"crossover {'near' if bend.seen else 'past'} {counted(round(bend.steps), 'step')}"
    )


def _print_further_statistics(report: Report, analysis: Analysis) -> None:
    """Print a row for each statistic of the table that no other section shows."""
    rows = [
        (statistic.plain_name, f"{brief(figure)} ({statistic.technical_name}). {statistic.meaning}")
        for statistic, figure in figures_in(analysis.statistics).items()
        if statistic.name not in _IN_A_SECTION
    ]
    if rows:
        report.heading("Further statistics")
        report.figures(rows)


def _describe_pareto(tail: ParetoTail) -> str:
    denial = "do not outrun a log-normal" if tail.has_shape else "do not fit Pareto's law"
    found = {
        True: "outrun a log-normal, and fit Pareto's law",
        False: denial,
        None: "are too few to tell Pareto's law from a log-normal",
    }[tail.is_pareto]
    return f"the richest {tail.agents:,} {found} (exponent {brief(tail.alpha)})"


def _print_wealth_and_waits(report: Report, analysis: Analysis) -> None:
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
        report.figures([("Pareto tail", wealth.pareto.reason or _describe_pareto(wealth.pareto))])
    if waits := analysis.waits:
        report.heading("Times between trades, in days")
        typical = ", ".join(
            f"{name} {brief(getattr(waits, name))}" for name in ("mean", "median", "longest")
        )
        bursts = f"variation {fixed(waits.variation)} (1 at random times, more in bursts)"
        report.paragraph(waits.reason or f"{typical}; {bursts}")
