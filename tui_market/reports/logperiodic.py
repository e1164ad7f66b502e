"""The report of `logperiodic`: whether the series looks like a bubble, and the fit behind that."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from market_core.bubbles.clock import date_writer
from market_core.bubbles.confidence import STRONG, STRONG_BY_CHANCE, WINDOWS, Confidence
from market_core.bubbles.precursors import Precursor
from market_core.bubbles.walk_forward import Score, WalkForward
from market_core.presentation.chart import Chart, Ink, Mark, Series
from market_core.presentation.wording import brief, counted, fixed, number, percent
from market_core.prices.series import PriceSeries
from market_core.sources.summary import reading_figures, time_axis
from tui_market.reports.output import print_json, save_plot, warn
from tui_market.reports.report import Report

_FAILURES = {
    "rising": "the price does not rise to t_c",
    "exponent": "m is outside 0.1 to 0.9",
    "omega": "ω is outside 6 to 13",
    "damping": "damping, m|B|/(ω|C|), is under 0.5",
    "oscillations": "there are under 2.5 oscillations",
}
_UNITS = {"day": 1, "hour": 24, "minute": 1440, "second": 86_400}
_SYMBOLS = {"tc": "t_c", "exponent": "m", "omega": "ω"}


def report_precursor(result: Precursor, as_json: bool, plot: Path | None) -> None:
    series, charts = result.series, _charts(result)
    warn(series.warnings)
    if as_json:
        print_json(result.to_dict())
    else:
        report = Report(series.name, series.source if series.source != series.name else "")
        _answer(report, result)
        if result.confidence:
            _confidence(report, result.confidence)
        if result.walk_forward:
            _blind_experiment(report, result.walk_forward)
        # The profile is for the plot: the interval of t_c says the same in one line.
        report.charts(charts[:-1], height=8 if len(charts) == 2 else 5)
        _fit(report, result)
        hint = " To see how often they were wrong here, add --walk-forward."
        report.heading("Caution")
        report.paragraph(result.caution if result.walk_forward else result.caution + hint)
    save_plot(
        plot, f"{series.name}: log-periodic fit, {series.label(0)} to {series.label(-1)}", charts
    )


def _charts(result: Precursor) -> list[Chart]:
    """Chart the fit, any confidence and alarms, and last the profile of χ²."""
    series, (aheads, chi2) = result.series, result.profile
    days, label = series.days, time_axis(series)
    price = Series(days, series.values, "price")
    curves = [
        Series(days, result.power_law.fitted, "power law", Ink.MUTED, "dotted"),
        price,
        Series(days, result.curve.fitted, "log-periodic fit", Ink.SECOND),
    ]
    fit = Chart("The fit", curves, label, log_y=True, dated=series.is_dated, wide=True)
    charts = [replace(fit, x_range=(days[0], days[-1]))]
    if result.confidence:
        charts.append(_confidence_chart(result.confidence, charts[0]))
    if result.walk_forward:
        charts.append(_alarms_chart(series, result.walk_forward))
    title = "χ² for each t_c: a sharp dip pins it down"
    profile = Chart(title, [Series(aheads, chi2)], "days after the last price", "χ²", wide=True)
    return [*charts, profile]


def _alarms_chart(series: PriceSeries, walk_forward: WalkForward) -> Chart:
    """Chart the price, with each alarm marked by whether a crash followed."""
    days = series.days
    lines = [Series(days, series.values, "price", Ink.MUTED)]
    marks = []
    for crashed, symbol, name, ink in (
        (False, "×", "false alarm", Ink.DOWN),
        (True, "✓", "hit", Ink.UP),
        (None, "?", "too recent", Ink.THIRD),
    ):
        rows = [
            each.row for each in walk_forward.forecasts if each.alarm and each.crashed is crashed
        ]
        if rows:
            lines.append(Series(days[rows], series.values[rows], name, ink, "points"))
            marks += [Mark(days[row], symbol, ink) for row in rows]
    label = time_axis(series)
    return Chart("Alarms", lines, label, marks=marks, log_y=True, dated=series.is_dated, wide=True)


def _confidence_chart(shares: list[Confidence], above: Chart) -> Chart:
    """Chart the bubble and crash shares, over the same dates as the chart `above`."""
    days = np.array([each.day for each in shares])
    lines = [
        Series(days, np.array([100 * getattr(each, name) for each in shares]), name, ink)
        for name, ink in (("crash", Ink.DOWN), ("bubble", Ink.UP))
    ]
    return replace(
        above,
        title="Windows that look like a bubble or a crash, in percent",
        series=lines,
        log_y=False,
        y_range=(0, 100 * STRONG),
    )


def _answer(report: Report, result: Precursor) -> None:
    """Print the verdict, with the conditions that failed."""
    report.heading("Does the whole series look like a bubble?")
    if result.at_bounds:
        names = " and ".join(_SYMBOLS[name] for name in result.curve.bounds_hit)
        answer = (
            f"No. The fit means nothing: it is held at the bound of {names}, so t_c is no forecast."
        )
    elif not result.is_bubble:
        failures = "; ".join(
            _FAILURES[name] for name, holds in result.conditions.items() if not holds
        )
        answer = f"No, so its t_c means nothing: {failures}."
    else:
        answer = "Yes, it has the shape of one. So do some random walks."
    report.paragraph(answer, "bold")


def _confidence(report: Report, shares: list[Confidence]) -> None:
    """Print the latest and highest shares of windows, beside what chance alone gives."""

    def when(each: Confidence) -> str:
        return each.date or f"{each.day:,.0f}"

    last = shares[-1]
    gap = shares[-1].row - shares[-2].row if len(shares) > 1 else 1
    longest = WINDOWS[last.windows - 1]
    report.heading(
        f"Confidence: the share of {last.windows} windows, of {WINDOWS[0]} to {longest} prices"
        + (f", at one price in {gap:,}" if gap > 1 else "")
    )
    rows = []
    for name, by_chance in STRONG_BY_CHANCE.items():
        values = np.array([getattr(each, name) for each in shares])
        peak = shares[len(values) - 1 - int(values[::-1].argmax())]
        highest = percent(values.max(), 0)
        if values.max() > 0:
            highest += f" ({when(peak)})"
        strong = percent(float(np.mean(values >= STRONG)))
        rows.append([name, percent(values[-1], 0), highest, strong, percent(by_chance)])
    report.table(["", "now", "highest", f"dates at {STRONG:.0%} or more", "on random walks"], rows)


def _duration(days: float) -> str:
    """Write a time in the largest unit of which it holds at least one."""
    unit = next((unit for unit, count in _UNITS.items() if days * count >= 0.999), "second")
    return counted(round(days * _UNITS[unit]), unit)


def _fit(report: Report, result: Precursor) -> None:
    """Print the best curve's parameters and quality."""
    curve, date_at = result.curve, date_writer(result.series)
    tc, low, high = (
        date_at(each) or f"{each:,.0f}" for each in (result.tc, result.tc_low, result.tc_high)
    )
    open_ended = np.isclose(
        [result.tc_low, result.tc_high], result.series.days[-1] + result.profile[0][[0, -1]], rtol=0
    ).any()
    gain = f"{percent(result.power_law_gain, 0)} less χ² than a plain power law"
    report.heading(f"The best fit, in the {result.form} form")
    report.figures(
        [
            ("t_c", f"{tc}, {_duration(curve.days_ahead)} after the last price"),
            (
                "95% interval",
                f"{low} to {high}" + (", which reaches a bound" if open_ended else ""),
            ),
            (
                "shape",
                f"m {fixed(curve.exponent, 3)}, ω {fixed(curve.omega, 3)}, scaling ratio "
                f"{fixed(result.scaling_ratio)}",
            ),
            (
                "coefficients",
                f"A {number(curve.a)}, B {number(curve.b)}, C {number(curve.c)}, φ "
                f"{fixed(curve.phase)}",
            ),
            ("quality", f"χ² {number(curve.chi2, 6)}, Q {number(result.quality)}; {gain}"),
            *reading_figures(result.series),
        ]
    )


def _blind_experiment(report: Report, result: WalkForward) -> None:
    """Print how the walk-forward alarms did, against the base rate of crashes."""
    trial = result.trial
    report.heading(
        f"The blind experiment: {counted(len(result.forecasts), 'forecast')}, from the past alone"
    )
    report.paragraph(
        f"A fit every {trial.step:g} days, on up to {trial.window:g} days. A crash is a fall of "
        f"{percent(trial.crash, 0)} within {trial.horizon:g} days. It followed "
        f"{percent(result.base_rate)} of all {result.scored:,} forecasts that can be scored: an "
        "alarm must beat that base rate."
    )
    rows = [
        ["a bubble, with t_c near", *_score(result.score)],
        ["any t_c near (thesis)", *_score(result.thesis_rule)],
    ]
    report.table(["alarm", "alarms", "hits", "false", "hit rate", "K-S p"], rows)
    report.paragraph(
        "K-S compares returns after alarms with the rest. A small p says that they differ, not "
        "that they were worse. Neighbouring alarms share their data, so they are fewer than they "
        "look.",
        "dim",
    )


def _score(score: Score) -> list[str]:
    counts = (f"{count:,}" for count in (score.alarms, score.hits, score.false_alarms))
    return [*counts, percent(score.hit_rate), brief(score.ks_p, 2)]
