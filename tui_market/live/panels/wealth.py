"""The agents: winners and losers in a sortable table, and other views of their wealth."""

from typing import ClassVar, NamedTuple

import numpy as np
from textual import events
from textual.binding import Binding, BindingType

from market_core.base.arrays import row_count
from market_core.presentation.chart import Chart, Ink
from market_core.presentation.wording import brief, percent
from market_core.scenario.titles import control_name
from tui_market.charts.canvas import Canvas
from tui_market.live.agent_summary import AgentSummary, Ordering
from tui_market.live.panels import crowd
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import MarketView, Snapshot


class _Column(NamedTuple):
    sort: str
    title: str
    width: int


class WealthPanel(Panel):
    """Has three views: the table of agents, their groups' wealth, and how the crowd is made up."""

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
    _VIEWS = ("agents", "groups", "crowd")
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
        self._view = (self._view + 1) % len(self._VIEWS)
        self.redraw()

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        if not snapshot.main.agent_summary:
            return self.TITLE, ""
        views = self._VIEWS
        key = f"m {views[(self._view + 1) % len(views)]}"
        hint = "←→ sort  enter inspect" if self.has_focus else ""
        if snapshot.stored_only:
            hint = "at the end"
        return self.TITLE, self.first_that_fits(f"{hint}  {key}".strip(), key)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        summary = snapshot.main.agent_summary
        return [crowd.shares_chart(summary.groups)] if summary else []

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        view, summary, self._places = snapshot.main, snapshot.main.agent_summary, ()
        if not summary:
            return
        if self._VIEWS[self._view] == "groups":
            crowd.draw_shares_over_time(canvas, summary.groups)
        elif self._VIEWS[self._view] == "crowd":
            crowd.draw_histogram(canvas, summary.histogram, control_name(view.scenario.declaration))
        else:
            share = percent(summary.richest_tenth, 0)
            last_row = canvas.height - 1
            pieces = [("the richest tenth own ", Ink.MUTED), (share, Ink.TEXT)]
            if canvas.width >= 46 and not snapshot.stored_only:
                pieces.insert(0, ("gain is since day 0; ", Ink.MUTED))
            canvas.write_all(0, last_row, *pieces)
            self._draw_table(canvas.part(0, 0, canvas.width, last_row), view, summary)

    def _columns_for(self, view: MarketView, width: int) -> tuple[_Column, ...]:
        """The columns that fit. The one by which the table is sorted always stays."""
        control = control_name(view.scenario.declaration)
        columns = [
            _Column("id", "#", max(len(str(view.scenario["agents"] - 1)), 2)),
            _Column("gain", "gain", 8),
            _Column("wealth", "wealth", 8),
            _Column("in_stock", "in stock", 10),
            _Column("control", control, len(control) + 2),
        ]
        while len(columns) > 2 and sum(column.width for column in columns) > width:
            columns.remove([each for each in columns if each.sort != self._ordering.column][-1])
        return tuple(columns)

    def _draw_table(self, canvas: Canvas, view: MarketView, summary: AgentSummary) -> None:
        if summary.ordering != self._ordering:
            self._ordering, self._cursor = summary.ordering, 0
        x, self._columns = 0, self._columns_for(view, canvas.width)
        for column in self._columns:
            arrow = ""
            if column.sort == self._ordering.column:
                arrow = "▾" if self._ordering.descending else "▴"
            title = (arrow + column.title).rjust(column.width)
            x = canvas.write(x, 0, title, Ink.TEXT if arrow else Ink.MUTED)

        self._places = self._places_shown(row_count(summary.listed), canvas.height - 1)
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
            cells = {
                "id": (str(agent), Ink.MUTED),
                "gain": (percent(gain, 1 if abs(gain) < 1 else 0, signed=True), ink),
                "wealth": (brief(wealth), Ink.TEXT),
                "in_stock": (percent(1 - cash / wealth if wealth else 0.0, 0), Ink.TEXT),
                "control": (brief(control), Ink.TEXT),
            }
            left = 0
            for column in self._columns:
                text, ink = cells[column.sort]
                left = canvas.write(left, y, text.rjust(column.width), ink)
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
