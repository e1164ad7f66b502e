"""Help: a short page on each panel, one on the keys, and one on the model's parameters."""

from collections.abc import Iterable, Iterator
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.events import Key
from textual.screen import ModalScreen, Screen
from textual.widgets import Static

from market_core.runs.playback import day_name
from market_core.scenario.declaration import Model
from tui_market.live.explanations.explanation import Explanation
from tui_market.live.explanations.panels import EXPLANATIONS
from tui_market.live.keys import KEY_GROUPS, KEYS_BY_NAME, NAMES_BY_TEXTUAL_KEY, OTHER_KEYS
from tui_market.live.panels.base import Drawing
from tui_market.live.panels.key_bar import key_hints
from tui_market.live.snapshot import Snapshot


def panels_on_show(board: Screen[None]) -> list[Explanation]:
    """The explanations of the panels that can be seen, from the focused one round."""
    panels = [each for each in board.query(Drawing) if each.region and type(each) in EXPLANATIONS]
    first = next((place for place, panel in enumerate(panels) if panel.has_focus), 0)
    return [EXPLANATIONS[type(panel)] for panel in panels[first:] + panels[:first]]


class Help(ModalScreen[str]):
    """Opens on the first of the panels, and reads it as it stood when help was asked for.

    A key that a panel's page lists closes help, and is its answer, so that it can be tried at once.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,question_mark", "close", show=False),
        Binding("right,tab", "turn(1)", show=False, priority=True),
        Binding("left,shift+tab", "turn(-1)", show=False, priority=True),
        Binding("k", "open('keys')", show=False),
        Binding("p", "open('parameters')", show=False),
    ]
    VERTICAL_BREAKPOINTS = [(0, "-cramped"), (30, "-roomy")]  # noqa: RUF012

    def __init__(self, model: Model, snapshot: Snapshot | None, panels: list[Explanation]) -> None:
        super().__init__()
        self._model, self._snapshot, self._panels = model, snapshot, panels
        self._page = "panel" if panels else "keys"
        self._place = 0

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog page") as box:
            if self._page == "keys":
                title, parts = "Keys", _keys_page()
            elif self._page == "parameters":
                title, parts = "Parameters", _parameters_page(self._model)
            else:
                panel = self._panels[self._place]
                title, parts = panel.title, _panel_page(panel, self._snapshot)
            box.border_title = Content(title)
            yield VerticalScroll(*parts)
            yield Static(self._ways_on(), classes="page-keys")

    def _ways_on(self) -> Content:
        ways = {"←→": "other panels" if self._page == "panel" else "panels", "k": "all keys"}
        if self._model.parameters:
            ways["p"] = "parameters"
        ways["esc"] = "close"
        return key_hints(ways)

    def on_key(self, event: Key) -> None:
        name = NAMES_BY_TEXTUAL_KEY.get(event.key)
        if self._page == "panel" and name in self._panels[self._place].keys and self.is_active:
            event.stop()
            self.dismiss(name)

    def on_resize(self) -> None:
        self.call_after_refresh(self._settle)

    def _settle(self) -> None:
        """Once a page is laid out, let the arrows scroll it, and say if there is more."""
        for text in self.query(VerticalScroll):
            text.focus()
            self.query_one(".dialog").border_subtitle = "↑↓ more" if text.max_scroll_y else ""

    async def action_turn(self, places: int) -> None:
        """Go to another panel's page or, from the keys or the parameters, back to the last."""
        if self._panels:
            if self._page == "panel":
                self._place = (self._place + places) % len(self._panels)
            await self.action_open("panel")

    async def action_open(self, page: str) -> None:
        if page != "parameters" or self._model.parameters:
            self._page = page
            await self.recompose()
            self.call_after_refresh(self._settle)

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()


def _panel_page(panel: Explanation, snapshot: Snapshot | None) -> Iterator[Static]:
    for paragraph in panel.shows.split("\n"):
        yield Static(paragraph, classes="paragraph", markup=False)
    if snapshot:
        view = snapshot.main
        has_dates = view.recording is not None and view.recording.dates is not None
        day = day_name(view.day - 1 if has_dates else view.day, view.recording)
        yield Static(f"The reading on {day}", classes="heading", markup=False)
        yield Static(panel.reading(snapshot), markup=False)
    if panel.keys:
        rows = [(name, KEYS_BY_NAME[name].title) for name in panel.keys]
        yield Static(_grid(rows), classes="paragraph")


def _keys_page() -> Iterator[Static]:
    groups = {
        heading: [(key.shown, key.title) for key in keys] for heading, keys in KEY_GROUPS.items()
    }
    for heading, rows in (groups | {"Move about": list(OTHER_KEYS)}).items():
        yield Static(heading, classes="heading")
        yield Static(_grid(rows, name_width=9))


def _parameters_page(model: Model) -> Iterator[Static]:
    yield Static("These set how the market behaves. On the main screen, t tunes them.")
    rows = [(each.name, f"{each.meaning}.") for each in model.parameters]
    yield Static(_grid(rows), classes="paragraph")


def _grid(rows: Iterable[tuple[str, str]], name_width: int | None = None) -> Table:
    grid = Table.grid(padding=(0, 2, 0, 0))
    grid.add_column(style="bold", no_wrap=True, min_width=name_width)
    for name, meaning in rows:
        grid.add_row(Text(name), Text(meaning))
    return grid
