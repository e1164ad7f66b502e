"""Going to another day, with the charts following."""

from tui_market.live.dialogs.asking import DayDialog
from tui_market.live.state import Mode
from tui_market.live.view import View
from tui_market.live.worker import Worker


class TimeControls:
    """The moves in time that depend on what the charts show."""

    def __init__(self, view: View, worker: Worker) -> None:
        self._view, self._worker = view, worker

    def travel(self, direction: int) -> None:
        """Go forward (1) or back (-1) by a tenth of the chart on show."""
        view = self._view
        chart = view.comparison if Mode.COMPARING in view.state.modes else view.price
        days = direction * chart.stride()
        chart.last_day = None
        self._worker.send(lambda session: session.clock.travel(days))

    def ask_for_day(self) -> None:
        """Open the dialog for going to a day, with the cursor's day or today filled in."""
        view = self._view
        if view.snapshot:
            market, cursor = view.snapshot.main, view.price.cursor
            day = market.day if cursor is None else cursor + 1
            view.screen.app.push_screen(DayDialog(day, market.recording), self._go_to)

    def _go_to(self, day: int | None) -> None:
        if day is not None:
            self._view.price.last_day = self._view.comparison.last_day = None
            self._worker.send(lambda session: session.clock.go_to(day))
