"""Sending the market good or bad news."""

from tui_market.live.dialogs.asking import ShockDialog
from tui_market.live.view import View
from tui_market.live.worker import Worker

_USUAL_SIZE = 8.0
"""In standard deviations of one day's ordinary news."""


class NewsControls:
    """Sends extra news, and remembers how large the user wants it."""

    def __init__(self, view: View, worker: Worker) -> None:
        self._view, self._worker = view, worker
        self._size = _USUAL_SIZE

    def send(self, sign: int) -> None:
        """Send good news (1) or bad (-1)."""
        news = sign * self._size
        self._worker.send(lambda session: session.steering.shock(news))

    def ask_for_size(self) -> None:
        self._view.screen.app.push_screen(ShockDialog(self._size), self._set_size)

    def _set_size(self, size: float | None) -> None:
        if size is not None:
            self._size = size
