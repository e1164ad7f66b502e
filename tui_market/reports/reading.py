"""Describing the series that was read. Every report on a source begins with this."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from market_core.prices.series import PriceSeries
from tui_market.wording import counted, number

if TYPE_CHECKING:
    from market_core.backtesting.calendar import Calendar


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


def what_was_left_out(
    assets: Mapping[str, PriceSeries], calendar: "Calendar"
) -> list[tuple[str, str]]:
    """Say how a backtest's files were read, and which rows and dates were not used."""
    notes = dict.fromkeys(note for each in assets.values() for note in each.notes)
    figures = [("read as", "; ".join(notes))] if notes else []
    figures += [
        ("skipped", f"{name}, {skipped_rows(each)}")
        for name, each in assets.items()
        if each.skipped
    ]
    if dropped := [f"{name} {count:,}" for name, count in calendar.dropped.items() if count]:
        figures += [("kept", calendar.rule), ("dates dropped", ", ".join(dropped))]
    return figures
