"""Pick out the close among an open, high, low and close, by their values alone.

This serves a table with no header, or one in an unknown language. The high and the low bound the
other two, and each open lies near the close before it.
"""

from itertools import combinations, permutations

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.prices.cells import Grid
from market_core.prices.layout.column import Column
from market_core.prices.values.numbers import guess_numbers

_MOST_COLUMNS = 8
_STRETCHES = 10
_STRETCH_ROWS = 300


def close_among(
    numeric: list[Column], grid: Grid, first_row: int, newest_first: bool
) -> Column | None:
    """The column that behaves as the close of bars, or None if no four columns behave as bars."""
    numeric = [column for column in numeric if any(column.sample)][:_MOST_COLUMNS]
    if len(numeric) < 4:
        return None
    rows = _stretches(first_row, grid.height)
    values = np.array([guess_numbers(grid.cells(each.index, rows).to_pylist()) for each in numeric])
    follows = np.diff(rows) == 1
    earlier, later = values[:, :-1][:, follows], values[:, 1:][:, follows]
    if newest_first:
        earlier, later = later, earlier
    gaps = {
        gap: numeric[closing]
        for opening, closing in permutations(range(len(numeric)), 2)
        if (gap := _gap_between_bars(earlier, later, opening, closing)) is not None
    }
    if gaps:
        return gaps[min(gaps)]
    # Where every bar holds one trade, the four are the same.
    for four in combinations(range(len(numeric)), 4):
        same = values[list(four)]
        if np.nanmin(same[0], initial=np.inf) < np.nanmax(same[0], initial=0) and all(
            np.array_equal(same[0], each, equal_nan=True) for each in same
        ):
            return numeric[four[-1]]
    return None


def _stretches(first_row: int, height: int) -> Array:
    """Runs of consecutive rows from all over the table, since its start may be quiet."""
    starts = np.linspace(first_row, max(first_row, height - _STRETCH_ROWS), _STRETCHES)
    rows = np.unique(starts.astype(np.int64)[:, None] + np.arange(_STRETCH_ROWS))
    return rows[rows < height]


def _gap_between_bars(earlier: Floats, later: Floats, opening: int, closing: int) -> float | None:
    """The mean distance from a close to the next open, or None if these are not the two columns.

    `earlier` and `later` hold successive rows, indexed by column and then by pair of rows.
    """
    forward = np.abs(later[opening] - earlier[closing])
    backward = np.abs(later[closing] - earlier[opening])
    # Bars that close where they opened cannot tell the two apart.
    moved = (later[opening] != later[closing]) | (earlier[opening] != earlier[closing])
    telling = moved & np.isfinite(forward + backward)
    if telling.any():  # a row of totals, or a split, would swamp the means
        telling &= forward + backward <= 100 * np.median((forward + backward)[telling])
    if telling.sum() < 3 or forward[telling].mean() >= 0.75 * backward[telling].mean():
        return None
    ends = later[[opening, closing]][:, telling]
    others = np.delete(later[:, telling], [opening, closing], axis=0)
    highs = [each for each in others if np.mean(each >= ends.max(axis=0)) > 0.95]
    lows = [each for each in others if np.mean(each <= ends.min(axis=0)) > 0.95]
    widest = 10 * backward[telling].mean()
    is_bounded = any(np.nanmean(high - low) < widest for high in highs for low in lows)
    return float(forward[telling].mean()) if is_bounded else None
