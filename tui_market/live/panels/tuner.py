"""The tuning panel, built from the model's parameter declarations."""

from dataclasses import dataclass
from textwrap import wrap
from typing import Any, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.message import Message
from textual.widgets import Input

from market_core.base.errors import InputError
from market_core.presentation.chart import Ink
from market_core.scenario.parameters import Parameter, shown
from market_core.scenario.titles import control_name
from tui_market.charts.canvas import Canvas, narrow
from tui_market.live.panels.base import Panel
from tui_market.live.panels.crowd import draw_histogram
from tui_market.live.panels.phases import draw_phases
from tui_market.live.snapshot import Snapshot


@dataclass
class Tuned(Message):
    """A message to the board: the user has given a parameter a new value."""

    key: str
    value: Any


class ParameterList(Panel):
    """The parameters that can change in a run, the chosen one's meaning, and the phases."""

    TITLE = "Tune"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("left", "nudge(-1)", show=False),
        Binding("right", "nudge(1)", show=False),
    ]
    error = ""
    _cursor = 0
    _listed = range(0)
    _unconfirmed: tuple[str, Any] | None = None
    """The last change sent, so that a second key press builds on it before a frame shows it."""

    @property
    def tunable(self) -> list[Parameter]:
        model = self.snapshot.main.scenario.declaration if self.snapshot else None
        return [each for each in model.parameters if each.tunable] if model else []

    @property
    def chosen(self) -> Parameter:
        return self.tunable[self._cursor % len(self.tunable)]

    @property
    def settings(self) -> dict[str, Any]:
        assert self.snapshot
        settings = dict(self.snapshot.main.settings)
        if self._unconfirmed:
            key, value = self._unconfirmed
            settings[key] = value
        return settings

    def show(self, snapshot: Snapshot | None, braille: bool) -> None:
        if (
            not snapshot
            or not self.snapshot
            or snapshot.main.scenario != self.snapshot.main.scenario
        ):
            self._unconfirmed = None
        super().show(snapshot, braille)

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        return self.TITLE, "←→ nudge  enter type  esc"

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        if not self.tunable:
            canvas.centre("This model has nothing to tune.")
            return
        y, chosen, settings = 0, self.chosen, self.settings
        # A short panel scrolls the list, to keep room for the meaning and the phases.
        rows, place = max(canvas.height - 12, 4), self._cursor % len(self.tunable)
        first = max(min(place - rows // 2, len(self.tunable) - rows), 0)
        self._listed = range(len(self.tunable))[first : first + rows]
        if hidden := len(self.tunable) - len(self._listed):
            canvas.write(0, rows, f"↑↓ {hidden} more", Ink.MUTED)
        for y, parameter in enumerate(self.tunable[first : first + rows]):
            value = narrow(shown(settings[parameter.name]))
            room = canvas.width - len(parameter.name) - 2
            value = value if len(value) <= room else value[: max(room - 1, 0)] + "…"
            inks = (Ink.CHOSEN, Ink.CHOSEN) if parameter is chosen else (Ink.TEXT, Ink.STRONG)
            canvas.write_all(0, y, (parameter.name + "  ", inks[0]), (value.rjust(room), inks[1]))
        model, about = snapshot.main.scenario.declaration, f"{chosen.meaning}."
        if chosen.name == model.control:
            about = f"{control_name(model).capitalize()}. {about}"
        lines = wrap(narrow(self.error or about), max(canvas.width, 1))
        for row, line in enumerate(lines, y + 2):
            canvas.write(0, row, line, Ink.DOWN if self.error else Ink.MUTED)
        y += max(len(lines), 4 if canvas.width >= 40 else 5) + 3
        if not snapshot.main.agent_summary:
            return
        y += draw_phases(canvas.below(y), model, settings[model.control]) + 1
        if canvas.height - y >= 4:
            draw_histogram(
                canvas.part(0, y, canvas.width, 10),
                snapshot.main.agent_summary.histogram,
                control_name(model),
            )

    def action_move(self, rows: int) -> None:
        self._cursor, self.error = self._cursor + rows, ""
        self.redraw()

    def action_nudge(self, direction: int) -> None:
        if self.tunable:
            self.change(self.chosen.nudged(self.settings[self.chosen.name], direction))

    def change(self, raw: Any) -> bool:
        """Send a new value for the chosen parameter, or explain in place what is wrong with it."""
        assert self.snapshot
        key = self.chosen.name
        try:
            value = self.chosen.parse(raw)
            self.snapshot.main.scenario.declaration.check(self.settings | {key: value})
        except InputError as error:
            self.error = str(error)
        else:
            self.error = ""
            if value != self.settings[key]:
                self._unconfirmed = None if self.snapshot.stored_only else (key, value)
                self.screen.post_message(Tuned(key, value))
        self.redraw()
        return not self.error

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset and offset.y < len(self._listed):
            self.action_move(self._listed[offset.y] - self._cursor)


class Tuner(Vertical):
    """The list, and a box that opens under it for typing a value."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "type", show=False),
        Binding("escape", "close", show=False),
    ]

    def compose(self) -> ComposeResult:
        self.parameters, self._box = ParameterList(), Input(max_length=400)
        self._box.display = False
        yield self.parameters
        yield self._box

    def action_type(self) -> None:
        if self.parameters.tunable:
            chosen = self.parameters.chosen
            self._box.border_title, self._box.display = chosen.name, True
            self._box.value = shown(self.parameters.settings[chosen.name])
            self.screen.set_focus(self._box)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if not self.parameters.snapshot or self.parameters.change(event.value):
            self.stop_typing()

    def stop_typing(self) -> None:
        self._box.display = False
        self.parameters.action_move(0)
        self.screen.set_focus(self.parameters)

    async def action_close(self) -> None:
        if self._box.display:
            self.stop_typing()
        else:
            await self.run_action("screen.press('t')")
