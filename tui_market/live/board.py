"""The main screen, which joins the view, the keys and the controls."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen

from market_core.runs.playback import Recording
from market_core.scenario.scenario import Scenario
from tui_market.live.controls.controls import Controls
from tui_market.live.keys import KEYS, KEYS_BY_NAME
from tui_market.live.panels.tuner import Tuned
from tui_market.live.snapshot import Snapshot
from tui_market.live.view import View
from tui_market.live.worker import Worker


class Board(Screen[None]):
    """The Textual screen. It leaves drawing to its `View`, and acting to its `Controls`."""

    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key.keys, f"press({key.shown!r})", key.title, show=False) for key in KEYS),
        Binding("escape", "close", show=False),
    ]
    AUTO_FOCUS = "PricePanel"
    HORIZONTAL_BREAKPOINTS = [(0, "-tiny"), (64, "-narrow"), (110, "-medium"), (140, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (18, "-tall"), (40, "-high")]  # noqa: RUF012

    def __init__(
        self, worker: Worker, scenario: Scenario, braille: bool, beside: Recording | None
    ) -> None:
        """`beside` is a price series to show next to the market from the start."""
        super().__init__()
        self.view = View(self, scenario, braille)
        self.controls = Controls(self.view, worker, beside)
        self._beside = beside

    @property
    def snapshot(self) -> Snapshot | None:
        return self.view.snapshot

    def compose(self) -> ComposeResult:
        yield from self.view.compose()

    def on_mount(self) -> None:
        self.view.start()
        self.controls.modes.compare_with(self._beside)

    def action_press(self, name: str) -> None:
        """Do what a key of `KEYS` does. The keyboard, the footer and the palette all come here."""
        KEYS_BY_NAME[name].act(self.controls)

    def action_close(self) -> None:
        """Close the foremost of the inspector, the tuning panel and the comparison."""
        self.controls.modes.close_front()

    # The rest are requests from single panels.

    def action_sort(self, choice: str | int) -> None:
        self.controls.sort_agents(choice)

    def action_inspect_next(self, places: int) -> None:
        """Inspect the agent whose number is so many places on."""
        self.controls.modes.inspect_next(places)

    def on_tuned(self, event: Tuned) -> None:
        self.controls.worker.send(lambda session: session.steering.tune(event.key, event.value))
