"""The three small panels: Hurst, kurtosis and the distribution of returns."""

import math

from market_core.chart import Chart, Ink, Series
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.sufficiency import shortfall
from tui_market.charts.canvas import Canvas
from tui_market.charts.markets import distribution_chart
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.panels.base import Panel
from tui_market.live.readings import LEAST_FOR_KURTOSIS, Readings, Rolling
from tui_market.live.snapshot import Snapshot
from tui_market.wording import fixed

_ROOM_FOR_WORDS = 30
_ROOM_FOR_X_LABELS = 9


class ReadingsPanel(Panel):
    def subject(self, snapshot: Snapshot) -> object:
        return snapshot.main.readings

    def window_note(self, readings: Readings, rolling: Rolling) -> str:
        note = f"{rolling.window:,} {readings.unit}s" if len(rolling.values) else ""
        return note if len(note) <= self.outer_size.width - 6 else f"n={rolling.window}"


class HurstPanel(ReadingsPanel):
    TITLE = "Hurst"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        return self.TITLE, self.window_note(snapshot.main.readings, snapshot.main.readings.hurst)

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        if _says_why_not(canvas, readings, LEAST_FOR_HURST):
            return
        rows = (
            ("returns", readings.hurst, Ink.FIRST, ("reverses", "random", "trends")),
            (
                "volatility",
                readings.volatility_hurst,
                Ink.SECOND,
                ("alternates", "steady", "clusters"),
            ),
        )
        series = []
        for y, (name, rolling, ink, words) in enumerate(rows):
            key = "·· " if y else "── "
            roomy = canvas.width >= _ROOM_FOR_WORDS
            name = f"{name:<11}" if canvas.width >= 15 else f"{name[:3]} "
            x = canvas.write_all(
                0, y, (key * (canvas.width >= 19) + name, ink), (fixed(rolling.latest), Ink.STRONG)
            )
            if roomy and math.isfinite(rolling.latest):
                canvas.write(
                    x + 2, y, words[(rolling.latest >= 0.4) + (rolling.latest > 0.6)], Ink.MUTED
                )
            series.append(
                Series(rolling.ends, rolling.values, ink=ink, style="dotted" if y else "line")
            )
        _draw_rolling(canvas.below(2), Chart("", series, y_range=(0.25, 0.75), rules=[0.5]))


class KurtosisPanel(ReadingsPanel):
    TITLE = "Kurtosis"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        return self.TITLE, self.window_note(snapshot.main.readings, snapshot.main.readings.kurtosis)

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        if _says_why_not(canvas, readings, LEAST_FOR_KURTOSIS):
            return
        rolling = readings.kurtosis
        x = canvas.write(0, 0, fixed(rolling.latest, 1), Ink.STRONG)
        if canvas.width >= x + 20:
            canvas.write(x + 2, 0, "a bell curve has 0", Ink.MUTED)
        series = Series(rolling.ends, rolling.values, ink=Ink.THIRD)
        _draw_rolling(
            canvas.below(1 + (canvas.height > 10)), Chart("", [series], y_range=(0, 3), rules=[0])
        )


class ReturnsPanel(ReadingsPanel):
    TITLE = "Returns"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        return self.TITLE, "in deviations" if self.size.width >= 20 else "std. dev."

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        if _says_why_not(canvas, readings, LEAST_FOR_KURTOSIS):
            return
        chart = distribution_chart(readings.returns, bins=max(canvas.width - 6, 5) | 1)
        draw_legend(canvas, 0, 0, chart.series)
        draw_chart(canvas.below(1 + (canvas.height > 10)), chart)


def _says_why_not(canvas: Canvas, readings: Readings, needed: int) -> bool:
    count = len(readings.returns)
    if count < needed:
        canvas.centre("measuring", f"{count} of {needed}", f"{readings.unit}s")
    elif shortfall(readings.returns, needed):
        canvas.centre("the price", "is not moving")
    else:
        return False
    return True


def _draw_rolling(canvas: Canvas, chart: Chart) -> None:
    draw_chart(canvas, chart, x_labels=canvas.height >= _ROOM_FOR_X_LABELS)
