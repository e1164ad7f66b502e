"""Saving in the background, while the market runs on."""

import threading
from pathlib import Path

from market_core.base.errors import MarketError
from tui_market.live.dialogs.saving import Saved
from tui_market.live.panels.bars import StatusBar
from tui_market.live.worker import Notice


class BackgroundSaves:
    """Writes slow saves on their own threads, and shows their progress in the status bar."""

    def __init__(self, status: StatusBar) -> None:
        self._status = status
        self.unfinished_runs: list[Path] = []

    def finish(self, saved: Saved | None) -> None:
        if saved and not saved.write:
            self._write(saved)
        elif saved:
            threading.Thread(target=self._write, args=[saved], daemon=True).start()

    def _write(self, saved: Saved) -> None:
        if saved.can_resume:
            self.unfinished_runs.append(saved.path)
        try:
            if saved.write:
                saved.write(lambda done, total: self._show(f"saving, {done / total:.0%}"))
            what = f"the run in {saved.path}" if saved.can_resume else saved.path
            notice = Notice(f"Saved {what}")
        except (MarketError, OSError) as error:
            notice = Notice(str(error), is_error=True)
        self._status.post_message(notice)
        if saved.can_resume:
            self.unfinished_runs.remove(saved.path)
        self._show("")

    def _show(self, text: str) -> None:
        if text != self._status.background_work:
            self._status.background_work = text
            self._status.call_later(self._status.refresh)
