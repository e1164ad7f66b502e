"""Describing the series that was read. Every report on a source begins with this."""

import numpy as np

from market_core.prices.series import PriceSeries
from tui_market.wording import counted, number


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
