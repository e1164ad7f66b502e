"""Warnings of jumps in a price that look like a split, a change of unit or a wrong quote."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from market_core.prices.series import PriceSeries

_SMALLEST_SPLIT = 0.35  # in logs: a little under 3-for-2
_TIMES_MEDIAN_MOVE = 12  # a jump is also this many times the usual move
_MOST_JUMPS = 100  # how many are examined
_MOST_WARNINGS = 3
_SPLIT_RATIOS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000])
_UNIT_RATIOS = (100, 1000)  # as between pence and pounds

WasTraded: TypeAlias = Callable[[int], bool]
"""Whether the move from a row to the next is known to have happened in trading."""


def jump_warnings(series: PriceSeries, was_traded: WasTraded | None = None) -> list[str]:
    """Describe the first few jumps that are more likely faults in the data than real moves."""
    moves = np.diff(np.log(series.values))
    sizes = np.abs(moves)
    if sizes.max(initial=0) <= _SMALLEST_SPLIT:
        return []
    threshold = max(_TIMES_MEDIAN_MOVE * np.median(sizes), _SMALLEST_SPLIT)
    rows = np.flatnonzero(sizes > threshold)[:_MOST_JUMPS].tolist()
    found = []
    while rows:
        row = rows.pop(0)
        ratio = _nearest_split_ratio(sizes[row])
        if not ratio:
            continue
        is_unit_change = ratio in _UNIT_RATIOS
        # The next jump may take the price back. After a wrong quote, it does so within a few rows.
        is_undone = bool(rows) and abs(moves[row] + moves[rows[0]]) < 0.15
        if is_undone and (is_unit_change or rows[0] - row <= 3):
            found.append(_temporary_jump_warning(series, row + 1, rows.pop(0), ratio))
        elif is_unit_change or not (was_traded and was_traded(row)):
            found.append(_lasting_jump_warning(series, row, ratio))
    if len(found) > _MOST_WARNINGS:
        return [*found[:_MOST_WARNINGS], f"{series.name} has more such jumps."]
    return found


def _nearest_split_ratio(size: float) -> float:
    """The split ratio nearest to a move of this size in logs, or 0 if the move is like none."""
    misses = np.abs(np.log(_SPLIT_RATIOS) - size)
    ratio = float(_SPLIT_RATIOS[misses.argmin()])
    # Real moves as large as 3-for-2 happen, so that must fit closely. Past threefold, any will do.
    tolerance = 0.03 if ratio == 1.5 else 0.12
    return ratio if misses.min() < tolerance or size > np.log(3) else 0


def _temporary_jump_warning(series: PriceSeries, first: int, last: int, ratio: float) -> str:
    """Describe rows `first` to `last`, which are out of line with those on both sides."""
    when = f"on {series.label(first)}"
    if last > first:
        when = f"from {series.label(first)} to {series.label(last)}"
    side = "lower" if series.values[first] < series.values[first - 1] else "higher"
    cause = "another unit, such as pounds for pence" if ratio in _UNIT_RATIOS else "a wrong quote"
    return (
        f"{series.name} is about {ratio:g} times {side} {when} than before and after, which looks "
        f"like {cause}. If so, mend it in the file."
    )


def _lasting_jump_warning(series: PriceSeries, row: int, ratio: float) -> str:
    """Describe a jump from `row` to the next, after which the price stays at its new level."""
    before, after = series.values[row : row + 2]
    move = f"{series.name} goes from {before:g} to {after:g} on {series.label(row + 1)}"
    if ratio in _UNIT_RATIOS:
        return (
            f"{move}, a factor of about {ratio:g}, which looks like a change of unit, such as "
            "pence to pounds, or else a split. Mend it in the file, or use adjusted prices."
        )
    new, old = ("3", "2") if ratio == 1.5 else (f"{ratio:g}", "1")
    if after < before:
        split, real = f"{new}-for-{old}", "crash"
    else:
        split, real = f"{old}-for-{new}", "leap"
    return (
        f"{move}, which looks like an unadjusted {split} split, unless it is a real {real}. "
        "For a split, use adjusted prices."
    )
