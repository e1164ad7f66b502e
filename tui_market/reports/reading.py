"""What was read. Every report on a SOURCE begins with it."""

import numpy as np

from market_core.prices.series import PriceSeries
from tui_market.wording import counted, number


def reading_figures(series: PriceSeries) -> list[tuple[str, str]]:
    first, last = (f"{series.label(row)} ({number(series.values[row], 5)})" for row in (0, -1))
    per_year = series.rows_a_year
    spacing = series.spacing + (
        f", {per_year:,.0f} a year" if np.isfinite(per_year) and per_year >= 2 else ""
    )
    if series.is_dated and len(series.times) > 1 and not np.isfinite(per_year):
        spacing += ", under a day, so not annualised"
    figures = [
        ("column", series.column),
        ("rows", f"{len(series.values):,}, {spacing}"),
        ("from", f"{first} to {last}"),
        ("skipped", skipped_rows(series)),
    ]
    return figures + [("read as", "; ".join(series.notes))] * bool(series.notes)


def skipped_rows(series: PriceSeries) -> str:
    return (
        ", ".join(f"{counted(count, 'row')}: {reason}" for reason, count in series.skipped.items())
        or "none"
    )


def time_axis(series: PriceSeries) -> str:
    return "" if series.is_dated else series.row_name
