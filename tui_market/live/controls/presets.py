"""Switching to another preset, and starting the present one again."""

from market_core.base.errors import InputError
from market_core.scenario.catalogue import list_presets
from market_core.scenario.files import load_scenario
from market_core.scenario.scenario import Scenario
from tui_market.live.controls.modes import ModeControls
from tui_market.live.dialogs.choosing import PresetPicker
from tui_market.live.state import Mode
from tui_market.live.view import View
from tui_market.live.worker import Notice, Worker


class PresetControls:
    """Loads markets, and remembers the user's place in the list of presets."""

    def __init__(self, view: View, worker: Worker, modes: ModeControls) -> None:
        self._view, self._worker, self._modes = view, worker, modes
        self._name = view.scenario.name

    def load(self, scenario: Scenario | None) -> None:
        """Watch a scenario. None, from a cancelled dialog, does nothing."""
        if not scenario:
            return
        view = self._view
        if scenario["seed"] is None:  # keep the seed, since the same seed gives the same news
            seed = view.scenario["seed"] if view.scenario.model else None
            scenario = scenario.replace(seed=seed).seeded()
        self._name = scenario.name
        view.scenario = scenario
        view.set_modes(view.state.modes - {Mode.INSPECTING, Mode.COMPARING})
        view.price.action_follow()
        view.show(None)
        self._worker.send(lambda session: session.load(scenario), needs_market=False)

    def load_named(self, name: str) -> None:
        self._name = name  # even if it fails, so that a broken preset can be stepped past
        try:
            self.load(load_scenario(name))
        except InputError as error:
            self._view.screen.post_message(Notice(str(error), is_error=True))

    def load_next(self, places: int) -> None:
        """Load the preset so many places on. From outside the list, start at its nearer end."""
        names = [preset.name for preset in list_presets()]
        outside = -1 if places > 0 else 0
        here = names.index(self._name) if self._name in names else outside
        self.load_named(names[(here + places) % len(names)])

    def pick(self) -> None:
        self._view.screen.app.push_screen(PresetPicker(self._name), self.load)

    def restart(self, new_seed: bool) -> None:
        self._modes.close_inspector()
        self._view.price.last_day = None
        self._worker.send(lambda session: session.restart(new_seed))
