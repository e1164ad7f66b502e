"""Everything that a key can act on, in one object."""

from market_core.runs.playback import Recording
from tui_market.live.controls.background_saves import BackgroundSaves
from tui_market.live.controls.modes import ModeControls
from tui_market.live.controls.news import NewsControls
from tui_market.live.controls.presets import PresetControls
from tui_market.live.controls.rounds import RoundControls
from tui_market.live.controls.time_travel import TimeControls
from tui_market.live.dialogs.card import Card
from tui_market.live.dialogs.help import Help, panels_on_show
from tui_market.live.dialogs.saving import SaveDialog
from tui_market.live.keys import KEYS_BY_NAME
from tui_market.live.view import View
from tui_market.live.worker import Worker


class Controls:
    """The view, the worker, and a group of controls for each job that keeps state or has steps."""

    def __init__(self, view: View, worker: Worker, beside: Recording | None) -> None:
        self.view: View = view
        self.worker: Worker = worker
        self.modes: ModeControls = ModeControls(view, worker, beside)
        self.presets: PresetControls = PresetControls(view, worker, self.modes)
        self.time: TimeControls = TimeControls(view, worker)
        self.news: NewsControls = NewsControls(view, worker)
        self.rounds: RoundControls = RoundControls(view, worker)
        self.background_saves: BackgroundSaves = BackgroundSaves(view.status)

    def sort_agents(self, choice: str | int) -> None:
        self.worker.send(
            lambda session: session.measurements.sort_agents(choice), needs_market=False
        )

    def open_help(self) -> None:
        view = self.view
        self.open_page(Help(view.scenario.declaration, view.snapshot, panels_on_show(view.screen)))

    def open_card(self) -> None:
        self.open_page(Card(self.view.scenario))

    def open_page(self, page: Card | Help) -> None:
        """Open a page to read. If one of the board's keys closes it, that key then acts."""

        def press(name: str | None) -> None:
            if name:
                KEYS_BY_NAME[name].act(self)

        self.view.screen.app.push_screen(page, press)

    def open_save_dialog(self) -> None:
        if snapshot := self.view.snapshot:
            dialog = SaveDialog(snapshot.main, self.view.figure_charts(snapshot))
            self.view.screen.app.push_screen(dialog, self.background_saves.finish)

    def quit(self) -> None:
        self.view.screen.app.exit()
