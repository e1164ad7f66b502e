"""A box over the board, with a list to choose from and perhaps a line to type in."""

from collections.abc import Iterable
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

from market_core.base.errors import InputError
from market_core.base.text import printable

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer]):
    """The base of the dialogs. A subclass gives the choices, and turns one into an `answer`."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q", "cancel", show=False),
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
    ]

    def __init__(
        self,
        heading: str,
        choices: Iterable[tuple[str, str]],
        prompt: str = "",
        text: str = "",
        highlighted: int = 0,
    ) -> None:
        super().__init__()
        self._heading, self._choices, self._highlighted = heading, list(choices), highlighted
        self._line = Input(text, max_length=400, disabled=not prompt)
        self._line.border_title, self._line.display = Content(prompt), bool(prompt)

    def answer(self, choice: int, text: str) -> Answer:
        """What the dialog returns. An `InputError` is shown in place instead."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as box:
            box.border_title = self._heading
            arrows = "↑↓ choose  " if self._choices else ""
            box.border_subtitle = f"{arrows}enter accept  esc cancel"
            yield self._line
            yield from self.compose_choices()
            yield Static(classes="error", markup=False)

    def compose_choices(self) -> ComposeResult:
        yield OptionList(*(_option(name, about) for name, about in self._choices), markup=False)

    def on_mount(self) -> None:
        self.query_one(OptionList).highlighted = self._highlighted
        self.query_one(OptionList).display = bool(self._choices)
        self.set_focus(self._line if self._line.display else self.query_one(OptionList))

    def action_move(self, rows: int) -> None:
        options = self.query_one(OptionList)
        if rows > 0:
            options.action_cursor_down()
        else:
            options.action_cursor_up()

    def action_cancel(self) -> None:
        if self.is_active:
            self.dismiss()

    def on_input_submitted(self) -> None:
        self._accept(self.query_one(OptionList).highlighted or 0)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._accept(event.option_index)

    def _accept(self, choice: int) -> None:
        if not self.is_active:
            return
        try:
            self.dismiss(self.answer(choice, self._line.value.strip()))
        except (InputError, OSError) as error:
            message = self.query_one(".error", Static)
            message.update(printable(str(error)))
            message.display = True


def _option(name: str, about: str) -> Option:
    return Option(
        Content.assemble((printable(name), "bold"), "\n", (printable(about[:300]), "dim"))
    )
