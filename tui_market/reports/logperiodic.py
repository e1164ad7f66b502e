"""The report of `logperiodic`."""

from pathlib import Path

import numpy as np

from market_core.base.chart import Chart, Ink, Mark, Series
from market_core.bubbles.precursors import Precursor
from market_core.bubbles.walk_forward import Score, WalkForward
from tui_market.reports.output import Report, print_json, save_plot, verdict, warn
from tui_market.reports.reading import reading_figures, time_axis
from tui_market.wording import brief, counted, fixed, number, percent

_CONDITIONS = {
    "rising": "the price rises to t_c (B < 0)",
    "exponent": "m is from 0.1 to 0.9",
    "omega": "ω is from 6 to 13",
    "damping": "damping, m|B|/(ω|C|), is at least 0.5",
    "oscillations": "there are at least 2.5 oscillations",
}
_SYMBOLS = {"tc": "t_c", "exponent": "m", "omega": "ω"}


def report_precursor(result: Precursor, as_json: bool, plot: Path | None) -> None:
    series, charts = result.series, _charts(result)
    warn(series.warnings)
    if as_json:
        print_json(result.to_dict())
    else:
        report = Report(series.name, series.source * (series.source != series.name))
        report.figures(reading_figures(series))
        report.charts(charts, height=10)
        _fit(report, result)
        if result.walk_forward:
            _blind_experiment(report, result.walk_forward)
        report.heading("Caution")
        hint = (
            ""
            if result.walk_forward
            else " To see how often they were wrong here, add --walk-forward."
        )
        report.paragraph(result.caution + hint)
    save_plot(
        plot, f"{series.name}: log-periodic fit, {series.label(0)} to {series.label(-1)}", charts
    )


def _charts(result: Precursor) -> list[Chart]:
    series, (aheads, chi2) = result.series, result.profile
    days, label = series.days, time_axis(series)
    price = Series(days, series.values, "price")
    curves = [
        Series(days, result.power_law.fitted, "power law", Ink.MUTED, "dotted"),
        price,
        Series(days, result.curve.fitted, "log-periodic fit", Ink.SECOND),
    ]
    charts = [
        Chart("The fit", curves, label, log_y=True, dated=series.is_dated, wide=True),
        Chart(
            "χ² for each t_c: a sharp dip pins it down",
            [Series(aheads, chi2)],
            "days after the last price",
            "χ²",
            wide=True,
        ),
    ]
    if result.walk_forward:
        alarms, marks = [], []
        for crashed, name, ink in (
            (False, "× false alarm", Ink.DOWN),
            (True, "✓ hit", Ink.UP),
            (None, "? too recent", Ink.THIRD),
        ):
            rows = [
                each.row
                for each in result.walk_forward.forecasts
                if each.alarm and each.crashed is crashed
            ]
            alarms += [Series(days[rows], series.values[rows], name[2:], ink, "points")] * bool(
                rows
            )
            marks += [Mark(days[row], name[0], ink) for row in rows]
        quiet = Series(days, series.values, "price", Ink.MUTED)
        charts.append(
            Chart(
                "Alarms",
                [quiet, *alarms],
                label,
                marks=marks,
                log_y=True,
                dated=series.is_dated,
                wide=True,
            )
        )
    return charts


def _fit(report: Report, result: Precursor) -> None:
    curve = result.curve
    tc, low, high = (
        result.series.date_at(each) or f"{each:,.0f}"
        for each in (result.tc, result.tc_low, result.tc_high)
    )
    open_ended = np.isclose(
        [result.tc_low, result.tc_high], result.series.days[-1] + result.profile[0][[0, -1]], rtol=0
    ).any()
    report.heading(f"The best fit, in the {result.form} form")
    report.figures(
        [
            ("t_c", f"{tc}, {counted(round(curve.days_ahead), 'day')} after the last price"),
            ("95% interval", f"{low} to {high}" + ", which reaches a bound" * bool(open_ended)),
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
            ("quality", f"χ² {number(curve.chi2, 6)}, Q {number(result.quality)}"),
            ("gain", f"{percent(result.power_law_gain, 0)} less χ² than a plain power law"),
        ]
    )
    report.heading("Does it look like a bubble?")
    checks = [(_CONDITIONS[name], verdict(holds)) for name, holds in result.conditions.items()]
    report.figures([*checks, ("the fit is clear of its bounds", verdict(not result.at_bounds))])
    if result.at_bounds:
        names = " and ".join(_SYMBOLS[name] for name in curve.bounds_hit)
        answer = (
            f"No. The fit means nothing: it is held at the bound of {names}, so t_c is no forecast."
        )
    elif not result.is_bubble:
        answer = "No. The fit fails a condition of a bubble, so its t_c means nothing."
    else:
        answer = "Yes, it has the shape of one. So do some random walks."
    report.paragraph(answer, "bold")


def _blind_experiment(report: Report, result: WalkForward) -> None:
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
