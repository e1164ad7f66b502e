"""The app of `tui-market play`, which holds nothing but the screen of a round."""

from typing import ClassVar, NoReturn

from textual.app import App
from textual.binding import Binding, BindingType

from tui_market.charts.canvas import font_has_braille
from tui_market.live.launch import run_and_leave
from tui_market.live.play.dealing import Dealer
from tui_market.live.play.screen import PlayScreen
from tui_market.live.theme import NIGHT, remembered_theme


class PlayApp(App[None]):
    """It ends when the player leaves the round."""

    TITLE = "tui-market"
    CSS_PATH = "../live.tcss"
    ALLOW_SELECT = False
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "quit", priority=True, show=False),
        Binding("ctrl+z", "suspend_process", priority=True, show=False),
    ]

    def __init__(self, dealer: Dealer, seed: int, braille: bool = True) -> None:
        super().__init__()
        self.rounds = PlayScreen(dealer, seed, braille)
        self.register_theme(NIGHT)
        theme = remembered_theme()
        self.theme = theme if theme in self.available_themes else NIGHT.name

    def on_mount(self) -> None:
        self.push_screen(self.rounds, lambda _: self.exit())

    def last_words(self) -> list[str]:
        """What to print once the terminal is restored."""
        card = self.rounds.last_card
        return [card.text() if card else "No round was played."]


def launch_rounds(dealer: Dealer, seed: int, no_braille: bool) -> NoReturn:
    """Play until the user quits, print the score card, and end the process."""
    app = PlayApp(dealer, seed, font_has_braille() and not no_braille)
    run_and_leave(app, app.last_words)
