"""Opening and closing the modes: tuning, inspecting an agent, and comparing two markets."""

from market_core.runs.playback import Recording
from tui_market.live.comparison import SecondMarket
from tui_market.live.dialogs.choosing import ComparisonPicker
from tui_market.live.session.markets import ONLY_WATCHED
from tui_market.live.state import Feature, Mode
from tui_market.live.view import View
from tui_market.live.worker import Notice, Worker


class ModeControls:
    """Changes the view's modes, and tells the session what each needs measured or run."""

    def __init__(self, view: View, worker: Worker, beside: Recording | None) -> None:
        """`beside` is the series that the command line gave to compare with."""
        self._view, self._worker, self._beside = view, worker, beside
        self._inspected = 0

    @property
    def _modes(self) -> frozenset[Mode]:
        return self._view.state.modes

    def close_front(self) -> None:
        """Undo one thing: a maximised panel, or else the front mode, or else the price cursor."""
        view = self._view
        toggles = {
            Mode.INSPECTING: self.toggle_inspector,
            Mode.TUNING: self.toggle_tuner,
            Mode.COMPARING: self.toggle_comparison,
        }
        if view.state.maximised:
            view.toggle_maximised()
        elif view.state.front_mode:
            toggles[view.state.front_mode]()
        elif view.price.cursor is not None:
            view.price.toggle_cursor()

    def toggle_tuner(self) -> None:
        self.close_inspector()
        self._view.tuner.stop_typing()
        self._view.set_modes(self._modes ^ {Mode.TUNING})

    def toggle_inspector(self) -> None:
        """Inspect the agent chosen in the wealth table, or go back to that table."""
        view = self._view
        if Feature.AGENTS not in view.state.features:
            view.screen.post_message(Notice("This market has no agents to inspect."))
            return
        view.set_modes(self._modes ^ {Mode.INSPECTING}, otherwise_focus=view.wealth)
        self._inspected = view.wealth.chosen_agent
        self._inspect(self._inspected if Mode.INSPECTING in self._modes else None)

    def close_inspector(self) -> None:
        if Mode.INSPECTING in self._modes:
            self.toggle_inspector()

    def inspect_next(self, places: int) -> None:
        """Inspect the agent whose number is so many places on."""
        if self._view.snapshot:
            self._inspected = (self._inspected + places) % self._view.scenario["agents"]
            self._inspect(self._inspected)

    def _inspect(self, agent: int | None) -> None:
        self._worker.send(lambda session: session.measurements.inspect(agent))

    def toggle_comparison(self) -> None:
        """End the comparison, or ask what to compare with."""
        view, snapshot = self._view, self._view.snapshot
        if Mode.COMPARING in self._modes:
            view.set_modes(self._modes - {Mode.COMPARING})
            self._worker.send(lambda session: session.markets.compare(None))
        elif snapshot and not snapshot.stored_only:
            picker = ComparisonPicker(snapshot.main.scenario, self._beside)
            view.screen.app.push_screen(picker, self.compare_with)
        elif self._beside:
            self.compare_with(self._beside)
        elif snapshot:
            notice = Notice(f"{ONLY_WATCHED} Start it with --beside.", is_error=True)
            view.screen.post_message(notice)

    def compare_with(self, second: SecondMarket | None) -> None:
        """None, from a cancelled dialog, does nothing."""
        if second:
            self._view.set_modes((self._modes - {Mode.INSPECTING}) | {Mode.COMPARING})
            self._worker.send(lambda session: session.markets.compare(second))
