"""Saving what is on screen."""

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from market_core.base.errors import InputError
from market_core.base.results import Progress
from market_core.presentation.chart import Chart
from market_core.runs.playback import day_name
from market_core.scenario.files import save_preset
from market_core.scenario.scenario import Scenario
from market_core.scenario.titles import scenario_title
from tui_market.live.dialogs.base import Dialog
from tui_market.live.snapshot import MarketView

_FIGURE_KINDS = (".png", ".pdf", ".svg")


class Saved(NamedTuple):
    """Where a save goes, and any writing that is still to be done."""

    path: Path
    write: Callable[[Progress], object] | None = None
    """What takes time is left to be done in the background."""
    can_resume: bool = False


class SaveDialog(Dialog[Saved]):
    """Asks what to save, and under which name."""

    def __init__(self, view: MarketView, charts: list[Chart]) -> None:
        self._view, self._charts = view, charts
        days = f"Its {view.day:,} days, trades and agents, for analyze, pandas or R"
        self._ways = [
            (self._folder, "The run, as a folder", days),
            (
                self._played_preset,
                "This sitting, as a preset",
                "With its seed and all that you did: run NAME replays it exactly",
            ),
            (
                self._settings,
                "The present settings, as a preset",
                "A fresh market with the parameters as they are now",
            ),
            (
                self._figure,
                "The charts, as a figure",
                "A .png, unless the name ends in .pdf or .svg",
            ),
        ]
        if view.recording:  # it is not simulated here, so only the figure can be saved
            self._ways = self._ways[-1:]
        stem = re.sub(r"[^\w-]", "-", view.scenario.name)[:40]
        name = f"{stem}-{view.scenario['seed']}" if view.scenario.model else stem
        super().__init__("Save", [way[1:] for way in self._ways], "Name", name)

    def answer(self, choice: int, text: str) -> Saved:
        if not text:
            raise InputError("Type a name.")
        return self._ways[choice][0](text)

    def _folder(self, name: str) -> Saved:
        from market_core.base.folders import require_vacant

        require_vacant(folder := _path(name))
        return Saved(folder, partial(_write_run, self._as_played(), folder), can_resume=True)

    def _played_preset(self, name: str) -> Saved:
        return Saved(save_preset(self._as_played(), name))

    def _settings(self, name: str) -> Saved:
        fresh = self._view.scenario.replace(events=[], orders=None, **self._view.settings)
        return Saved(save_preset(fresh.replace(seed=None), name))

    def _figure(self, name: str) -> Saved:
        path = _path(name if name.lower().endswith(_FIGURE_KINDS) else f"{name}.png")
        if os.path.lexists(path) or not path.parent.is_dir():
            raise InputError(f"{path} exists, or its folder does not. Choose another name.")
        if not self._view.day:
            raise InputError("No day has closed yet, so there is nothing to draw.")
        view = self._view
        title = f"{scenario_title(view.scenario)}, to {day_name(view.day - 1, view.recording)}"
        return Saved(path, partial(_write_figure, path, title, self._charts))

    def _as_played(self) -> Scenario:
        """The scenario that repeats this run up to today, with all that the user did."""
        view, guest = self._view, self._view.guest
        if not view.day:
            raise InputError("No day has closed yet, so there is no run to save.")
        sitting = view.scenario.replace(days=view.day)
        if guest and guest.strategy_runner:
            sitting = sitting.replace(orders=guest.strategy_runner.orders(view.day))
        if guest and guest.advantages and guest.result.orders:
            flag = f"(the guest had {', '.join(guest.advantages)})"
            sitting = sitting.replace(description=f"{sitting.summary_line[:1900]} {flag}")
        return sitting


def _path(name: str) -> Path:
    return Path(os.path.expanduser(name))  # noqa: PTH111 (pathlib raises on ~nobody)


def _write_run(scenario: Scenario, folder: Path, progress: Progress) -> None:
    """The live view keeps only the recent past, so the run is simulated again."""
    from market_core.runs.running import run

    run(scenario, out=folder, progress=progress)


def _write_figure(path: Path, title: str, charts: list[Chart], progress: Progress) -> None:
    from market_core.presentation.figure import save_figure

    progress(0, 1)
    save_figure(path, title, charts)
