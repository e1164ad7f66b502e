"""`tui-market watch`"""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from market_core.base.errors import InputError
from market_core.settings.presets import DEFAULT_PRESET, preset_path
from tui_market.cli.completion import presets_and_files
from tui_market.cli.options import Seed, Settings, chosen_scenario


def watch(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SCENARIO | RUN_DIR",
            help="A preset's name, a TOML file or a stored run.",
            autocompletion=presets_and_files,
        ),
    ] = DEFAULT_PRESET,
    settings: Settings = None,
    seed: Seed = None,
    no_braille: Annotated[
        bool, typer.Option("--no-braille", help="Draw with blocks, for fonts without braille.")
    ] = False,
    paused: Annotated[bool, typer.Option("--paused", help="Start paused.")] = False,
) -> None:
    """Watch a market live. This is what `tui-market` alone does."""
    stored = None
    if not preset_path(source) and os.path.isdir(source):  # noqa: PTH112
        from market_core.runs.folder import RunFolder
        from market_core.runs.playback import Recording

        if settings or seed is not None:
            raise InputError("A stored run plays as it was: leave out --set and --seed.")
        stored = Recording.of(RunFolder(Path(source)))
    scenario = stored.scenario if stored else chosen_scenario(source, settings, seed=seed)
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        instead = "analyze" if stored else "run"
        raise InputError(
            f"The live view needs a terminal. Without one: tui-market {instead} {source}"
        )

    from tui_market.live.launch import launch

    launch(scenario, stored, no_braille, paused)
