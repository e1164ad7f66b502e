"""A window on a market's time, and the chart of prices in it."""

from dataclasses import replace
from typing import ClassVar

import numpy as np
from textual.binding import Binding, BindingType

from market_core.presentation.chart import Chart, Ink, Mark, Series
from market_core.runs.charts import price_chart
from tui_market.charts.candles import day_candles
from tui_market.charts.date_ticks import date_ticks
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import MarketView

USUAL_SPAN, _LEAST_SPAN = 500, 8
_MOST_ORDERS_MARKED = 60
_LEAST_CANDLE_COLUMNS = 2  # a body and a gap


class ZoomablePanel(Panel):
    """A panel that shows `span` days of prices. The arrow keys and the mouse wheel move it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "zoom(0.5)", show=False),
        Binding("down", "zoom(2)", show=False),
        Binding("left", "pan(-0.25)", show=False),
        Binding("right", "pan(0.25)", show=False),
        Binding("home", "whole", show=False),
        Binding("end", "follow", show=False),
    ]
    span: float = USUAL_SPAN
    last_day: float | None = None
    """None while the window follows the present."""

    @property
    def now(self) -> int:
        return self.snapshot.main.day + 1 if self.snapshot else 1

    def window(self, view: MarketView | None = None) -> tuple[float, float]:
        """The first and last day on show. A series that has ended stays in view."""
        now = min(self.now, view.day + 1) if view and view.recording else self.now
        last = max(min(self.last_day or now, now), _LEAST_SPAN)
        return max(last - self.span, 0), last

    def stride(self) -> int:
        """A tenth of the chart, in days."""
        return max(round((self.span if np.isfinite(self.span) else self.now) / 10), 1)

    def chart_of(self, view: MarketView, columns: int = 0) -> Chart:
        """Chart the window's prices: as a line, closer in as candles, and closest as trades."""
        first, last = self.window(view)
        per_day = round(columns / self.span)
        if per_day < _LEAST_CANDLE_COLUMNS:
            per_day = 0
        trades = _every_trade(view, first, last) if self.span <= _LEAST_SPAN else None
        if per_day and not trades:  # a whole number of columns for each
            first = max(round(last) - columns / per_day, 0)
            last = first + columns / per_day
        days = view.history.between(first, last)
        chart = price_chart(days, view.scenario, (first, last))
        if trades:
            chart = replace(chart, series=[*chart.series[:-1], trades])
        elif per_day and len(days["day"]) and np.ptp(days["day"]) < len(days["day"]):
            chart = replace(chart, series=[day_candles(days, view.history.ticks)])
        if view.recording and view.recording.dates is not None:
            ticks = date_ticks(view.recording.dates, first, last, max(columns, 40) // 13)
            chart = replace(chart, x_ticks=ticks, x_label="")
        return replace(chart, marks=chart.marks + _order_marks(view, first, last))

    def action_zoom(self, factor: float) -> None:
        first, last = self.window()
        span = min(self.span, last - first) if factor < 1 else self.span
        self.span = min(max(span * factor, _LEAST_SPAN), max(2 * self.now, USUAL_SPAN))
        self.redraw()

    def action_pan(self, fraction: float) -> None:
        span = min(self.span, self.now)
        last = max(self.window()[1] + fraction * span, span)
        self.last_day = last if last < self.now else None
        self.redraw()

    def action_whole(self) -> None:
        self.span, self.last_day = np.inf, None
        self.redraw()

    def action_follow(self) -> None:
        self.span, self.last_day = USUAL_SPAN, None
        self.redraw()

    def on_mouse_scroll_up(self) -> None:
        self.action_zoom(0.5)

    def on_mouse_scroll_down(self) -> None:
        self.action_zoom(2)


def _every_trade(view: MarketView, first: float, last: float) -> Series | None:
    """The price trade by trade, as steps. None if the window's trades are not all kept."""
    times, prices = view.history.ticks["time"], view.history.ticks["price"]
    if not (len(times) and (times[0] <= first or len(times) == view.counts.get("trades"))):
        return None
    start, end = np.searchsorted(times, [first, last])
    shown = slice(max(start - 1, 0), end)
    steps = np.append(np.repeat(times[shown], 2)[1:], min(view.time, last))
    return Series(steps, np.repeat(prices[shown], 2), "price") if len(steps) > 1 else None


def _order_marks(view: MarketView, first: float, last: float) -> list[Mark]:
    if not (orders := view.tape and view.tape["guest_orders"]):
        return []
    days = orders["day"]
    rows = np.flatnonzero((days >= first) & (days < last) & (orders["shares"] != 0))
    marks = []
    for row in rows[-_MOST_ORDERS_MARKED:]:
        letter, ink = ("B", Ink.UP_TAG) if orders["shares"][row] > 0 else ("S", Ink.DOWN_TAG)
        marks.append(Mark(days[row] + 0.5, letter, ink, y=orders["price"][row]))
    return marks
