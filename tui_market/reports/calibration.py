"""The report of `calibrate`: how well the fitted market matches the data, and how to use it."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from rich.text import Text

from market_core.calibration.calibrating import GOOD_FIT, Calibration
from market_core.presentation.chart import Chart, Ink, Series
from market_core.scenario.presets import DEFAULT_PRESET
from market_core.stats.nine_moments import Moment
from tui_market.charts.statistics import nine_moments_chart
from tui_market.reports.analysis import interval_picture
from tui_market.reports.output import Report, print_json, save_plot, warn
from tui_market.reports.reading import reading_figures
from tui_market.wording import brief, counted, fixed, percent

_FLAGS = {"start": "from", "end": "to"}
"""The reading options whose flags have another name."""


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
        report = Report(series.name, series.source if series.source != series.name else "")
        report.figures(reading_figures(series))
        report.heading(_verdict(result))
        _moments(report, result)
        _limits(report, result)
        report.heading("Watch it, and try a strategy on a thousand futures")
        for command in commands:
            report.command(command)
    save_plot(plot, f"{series.name}. {_verdict(result)}", _charts(result))


def _verdict(result: Calibration) -> str:
    quality = "A good fit" if result.inside >= GOOD_FIT else "A poor fit"
    return f"{quality}: {result.inside} of nine moments are inside the data's 95% intervals"


def _as_moments(result: Calibration) -> list[Moment]:
    """Recast the model's moments for the charts of `analyze`, against the data's intervals."""
    return [
        Moment(each.name, each.model, each.low, each.high, each.inside) for each in result.moments
    ]


def _moments(report: Report, result: Calibration) -> None:
    """Print the table of the nine moments, in the data and in the model."""
    rows: list[list[str | Text]] = [
        [
            each.name,
            fixed(each.data, 3),
            f"{fixed(each.low, 3)} to {fixed(each.high, 3):>6}",
            fixed(each.model, 3),
            interval_picture(moment),
        ]
        for each, moment in zip(result.moments, _as_moments(result), strict=True)
    ]
    report.table(["", "data", "interval", "model", ""], rows)
    if missed := [each.name for each in result.moments if not each.inside]:
        report.paragraph(f"It could not match: {'; '.join(missed)}.", "bold")
    report.paragraph(
        f"Model: the median of {result.checks} runs that the fit never used. Seed {result.seed}.",
        "dim",
    )


def _limits(report: Report, result: Calibration) -> None:
    """Print what the model cannot match, and how uncertain its parameters are."""
    growth, skew = result.lacks["growth"], result.lacks["skew"]
    report.heading("What the model lacks")
    report.figures(
        [
            ("drift", f"the data grew {percent(growth['data'])} a year; the model has no drift"),
            (
                "skew",
                f"the data's is {fixed(skew['data'])}; the model falls no faster than it rises",
            ),
        ]
    )
    report.heading("How loosely it is pinned down: 90% of fits to resampled data")
    report.figures(
        (
            each.name,
            brief(each.value, 2),
            f"{brief(each.low, 2)} to {brief(each.high, 2)}"
            if each.high - each.low > 1e-3 * abs(each.value)
            else "held at its limit",
        )
        for each in result.parameters
    )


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
    growth = f"{np.clip(result.lacks['growth']['data'], -0.5, 1):z.2f}"
    futures = ["--replicates", "1000", "--days", "2520", "--growth", growth, "--commission", "5"]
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
        [(m.data, m.low, m.high, m.model) for m in result.moments[3:]]
    )
    memory = [
        Series(lags, data, "data, with its interval", Ink.SECOND, "measured", low, high),
        Series(lags, model, "model", style="measured"),
    ]
    title = "The model's nine moments: the data's are at 0, and their intervals between the lines"
    return [
        replace(nine_moments_chart(_as_moments(result)), title=title),
        Chart(
            "Autocorrelation of the sizes of returns", memory, "lag, in days", log_x=True, wide=True
        ),
        *histories,
    ]
