"""The price: the whole run as a sparkline, and a stretch of it as a chart."""

from dataclasses import replace
from textwrap import wrap
from typing import ClassVar

import numpy as np
from textual import events
from textual.binding import Binding, BindingType

from market_core.base.chart import Chart, Ink, Series
from tui_market.charts.axes import Axis
from tui_market.charts.canvas import Canvas, sparklines
from tui_market.charts.markets import price_chart
from tui_market.charts.raster import column_means
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import MarketView, Snapshot
from tui_market.wording import number, percent

_USUAL_SPAN, _LEAST_SPAN = 500, 8
_TICKS_SHOWN_UP_TO = 64
"""A chart of this many days or fewer shows every trade."""


class Zoomable(Panel):
    """A window on time, which the arrow keys and the mouse wheel move."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "zoom(0.5)", show=False),
        Binding("down", "zoom(2)", show=False),
        Binding("left", "pan(-0.25)", show=False),
        Binding("right", "pan(0.25)", show=False),
        Binding("home", "whole", show=False),
        Binding("end", "follow", show=False),
    ]
    span: float = _USUAL_SPAN
    last_day: float | None = None
    """None while the window follows the present."""

    @property
    def _now(self) -> int:
        return self.snapshot.main.day + 1 if self.snapshot else 1

    def window(self) -> tuple[float, float]:
        last = max(min(self.last_day or self._now, self._now), _LEAST_SPAN)
        return max(last - self.span, 0), last

    def stride(self) -> int:
        """A tenth of the chart, in days."""
        return max(round((self.span if np.isfinite(self.span) else self._now) / 10), 1)

    def chart_of(self, view: MarketView) -> Chart:
        first, last = self.window()
        chart = price_chart(view.history.between(first, last), view.scenario, (first, last))
        times, prices = view.history.ticks["time"], view.history.ticks["price"]
        covered = len(times) and (times[0] <= first or len(times) == view.counts.get("trades"))
        if covered and last - first <= _TICKS_SHOWN_UP_TO:
            start, end = np.searchsorted(times, [first, last])
            shown = slice(max(start - 1, 0), end)
            steps = np.append(np.repeat(times[shown], 2)[1:], min(view.time, last))
            if len(steps) > 1:
                trades = Series(steps, np.repeat(prices[shown], 2), "price")
                return replace(chart, series=[*chart.series[:-1], trades])
        return chart

    def action_zoom(self, factor: float) -> None:
        first, last = self.window()
        self.span = max(
            min(self.span, last - first) * factor if factor < 1 else self.span * factor, _LEAST_SPAN
        )
        self.span = min(self.span, max(2 * self._now, _USUAL_SPAN))
        self.redraw()

    def action_pan(self, fraction: float) -> None:
        span = min(self.span, self._now)
        last = max(self.window()[1] + fraction * span, span)
        self.last_day = last if last < self._now else None
        self.redraw()

    def action_whole(self) -> None:
        self.span, self.last_day = np.inf, None
        self.redraw()

    def action_follow(self) -> None:
        self.span, self.last_day = _USUAL_SPAN, None
        self.redraw()

    def on_mouse_scroll_up(self) -> None:
        self.action_zoom(0.5)

    def on_mouse_scroll_down(self) -> None:
        self.action_zoom(2)


class PricePanel(Zoomable):
    TITLE = "Price"
    waiting_for: tuple[str, ...] = ()

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        view = snapshot.main
        closes = view.history.recent["price"]
        before = closes[-1 if view.time > view.day else -2 :][:1] if len(closes) > 1 else [np.nan]
        change = percent(view.price / before[0] - 1, signed=True)
        hint = "end: back to now" if self.last_day else "↑↓ zoom  ←→ pan"
        return f"Price  {number(view.price)}  {change}", hint if self.has_focus else ""

    def draw_waiting(self, canvas: Canvas) -> None:
        canvas.centre(
            *(line for text in self.waiting_for for line in wrap(text, max(canvas.width, 1)))
        )

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        chart = self.chart_of(snapshot.main)
        if not any(len(series.x) for series in chart.series):
            canvas.centre("No day has closed yet.")
            return
        top = 0
        if canvas.height >= 7:
            self._draw_whole_run(canvas, snapshot.main)
            top = 1
        if canvas.height >= 16:
            draw_legend(canvas, canvas.write(0, 1, "log scale  ", Ink.MUTED), 1, chart.series[::-1])
            top = 2
        draw_chart(canvas.below(top), chart)

    def _draw_whole_run(self, canvas: Canvas, view: MarketView) -> None:
        """The part that the chart shows is lit."""
        days, left = view.history.whole(), canvas.write(0, 0, "all  ", Ink.MUTED)
        width = canvas.width - left
        if view.day < 2 or width < 2:
            return
        run = Series(days["day"] + 1, np.log(days["price"]))
        means = column_means(run, Axis(run.x[0], run.x[-1]), width)
        line = sparklines(np.nan_to_num(means, nan=run.y[-1])[None])[0]
        first, last = (min(int(day / view.day * width), width - 1) for day in self.window())
        canvas.write(left, 0, line, Ink.FAINT)
        canvas.write(left + first, 0, line[first : last + 1], Ink.SHADE)

    def on_click(self, event: events.Click) -> None:
        """A click on the sparkline looks at that part of the run."""
        offset = event.get_content_offset(self)
        if offset and offset.y == 0 and self.size.width > 5 and np.isfinite(self.span):
            middle = (offset.x - 5) / (self.size.width - 5) * self._now
            self.last_day = max(middle + self.span / 2, self.span)
            self.action_pan(0)
