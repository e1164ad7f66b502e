"""Why the price moves, and why it moves more at some times: news, trend-following and fear."""

from textwrap import wrap
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.presentation.axes import Axis
from market_core.presentation.chart import Chart, Ink, Series
from market_core.presentation.wording import fixed
from market_core.scenario.titles import control_name
from tui_market.charts.canvas import Canvas
from tui_market.charts.raster import column_means
from tui_market.live.panels.base import Panel
from tui_market.live.panels.window import USUAL_SPAN
from tui_market.live.snapshot import MarketView, Snapshot

_FORMULA_HOLDS = (-0.4, 0.8)
"""Between these values of trend-following, a crowd magnifies news by about 1/(1 - its mean).

Against regressions of daily returns on news, in `index`, `sp500` and `calm`, that times the fear
factor is within a tenth from 0.8 to 2.5 times, and up to a quarter off towards the two ends.
"""
_NEUTRAL = 0.05
"""Trend-following within this of zero, or fear within this of one, is too slight to mention."""
_MOST_BAR_ROWS = 3


class Cause(NamedTuple):
    """One thing that sets the size of the price's moves."""

    name: str
    figure: str
    meaning: str
    """What today's figure means, in a few words."""
    ink: Ink
    past: Series | None = None
    """Its recent values, if it changes from day to day."""
    scale: tuple[float, float] = (0.0, 1.0)


class CausesPanel(Panel):
    """Says what moves the price, and shows the crowd's trend-following and fear."""

    TITLE = "Why it moves"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        has_past = any(cause.past for cause in causes_of(snapshot.main))
        days = min(snapshot.main.day, USUAL_SPAN)
        return self.TITLE, f"last {days} days" if has_past and self.size.height > 8 else ""

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        return [
            Chart(f"The crowd's {cause.name}", [cause.past], "day", y_range=cause.scale)
            for cause in causes_of(snapshot.main)
            if cause.past
        ]

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        if not snapshot.main.agent_summary:
            return
        causes = causes_of(snapshot.main)
        lines = wrap(why_it_moves(snapshot.main, canvas.width >= 40), max(canvas.width, 1))
        for y, line in enumerate(lines):
            canvas.write(0, y, line)
        y = len(lines)
        spare = canvas.height - y - len(causes)
        changing = sum(cause.past is not None for cause in causes)
        bar_rows = min(spare // max(changing, 1), _MOST_BAR_ROWS)
        for cause in causes:
            x = canvas.write_all(0, y, (f"{cause.name} ", cause.ink), (cause.figure, Ink.STRONG))
            if x + 2 + len(cause.meaning) <= canvas.width:
                canvas.write(x + 2, y, cause.meaning, Ink.MUTED)
            y += 1
            if cause.past and bar_rows > 0:
                _draw_past(canvas.part(0, y, canvas.width, bar_rows), cause.past, cause.scale)
                y += bar_rows


def _draw_past(canvas: Canvas, past: Series, scale: tuple[float, float]) -> None:
    means = column_means(past, Axis.around(past.x), canvas.width)
    heights = Axis.around(np.append(scale, means)).fraction(means)
    canvas.bars(np.maximum(heights, 0.01), past.ink)  # the lowest value still leaves a line


def why_it_moves(view: MarketView, roomy: bool = True) -> str:
    """One or two sentences on what moves this market's price today."""
    if "price_response" not in view.settings:
        return "Agents guess the next move from past prices, and trade on their guesses."
    if view.recording:
        return "Agents traded on random news. The stored days do not record their mood."
    factor = news_factor(view)
    if factor is None:
        if _trend_following(view) < 0:
            return "News moves the price, and the crowd bets against each move."
        return "News starts a move, and trend followers feed it."
    if abs(factor - 1) < _NEUTRAL:
        return "Agents trade on random news, and the price follows it."
    times = f"{factor:.1f}" if factor < 3 else f"{factor:.0f}"
    if not roomy:
        return f"News moves the price. Today's mood scales that by about {times}."
    mood = f"Their mood scales its effect by about {times} today."
    return f"Agents trade on random news. {mood}"


def news_factor(view: MarketView) -> float | None:
    """How many times as far news moves the price as with no trend-following and no fear.

    None where the formula fails: if some agents follow trends very strongly, or most resist them.
    """
    settings, (low, high) = view.settings, _FORMULA_HOLDS
    adapts = settings.get("adaptive") or settings.get("adaptive_step")
    following = _trend_following(view)
    if adapts or settings["price_response"].high > high or not low <= following <= high:
        return None
    return _fear(view) / (1 - following)


def causes_of(view: MarketView) -> list[Cause]:
    """The crowd's main parameter and, in a market that has it, its fear."""
    model = view.scenario.declaration
    if view.recording or not model.has_agents:
        return []
    spread, mean = view.settings[model.control], _trend_following(view)
    meaning = ""
    if model.control == "price_response":
        meaning = "buyers chase rises" if mean > 0 else "contrarians lead"
        meaning = "about none, on balance" if abs(mean) < _NEUTRAL else meaning
    past, scale = _past(view, "crowd", Ink.THIRD), (spread.low, spread.high)
    causes = [Cause(control_name(model), fixed(mean), meaning, Ink.THIRD, past, scale)]
    if view.settings.get("fear"):
        fear = _fear(view)
        meaning = "price below its recent high" if fear > 1 + _NEUTRAL else "price near its high"
        past = _past(view, "fear", Ink.SECOND)
        causes.append(Cause("fear", f"×{fear:.1f}", meaning, Ink.SECOND, past, (1.0, 3.0)))
    return causes


def _trend_following(view: MarketView) -> float:
    """The agents' mean of the model's main parameter."""
    if view.agent_summary:
        return _latest(view.history.recent["crowd"], view.agent_summary.histogram.mean)
    return float(view.settings[view.scenario.declaration.control].mean)


def _fear(view: MarketView) -> float:
    return _latest(view.history.recent["fear"], 1.0)


def _latest(values: Floats, otherwise: float) -> float:
    return float(values[-1]) if np.isfinite(values[-1:]).any() else otherwise


def _past(view: MarketView, column: str, ink: Ink) -> Series | None:
    days, values = (view.history.recent[name][-USUAL_SPAN:] for name in ("day", column))
    return Series(days + 1, values, ink=ink) if np.isfinite(values[-1:]).any() else None
