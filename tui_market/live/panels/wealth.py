"""The agents, in a sortable table, with how wealth is shared among them."""

from typing import ClassVar, NamedTuple

import numpy as np
from textual import events
from textual.binding import Binding, BindingType

from market_core.base.arrays import row_count
from market_core.base.chart import Ink
from tui_market.charts.canvas import Canvas, meter, sparklines
from tui_market.live.census import Histogram, Ordering
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import MarketView, Snapshot
from tui_market.wording import brief, number, percent


class _Column(NamedTuple):
    sort: str
    title: str
    width: int


class WealthPanel(Panel):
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
    _cursor = _top = 0
    _columns: tuple[_Column, ...] = ()

    @property
    def chosen_agent(self) -> int:
        if not (census := self.snapshot and self.snapshot.main.census):
            return 0
        ids = census.listed["id"]
        return int(ids[min(self._cursor, len(ids) - 1)])

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        hint = (
            "as the run ended"
            if snapshot.stored_only
            else "←→ sort  enter inspect" * self.has_focus
        )
        census = snapshot.main.census
        return f"Agent wealth  Gini {census.gini:.2f}" if census else self.TITLE, hint

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        view = snapshot.main
        if not view.census:
            return
        if view.settings.get("adaptive") and canvas.height >= 6:
            foot = 7 if canvas.height >= 14 else 3
            draw_histogram(canvas.below(canvas.height - foot), view.census.histogram, _symbol(view))
        else:
            roomy = canvas.height >= 10 + len(view.census.groups)
            foot = len(view.census.groups) + 1 if roomy else 1
            (_draw_groups if roomy else _draw_groups_in_a_line)(
                canvas.below(canvas.height - foot), view
            )
        self._draw_table(canvas.part(0, 0, canvas.width, canvas.height - foot), view)

    def _draw_table(self, canvas: Canvas, view: MarketView) -> None:
        assert view.census
        census, roomy = view.census, canvas.width >= 40
        if census.ordering != self._ordering:
            self._ordering, self._cursor = census.ordering, 0
        self._columns = (
            _Column("id", "#", max(len(str(view.scenario["agents"] - 1)), 2) + 1),
            _Column("wealth", "wealth", 10 if roomy else 8),
            _Column("in_stock", "in stock" if roomy else "stock", 12 if roomy else 6),
            _Column("control", _symbol(view), 6),
        )
        x = 0
        for column in self._columns:
            arrow = ("▾" if census.ordering.descending else "▴") * (
                column.sort == census.ordering.column
            )
            x = canvas.write(
                x, 0, (arrow + column.title).rjust(column.width), Ink.TEXT if arrow else Ink.MUTED
            )
        trend_x, trend_width = x + 1 + roomy, min(canvas.width - x - 1 - roomy, 32)
        canvas.write(trend_x, 0, "trend" * (trend_width >= 5), Ink.MUTED)

        room, count = max(canvas.height - 1, 0), row_count(census.listed)
        self._cursor = min(self._cursor, count - 1)
        self._top = max(min(self._top, self._cursor, count - room), self._cursor - room + 1, 0)
        shown = slice(self._top, self._top + room)
        points = np.linspace(0, census.trends.shape[1] - 1, max(trend_width, 1)).round().astype(int)
        trends = census.trends[shown][:, points]
        names = "id", "wealth", "cash", view.scenario.declaration.control
        rows = zip(
            *(census.listed[name][shown].tolist() for name in names),
            sparklines(trends, levels=5),
            strict=True,
        )
        widths = [column.width for column in self._columns]
        for y, (agent, wealth, cash, control, trend) in enumerate(rows, 1):
            in_stock = 1 - cash / wealth if wealth else 0.0
            gauge = f"  {meter(in_stock, 5):<5}" if roomy else ""
            share = percent(in_stock, 0).rjust(widths[2] - len(gauge))
            canvas.write_all(
                0,
                y,
                (f"{agent:>{widths[0]}}", Ink.MUTED),
                (
                    f"{number(wealth) if roomy and wealth < 1e7 else brief(wealth):>{widths[1]}}",
                    Ink.TEXT,
                ),
                (gauge, Ink.FIRST),
                (
                    share
                    + (brief(control) if len(brief(control)) < 6 else brief(control, 1)).rjust(
                        widths[3]
                    ),
                    Ink.TEXT,
                ),
            )
            canvas.write(
                trend_x, y, trend, Ink.UP if trends[y - 1, -1] >= trends[y - 1, 0] else Ink.DOWN
            )
            if self._top + y - 1 == self._cursor and self.has_focus:
                canvas.inks[y, :x] = Ink.CHOSEN

    def action_move(self, rows: int) -> None:
        self._cursor = max(self._cursor + rows, 0)
        self.redraw()

    async def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset and offset.y:
            self.action_move(self._top + offset.y - 1 - self._cursor)
            if event.chain > 1:
                await self.run_action("screen.inspect")
        elif offset and self._columns:
            edges = np.cumsum([column.width for column in self._columns[:-1]])
            column = self._columns[int(np.searchsorted(edges, offset.x, "right"))]
            await self.run_action(f"screen.sort({column.sort!r})")

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-3)

    def on_mouse_scroll_down(self) -> None:
        self.action_move(3)


def _symbol(view: MarketView) -> str:
    model = view.scenario.declaration
    return model.keys[model.control].symbol


def _draw_groups(canvas: Canvas, view: MarketView) -> None:
    canvas.write(0, 0, "─ share of wealth ".ljust(canvas.width, "─"), Ink.FAINT)
    canvas.write(2, 0, "share of wealth", Ink.MUTED)
    groups = view.census.groups if view.census else []
    labels = [f"{_symbol(view)} {group.label}" for group in groups]
    counts = [f"({brief(group.agents)})" for group in groups]
    for y, (group, label, count) in enumerate(zip(groups, labels, counts, strict=True), 1):
        x = canvas.write_all(
            0,
            y,
            (label.ljust(max(map(len, labels)) + 1), Ink.TEXT),
            (count.ljust(max(map(len, counts))), Ink.MUTED),
            (f"{percent(group.share, 0):>5} ", Ink.STRONG),
        )
        canvas.write(x, y, meter(group.share, max(canvas.width - x, 0)), Ink.FIRST)


def _draw_groups_in_a_line(canvas: Canvas, view: MarketView) -> None:
    x = canvas.write(0, 0, _symbol(view), Ink.MUTED)
    for group in view.census.groups if view.census else []:
        x = canvas.write_all(
            x, 0, (f" {group.label}: ", Ink.MUTED), (percent(group.share, 0), Ink.STRONG)
        )


def draw_histogram(canvas: Canvas, histogram: Histogram, symbol: str) -> None:
    """How many agents have each value of the control parameter."""
    canvas.write(0, 0, f"agents by {symbol}, mean {histogram.mean:.2f}", Ink.MUTED)
    each = max(min(canvas.width // len(histogram.values), 8), 1)
    heights = np.repeat(histogram.counts / histogram.counts.max(), each)
    if each > 1:
        heights[each - 1 :: each] = 0
    bars = canvas.part(0, 1, len(heights), canvas.height - 2)
    bars.bars(heights[: bars.width], Ink.THIRD)
    free_from = 0
    for index, value in enumerate(histogram.values):
        label = brief(value).replace("0.", ".", 1) if abs(value) < 1 and each < 6 else brief(value)
        if free_from <= index * each <= canvas.width - len(label):
            free_from = canvas.write(index * each, canvas.height - 1, label, Ink.MUTED) + 1
