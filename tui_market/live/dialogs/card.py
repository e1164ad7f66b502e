"""A market's card: what it is, things to notice and things to try."""

import time
from collections.abc import Iterator
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.events import Key
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Static

from market_core.base.text import printable
from market_core.presentation.wording import counted
from market_core.scenario.scenario import Scenario
from tui_market.live.compiling.compiler import Compiler
from tui_market.live.explanations.about import Block, blocks_of, card_text
from tui_market.live.keys import NAMES_BY_TEXTUAL_KEY

_CLOSING_KEYS = ("escape", "q", "i", "enter")


class Card(ModalScreen[str]):
    """Shows a scenario's `about`. A key of the board closes it, and is its answer.

    So what the card suggests can be tried straight from it.
    """

    BINDINGS: ClassVar[list[BindingType]] = [Binding(",".join(_CLOSING_KEYS), "close", show=False)]
    VERTICAL_BREAKPOINTS = [(0, "-cramped"), (30, "-roomy")]  # noqa: RUF012
    HINT = "esc close"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._scenario = scenario

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog page") as box:
            box.border_title = Content(f"About {printable(self._scenario.name)}")
            yield from self._above_the_text()
            with VerticalScroll():
                yield from map(_widget_for, blocks_of(card_text(self._scenario)))

    def _above_the_text(self) -> Iterator[Widget]:
        yield from ()

    def on_resize(self) -> None:
        self.call_after_refresh(self._show_hint)

    def _show_hint(self) -> None:
        for box in self.query(".dialog"):
            has_more = box.query_one(VerticalScroll).max_scroll_y > 0
            box.border_subtitle = f"↑↓ more  {self.HINT}" if has_more else self.HINT

    def on_key(self, event: Key) -> None:
        if event.key in NAMES_BY_TEXTUAL_KEY and event.key not in _CLOSING_KEYS and self.is_active:
            event.stop()
            self.dismiss(NAMES_BY_TEXTUAL_KEY[event.key])

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()


class WaitingCard(Card):
    """The card while its market's engine compiles, with the progress so far."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("q", "app.quit", show=False)]
    HINT = "the market starts by itself  q quit"

    def __init__(self, scenario: Scenario, compiler: Compiler) -> None:
        super().__init__(scenario)
        self._compiler, self._started = compiler, time.monotonic()
        self._progress = Static(classes="progress")
        self._is_over = False

    def _above_the_text(self) -> Iterator[Widget]:
        yield self._progress

    def on_mount(self) -> None:
        self._show_progress()
        self.set_interval(0.25, self._show_progress)

    def _show_progress(self) -> None:
        """numba cannot tell how much is left, so this counts what is done."""
        compiler, seconds = self._compiler, time.monotonic() - self._started
        how_often = (
            "It is kept, so you wait only once."
            if compiler.can_store
            else "To keep it, set NUMBA_CACHE_DIR."
        )
        self._progress.update(
            f"Compiling this market's engine. {how_often}\n"
            f"{counted(compiler.functions_done, 'function')} done in {seconds:.0f} s. "
            "It usually takes under 20 s."
        )
        if self._is_over:  # it could not close while the command palette lay over it
            self.action_close()

    def give_way(self) -> None:
        self._is_over = True
        self.action_close()


def _widget_for(block: Block) -> Widget:
    text = Static(printable(block.text), markup=False, classes=block.kind)
    if block.kind == "bullet":
        return Horizontal(Static("•", classes="dot"), text, classes="bullet-row")
    return text
