"""The agents: winners and losers in a sortable table, and other views of their wealth."""

from typing import ClassVar, NamedTuple

import numpy as np
from textual import events
from textual.binding import Binding, BindingType

from market_core.base.arrays import row_count
from market_core.presentation.chart import Chart, Ink
from tui_market.charts.canvas import Canvas, sparklines
from tui_market.live.agent_summary import AgentSummary, Ordering
from tui_market.live.panels import crowd
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import MarketView, Snapshot
from tui_market.wording import brief, percent


class _Column(NamedTuple):
    sort: str
    title: str
    width: int


class WealthPanel(Panel):
    """Has three views: the table of agents, their groups' wealth, and the crowd's opinion."""

    TITLE = "Agent wealth"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(-10)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("home", "move(-9999)", show=False),
        Binding("end", "move(9999)", show=False),
        Binding("left", "screen.sort(-1)", show=False),
        Binding("right", "screen.sort(1)", show=False),
    ]
    _ordering = Ordering()
    _cursor = _top = _view = 0
    _columns: tuple[_Column, ...] = ()
    _places: tuple[int, ...] = ()
    """The place in the order of each row on show; -1 for the gap."""

    @property
    def chosen_agent(self) -> int:
        if not (summary := self.snapshot and self.snapshot.main.agent_summary):
            return 0
        return int(summary.listed["id"][min(self._cursor, row_count(summary.listed) - 1)])

    def next_view(self) -> None:
        self._view = (self._view + 1) % len(self._views())
        self.redraw()

    def _views(self) -> list[str]:
        if self.snapshot and np.isfinite(self.snapshot.main.history.recent["crowd"][-1:]).any():
            return ["agents", "groups", "crowd"]
        return ["agents", "groups"]

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        if not (summary := snapshot.main.agent_summary):
            return self.TITLE, ""
        views = self._views()
        key = f"m {views[(self._view + 1) % len(views)]}"
        hint = "←→ sort  enter inspect" if self.has_focus else ""
        if snapshot.stored_only:
            hint = "at the end"
        title = f"Agent wealth  Gini {summary.gini:.2f}"
        return title, self.first_that_fits(f"{hint}  {key}".strip(), key)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        view = snapshot.main
        charts = (
            [crowd.shares_chart(view.agent_summary.groups), crowd.crowd_chart(view)]
            if view.agent_summary
            else []
        )
        return [chart for chart in charts if chart]

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        view, summary, self._places = snapshot.main, snapshot.main.agent_summary, ()
        if not summary:
            return
        crowd_chart, self._view = crowd.crowd_chart(view), self._view % len(self._views())
        if self._view == 1:
            crowd.draw_shares_over_time(canvas, summary.groups)
        elif self._view == 2 and crowd_chart:
            foot = 5 if canvas.height >= 13 else 0
            crowd.draw_crowd(canvas.part(0, 0, canvas.width, canvas.height - foot), crowd_chart)
            below = canvas.below(canvas.height - foot)
            crowd.draw_histogram(below, summary.histogram, crowd.control_symbol(view))
        else:
            full_foot = 7 if crowd_chart else len(summary.groups.labels)
            foot = full_foot if canvas.height >= 14 else 1
            if crowd_chart:
                crowd.draw_crowd(canvas.below(canvas.height - foot), crowd_chart)
            else:
                crowd.draw_shares(canvas.below(canvas.height - foot), summary.groups)
            self._draw_table(canvas.part(0, 0, canvas.width, canvas.height - foot), view, summary)

    def _draw_table(self, canvas: Canvas, view: MarketView, summary: AgentSummary) -> None:
        if summary.ordering != self._ordering:
            self._ordering, self._cursor = summary.ordering, 0
        x, padding = 0, 1 if canvas.width >= 40 else 0
        self._columns = (
            _Column("id", "#", max(len(str(view.scenario["agents"] - 1)), 2) + padding),
            _Column("gain", "gain", 7 + padding),
            _Column("wealth", "wealth", 8),
            _Column("in_stock", "stock", 6 + padding),
            _Column("control", crowd.control_symbol(view), 6 + padding),
        )
        for column in self._columns:
            arrow = ""
            if column.sort == self._ordering.column:
                arrow = "▾" if self._ordering.descending else "▴"
            title = (arrow + column.title).rjust(column.width)
            x = canvas.write(x, 0, title, Ink.TEXT if arrow else Ink.MUTED)
        trend_width = min(canvas.width - x - 2, 32)
        canvas.write(x + 2, 0, "trend" if trend_width >= 5 else "", Ink.MUTED)

        self._places = self._places_shown(row_count(summary.listed), canvas.height - 1)
        points = (
            np.linspace(0, summary.trends.shape[1] - 1, max(trend_width, 1)).round().astype(int)
        )
        trends = sparklines(summary.trends[list(self._places)][:, points], levels=5)
        names = "id", "gain", "wealth", "cash", view.scenario.declaration.control
        rows = zip(
            *(summary.listed[name][list(self._places)].tolist() for name in names),
            strict=True,
        )
        for y, (agent, gain, wealth, cash, control) in enumerate(rows, 1):
            if self._places[y - 1] < 0:
                canvas.write(0, y, "⋮".rjust(self._columns[0].width), Ink.MUTED)
                continue
            ink = Ink.DOWN if gain < -1e-6 else Ink.UP
            cells = (
                (str(agent), Ink.MUTED),
                (percent(gain, 1 if abs(gain) < 1 else 0, signed=True), ink),
                (brief(wealth), Ink.TEXT),
                (percent(1 - cash / wealth if wealth else 0.0, 0), Ink.TEXT),
                (brief(control) if len(brief(control)) < 6 else brief(control, 1), Ink.TEXT),
            )
            widths = (column.width for column in self._columns)
            canvas.write_all(0, y, *((text.rjust(next(widths)), ink) for text, ink in cells))
            canvas.write(x + 2, y, trends[y - 1], ink)
            if self._places[y - 1] == self._cursor and self.has_focus:
                canvas.inks[y, :x] = Ink.CHOSEN

    def _places_shown(self, count: int, room: int) -> tuple[int, ...]:
        """Choose the rows to show. The first scroll with the cursor, and the last stay put."""
        self._cursor = min(self._cursor, count - 1)
        if count <= room:
            return tuple(range(count))
        last = max(room - 1, 0) // 2
        gap = [-1] if last else []
        first = max(room - last - len(gap), 0)
        reach = min(self._cursor, count - last - 1)
        self._top = max(min(self._top, reach, count - last - first), reach - first + 1, 0)
        return (
            *range(self._top, self._top + first),
            *gap,
            *range(count - last, count),
        )

    def action_move(self, rows: int) -> None:
        self._cursor = max(self._cursor + rows, 0)
        self.redraw()

    async def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if not (offset and self._places and offset.y <= len(self._places)):
            return
        if not offset.y:
            edges = np.cumsum([column.width for column in self._columns[:-1]])
            column = self._columns[int(np.searchsorted(edges, offset.x, "right"))]
            await self.run_action(f"screen.sort({column.sort!r})")
        elif (place := self._places[offset.y - 1]) >= 0:
            self.action_move(place - self._cursor)
            if event.chain > 1:
                await self.run_action("screen.press('enter')")

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-3)

    def on_mouse_scroll_down(self) -> None:
        self.action_move(3)
