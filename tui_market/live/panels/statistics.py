"""The three small panels: Hurst, kurtosis and the distribution of returns."""

import math
from dataclasses import replace

from market_core.presentation.chart import Chart, Ink, Series
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.moments import autocorrelation
from market_core.stats.sufficiency import reason_too_short
from market_core.stats.tails import LEAST_FOR_TAILS, tails
from tui_market.charts.canvas import Canvas
from tui_market.charts.markets import date_ticks, distribution_chart, event_marks
from tui_market.charts.statistics import autocorrelation_chart, tails_chart
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.panels.base import Panel
from tui_market.live.readings import Readings
from tui_market.live.snapshot import MarketView, Snapshot
from tui_market.wording import counted, fixed

_LEAST_FOR_HISTOGRAM = 32
_ROOM_FOR_WORDS = 33
_ROOM_FOR_X_LABELS = 9


class ReadingsPanel(Panel):
    """The base of the panels that draw `Readings`. They redraw only when those change."""

    def subject(self, snapshot: Snapshot) -> object:
        return snapshot.main.readings

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        readings = snapshot.main.readings
        count = len(readings.returns)
        note = counted(count, readings.unit) if count >= LEAST_FOR_HURST else ""
        return self.TITLE, note if len(note) <= self.outer_size.width - 6 else f"n={count}"


class HurstPanel(ReadingsPanel):
    """The Hurst exponents of returns and of volatility: do moves continue or reverse?"""

    TITLE = "Hurst"

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        if _draw_reason_for_no_figure(canvas, readings, LEAST_FOR_HURST):
            return
        (chart,), facts = self.figure_charts(snapshot), readings.facts
        verdicts = facts.no_memory, facts.clustered_volatility
        for y, (line, fact) in enumerate(zip(chart.series, verdicts, strict=True)):
            key = ("·· " if y else "── ") if canvas.width >= 19 else ""
            name = f"{line.label:<11}" if canvas.width >= 15 else f"{line.label[:3]} "
            x = canvas.write_all(0, y, (key + name, line.ink), (fixed(line.y[-1]), Ink.STRONG))
            if canvas.width >= _ROOM_FOR_WORDS and not math.isnan(fact.figure):
                canvas.write(x + 2, y, fact.word, Ink.MUTED)
        draw_chart(canvas.below(2), chart, x_labels=canvas.height > _ROOM_FOR_X_LABELS)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        rolling = snapshot.main.readings.rolling
        lines = [
            Series(rolling.days, rolling.hurst, "returns"),
            Series(rolling.days, rolling.volatility_hurst, "volatility", Ink.SECOND, "dotted"),
        ]
        return _over_time(Chart("Hurst", lines, y_range=(0.25, 0.75), rules=[0.5]), snapshot.main)


class KurtosisPanel(ReadingsPanel):
    """The excess kurtosis of returns: how often are moves extreme?"""

    TITLE = "Kurtosis"

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        if _draw_reason_for_no_figure(canvas, readings, LEAST_FOR_HURST):
            return
        x = canvas.write(0, 0, fixed(readings.latest("kurtosis"), 1), Ink.STRONG)
        if canvas.width >= x + 20:
            canvas.write(x + 2, 0, "a bell curve has 0", Ink.MUTED)
        below = canvas.below(2 if canvas.height > 10 else 1)
        draw_chart(
            below, self.figure_charts(snapshot)[0], x_labels=canvas.height > _ROOM_FOR_X_LABELS
        )

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        rolling = snapshot.main.readings.rolling
        line = Series(rolling.days, rolling.kurtosis, ink=Ink.THIRD)
        return _over_time(Chart("Kurtosis", [line], y_range=(0, 3), rules=[0]), snapshot.main)


class ReturnsPanel(ReadingsPanel):
    """The returns as a histogram, as tails on log-log axes, or as autocorrelations."""

    TITLE = "Returns"
    _VIEWS = ("spread", "tails", "memory")
    _view = 0

    def next_view(self) -> None:
        self._view = (self._view + 1) % len(self._VIEWS)
        self.redraw()

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        axis = ("in deviations", "tails, log-log", "by lag")[self._view]
        key = f"v {self._VIEWS[(self._view + 1) % len(self._VIEWS)]}"
        return self.TITLE, self.first_that_fits(f"{axis}  {key}", key)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        returns = snapshot.main.readings.returns
        if reason_too_short(returns, _LEAST_FOR_HISTOGRAM):
            return []
        if self._VIEWS[self._view] == "tails":
            chart = tails_chart(tails(returns))
            unfitted = [each for each in chart.series if each.label] if chart else []
            return [replace(chart, title="Tails", series=unfitted)] if chart else []
        if self._VIEWS[self._view] == "memory":
            both = {"returns": autocorrelation(returns), "sizes": autocorrelation(abs(returns))}
            return [chart] if (chart := autocorrelation_chart(both)) else []
        return [distribution_chart(returns, bins=max(self.size.width - 6, 5) | 1)]

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        shows_tails = self._VIEWS[self._view] == "tails"
        needed = LEAST_FOR_TAILS if shows_tails else _LEAST_FOR_HISTOGRAM
        if _draw_reason_for_no_figure(canvas, snapshot.main.readings, needed):
            return
        for chart in self.figure_charts(snapshot):
            draw_legend(canvas, 0, 0, chart.series[::-1] if shows_tails else chart.series)
            draw_chart(canvas.below(2 if canvas.height > 10 else 1), chart)
            return
        canvas.centre("too few", "large moves")


def _draw_reason_for_no_figure(canvas: Canvas, readings: Readings, needed: int) -> bool:
    """If the returns are too few or all alike, say so and return True."""
    count = len(readings.returns)
    if count < needed:
        doing = "measuring anew" if readings.starts_at and canvas.width >= 14 else "measuring"
        canvas.centre(doing, f"{count} of {needed}", f"{readings.unit}s")
    elif reason_too_short(readings.returns, needed):
        canvas.centre("the price", "is not moving")
    else:
        return False
    return True


def _over_time(chart: Chart, view: MarketView) -> list[Chart]:
    """Mark events and dates on a chart of rolling figures. Empty while there are none."""
    days = view.readings.rolling.days
    if not len(days):
        return []
    chart = replace(
        chart, x_label="day", marks=event_marks(view.readings.events, days[0], days[-1])
    )
    if view.recording and view.recording.dates is not None:
        return [
            replace(
                chart, x_label="", x_ticks=date_ticks(view.recording.dates, days[0], days[-1], 3)
            )
        ]
    return [chart]
