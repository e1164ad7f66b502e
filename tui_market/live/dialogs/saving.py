"""Saving what is on screen."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from market_core.base.errors import InputError
from market_core.models.scenario import Scenario
from market_core.models.scenario_files import save_preset
from tui_market.live.dialogs.base import Dialog
from tui_market.live.snapshot import MarketView


class Saved(NamedTuple):
    path: Path
    run_to_write: Scenario | None = None
    """A run folder takes time, so the board writes it in the background."""


class SaveDialog(Dialog[Saved]):
    def __init__(self, view: MarketView) -> None:
        self._view = view
        choices = [
            (
                "The run, as a folder",
                f"Its {view.day:,} days, trades and agents, for analyze, pandas or R",
            ),
            (
                "This sitting, as a preset",
                "With its seed and all that you did: run NAME replays it exactly",
            ),
            (
                "The present settings, as a preset",
                "A fresh market with the parameters as they are now",
            ),
        ]
        stem = re.sub(r"[^\w-]", "-", view.scenario.name)[:40]
        super().__init__("Save", choices, "Name", f"{stem}-{view.scenario['seed']}")

    def answer(self, choice: int, text: str) -> Saved:
        from market_core.base.folders import require_vacant

        view = self._view
        if not text:
            raise InputError("Type a name.")
        if choice == 2:
            fresh = view.scenario.with_events([]).replace(**view.settings).replace(seed=None)
            return Saved(save_preset(fresh, text))
        if not view.day:
            raise InputError("No day has closed yet, so there is no run to save.")
        sitting = view.scenario.replace(days=view.day)
        if choice == 1:
            return Saved(save_preset(sitting, text))
        folder = Path(os.path.expanduser(text))  # noqa: PTH111 (pathlib raises on ~nobody)
        require_vacant(folder)
        return Saved(folder, sitting)
