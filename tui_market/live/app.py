"""The Textual app: it joins the worker to the board."""

from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.markup import escape
from textual.notifications import SeverityLevel
from textual.screen import Screen

from market_core.base.text import printable
from market_core.runs.playback import Recording
from market_core.scenario.catalogue import list_presets
from market_core.scenario.scenario import Scenario
from market_core.trading.strategy import Strategy
from tui_market.live.board import Board
from tui_market.live.compiling.compiler import Compiler
from tui_market.live.dialogs.card import WaitingCard
from tui_market.live.keys import KEYS
from tui_market.live.session.session import Session
from tui_market.live.theme import NIGHT, remember_theme, remembered_theme
from tui_market.live.worker import Compiling, Crash, Frame, Notice, Worker


class MarketApp(App[None]):
    """The application. It passes the worker's frames and notices on to the screen."""

    TITLE = "tui-market"
    CSS_PATH = "live.tcss"
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "quit", priority=True, show=False),
        Binding("ctrl+z", "suspend_process", priority=True, show=False),
    ]

    def __init__(
        self,
        scenario: Scenario,
        stored: Recording | None = None,
        braille: bool = True,
        paused: bool = False,
        worker_class: type[Worker] = Worker,
        beside: Recording | None = None,
        strategy: Strategy | None = None,
        compiler: Compiler | None = None,
    ) -> None:
        super().__init__()
        scenario = scenario.seeded()
        self.market_worker = worker_class(Session(paused, strategy), self.post_message)
        self._compiler = compiler
        self._waiting_card: WaitingCard | None = None
        self.market_worker.send(partial(self._load_first, scenario, stored), needs_market=False)
        self.board = Board(self.market_worker, scenario, braille, beside)
        self.register_theme(NIGHT)
        theme = remembered_theme()
        self.theme = theme if theme in self.available_themes else NIGHT.name

    def _load_first(self, scenario: Scenario, stored: Recording | None, session: Session) -> None:
        """Load the first market, on the worker's thread, where importing numba stalls nothing."""
        if self._compiler:
            self._compiler.watch(lambda: self.post_message(Compiling(not session.is_loaded)))
        session.load(scenario, stored)
        if self._compiler:
            self._compiler.market_started()

    def get_default_screen(self) -> Screen[None]:
        return self.board

    def on_mount(self) -> None:
        self.theme_changed_signal.subscribe(self, lambda theme: remember_theme(theme.name))
        self.call_after_refresh(self.market_worker.start)  # the first frame does not wait for numba

    def on_unmount(self) -> None:
        self.market_worker.stop()

    async def run_action(self, action: Any, *arguments: Any, **keywords: Any) -> bool:
        try:
            return await super().run_action(action, *arguments, **keywords)
        except LookupError:
            if "page_" not in str(action):
                raise
            return True  # Textual cannot page a list that is empty or not yet laid out

    def on_compiling(self, compiling: Compiling) -> None:
        compiler = self._compiler
        if not compiling.is_starting:
            self.on_notice(Notice("The market waits while an engine is compiled."))
        elif compiler and self.screen is self.board:
            card = WaitingCard(self.board.view.scenario, compiler)
            self._waiting_card = card
            self.board.controls.open_page(card)

    def _stop_waiting(self) -> None:
        if self._waiting_card:
            self._waiting_card.give_way()
            self._waiting_card = None

    def on_frame(self, frame: Frame) -> None:
        self._stop_waiting()
        self.board.view.show(frame.snapshot)
        self.call_after_refresh(self.market_worker.frame_drawn)

    def on_notice(self, notice: Notice) -> None:
        self.clear_notifications()
        if notice.is_error:  # the market may have failed to start
            self._stop_waiting()
        if notice.text:
            seconds = 8 if notice.is_error else 2 + len(notice.text) / 25
            severity: SeverityLevel = "error" if notice.is_error else "information"
            self.notify(printable(notice.text), severity=severity, timeout=seconds, markup=False)

    def on_crash(self, crash: Crash) -> None:
        raise crash.error

    def get_system_commands(self, screen: Screen[object]) -> Iterable[SystemCommand]:
        yield SystemCommand("Theme", "Change the colours", self.action_change_theme)
        if screen is not self.board:
            return
        for key in KEYS:
            run = partial(self.board.call_later, self.board.action_press, key.shown)
            yield SystemCommand(key.title, escape(f"Key: {key.shown} "), run)
        for preset in list_presets():
            if preset.builtin:  # the palette reads markup, so users' text stays in the picker
                load = partial(self.board.controls.presets.load_named, preset.name)
                yield SystemCommand(
                    f"Watch {preset.name}", preset.description, load, discover=False
                )
