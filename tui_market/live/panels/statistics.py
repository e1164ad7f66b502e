"""The three small panels: Hurst, kurtosis and the distribution of returns."""

import math
from dataclasses import replace

from market_core.base.chart import Chart, Ink, Series
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.sufficiency import shortfall
from tui_market.charts.canvas import Canvas
from tui_market.charts.markets import distribution_chart, event_marks
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.panels.base import Panel
from tui_market.live.readings import Readings
from tui_market.live.snapshot import Snapshot
from tui_market.wording import counted, fixed

_LEAST_FOR_HISTOGRAM = 32
_ROOM_FOR_WORDS = 33
_ROOM_FOR_X_LABELS = 9


class ReadingsPanel(Panel):
    def subject(self, snapshot: Snapshot) -> object:
        return snapshot.main.readings

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        readings = snapshot.main.readings
        count = len(readings.returns)
        note = counted(count, readings.unit) * (count >= LEAST_FOR_HURST)
        return self.TITLE, note if len(note) <= self.outer_size.width - 6 else f"n={count}"


class HurstPanel(ReadingsPanel):
    TITLE = "Hurst"

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        if _says_why_not(canvas, readings, LEAST_FOR_HURST):
            return
        facts, rolling = readings.facts, readings.rolling
        rows = (
            ("returns", "hurst", facts.no_memory, Ink.FIRST),
            ("volatility", "volatility_hurst", facts.clustered_volatility, Ink.SECOND),
        )
        series = []
        for y, (name, figure, fact, ink) in enumerate(rows):
            key = ("·· " if y else "── ") * (canvas.width >= 19)
            name = f"{name:<11}" if canvas.width >= 15 else f"{name[:3]} "
            value = fixed(readings.latest(figure))
            x = canvas.write_all(0, y, (key + name, ink), (value, Ink.STRONG))
            if canvas.width >= _ROOM_FOR_WORDS and not math.isnan(fact.figure):
                canvas.write(x + 2, y, fact.word, Ink.MUTED)
            line = Series(rolling.days, getattr(rolling, figure), ink=ink)
            series.append(replace(line, style="dotted") if y else line)
        chart = Chart("", series, y_range=(0.25, 0.75), rules=[0.5])
        _draw_rolling(canvas.below(2), chart, readings)


class KurtosisPanel(ReadingsPanel):
    TITLE = "Kurtosis"

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        if _says_why_not(canvas, readings, LEAST_FOR_HURST):
            return
        x = canvas.write(0, 0, fixed(readings.latest("kurtosis"), 1), Ink.STRONG)
        if canvas.width >= x + 20:
            canvas.write(x + 2, 0, "a bell curve has 0", Ink.MUTED)
        series = Series(readings.rolling.days, readings.rolling.kurtosis, ink=Ink.THIRD)
        chart = Chart("", [series], y_range=(0, 3), rules=[0])
        _draw_rolling(canvas.below(1 + (canvas.height > 10)), chart, readings)


class ReturnsPanel(ReadingsPanel):
    TITLE = "Returns"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        return self.TITLE, "in deviations" if self.size.width >= 20 else "std. dev."

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        if _says_why_not(canvas, readings, _LEAST_FOR_HISTOGRAM):
            return
        chart = distribution_chart(readings.returns, bins=max(canvas.width - 6, 5) | 1)
        draw_legend(canvas, 0, 0, chart.series)
        draw_chart(canvas.below(1 + (canvas.height > 10)), chart)


def _says_why_not(canvas: Canvas, readings: Readings, needed: int) -> bool:
    count = len(readings.returns)
    if count < needed:
        doing = "measuring anew" if readings.starts_at and canvas.width >= 14 else "measuring"
        canvas.centre(doing, f"{count} of {needed}", f"{readings.unit}s")
    elif shortfall(readings.returns, needed):
        canvas.centre("the price", "is not moving")
    else:
        return False
    return True


def _draw_rolling(canvas: Canvas, chart: Chart, readings: Readings) -> None:
    days = readings.rolling.days
    marked = replace(chart, marks=event_marks(readings.events, days[0], days[-1]))
    draw_chart(canvas, marked, x_labels=canvas.height >= _ROOM_FOR_X_LABELS)
