"""Playing a round in the market on show, and coming back to the live view as it was."""

from market_core.base.errors import InputError
from market_core.runs.playback import day_name
from market_core.scenario.scenario import fresh_seed
from tui_market.live.play.dealing import Dealer, HistoryDealer, ScenarioDealer
from tui_market.live.play.screen import PlayScreen
from tui_market.live.session.session import Session
from tui_market.live.snapshot import MarketView
from tui_market.live.view import View
from tui_market.live.worker import Notice, Worker


class RoundControls:
    """Opens the screen of a round, and holds the live market still meanwhile."""

    def __init__(self, view: View, worker: Worker) -> None:
        self._view, self._worker = view, worker
        self._screen: PlayScreen | None = None
        self._was_running = False

    def start(self) -> None:
        """Deal a round with a new seed, since the user may have seen this seed's future."""
        view = self._view
        if not view.snapshot:
            view.screen.post_message(Notice("A round can start once the market has."))
            return
        try:
            dealer = _dealer_for(view.snapshot.main)
        except InputError as error:
            view.screen.post_message(Notice(str(error), is_error=True))
            return
        self._worker.send(self._hold_market)
        self._screen = PlayScreen(dealer, fresh_seed(), view.braille, way_out="back")
        view.screen.app.push_screen(self._screen, lambda _: self._come_back())

    def last_words(self) -> list[str]:
        """The latest score card, to print when the user quits."""
        card = self._screen.last_card if self._screen else None
        return [card.text()] if card else []

    def _come_back(self) -> None:
        self._worker.send(self._release_market)
        screen = self._screen
        if screen and screen.standing and screen.standing.day and (card := screen.last_card):
            self._view.screen.post_message(Notice(f"{card.outcome} {card.verdict}"))

    def _hold_market(self, session: Session) -> None:
        self._was_running = not session.clock.paused
        if self._was_running:
            session.clock.toggle_pause()

    def _release_market(self, session: Session) -> None:
        if self._was_running and session.clock.paused:
            session.clock.toggle_pause()


def _dealer_for(market: MarketView) -> Dealer:
    """A dealer of the recorded prices on show, or of a market with the settings in force."""
    if not (recording := market.recording):
        return ScenarioDealer(market.scenario.replace(**market.settings, events=[], orders=None))
    return HistoryDealer(
        market.scenario.name,
        recording.days["price"],
        lambda row: day_name(row, recording),
        is_daily=recording.unit == "day",
    )
