"""The three small panels: Hurst, kurtosis and the distribution of returns."""

from dataclasses import replace

from market_core.presentation.axes import Axis
from market_core.presentation.chart import Chart, Ink, Series
from market_core.presentation.wording import counted, fixed
from market_core.runs.charts import event_marks
from market_core.stats.charts import autocorrelation_chart, distribution_chart, tails_chart
from market_core.stats.hurst import LEAST_FOR_HURST
from market_core.stats.moments import autocorrelation
from market_core.stats.stylized_facts import LEAST_FOR_FACTS
from market_core.stats.sufficiency import reason_too_short
from market_core.stats.tails import LEAST_FOR_TAILS, tails
from tui_market.charts.canvas import Canvas
from tui_market.charts.date_ticks import date_ticks
from tui_market.charts.gauge import GAUGE_ROWS, Landmark, draw_gauge
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.panels.base import Panel
from tui_market.live.readings import REAL_INDEX, Readings
from tui_market.live.snapshot import MarketView, Snapshot

_LEAST_FOR_HISTOGRAM = 32
_ROOM_FOR_A_CHART = 6


class ReadingsPanel(Panel):
    """The base of the panels that draw `Readings`. They redraw only when those change."""

    QUESTIONS: tuple[str, ...] = ()
    """The panel's question in plain words, from the longest way to ask it to the shortest."""

    def subject(self, snapshot: Snapshot) -> object:
        return snapshot.main.readings

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        readings = snapshot.main.readings
        count = len(readings.returns)
        note = counted(count, readings.unit) if count >= LEAST_FOR_HURST else ""
        return self.first_that_fits(*self.QUESTIONS), self.first_that_fits(note)


class HurstPanel(ReadingsPanel):
    """The Hurst exponents of returns and of their sizes: do moves continue or reverse?"""

    TITLE = "Hurst"
    QUESTIONS = ("Do moves continue or reverse?", "Continue or reverse?", "Go on or turn?")

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        hurst, word = readings.latest("hurst"), readings.facts.no_memory.word
        answer = {"unpredictable": "Neither", "trend": "Continue", "reverse": "Reverse"}.get(word)
        if not _draw_answer(canvas, readings, answer, self.TITLE, fixed(hurst)):
            return
        landmarks = _landmarks(readings, 0.5, REAL_INDEX.hurst)
        draw_gauge(canvas.below(1), hurst, Axis(0.2, 0.8), ("reverse", "continue"), landmarks)
        below = canvas.below(GAUGE_ROWS + 2)
        if below.height >= _ROOM_FOR_A_CHART:
            (chart,) = self.figure_charts(snapshot)
            sizes, moves = chart.series
            sizes = replace(sizes, label=f"{sizes.label} {fixed(sizes.y[-1])}")
            draw_legend(below, 0, 0, [moves, sizes])
            draw_chart(below.below(1), chart)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        rolling = snapshot.main.readings.rolling
        lines = [
            Series(rolling.days, rolling.volatility_hurst, "sizes", Ink.SECOND, "dotted"),
            Series(rolling.days, rolling.hurst, "moves"),
        ]
        return _over_time(Chart("Hurst", lines, y_range=(0.25, 0.75), rules=[0.5]), snapshot.main)


class KurtosisPanel(ReadingsPanel):
    """The excess kurtosis of returns: how often are moves extreme?"""

    TITLE = "Kurtosis"
    QUESTIONS = ("How often are moves extreme?", "Extreme moves?")

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        kurtosis = readings.latest("kurtosis")
        answer = {"yes": "Often", "no": "Seldom"}.get(readings.facts.fat_tails.word)
        if not _draw_answer(canvas, readings, answer, self.TITLE, fixed(kurtosis, 1)):
            return
        landmarks = _landmarks(readings, 0, REAL_INDEX.kurtosis)
        draw_gauge(canvas.below(1), kurtosis, Axis(-1, 18), ("seldom", "very often"), landmarks)
        below = canvas.below(GAUGE_ROWS + 2)
        if below.height >= _ROOM_FOR_A_CHART:
            (chart,) = self.figure_charts(snapshot)
            draw_legend(below, 0, 0, [replace(chart.series[0], label="kurtosis over time")])
            draw_chart(below.below(1), chart)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        rolling = snapshot.main.readings.rolling
        line = Series(rolling.days, rolling.kurtosis)
        return _over_time(Chart("Kurtosis", [line], y_range=(0, 3), rules=[0]), snapshot.main)


class ReturnsPanel(ReadingsPanel):
    """The returns as a histogram, as tails on log-log axes, or as autocorrelations."""

    TITLE = "Returns"
    _VIEWS = ("sizes", "tails", "memory")
    QUESTIONS = (
        "How big are moves? Returns",
        "How rare are big ones? Returns",
        "Do moves echo? Returns",
    )
    _view = 0

    def next_view(self) -> bool:
        """Show the next view, and return whether that is the first again."""
        self._view = (self._view + 1) % len(self._VIEWS)
        self.redraw()
        return self._view == 0

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        axis = ("in typical moves", "tails, log-log", "by steps apart")[self._view]
        key = f"v {self._VIEWS[(self._view + 1) % len(self._VIEWS)]}"
        title = self.first_that_fits(self.QUESTIONS[self._view], self.TITLE)
        return title, self.first_that_fits(f"{axis}  {key}", key)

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
        chart = distribution_chart(returns, bins=max(self.size.width - 6, 5) | 1)
        bars, curve = chart.series
        series = [replace(bars, label="how many"), replace(curve, label="bell curve")]
        return [replace(chart, series=series)]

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


def _draw_answer(
    canvas: Canvas, readings: Readings, answer: str | None, name: str, figure: str
) -> bool:
    """Write the answer in a word, then the figure behind it. Return whether there is a figure."""
    if _draw_reason_for_no_figure(canvas.below(1), readings, LEAST_FOR_HURST):
        canvas.write(0, 0, name, Ink.MUTED)
        return False
    answer = answer or ("Too early" if len(readings.returns) < LEAST_FOR_FACTS else "Unclear")
    gap = "  " if len(answer + name + figure) + 3 <= canvas.width else " "
    canvas.write_all(0, 0, (answer, Ink.STRONG), (f"{gap}{name} ", Ink.MUTED), (figure, Ink.FIRST))
    return True


def _landmarks(readings: Readings, coin_tosses: float, real_index: float) -> list[Landmark]:
    """The real index was measured by the day, so it is no guide to other returns."""
    landmarks = [Landmark(coin_tosses, "coin tosses")]
    if readings.unit == "day":
        landmarks.append(Landmark(real_index, "real index"))
    return landmarks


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
