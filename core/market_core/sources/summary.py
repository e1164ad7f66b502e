"""Words for a series that was read, which the reports on any source share."""

from typing import Protocol

import numpy as np

from market_core.presentation.wording import counted, number, percent
from market_core.prices.series import PriceSeries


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
