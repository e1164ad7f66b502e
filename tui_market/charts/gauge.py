"""A gauge: one figure as a dot on a line, beside landmarks that give it meaning."""

from typing import NamedTuple

import numpy as np

from market_core.presentation.axes import Axis
from market_core.presentation.chart import Ink
from tui_market.charts.canvas import Canvas

GAUGE_ROWS = 4
"""The height of a gauge with two landmarks."""


class Landmark(NamedTuple):
    """A known value to compare with."""

    value: float
    name: str


def draw_gauge(
    canvas: Canvas, value: float, axis: Axis, ends: tuple[str, str], landmarks: list[Landmark]
) -> None:
    """Draw the words for the two ends, the line, and under it a row for each landmark.

    A value beyond an end is an arrow there.
    """

    def column(of: float) -> int:
        return round(float(np.clip(axis.fraction(of), 0, 1)) * (canvas.width - 1))

    canvas.write(0, 0, ends[0], Ink.MUTED)
    canvas.write(canvas.width - len(ends[1]), 0, ends[1], Ink.MUTED)
    canvas.write(0, 1, "─" * canvas.width, Ink.MUTED)
    for row, landmark in enumerate(sorted(landmarks, reverse=True), 2):
        x = column(landmark.value)
        canvas.write(x, 1, "┬", Ink.MUTED)
        for between in range(2, row):
            canvas.write(x, between, "│", Ink.MUTED)
        labels = f"└ {landmark.name} {landmark.value:g}", f"└ {landmark.name}"
        fitting = (label for label in labels if x + len(label) <= canvas.width)
        canvas.write(x, row, next(fitting, f"└{landmark.name}"), Ink.MUTED)
    if np.isfinite(value):
        pointer = "◀" if value < axis.low else "▶" if value > axis.high else "●"
        canvas.write(column(value), 1, pointer, Ink.FIRST)
