"""Two markets, side by side or on one chart."""

from dataclasses import replace

import numpy as np

from market_core.presentation.chart import Chart, Ink, Series
from market_core.presentation.wording import MISSING, brief, counted, fixed, number, percent
from market_core.scenario.parameters import shown
from tui_market.charts.canvas import Canvas, Piece, narrow
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.panels.bars import fact_word
from tui_market.live.panels.window import ZoomablePanel
from tui_market.live.snapshot import MarketView, Snapshot

_INKS = (Ink.FIRST, Ink.SECOND)


class ComparisonPanel(ZoomablePanel):
    """The prices of two markets, over a table of their statistics."""

    TITLE = "Compare"
    _overlaid = False

    def next_view(self) -> None:
        self._overlaid = not self._overlaid
        self.redraw()

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        views = [view for view in (snapshot.main, snapshot.second) if view]
        intervals = {view.settings.get("news_interval") for view in views}
        shared = "news" if len(intervals) == 1 and None not in intervals else "seed"
        are_simulated = not any(view.recording for view in views)
        title = f"{self.TITLE}  same {shared}" if are_simulated else self.TITLE
        keys = f"v {'side by side' if self._overlaid else 'on one chart'}  c close"
        return title, self.first_that_fits(f"↑↓ zoom  ←→ pan  {keys}", keys)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        if not snapshot.second:
            return []
        views = snapshot.main, snapshot.second
        charts = []
        for view, other, ink in zip(views, views[::-1], _INKS, strict=True):
            chart = self.chart_of(view)
            series = [*chart.series[:-1], replace(chart.series[-1], ink=ink)]
            charts.append(replace(chart, title=_label(view, other), series=series, wide=False))
        return [_overlay(charts)] if self._overlaid else _on_one_scale(charts)

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        if not snapshot.second:
            canvas.centre("Starting the second market.")
            return
        columns, half = [_figures(snapshot.main), _figures(snapshot.second)], canvas.width // 2
        names = list(columns[0])[-max(canvas.height // 2, 1) :]
        table_top, charts = canvas.height - len(names), self.figure_charts(snapshot)
        gap = 1 if canvas.height > 24 else 0
        width = half - 1 if len(charts) == 2 else canvas.width
        for index, chart in enumerate(charts):
            side = canvas.part(index * (half + 1), 0, width, table_top - gap)
            if self._overlaid:
                draw_legend(side, side.write(0, 0, "first day = 100  ", Ink.MUTED), 0, chart.series)
            else:
                side.write(0, 0, narrow(chart.title), _INKS[index])
            draw_chart(side.below(1), chart)
        if not snapshot.second.recording and snapshot.second.day < 0.9 * snapshot.main.day - 10:
            canvas.write(
                canvas.width - 24, 0, f"catching up: day {snapshot.second.day:,}", Ink.MUTED
            )
        for y, name in enumerate(names, table_top):
            (left, left_ink), (right, right_ink) = (column[name] for column in columns)
            left, right = (text if len(text) <= half - 14 else "?" for text in (left, right))
            canvas.write(half - 13 - len(left), y, left, left_ink)
            canvas.write(half - len(name) // 2, y, name, Ink.MUTED)
            canvas.write(half + 14, y, right, right_ink)


def _on_one_scale(charts: list[Chart]) -> list[Chart]:
    """Give the charts ranges of one size, so that equal heights are equal percentages."""
    logs = [np.log(chart.series[-1].y) for chart in charts]
    if not all(map(len, logs)):
        return charts
    reach = max(np.ptp(each) for each in logs) / 2 * np.array([-1, 1])
    return [
        replace(chart, y_range=tuple(np.exp((each.min() + each.max()) / 2 + reach)))
        for chart, each in zip(charts, logs, strict=True)
    ]


def _overlay(charts: list[Chart]) -> Chart:
    """Put both prices on one chart, from 100. A series that has ended moves to the other's days."""
    ends, lines = [(chart.x_range or (0, 0))[1] for chart in charts], []
    for chart, end, style in zip(charts, ends, ("line", "dotted"), strict=True):
        own = chart.series[-1]
        rebased = 100 * own.y / own.y[:1]
        lines.append(Series(own.x + ends[0] - end, rebased, narrow(chart.title), own.ink, style))  # type: ignore[arg-type]
    return replace(charts[0], title="Price, first day = 100", series=lines, volume=None, wide=True)


def _label(view: MarketView, other: MarketView) -> str:
    """Name a market by its scenario or, if the two share that, by the settings that differ."""
    if view.scenario.name != other.scenario.name or view.recording or other.recording:
        return view.scenario.name
    differences = [
        f"{key} = {shown(value)}"
        for key, value in view.settings.items()
        if value != other.settings.get(key)
    ]
    return ", ".join(differences) or view.scenario.name


def _figures(view: MarketView) -> dict[str, Piece]:
    """One market's column of the table. A short panel keeps the last rows."""
    readings, trades = view.readings, view.counts.get("trades")
    figures = {
        "price": number(view.price),
        "trades a day": brief(trades / view.day) if trades is not None and view.day else MISSING,
        "inequality (Gini)": fixed(view.agent_summary.gini) if view.agent_summary else MISSING,
        "measured over": counted(len(readings.returns), readings.unit),
        "typical move": percent(readings.returns.std(), 2)
        if len(readings.returns) > 1
        else MISSING,
        "extremes (kurtosis)": fixed(readings.latest("kurtosis"), 1),
        "trends (Hurst)": fixed(readings.latest("hurst")),
        "spells (Hurst of sizes)": fixed(readings.latest("volatility_hurst")),
    }
    facts = {name: fact_word(fact, readings) for name, fact in readings.facts.named().items()}
    return {name: (text, Ink.STRONG) for name, text in figures.items()} | facts
