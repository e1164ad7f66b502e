"""What all panels share: a canvas, shown through Textual's Line API."""

from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual.content import Content
from textual.strip import Strip
from textual.widget import Widget

from market_core.presentation.chart import Chart, Ink
from tui_market.charts.canvas import Canvas
from tui_market.live.snapshot import Snapshot


class Drawing(Widget):
    """A widget that draws a snapshot on a canvas. It draws on demand, so hiding it is free."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {f"ink--{ink.name.lower()}" for ink in Ink}

    def __init__(self) -> None:
        super().__init__()
        self.snapshot: Snapshot | None = None
        self._braille = True
        self._strips: list[Strip] | None = None
        self._palette: list[Style] = []

    def show(self, snapshot: Snapshot | None, braille: bool) -> None:
        before, self.snapshot = self.snapshot, snapshot
        unchanged = before and snapshot and self.subject(before) is self.subject(snapshot)
        if not unchanged or braille != self._braille:
            self._braille = braille
            self.redraw()

    def subject(self, snapshot: Snapshot) -> object:
        """The part of a snapshot that is drawn. While it stays the same, so does the picture."""
        return snapshot

    def redraw(self) -> None:
        self._strips = None
        self.refresh()

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        raise NotImplementedError

    def draw_waiting(self, canvas: Canvas) -> None:
        """Draw what shows before there is a market. By default, that is nothing."""

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._palette, self._strips = [], None

    def render_line(self, y: int) -> Strip:
        width, height = self.size
        strips = self._strips
        if not strips or (strips[0].cell_length, len(strips)) != (width, height):
            strips = self._strips = self._draw_strips(
                Canvas(width, height, self._braille, not self.app.no_color)
            )
        return strips[y] if y < len(strips) else Strip.blank(width, self.rich_style)

    def _draw_strips(self, canvas: Canvas) -> list[Strip]:
        if self.snapshot:
            self.draw(canvas, self.snapshot)
        else:
            self.draw_waiting(canvas)
        if not self._palette:
            self._palette = [
                self.get_component_rich_style(f"ink--{ink.name.lower()}") for ink in Ink
            ]
        return [
            Strip([Segment(text, self._palette[ink]) for text, ink in runs], canvas.width)
            for runs in canvas.rows()
        ]


class Panel(Drawing, can_focus=True):
    """A drawing with a border and titles, which can take the focus. Subclasses write `draw`."""

    TITLE = ""
    _titles: tuple[str | Content, str] = ("", "")

    def on_mount(self) -> None:
        self.redraw()

    def on_focus(self) -> None:
        self.call_later(self.redraw)

    def on_blur(self) -> None:
        self.call_later(self.redraw)

    def titles(self, snapshot: Snapshot) -> tuple[str | Content, str]:
        """The texts for the top and the bottom of the border."""
        return self.TITLE, ""

    def first_that_fits(self, *hints: str) -> str:
        """The first of the hints that the border has room for."""
        return next((hint for hint in hints if len(hint) <= self.outer_size.width - 6), "")

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        """The charts that this panel adds to a saved figure."""
        return []

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        super().redraw()
        titles = self.titles(self.snapshot) if self.snapshot else (self.TITLE, "")
        if titles != self._titles:
            self._titles = titles
            self.border_title, self.border_subtitle = (
                each if isinstance(each, Content) else Content(each) for each in titles
            )
