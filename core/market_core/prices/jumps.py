"""Jumps in a price that are too large to pass without a word, and their likely causes."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from market_core.prices.series import PriceSeries

_LEAST_SPLIT = 0.35  # in logs: a little under 3-for-2
_SPLITS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000])
_UNITS = (100, 1000)

WasTraded: TypeAlias = Callable[[int], bool]
"""Whether the move from a row to the next is known to have happened in trading."""


def jump_warnings(series: PriceSeries, was_traded: WasTraded | None = None) -> list[str]:
    moves = np.diff(np.log(series.values))
    sizes = np.abs(moves)
    if sizes.max(initial=0) <= _LEAST_SPLIT:
        return []
    rows = np.flatnonzero(sizes > max(12 * np.median(sizes), _LEAST_SPLIT))[:100].tolist()
    found = []
    while rows:
        row = rows.pop(0)
        ratio = _round_ratio(sizes[row])
        is_undone = bool(rows) and abs(moves[row] + moves[rows[0]]) < 0.15
        if is_undone and (ratio in _UNITS or (ratio and rows[0] - row <= 3)):
            found.append(_slip(series, row + 1, rows.pop(0), ratio))
        elif ratio in _UNITS or (ratio and not (was_traded and was_traded(row))):
            found.append(_step(series, row, ratio))
    return found[:3] + [f"{series.name} has more such jumps."] * (len(found) > 3)


def _round_ratio(size: float) -> float:
    """The ratio of the nearest split, or 0 if the move is like none."""
    misses = np.abs(np.log(_SPLITS) - size)
    ratio = float(_SPLITS[misses.argmin()])
    return ratio if misses.min() < (0.03 if ratio == 1.5 else 0.12) or size > np.log(3) else 0


def _slip(series: PriceSeries, first: int, last: int, ratio: float) -> str:
    when = f"on {series.label(first)}"
    if last > first:
        when = f"from {series.label(first)} to {series.label(last)}"
    side = "lower" if series.values[first] < series.values[first - 1] else "higher"
    cause = "another unit, such as pounds for pence" if ratio in _UNITS else "a wrong quote"
    return (
        f"{series.name} is about {ratio:g} times {side} {when} than before and after, which looks "
        f"like {cause}. If so, mend it in the file."
    )


def _step(series: PriceSeries, row: int, ratio: float) -> str:
    before, after = series.values[row : row + 2]
    move = f"{series.name} goes from {before:g} to {after:g} on {series.label(row + 1)}"
    if ratio in _UNITS:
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
