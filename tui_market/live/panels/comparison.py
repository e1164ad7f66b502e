"""Two markets side by side."""

from dataclasses import replace

import numpy as np

from market_core.base.chart import Ink
from market_core.settings.parameters import shown
from tui_market.charts.canvas import Canvas, narrow
from tui_market.charts.terminal import draw_chart
from tui_market.live.panels.bars import fact_word
from tui_market.live.panels.price import Zoomable
from tui_market.live.snapshot import MarketView, Snapshot
from tui_market.wording import MISSING, brief, counted, fixed, number, percent

_INKS = (Ink.FIRST, Ink.SECOND)


class ComparisonPanel(Zoomable):
    TITLE = "Compare"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        views = [snapshot.main, snapshot.rival]
        same_news = all(
            view
            and "news_interval" in view.settings
            and view.settings.get("news_interval") == snapshot.main.settings.get("news_interval")
            for view in views
        )
        return (
            f"Compare  same {'news' if same_news else 'seed'}",
            "↑↓ zoom  ←→ pan  c stop comparing",
        )

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        if not snapshot.rival:
            canvas.centre("Starting the second market.")
            return
        views, half = (snapshot.main, snapshot.rival), canvas.width // 2
        columns = [_figures(view) for view in views]
        table_top = max(canvas.height - len(columns[0]), canvas.height // 2)
        charts = [self.chart_of(view) for view in views]
        prices = np.concatenate([chart.series[-1].y for chart in charts])
        shared = (prices.min(), prices.max()) if len(prices) else None
        for index, (view, chart) in enumerate(zip(views, charts, strict=True)):
            side = canvas.part(index * (half + 1), 0, half - 1, canvas.height)
            behind = f"  catching up: day {view.day:,}" * (view.day < 0.9 * snapshot.main.day - 10)
            label = narrow(_label(view, views[1 - index]))
            side.write_all(0, 0, (label, _INKS[index]), (behind, Ink.MUTED))
            series = [*chart.series[:-1], replace(chart.series[-1], ink=_INKS[index])]
            area = side.part(0, 1, side.width, table_top - 1 - (canvas.height > 24))
            draw_chart(area, replace(chart, series=series, y_range=shared))
        for y, name in enumerate(columns[0], table_top):
            (left, left_ink), (right, right_ink) = (column[name] for column in columns)
            left, right = (text if len(text) <= half - 14 else "?" for text in (left, right))
            canvas.write(half - 13 - len(left), y, left, left_ink)
            canvas.write(half - len(name) // 2, y, name, Ink.MUTED)
            canvas.write(half + 14, y, right, right_ink)


def _label(view: MarketView, other: MarketView) -> str:
    if view.scenario.name != other.scenario.name:
        return view.scenario.name
    differences = [
        f"{key} = {shown(value)}"
        for key, value in view.settings.items()
        if value != other.settings.get(key)
    ]
    return ", ".join(differences) or view.scenario.name


def _figures(view: MarketView) -> dict[str, tuple[str, Ink]]:
    readings, trades = view.readings, view.counts.get("trades")
    figures = {
        "price": number(view.price),
        "deviation": percent(readings.returns.std(), 2) if len(readings.returns) > 1 else MISSING,
        "Hurst of returns": fixed(readings.latest("hurst")),
        "Hurst of volatility": fixed(readings.latest("volatility_hurst")),
        "kurtosis": fixed(readings.latest("kurtosis"), 1),
        "measured over": counted(len(readings.returns), readings.unit),
        "trades a day": brief(trades / view.day) if trades is not None and view.day else MISSING,
        "Gini": fixed(view.census.gini) if view.census else MISSING,
    }
    facts = {name: fact_word(fact, readings) for name, fact in readings.facts.named().items()}
    return {name: (text, Ink.STRONG) for name, text in figures.items()} | facts
