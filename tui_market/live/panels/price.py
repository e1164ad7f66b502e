"""The price: the whole run as a sparkline, and a stretch of it as a chart with a cursor."""

import math
from dataclasses import replace
from textwrap import wrap
from typing import ClassVar

import numpy as np
from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content

from market_core.presentation.axes import Axis
from market_core.presentation.chart import Chart, Ink, Series, Tag
from market_core.presentation.wording import brief, fixed, number, percent
from market_core.runs.playback import day_name
from tui_market.charts.canvas import Canvas, Piece, sparklines
from tui_market.charts.raster import column_means
from tui_market.charts.returns_strip import daily_returns
from tui_market.charts.terminal import TAG_ROOM, draw_chart, draw_legend
from tui_market.live.panels.window import ZoomablePanel
from tui_market.live.snapshot import MarketView, Snapshot

_WAITING = (
    "Waiting for the market's kernels.",
    "The first start compiles them, in about ten seconds. Later ones take a moment.",
)


class PricePanel(ZoomablePanel):
    """The price chart, which can be zoomed, panned and read off with a cursor."""

    TITLE = "Price"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("shift+left", "move_cursor(-1)", show=False),
        Binding("shift+right", "move_cursor(1)", show=False),
    ]
    cursor: int | None = None
    """A day, put there by keys or a click."""
    _pointer: int | None = None
    """The column under the mouse."""
    _shown = (0.0, 1.0)
    _shows_whole_run = False

    def titles(self, snapshot: Snapshot) -> tuple[str | Content, str]:
        change = _change(snapshot.main)
        colour = "$text-error" if change < 0 else "$text-success"
        title = Content.assemble(
            f"Price  {number(snapshot.main.price)}  ", (percent(change, signed=True), colour)
        )
        if self.cursor is not None:
            return title, self.first_that_fits(
                "←→ move  shift ←→ a day  j go there  x hide", "←→ j  x hide"
            )
        keys = "x cursor  j go to day"
        return title, self.first_that_fits(
            f"{'end now' if self.last_day else '←→ pan'}  ↑↓ zoom  {keys}", keys
        )

    def draw_waiting(self, canvas: Canvas) -> None:
        canvas.centre(*(line for text in _WAITING for line in wrap(text, max(canvas.width, 1))))

    @property
    def _columns(self) -> int:
        return max(self.size.width - TAG_ROOM, 1)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        return [self.chart_of(snapshot.main, self._columns)]

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        view = snapshot.main
        chart = self.chart_of(view, self._columns)
        if not any(len(series.x) for series in chart.series):
            canvas.centre("No day has closed yet.")
            return
        self._shown = chart.x_range or self._shown
        day = self._day_in_sight(view)
        self._shows_whole_run = canvas.height >= 16
        top = 2 if self._shows_whole_run else 0  # rows above the chart
        if self._shows_whole_run:
            self._draw_whole_run(canvas, view)
        if day is not None:
            top = max(top, 1)
            canvas.write_all(0, top - 1, *_readout(view, day, roomy=canvas.width >= 72))
        elif top == 2:
            draw_legend(canvas, canvas.write(0, 1, "log scale  ", Ink.MUTED), 1, chart.series[::-1])
        if top < 2 and not view.scenario.declaration.stocks(view.settings):
            chart = replace(chart, series=chart.series[-1:])  # other lines need the legend
        tag = Tag(view.price, number(view.price), Ink.DOWN_TAG if _change(view) < 0 else Ink.UP_TAG)
        middle = 0.5 if chart.series[-1].style == "candles" else 1
        chart = replace(chart, tag=tag, cursor=None if day is None else day + middle)
        unit = view.recording.unit if view.recording else "day"
        returns = daily_returns(view.history.between(*self._shown), f"each {unit}'s move (returns)")
        draw_chart(canvas.below(top), chart, returns=returns)

    def _day_in_sight(self, view: MarketView) -> int | None:
        """The cursor's, or else the pointer's, among the days that have closed."""
        first, last = self._shown
        day = self.cursor
        if day is None and self._pointer is not None:
            day = math.floor(first + (self._pointer + 0.5) / self._columns * (last - first))
        if day is None or not view.day:
            return None
        day = min(max(day, math.floor(first)), math.ceil(last) - 1, view.day - 1)
        self.cursor = None if self.cursor is None else day
        return day

    def _draw_whole_run(self, canvas: Canvas, view: MarketView) -> None:
        """Draw the whole run as a sparkline, and light the part that the chart shows."""
        days, width = view.history.whole(), self._columns
        if view.day < 2 or width < 2:
            return
        run = Series(days["day"] + 1, np.log(days["price"]))
        means = column_means(run, Axis(run.x[0], run.x[-1]), width)
        line = sparklines(np.nan_to_num(means, nan=run.y[-1])[None])[0]
        first, last = (min(int(day / view.day * width), width - 1) for day in self._shown)
        canvas.write_all(0, 0, (line, Ink.FAINT), (" history", Ink.MUTED))
        canvas.write(first, 0, line[first : last + 1], Ink.SHADE)

    def toggle_cursor(self) -> None:
        self.cursor = math.ceil(self._shown[1]) if self.cursor is None else None
        self.redraw()

    def action_pan(self, fraction: float) -> None:
        if self.cursor is None or not fraction:
            super().action_pan(fraction)
        else:
            days = max(round((self._shown[1] - self._shown[0]) / self._columns), 1)
            self.action_move_cursor(days if fraction > 0 else -days)

    def action_move_cursor(self, days: int) -> None:
        now = self.now - 2 if self.cursor is None else min(self.cursor, self.now - 2)
        self.cursor = max(now + days, 0)
        self._keep_cursor_in_view()

    def action_zoom(self, factor: float) -> None:
        super().action_zoom(factor)
        self._keep_cursor_in_view()

    def _keep_cursor_in_view(self) -> None:
        first, last = self.window()
        if self.cursor is not None and not first + self.span / 4 <= self.cursor < last:
            self.last_day = max(self.cursor + self.span / 2, self.span)
        super().action_pan(0)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        offset = event.get_content_offset(self)
        is_on_chart = offset and (offset.y or not self._shows_whole_run)
        self._point_at(offset.x if offset and is_on_chart and offset.x < self._columns else None)

    def on_leave(self) -> None:
        self._point_at(None)

    def _point_at(self, column: int | None) -> None:
        if column != self._pointer:
            self._pointer = column
            self.redraw()

    def on_click(self, event: events.Click) -> None:
        """A click on the sparkline looks at that part of the run; one below it sets the cursor."""
        if not (offset := event.get_content_offset(self)):
            return
        place, (first, last) = (offset.x + 0.5) / self._columns, self._shown
        if offset.y or not self._shows_whole_run:
            self.cursor = math.floor(first + place * (last - first))
        elif np.isfinite(self.span):
            self.last_day = max(place * self.now + self.span / 2, self.span)
        self.action_pan(0)


def _change(view: MarketView) -> float:
    """The price's relative change today so far or, between days, on the last day."""
    closes = view.history.recent["price"]
    before = closes[-1 if view.time > view.day else -2] if len(closes) > 1 else math.nan
    return float(view.price / before - 1)


def _readout(view: MarketView, day: int, roomy: bool) -> list[Piece]:
    """The figures of the day under the cursor. Old days share a row of the history."""
    rows = view.history.between(day, day + 1)
    row = min(int(np.searchsorted(rows["day"], day)), len(rows["day"]) - 1)
    own, before = ({name: each[at] for name, each in rows.items()} for at in (row, max(row - 1, 0)))
    change = own["price"] / before["price"] - 1 if row else math.nan
    span = f" ({own['day'] - before['day']:,.0f} days)" if own["day"] - before["day"] > 1 else ""
    figures = [
        ("price", number(own["price"]), Ink.STRONG),
        ("return", percent(change, 2, signed=True) + span, Ink.DOWN if change < 0 else Ink.UP),
    ]
    if view.history.recent["volume"].any():
        figures.append(("volume", brief(own["volume"]), Ink.STRONG))
    if view.history.recent["news"].any():
        news = own["news"] - before["news"] if row else own["news"]
        figures.append(("news", ("+" if news > 0 else "") + fixed(news, 1), Ink.STRONG))
    pieces = [(day_name(int(own["day"]), view.recording), Ink.CHOSEN)]
    for name, text, ink in figures:
        label = f"  {name} " if roomy else {"volume": " vol ", "news": " news "}.get(name, " ")
        pieces += [(label, Ink.MUTED), (text, ink)]
    return pieces
