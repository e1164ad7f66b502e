"""What a chart shows, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

from market_core.base.arrays import Floats


class Ink(IntEnum):
    """A role, to which each theme and medium gives a colour."""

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
    """Lines need `x` in rising order. `low` and `high` give an envelope, or error bars."""

    x: Floats
    y: Floats
    label: str = ""
    ink: Ink = Ink.FIRST
    style: Literal["line", "dotted", "points", "bars", "measured", "candles"] = "line"
    low: Floats | None = None
    high: Floats | None = None
    sets_range: bool = True
    """If not, it is cut off at the edges that the other series set."""
    opens: Floats | None = None
    """For candles, whose `y` are the closes."""


@dataclass(frozen=True)
class Mark:
    """Something that happened at one x."""

    x: float
    symbol: str
    ink: Ink = Ink.THIRD
    y: float | None = None
    """If it happened at one point, and not along the whole height."""


@dataclass(frozen=True)
class Tag:
    """A value picked out on the y axis, which then stands on the right."""

    y: float
    text: str
    ink: Ink


@dataclass(frozen=True)
class Chart:
    """Later series are drawn over earlier ones."""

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
    """For an axis of names."""
    y_range: tuple[float, float] | None = None
    """The least that is shown; the data may widen it."""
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
    title: str
    x_label: str
    y_label: str
    columns: list[str]
    rows: list[str]
    values: Floats
    """By row and column; the first row is drawn at the bottom."""
    wide: bool = False


def in_rows(charts: Sequence[Chart | HeatMap], most: int) -> list[list[Chart | HeatMap]]:
    """Charts in order, up to `most` abreast."""
    rows: list[list[Chart | HeatMap]] = []
    for chart in charts:
        if chart.wide or not rows or len(rows[-1]) == most or rows[-1][0].wide:
            rows.append([])
        rows[-1].append(chart)
    return rows
