"""The report of `logperiodic`: whether the prices look like a bubble, and the fit behind that."""

import numpy as np

from market_core.base.option_names import option
from market_core.bubbles.charts import charts_over_time
from market_core.bubbles.clock import date_writer
from market_core.bubbles.confidence import STRONG, STRONG_BY_CHANCE, WINDOWS, Confidence
from market_core.bubbles.precursors import Precursor
from market_core.bubbles.walk_forward import Score, WalkForward
from market_core.presentation.summary import Summary, yes_or_no
from market_core.presentation.wording import brief, counted, fixed, number, percent
from market_core.sources.summary import reading_remarks, what_was_read

_THEORY = (
    "In this theory, a bubble rises ever faster, with swings that quicken towards a critical time, "
    "when a crash is most likely. That shape is called a log-periodic curve."
)
# For each condition on a bubble: the fault in plain words, and the rule in symbols.
_CONDITIONS = {
    "rising": ("it does not rise", "B is under 0"),
    "exponent": ("its trend speeds up too little or too much", "m is from 0.1 to 0.9"),
    "omega": ("its swings quicken too slowly or too fast", "ω is from 6 to 13"),
    "damping": ("its swings outweigh its trend", "m|B|/(ω|C|) is at least 0.5"),
    "oscillations": ("it has too few swings", "there are at least 2.5 swings"),
}
_BOUNDS = {
    "tc": "its critical time",
    "exponent": "how fast it speeds up",
    "omega": "how fast its swings quicken",
}
_UNITS = {"day": 1, "hour": 24, "minute": 1440, "second": 86_400}


def describe_precursor(result: Precursor, full: bool) -> Summary:
    series = result.series
    verb = "has" if result.is_bubble else "does not have"
    span = f"From {series.label(0)} to {series.label(-1)}"
    summary = Summary(f"{span}, {series.name} {verb} the shape of a bubble.", what_was_read(series))
    summary.figures(reading_remarks(series))
    summary.paragraph(f"{_THEORY} {_reason(result)}")
    charts = charts_over_time(result)
    if full:
        summary.charts(charts, height=8)
    elif not (result.confidence and result.walk_forward):  # two tables leave no room for a chart
        summary.charts(charts[-1:], height=10)
    if result.confidence:
        _add_confidence(summary, result.confidence)
    if result.walk_forward:
        _add_alarms(summary, result.walk_forward, full)
    if full:
        _add_fit(summary, result)
    summary.heading("Caution")
    hint = f" {option('walk_forward', True)} shows how often they would have been right here."
    summary.paragraph(result.caution + ("" if result.walk_forward else hint))
    if not full:
        summary.point_to_full("the curve's formula and figures, and the conditions for a bubble")
    return summary


def _reason(result: Precursor) -> str:
    """Say when a bubble's critical time is, or why the best curve is no bubble."""
    if result.is_bubble:
        return (
            f"The best curve here meets every condition, as it does on some random walks. Its "
            f"critical time is {_critical_time(result)} (95% interval: {_interval(result)})."
        )
    if result.at_bounds:
        names = " and ".join(_BOUNDS[name] for name in result.curve.bounds_hit)
        fault = f"it is stuck at a limit of the search, in {names}"
    else:
        failed = (name for name, holds in result.conditions.items() if not holds)
        fault = "; ".join(_CONDITIONS[name][0] for name in failed)
    return f"The best curve here forecasts nothing, because {fault}."


def _moment(result: Precursor, day: float) -> str:
    return date_writer(result.series)(day) or f"{result.series.row_name} {day:,.0f}"


def _critical_time(result: Precursor) -> str:
    days = result.curve.days_ahead
    unit = next((unit for unit, count in _UNITS.items() if days * count >= 0.999), "second")
    ahead = counted(round(days * _UNITS[unit]), unit)
    return f"{_moment(result, result.tc)}, {ahead} after the last price"


def _interval(result: Precursor) -> str:
    ends = [result.tc_low, result.tc_high]
    limits = result.series.days[-1] + result.profile[0][[0, -1]]
    remark = ", which reaches a limit of the search" if np.isclose(ends, limits, 0).any() else ""
    return " to ".join(_moment(result, each) for each in ends) + remark


def _add_confidence(summary: Summary, shares: list[Confidence]) -> None:
    """Add the latest and highest shares of windows, beside what chance alone gives."""
    last = shares[-1]
    gap = last.row - shares[-2].row if len(shares) > 1 else 1
    summary.heading(
        f"Confidence: of {last.windows} windows (the last {WINDOWS[0]} to "
        f"{WINDOWS[last.windows - 1]} prices), the share that look like a bubble"
    )
    rows = []
    for name, by_chance in STRONG_BY_CHANCE.items():
        values = np.array([getattr(each, name) for each in shares])
        peak = shares[len(values) - 1 - int(values[::-1].argmax())]
        highest = percent(values.max(), 0)
        if values.max() > 0:
            highest += f" ({peak.date or f'{peak.day:,.0f}'})"
        strong = percent(float(np.mean(values >= STRONG)))
        label = "crash (a bubble upside down)" if name == "crash" else name
        rows.append([label, percent(values[-1], 0), highest, strong, percent(by_chance)])
    summary.table(["", "now", "highest", f"dates at {STRONG:.0%} or more", "on random walks"], rows)
    if gap > 1:
        summary.note(f"The series is long, so one date in {gap:,} was judged.")


def _add_alarms(summary: Summary, result: WalkForward, full: bool) -> None:
    """Add how the walk-forward alarms did, against the base rate of crashes."""
    trial = result.trial
    summary.heading(f"Alarms from {counted(len(result.forecasts), 'fit')}, each to the past alone")
    summary.paragraph(
        f"An alarm is a hit if the price falls by {percent(trial.crash, 0)} within "
        f"{trial.horizon:g} days. Such a fall followed {percent(result.base_rate)} of all "
        f"{result.scored:,} fits that can be scored, so a useful alarm must beat that base rate."
    )
    near = f"within {trial.horizon:g} days"
    header = ["what raises an alarm", "alarms", "hits", "false", "hit rate", "K-S p"]
    rows = [
        [f"a bubble with its critical time {near}", *_score(result.score)],
        ["any curve with it that near, as in the thesis", *_score(result.thesis_rule)],
    ]
    columns = len(header) - (not full)
    summary.table(header[:columns], [row[:columns] for row in rows])
    summary.note("Neighbouring alarms share most of their data, so they are fewer than they look.")
    if full:
        summary.note(
            f"There is a fit every {trial.step:g} days, on up to {trial.window:g} days. The "
            "Kolmogorov-Smirnov (K-S) test compares the returns after alarms with the rest. A "
            "small p says that they differ, not that they were worse."
        )


def _score(score: Score) -> list[str]:
    counts = (f"{count:,}" for count in (score.alarms, score.hits, score.false_alarms))
    return [*counts, percent(score.hit_rate), brief(score.ks_p, 2)]


def _add_fit(summary: Summary, result: Precursor) -> None:
    """Add the best curve's parameters and quality, and the conditions that it meets."""
    curve = result.curve
    fitted = "price" if result.form == "thesis" else "ln(price)"
    summary.heading(f"The best curve: {fitted} = A + (t_c - t)^m · (B + C·cos(ω·ln(t_c - t) + φ))")
    shorter = f"each swing is {fixed(result.scaling_ratio)} times shorter than the last"
    gain = f"{percent(result.power_law_gain, 0)} less than without swings"
    summary.figures(
        [
            ("critical time t_c", _critical_time(result)),
            ("its 95% interval", _interval(result)),
            ("exponent m", f"{fixed(curve.exponent, 3)}; the lower, the sharper the last rise"),
            ("log-frequency ω", f"{fixed(curve.omega, 3)}; {shorter}"),
            ("A, B, C", ", ".join(map(number, (curve.a, curve.b, curve.c)))),
            ("phase φ", fixed(curve.phase)),
            ("misfit χ²", f"{number(curve.chi2, 6)}, {gain}"),
            ("quality Q", f"{number(result.quality)}; the higher, the closer the fit"),
        ]
    )
    summary.heading("The conditions for a bubble")
    summary.figures(
        [
            *((_CONDITIONS[name][1], yes_or_no(met)) for name, met in result.conditions.items()),
            ("t_c, m and ω are clear of the search's limits", yes_or_no(not result.at_bounds)),
        ]
    )
