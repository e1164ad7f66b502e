"""The summary of a calibration: how well the fitted market matches the data, and how to use it."""

import math
from decimal import Decimal

from market_core.base.commands import command_line
from market_core.base.option_names import is_command_line, option
from market_core.calibration.result import Calibration
from market_core.calibration.targets import CLUSTERING
from market_core.presentation.chart import Ink
from market_core.presentation.summary import Summary
from market_core.presentation.wording import brief, counted, fixed, percent
from market_core.scenario.presets import DEFAULT_PRESET
from market_core.sources.summary import skipped_rows
from market_core.stats.nine_moments import SIZE_LAGS
from market_core.stats.summary import interval_picture

PLAIN_NAMES = (
    "day-to-day trend",
    "fat tails",
    "average daily move, %",
    *(f"clustering, {counted(days, 'day')} apart" for days in SIZE_LAGS),
    "leverage effect",
)
"""The ten statistics in plain words. JSON has their technical names."""
_DEFINITIONS = (
    ("day-to-day trend", "The correlation of one day's return with the next (returns, lag 1)."),
    ("fat tails", "How extreme the largest 5% of moves are (1/Hill exponent)."),
    ("average daily move", "The mean of the returns, without their signs (mean size)."),
    (
        "clustering",
        "The correlation of the sizes of moves so many days apart (sizes, lag 1 to 100).",
    ),
    ("leverage effect", "The correlation of a return with the sizes of the next ten moves."),
)
_PARAMETER_MEANINGS = {
    "lowest price_response": "the least trend-following of any group",
    "highest price_response": "the most trend-following of any group",
    "rethinking": "the daily chance that an agent redraws its trend-following",
    "wealth_spread": "how unequal the agents are at the start",
    "mean news_response": "how far news moves the agents",
    "fear": "how much more news counts after a fall",
}


def describe_calibration(result: Calibration, full: bool) -> Summary:
    summary = Summary(headline(result), _data(result))
    summary.paragraph(" ".join(_findings(result)))
    _add_statistics(summary, result)
    summary.paragraph(_growth(result))
    if full:
        summary.heading("What the statistics measure")
        summary.figures(_DEFINITIONS)
        _add_parameters(summary, result)
    _add_next_steps(summary, result)
    if not full:
        summary.point_to_full("the fitted parameters, and what each statistic measures")
    return summary


def headline(result: Calibration) -> str:
    """The answer, in one line."""
    return (
        f"{result.verdict.in_words}: the simulated market matches {result.matched} of the "
        "data's 10 statistics."
    )


def _data(result: Calibration) -> str:
    """Say which prices were read, and how."""
    series = result.series
    rows = f"{counted(len(series.values), 'row')}, {result.scenario.days_a_year} a year"
    read = f"{series.name}, {series.column}: {rows}, {series.label(0)} to {series.label(-1)}"
    skipped = [f"skipped {skipped_rows(series)}"] if series.skipped else []
    return "; ".join([read, *series.notes, *skipped, f"fitted with seed {result.seed}"])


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
    if missed := _missed(result):
        sentences.append(f"The model could not match: {missed}.")
    if verdict.lean:
        amount = "less" if verdict.lean == "low" else "more"
        sentences.append(f"Wild days cluster {amount} in the model than in the data.")
    return sentences


def _missed(result: Calibration) -> str:
    """Name the statistics that the model misses. The six of clustering are named only once."""
    names = [name.partition(",")[0] for name in PLAIN_NAMES]
    count = sum(not each.inside for each in result.moments[CLUSTERING])
    names[CLUSTERING] = [f"clustering ({count} of 6)"] * len(SIZE_LAGS)
    rows = zip(names, result.statistics, strict=True)
    return ", ".join(dict.fromkeys(name for name, each in rows if not each.inside))


def _add_statistics(summary: Summary, result: Calibration) -> None:
    """Add the table of the ten statistics, in the data and in the model."""
    summary.table(
        ["", "data", "95% interval", "model", ""],
        (
            [
                name,
                fixed(each.data, 3),
                f"{fixed(each.low, 3)} to {fixed(each.high, 3):>6}",
                fixed(each.model, 3),
                interval_picture(each.as_moment()),
            ]
            for name, each in zip(PLAIN_NAMES, result.statistics, strict=True)
        ),
    )
    summary.note(
        "The method of simulated moments tunes a model until its statistics (moments) are near "
        f"the data's. One matches if the median of {result.checks} fresh runs is inside the "
        "interval. Clustering is wild days coming together. A negative leverage effect means "
        "that falls make the market wilder."
    )


def _growth(result: Calibration) -> str:
    """Give the past growth, and the range that one standard error spans."""
    value, error = result.growth.value, result.growth.error
    low, high = (percent((1 + value) * math.exp(step) - 1) for step in (-error, error))
    return (
        f"The data grew {percent(value)} a year ({low} to {high} within a standard error). "
        "The model has no drift."
    )


def _add_parameters(summary: Summary, result: Calibration) -> None:
    """List the fitted values, each with the range that the data allow."""
    rows = []
    for each in result.parameters:
        low, high = brief(each.low, 2), brief(each.high, 2)
        allowed = "at its limit" if low == high else f"{low} to {high}"
        rows.append([each.name, brief(each.value, 2), allowed, _PARAMETER_MEANINGS[each.name]])
    summary.heading(f"The fitted parameters, after {counted(result.trials, 'trial')}")
    summary.table(["", "value", "range", "meaning"], rows, words=(0, 3))
    summary.note("Each range holds 90% of the fits to resampled data.")


def _add_next_steps(summary: Summary, result: Calibration) -> None:
    """Add the commands, or the Python call, that put the fitted market to use."""
    growth = result.growth
    # A loss of nearly everything must not be rounded to -1, which no price survives.
    decimals = 3 if growth.value > -0.99 else 15
    futures = {
        "replicates": 1000,
        "days": 10 * result.scenario.days_a_year,
        "growth": Decimal(f"{growth.value:z.{decimals}f}"),
        "growth_error": float(f"{growth.error:.3g}"),
        "commission": 5,
    }
    if not is_command_line():
        summary.heading("If this result is called fit, try rebalancing on a thousand futures with")
        summary.command(
            f"fis(fit.scenario, {', '.join(option(*each) for each in futures.items())})"
        )
        return
    market = _market_arguments(result)
    flags = " ".join(option(*each) for each in futures.items()).split()
    summary.paragraph(
        "Watch the fitted market, and try rebalancing on a thousand futures:", Ink.FIRST
    )
    summary.command(command_line("watch", *market, *_beside_arguments(result)))
    summary.command(command_line("fis", *market, *flags))


def _market_arguments(result: Calibration) -> list[str]:
    """The words that name the fitted market in a command."""
    if result.out:
        return [str(result.out)]
    words = [DEFAULT_PRESET]
    for key, value in result.changes.items():
        words += ["--set", f"{key}={value}".replace(" ", "")]
    return words


def _beside_arguments(result: Calibration) -> list[str]:
    """The words that show the data beside the fitted market, read as they were for the fit."""
    series = result.series
    # Standard input, and a run that was never saved, cannot be read a second time.
    if series.source == "-" or (series.run and not series.run.folder):
        return []
    flags = [
        option(name) if value is True else f"{option(name)}={value}"
        for name, value in result.reading.items()
        if value is not False
    ]
    return ["--beside", series.source, *flags]
