"""The summary of a series that was read, and words that the reports on any source share."""

from typing import Protocol

import numpy as np

from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted, number, percent
from market_core.prices.series import PriceSeries

_ROWS_AT_EACH_END = 5


class Drawdown(Protocol):
    """A result that records its largest fall from a peak."""

    @property
    def max_drawdown(self) -> float: ...
    @property
    def drawdown_start(self) -> str | int | None: ...
    @property
    def drawdown_bottom(self) -> str | int | None: ...
    @property
    def drawdown_end(self) -> str | int | None: ...


def describe_series(series: PriceSeries, value_name: str, full: bool) -> Summary:
    """Say what was read. `value_name` is "price", "level" or "return"."""
    summary = Summary(f"{series.name} has {extent(series, value_name)}.", series.source)
    summary.figures(reading_figures(series))
    if not full:
        summary.point_to_full("the first and last rows")
        return summary
    rows = range(len(series.values))
    ends = sorted({*rows[:_ROWS_AT_EACH_END], *rows[-_ROWS_AT_EACH_END:]})
    cells = [(series.label(row), number(series.values[row], 6)) for row in ends]
    if len(ends) < len(rows):
        cells.insert(_ROWS_AT_EACH_END, ("…", "…"))
    summary.heading("The first and last rows")
    summary.table(["when", value_name], cells)
    return summary


def extent(series: PriceSeries, value_name: str) -> str:
    """How many values there are, and when: "250 prices from 2023-01-03 to 2023-12-29"."""
    return f"{counted(len(series.values), value_name)} from {series.label(0)} to {series.label(-1)}"


def reading_figures(series: PriceSeries) -> list[tuple[str, str]]:
    """Names and values that say which column, rows and dates were read."""
    first, last = (f"{series.label(row)} ({number(series.values[row], 5)})" for row in (0, -1))
    per_year = series.rows_a_year
    spacing = series.spacing
    if np.isfinite(per_year) and per_year >= 2:
        spacing += f", {per_year:,.0f} a year"
    if series.is_dated and len(series.times) > 1 and not np.isfinite(per_year):
        spacing += ", under a day, so not annualised"
    figures = [
        ("column", series.column),
        ("rows", f"{len(series.values):,}, {spacing}"),
        ("from", f"{first} to {last}"),
        ("skipped", skipped_rows(series)),
    ]
    if series.notes:
        figures.append(("read as", "; ".join(series.notes)))
    return figures


def what_was_read(series: PriceSeries, value_name: str = "price") -> str:
    """One line on a report's data: how many values, when, and from which column or seed."""
    run = getattr(series, "run", None)
    origin = f"simulated with seed {run.seed}" if run else f"column {series.column}"
    return f"{extent(series, value_name)} ({series.spacing}), {origin}"


def reading_remarks(series: PriceSeries) -> list[tuple[str, str]]:
    """What was skipped or assumed in reading, which even a short report must not hide."""
    remarks = [("skipped", skipped_rows(series))] if series.skipped else []
    return [*remarks, ("read as", "; ".join(series.notes))] if series.notes else remarks


def skipped_rows(series: PriceSeries) -> str:
    """How many rows were left out, and why."""
    parts = [f"{counted(count, 'row')}: {reason}" for reason, count in series.skipped.items()]
    return ", ".join(parts) or "none"


def time_axis(series: PriceSeries) -> str:
    """The label for a chart's time axis. Dates need none."""
    return "" if series.is_dated else series.row_name


def worst_fall(figures: Drawdown, series: PriceSeries) -> str:
    """Describe the largest drawdown: how deep it was, when, and whether it was regained."""
    if figures.drawdown_start is None:
        return "none"
    start, bottom, end = (
        moment_name(each, series)
        for each in (figures.drawdown_start, figures.drawdown_bottom, figures.drawdown_end)
    )
    recovery = f"regained {end}" if end else "not regained"
    return f"{percent(figures.max_drawdown)}, {start} to {bottom}, {recovery}"


def moment_name(when: str | int | None, series: PriceSeries) -> str | None:
    """A date as it is, or a row's number with its name: "day 12"."""
    return f"{series.row_name} {when:,}" if isinstance(when, int) else when
