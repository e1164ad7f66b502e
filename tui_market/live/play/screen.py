"""The screen of a round: its keys, its clock, and what it tells the player."""

import time
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.screen import Screen
from textual.widgets import Static

from market_core.base.errors import MarketError
from market_core.base.text import printable
from market_core.scenario.scenario import fresh_seed
from tui_market.live.play.dealing import Dealer
from tui_market.live.play.panels import DayLine, Position, Race, RoundDrawing, RoundPrice
from tui_market.live.play.round import Round, Standing
from tui_market.live.play.score_card import QUESTION, ScoreCard, score_card
from tui_market.live.play.worker import Failed, Moved, RoundWorker

DAYS_A_SECOND = 5
_LOCKED_KEYS = {
    "News": "g,b,G",
    "Tuning": "t",
    "Rewinding": "left_square_bracket,right_square_bracket,comma,j,r",
    "The speed": "plus,equals_sign,minus,underscore",
}
_AIM = "Can you beat holding, which buys today and never sells? Press space to start."


class PlayScreen(Screen[None]):
    """It plays one round after another, until the player leaves."""

    CSS_PATH = "play.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,greater_than_sign", "choose(True)"),
        Binding("down,less_than_sign", "choose(False)"),
        Binding("space", "toggle_pause"),
        Binding("full_stop", "step"),
        Binding("enter,n", "another_round"),
        Binding("question_mark", "explain"),
        Binding("q,escape", "dismiss"),
        *(Binding(keys, f"refuse({what!r})") for what, keys in _LOCKED_KEYS.items()),
    ]
    HORIZONTAL_BREAKPOINTS = [(0, "-slim"), (120, "-broad")]  # noqa: RUF012

    def __init__(self, dealer: Dealer, seed: int, braille: bool, way_out: str = "quit") -> None:
        """`way_out` is the footer's word for what `q` does."""
        super().__init__()
        self._dealer, self._first_seed = dealer, seed
        self._braille, self._way_out = braille, way_out
        self.standing: Standing | None = None
        """The round on show, or None while one is being dealt."""
        self._last_played: Standing | None = None
        self._is_paused, self._failure, self._dealing_since = True, "", time.monotonic()
        self._advice = Static(id="advice", markup=False)
        self._card = Static(id="score")
        self._footer = Static(id="round-keys")

    @property
    def last_card(self) -> ScoreCard | None:
        """The card of the latest round in which a day was played, or else of the one on show."""
        standing = self._last_played or self.standing
        return score_card(standing, self._dealer) if standing else None

    def compose(self) -> ComposeResult:
        yield from (DayLine(self._dealer.name), self._advice, RoundPrice())
        with Horizontal(id="results"):
            yield from (Position(), self._card, Race())
        yield self._footer

    def on_mount(self) -> None:
        for drawing in self.query(RoundDrawing):
            drawing.braille = self._braille
        self._deal(self._first_seed)
        self.set_interval(1 / DAYS_A_SECOND, self._tick)

    def on_unmount(self) -> None:
        self._worker.stop()

    def _deal(self, seed: int) -> None:
        self.standing, self._is_paused, self._failure = None, True, ""
        self._dealing_since = time.monotonic()
        self._worker = RoundWorker(partial(self._dealer.deal, seed), self.post_message)
        self._show()

    @property
    def _has_ended(self) -> bool:
        return bool(self._failure or (self.standing and self.standing.is_over))

    def _tick(self) -> None:
        if self._has_ended or not self.is_active:
            return
        if not self.standing:
            self._advice.update(self._advice_text())
        elif not self._is_paused and not self._worker.is_busy:
            self._worker.send(Round.play_day)

    def on_moved(self, message: Moved) -> None:
        self.standing = message.standing
        if self.standing.day:
            self._last_played = self.standing
        self._show()

    def on_failed(self, message: Failed) -> None:
        if not isinstance(message.error, MarketError):
            raise message.error
        self._failure = f"The market has stopped. {printable(str(message.error))}"
        self._show()

    def action_choose(self, wants_stock: bool) -> None:
        if not self._has_ended:
            self._worker.send(partial(Round.choose, wants_stock=wants_stock))

    def action_toggle_pause(self) -> None:
        if self.standing:  # a round must not start before the player has seen it
            self._is_paused = not self._is_paused
            self._show()

    def action_step(self) -> None:
        if not self._has_ended:
            self._is_paused = True
            self._worker.send(Round.play_day)

    def action_another_round(self) -> None:
        if self._has_ended:
            self._worker.stop()
            self._deal(fresh_seed())

    def action_refuse(self, what: str) -> None:
        self._say(f"{what} is locked during a round.")

    def action_explain(self) -> None:
        self._is_paused = True
        self._show()
        self._say(
            "All in, your value moves with the price. All out, it stays as it is. To beat "
            "holding, be out while the price falls. An order is filled as the next day starts."
        )

    def _say(self, text: str) -> None:
        self.app.clear_notifications()
        self.notify(text, timeout=2 + len(text) / 20, markup=False)

    def _show(self) -> None:
        for drawing in self.query(RoundDrawing):
            drawing.show_standing(self.standing)
        has_card = bool(self._has_ended and self.standing)
        self.set_class(has_card, "-scored")
        if has_card and self.standing:
            card = score_card(self.standing, self._dealer)
            self._card.border_title = Content(card.title)
            self._card.update(_card_content(card))
        self._advice.update(self._advice_text())
        self._footer.update(self._footer_content())

    def _advice_text(self) -> str:
        if self._has_ended:
            return self._failure or "The round is over. Press enter for another."
        if not self.standing:
            seconds = time.monotonic() - self._dealing_since
            why = f" {seconds:.0f} s. A model is compiled the first time that it is used."
            return "Preparing the market…" + (why if seconds >= 1 else "")
        if not self._is_paused:
            return "To beat holding, be in while the price rises, and out while it falls."
        if self.standing.day:
            return "Paused. Press space to go on, or . to play one day."
        return " ".join([_AIM, *self._dealer.notes])

    def _footer_content(self) -> Content:
        hints = [("enter", "another round")]
        if not self._has_ended:
            clock = ("space", "play " if self._is_paused else "pause")
            hints = [("↑", "all in"), ("↓", "all out"), clock, (".", "one day"), ("?", "help")]
        return Content("   ").join(
            Content.assemble((key, "bold $text-primary"), f" {label}")
            for key, label in [*hints, ("q", self._way_out)]
        )


def _card_content(card: ScoreCard) -> Content:
    headings, player, holding = card.table
    return Content.assemble(
        (f"{card.outcome}\n", "bold"),
        (f"{headings}\n", "dim"),
        (f"{player}\n", "$text-primary"),
        (f"{holding}\n\n", "$text-warning"),
        (QUESTION, "bold"),
        "\n".join([f" {card.verdict}", *card.notes]),
    )
