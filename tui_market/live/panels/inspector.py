"""One agent in detail, and the depth of everyone's limit prices."""

from dataclasses import replace
from typing import ClassVar

from textual.binding import Binding, BindingType

from market_core.base.arrays import row_count
from market_core.presentation.chart import Chart, Ink, Mark, Series
from market_core.presentation.wording import brief, number, percent
from tui_market.charts.canvas import Canvas
from tui_market.charts.terminal import draw_chart, draw_legend
from tui_market.live.agent_summary import AgentDetails
from tui_market.live.depth import Depth
from tui_market.live.panels.base import Panel
from tui_market.live.panels.depth import depth_chart, spread_words
from tui_market.live.snapshot import MarketView, Snapshot


class InspectorPanel(Panel):
    """Fills the board with one agent's figures, trades and wealth over time."""

    TITLE = "Agent"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,left", "screen.inspect_next(-1)", show=False),
        Binding("down,right", "screen.inspect_next(1)", show=False),
    ]

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        agent = (
            f" #{snapshot.inspected_agent.figures['id']:.0f}" if snapshot.inspected_agent else ""
        )
        return self.TITLE + agent, "←→ another agent  esc close"

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        details, view = snapshot.inspected_agent, snapshot.main
        if not details:
            return
        left = min(max(canvas.width // 3, 32), 44)
        rows = _figures(details, view)
        for y, (name, value) in enumerate(rows):
            canvas.write_all(
                0, y, (name.ljust(18), Ink.MUTED), (value.rjust(left - 21), Ink.STRONG)
            )
        _draw_fills(canvas.part(0, len(rows) + 1, left - 2, canvas.height), details)

        right = canvas.part(left, 0, canvas.width, canvas.height)
        split = right.height // 2 if view.depth else right.height
        right.write(0, 0, "Wealth over time, against the average", Ink.TEXT)
        gap = 1 if right.height > 24 else 0
        wealth = Chart("", [Series(details.days, details.relative_wealth)], log_y=True, rules=[1])
        draw_chart(right.part(0, 1, right.width, split - 1 - gap), wealth)
        if view.depth:
            _draw_depth(right.below(split), view.depth, view.price)


def _figures(details: AgentDetails, view: MarketView) -> list[tuple[str, str]]:
    figures, wealth = details.figures, details.figures["wealth"]
    rows = [(name, brief(figures[name])) for name in view.scenario.declaration.agent_parameters]
    rows += [(name, number(figures[name])) for name in ("cash", "shares", "wealth")]
    rows.append(("in stock", percent(1 - figures["cash"] / wealth if wealth else 0.0)))
    limits = {"sell": "sells above", "ideal": "ideal price", "buy": "buys below"}
    rows += [(label, number(figures[name])) for name, label in limits.items() if name in figures]
    return [*rows, ("last price", number(view.price))]


def _draw_fills(canvas: Canvas, details: AgentDetails) -> None:
    canvas.write(0, 0, "Last trades", Ink.TEXT)
    if not row_count(details.fills):
        canvas.write(0, 1, "none lately", Ink.MUTED)
    columns = (details.fills[name][::-1].tolist() for name in ("time", "shares", "price"))
    for y, (time, shares, price) in enumerate(zip(*columns, strict=True), 1):
        side = (" BUY ", Ink.UP) if shares > 0 else (" SELL", Ink.DOWN)
        amounts = f" {brief(abs(shares)):>6} @ {number(price)}"
        canvas.write_all(0, y, (f"{time:>8.1f}", Ink.MUTED), side, (amounts, Ink.TEXT))


def _draw_depth(canvas: Canvas, depth: Depth, price: float) -> None:
    chart = depth_chart(depth)
    x = canvas.write(0, 0, f"Depth, in shares  {spread_words(depth)}  ", Ink.TEXT)
    draw_legend(canvas, x, 0, chart.series)
    draw_chart(canvas.below(1), replace(chart, marks=[Mark(price, "▼", Ink.FIRST)]))
