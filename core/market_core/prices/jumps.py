"""Jumps in a price that are too large to pass without a word, and their likely causes."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from market_core.prices.series import PriceSeries

_SMALLEST_SPLIT = 0.35  # in logs: a little under 3-for-2
_SPLIT_RATIOS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000])
_UNIT_RATIOS = (100, 1000)

WasTraded: TypeAlias = Callable[[int], bool]
"""Whether the move from a row to the next is known to have happened in trading."""


def jump_warnings(series: PriceSeries, was_traded: WasTraded | None = None) -> list[str]:
    moves = np.diff(np.log(series.values))
    sizes = np.abs(moves)
    if sizes.max(initial=0) <= _SMALLEST_SPLIT:
        return []
    rows = np.flatnonzero(sizes > max(12 * np.median(sizes), _SMALLEST_SPLIT))[:100].tolist()
    found = []
    while rows:
        row = rows.pop(0)
        ratio = _nearest_split_ratio(sizes[row])
        is_undone = bool(rows) and abs(moves[row] + moves[rows[0]]) < 0.15
        if is_undone and (ratio in _UNIT_RATIOS or (ratio and rows[0] - row <= 3)):
            found.append(_temporary_jump_warning(series, row + 1, rows.pop(0), ratio))
        elif ratio in _UNIT_RATIOS or (ratio and not (was_traded and was_traded(row))):
            found.append(_lasting_jump_warning(series, row, ratio))
    return found[:3] + [f"{series.name} has more such jumps."] * (len(found) > 3)


def _nearest_split_ratio(size: float) -> float:
    """The ratio of the nearest split, or 0 if the move is like none."""
    misses = np.abs(np.log(_SPLIT_RATIOS) - size)
    ratio = float(_SPLIT_RATIOS[misses.argmin()])
    return ratio if misses.min() < (0.03 if ratio == 1.5 else 0.12) or size > np.log(3) else 0


def _temporary_jump_warning(series: PriceSeries, first: int, last: int, ratio: float) -> str:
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
    before, after = series.values[row : row + 2]
    move = f"{series.name} goes from {before:g} to {after:g} on {series.label(row + 1)}"
    if ratio in _UNIT_RATIOS:
        return (
            f"{move}, a factor of about {ratio:g}, which looks like a change of unit, such as "
            "pence to pounds, or else a split. Mend it in the file, or use adjusted prices."
        )
    new, old = ("3", "2") if ratio == 1.5 else (f"{ratio:g}", "1")
    split, real = (f"{new}-for-{old}", "crash") if after < before else (f"{old}-for-{new}", "leap")
    return (
        f"{move}, which looks like an unadjusted {split} split, unless it is a real {real}. "
        "For a split, use adjusted prices."
    )
