"""Give one date to each week, month, quarter or year that several series label differently."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from market_core.base.arrays import Array
from market_core.prices.series import PriceSeries

MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}

_NOUNS = {"weekly": "week", "monthly": "month", "quarterly": "quarter", "yearly": "year"}
_MONDAY = np.datetime64("1970-01-05")
_DAY = np.timedelta64(1, "D")


def period_numbers(times: Array, spacing: str) -> Array:
    """Number the week (from Monday), month, quarter or year in which each time falls."""
    if spacing == "weekly":
        return np.asarray((times - _MONDAY) // (7 * _DAY))
    return np.asarray(times.astype("datetime64[M]").astype(np.int64) // MONTHS[spacing])


def match_by_period(assets: Sequence[PriceSeries], follow_first: bool) -> list[PriceSeries]:
    """Date each period by the latest of its labels, or by the first asset's if `follow_first`.

    Nothing changes unless all the series are weekly, or all monthly, quarterly or yearly.
    """
    spacing = assets[0].spacing
    if spacing not in _NOUNS or any(each.spacing != spacing for each in assets):
        return list(assets)
    periods = [period_numbers(each.times, spacing) for each in assets]
    if any(len(np.unique(numbers)) < 0.9 * len(numbers) - 1 for numbers in periods):
        return list(assets)  # such as rows four weeks apart
    remarks = [""] * len(assets)
    if spacing == "weekly":
        remarks = _place_sundays(assets, periods)
    labels: dict[int, np.datetime64] = {}
    for each, numbers in zip(assets, periods, strict=True):
        for number, time in dict(zip(numbers.tolist(), each.times, strict=True)).items():
            known = labels.setdefault(number, time)
            labels[number] = known if follow_first else max(known, time)
    return [
        _relabelled(each, numbers, labels, _NOUNS[spacing], remark)
        for each, numbers, remark in zip(assets, periods, remarks, strict=True)
    ]


def _relabelled(
    series: PriceSeries, periods: Array, labels: dict[int, np.datetime64], noun: str, remark: str
) -> PriceSeries:
    """Move each period's last row to its label. An earlier one is left out if it is in the way."""
    wanted = np.array([labels[number] for number in periods.tolist()], series.times.dtype)
    is_last = np.append(periods[1:] != periods[:-1], True)
    times, kept = np.where(is_last, wanted, series.times), is_last | (series.times < wanted)
    moved = np.count_nonzero(times != series.times)
    notes, warnings = list(series.notes), list(series.warnings)
    if moved:
        notes.append(f"matched by {noun}, which moves {moved:,} of its dates")
    if np.abs(times - series.times).max() > 7 * _DAY:
        warnings.append(
            f"{series.name} dates each {noun} differently from the rest, and its prices are taken "
            f"as the {noun}'s last. If they are its first, or averages, they do not line up."
        )
    if remark:
        warnings.append(remark)
    return replace(
        series, times=times[kept], values=series.values[kept], notes=notes, warnings=warnings
    )


def _place_sundays(assets: Sequence[PriceSeries], weeks: list[Array]) -> list[str]:
    """Decide whether each series' Sundays end or start their weeks, changing `weeks` to suit.

    Vendors do both. Returns a warning for each series that this concerns, and "" for the rest.
    """
    sundays = [(each.times - _MONDAY) // _DAY % 7 == 6 for each in assets]
    others = [place for place, rows in enumerate(sundays) if rows.mean() <= 0.5]
    remarks = [""] * len(assets)
    for place, each in enumerate(assets):
        if not others or place in others:
            continue
        other = assets[others[0]], weeks[others[0]]
        later = weeks[place] + sundays[place]
        shared_ending, ending = _agreement(each, weeks[place], *other)
        shared_starting, starting = _agreement(each, later, *other)
        # Chance gives a correlation of about one over the root of the count.
        is_clear = abs(starting - ending) > 4 / np.sqrt(max(shared_ending, 1))
        starts = starting > ending if is_clear else shared_starting > shared_ending
        if starts:
            weeks[place] = later
        remarks[place] = (
            f"{each.name} dates its weeks by Sundays, taken as their "
            f"{'first' if starts else 'last'} days. If that is wrong, date them by Fridays."
        )
    return remarks


def _agreement(
    one: PriceSeries, weeks: Array, other: PriceSeries, other_weeks: Array
) -> tuple[int, float]:
    """How many weeks two series share, and how strongly their returns then correlate."""
    shared, rows, other_rows = np.intersect1d(weeks, other_weeks, return_indices=True)
    returns = np.diff(np.log([one.values[rows], other.values[other_rows]]))
    if len(shared) < 4 or not returns.std(axis=1).all():
        return len(shared), 0.0
    return len(shared), abs(float(np.corrcoef(returns)[0, 1]))
