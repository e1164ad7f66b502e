"""Descriptions of charts: what each shows, apart from how a terminal or matplotlib draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, NamedTuple

from market_core.base.arrays import Floats


class Ink(IntEnum):
    """A colour, named by its role. Each theme and medium chooses the actual colour."""

    TEXT = 0
    STRONG = 1
    MUTED = 2
    FAINT = 3
    FIRST = 4
    SECOND = 5
    THIRD = 6
    UP = 7
    DOWN = 8
    SHADE = 9
    CHOSEN = 10
    UP_TAG = 11
    DOWN_TAG = 12


SERIES_INKS = (Ink.FIRST, Ink.SECOND, Ink.THIRD, Ink.UP, Ink.DOWN, Ink.MUTED)


@dataclass(frozen=True)
class Series:
    """One set of points in a chart, and the style in which it is drawn.

    Lines need `x` in rising order. `low` and `high` give an envelope, or error bars.
    """

    x: Floats
    y: Floats
    label: str = ""
    ink: Ink = Ink.FIRST
    style: Literal["line", "dotted", "points", "bars", "measured", "candles"] = "line"
    low: Floats | None = None
    high: Floats | None = None
    sets_range: bool = True
    """Whether the axes grow to hold it. If not, it is cut off at their ends."""
    opens: Floats | None = None
    """The opening prices of candles, whose `y` are the closing prices."""


@dataclass(frozen=True)
class Mark:
    """A symbol that marks something that happened at one x."""

    x: float
    symbol: str
    ink: Ink = Ink.THIRD
    y: float | None = None
    """The height at which it happened. Without one, it marks the whole height."""


@dataclass(frozen=True)
class Tag:
    """A label that picks out one value on the y axis. The axis then stands on the right."""

    y: float
    text: str
    ink: Ink


@dataclass(frozen=True)
class Chart:
    """A chart with two axes. Later series are drawn over earlier ones."""

    title: str
    series: list[Series]
    x_label: str = ""
    y_label: str = ""
    log_x: bool = False
    log_y: bool = False
    dated: bool = False
    """Whether x counts days since 1970."""
    x_range: tuple[float, float] | None = None
    x_ticks: list[tuple[float, str]] | None = None
    """Positions and their labels, for an axis of names."""
    y_range: tuple[float, float] | None = None
    """The smallest range that is shown. The data may widen it."""
    rules: list[float] = field(default_factory=list)
    """Values of y to mark with a level line."""
    marks: list[Mark] = field(default_factory=list)
    volume: Series | None = None
    tag: Tag | None = None
    cursor: float | None = None
    wide: bool = False
    """Whether it wants a row of its own."""


@dataclass(frozen=True)
class HeatMap:
    """A grid of values, each shown as a colour."""

    title: str
    x_label: str
    y_label: str
    columns: list[str]
    rows: list[str]
    values: Floats
    """By row and column; the first row is drawn at the bottom."""
    wide: bool = False


class Plot(NamedTuple):
    """A figure: several charts under one title."""

    title: str
    charts: Sequence[Chart | HeatMap]


def in_rows(charts: Sequence[Chart | HeatMap], most: int) -> list[list[Chart | HeatMap]]:
    """Arrange charts in rows of up to `most`, in order. A wide chart gets a row to itself."""
    rows: list[list[Chart | HeatMap]] = []
    for chart in charts:
        if chart.wide or not rows or len(rows[-1]) == most or rows[-1][0].wide:
            rows.append([])
        rows[-1].append(chart)
    return rows
