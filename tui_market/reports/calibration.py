"""The report of `calibrate`: how well the fitted market matches the data, and how to use it."""

import math
import shlex
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from market_core.calibration.calibrating import Calibration, FittedMoment
from market_core.calibration.targets import CLUSTERING, LEVERAGE, MEAN_SIZE
from market_core.presentation.chart import Chart, Ink, Series
from market_core.presentation.wording import brief, counted, fixed, percent
from market_core.scenario.presets import DEFAULT_PRESET
from market_core.sources.summary import skipped_rows
from market_core.stats.charts import nine_moments_chart
from market_core.stats.nine_moments import Moment
from market_core.stats.summary import interval_picture
from tui_market.reports.output import print_json, save_plot, warn
from tui_market.reports.report import Report

_FLAGS = {"start": "from", "end": "to"}
"""The reading options whose flags have another name."""
_MEANINGS = {
    0: "trend or reversal",
    1: "fat tails",
    MEAN_SIZE: "a day's usual move",
    CLUSTERING.start: "wild days clustering",
    LEVERAGE: "wildness after falls",
}
"""What the table's rows measure, in plain words."""


def report_calibration(
    result: Calibration, reading: dict[str, Any], as_json: bool, plot: Path | None
) -> None:
    """Print the report or its JSON. `reading` holds the options that the data were read with."""
    warnings = list(result.warnings)
    if not result.complete:
        trials = counted(result.trials, "trial")
        warnings.append(f"stopped after {trials}; this is the best so far.")
    warn(warnings)
    series, commands = result.series, _commands(result, reading)
    if as_json:
        print_json(result.to_dict())
    else:
        report = Report(f"{series.name}. {_headline(result)}")
        report.paragraph(" ".join(_findings(result)))
        _print_statistics(report, result)
        report.figures(
            [("data", _data(result)), ("growth", _growth(result)), ("fitted", _parameters(result))]
        )
        report.paragraph("Watch it, and try rebalancing on a thousand futures:", "bold cyan")
        for command in commands:
            report.command(command)
    save_plot(plot, f"{series.name}. {_headline(result)}", _charts(result))


def _statistics(result: Calibration) -> list[FittedMoment]:
    return [*result.moments, result.leverage]


def _headline(result: Calibration) -> str:
    """The answer, in one line."""
    verdict = result.verdict
    if not verdict.good:
        answer = "A poor fit"
    elif verdict.too_short:
        answer = "Too short to judge the fit"
    elif verdict.like_noise:
        answer = "No better than noise"
    else:
        answer = "A good fit"
    matched = sum(each.inside for each in _statistics(result))
    return f"{answer}: the model matches {matched} of the data's 10 statistics."


def _findings(result: Calibration) -> list[str]:
    """The sentences that qualify the answer: the rivals, the misses, and their lean."""
    verdict = result.verdict
    noise, preset = "Gaussian noise", f"the preset {DEFAULT_PRESET} merely rescaled"
    survives = {noise: verdict.like_noise, preset: verdict.like_preset}
    if rivals := " or from ".join(name for name in survives if survives[name]):
        unable = "are too short to" if verdict.too_short else "cannot"
        sentences = [f"The data {unable} tell the fit from {rivals}."]
    else:
        sentences = [f"The data rule out both {noise} and {preset}."]
    if missed := "; ".join(each.name for each in _statistics(result) if not each.inside):
        # Several lags of sizes are named together, as in "sizes, lag 1, 5, 25".
        first, label, rest = missed.partition("sizes, lag ")
        missed = first + label + rest.replace(f"; {label}", ", ") if label else missed
        sentences.append(f"The model could not match: {missed}.")
    if verdict.lean:
        amount = "less" if verdict.lean == "low" else "more"
        sentences.append(
            f"The misses in the six rows of sizes all lean {verdict.lean}: wild days cluster "
            f"{amount} in the model than in the data."
        )
    return sentences


def _as_moment(fitted: FittedMoment) -> Moment:
    """Recast the model's value for the pictures of `analyze`, against the data's interval."""
    return Moment(fitted.name, fitted.model, fitted.low, fitted.high, fitted.inside)


def _print_statistics(report: Report, result: Calibration) -> None:
    """Print the table of the ten statistics, in the data and in the model."""
    rows: list[list[Any]] = [
        [
            each.name,
            fixed(each.data, 3),
            f"{fixed(each.low, 3)} to {fixed(each.high, 3):>6}",
            fixed(each.model, 3),
            interval_picture(_as_moment(each)),
            _MEANINGS.get(row, ""),
        ]
        for row, each in enumerate(_statistics(result))
    ]
    report.table(["", "data", "95% interval", "model", "", "measures"], rows, words=(0, 5))
    report.paragraph(
        f"Model: the median of {result.checks} fresh runs. It matches if inside the interval. "
        f"Seed {result.seed}.",
        "dim",
    )


def _data(result: Calibration) -> str:
    """Say which prices were read, and how."""
    series = result.series
    rows = f"{counted(len(series.values), 'row')}, {result.scenario.days_a_year} a year"
    parts = [f"{series.column}: {rows}, {series.label(0)} to {series.label(-1)}", *series.notes]
    if series.skipped:
        parts.append(f"skipped {skipped_rows(series)}")
    return "; ".join(parts)


def _growth(result: Calibration) -> str:
    """Give the past growth, and the range that one standard error spans."""
    value, error = result.growth.value, result.growth.error
    low, high = (percent((1 + value) * math.exp(step) - 1) for step in (-error, error))
    return (
        f"{percent(value)} a year ({low} to {high} within a standard error); the model has no drift"
    )


def _parameters(result: Calibration) -> str:
    """List the fitted values, each with the range that the data allow."""
    parts = []
    for each in result.parameters:
        low, high = brief(each.low, 2), brief(each.high, 2)
        allowed = "at its limit" if low == high else f"{low} to {high}"
        parts.append(f"{each.name} {brief(each.value, 2)} ({allowed})")
    return f"{', '.join(parts)}; the ranges hold 90% of refits"


def _commands(result: Calibration, reading: dict[str, Any]) -> list[str]:
    """Write the commands that watch the fitted market and backtest on it, ready to paste."""
    series = result.series
    if result.out:
        market = [str(result.out)]
    else:
        market = [DEFAULT_PRESET]
        for key, value in result.changes.items():
            market += ["--set", f"{key}={value}".replace(" ", "")]
    # Standard input, and a run that was never saved, cannot be read a second time.
    beside = []
    if series.source != "-" and not (series.run and not series.run.folder):
        beside = ["--beside", series.source]
        for name, value in reading.items():
            if value is not False and name not in ("seed", "days", "settings"):
                flag = f"--{_FLAGS.get(name, name).replace('_', '-')}"
                beside.append(flag if value is True else f"{flag}={value}")
    growth, ten_years = result.growth, 10 * result.scenario.days_a_year
    # A loss of nearly everything must not be rounded to -1, which no price survives.
    decimals = 3 if growth.value > -0.99 else 15
    futures = (
        f"--replicates 1000 --days {ten_years} --growth {growth.value:z.{decimals}f} "
        f"--growth-error {growth.error:.3g} --commission 5"
    ).split()
    return [
        shlex.join(["tui-market", *words])
        for words in (["watch", *market, *beside], ["fis", *market, *futures])
    ]


def _charts(result: Calibration) -> list[Chart]:
    """Chart the moments, the volatility clustering, and the returns of data and model."""
    named = {"The data's returns": result.series.steps, "A fresh run's": result.sample}
    reach = 100 * max(np.abs(each).max() for each in named.values())
    histories = [
        Chart(
            title,
            [Series(np.arange(1, len(each) + 1, dtype=float), 100 * each, ink=ink)],
            "day",
            "%",
            y_range=(-reach, reach),
        )
        for (title, each), ink in zip(named.items(), (Ink.SECOND, Ink.FIRST), strict=True)
    ]
    lags = np.array([1.0, 5, 10, 25, 50, 100])
    data, low, high, model = np.transpose(
        [(m.data, m.low, m.high, m.model) for m in result.moments[CLUSTERING]]
    )
    memory = [
        Series(lags, data, "data, with its interval", Ink.SECOND, "measured", low, high),
        Series(lags, model, "model", style="measured"),
    ]
    title = "The model's statistics: the data's are at 0, and their intervals between the lines"
    return [
        replace(nine_moments_chart([*map(_as_moment, _statistics(result))]), title=title),
        Chart(
            "Autocorrelation of the sizes of returns", memory, "lag, in days", log_x=True, wide=True
        ),
        *histories,
    ]
