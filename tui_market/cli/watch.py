"""`tui-market watch`: open the live view on a scenario, a stored run or a price file."""

import os
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from market_core.base.errors import InputError
from market_core.scenario.presets import DEFAULT_PRESET, preset_path
from tui_market.cli.completion import presets_and_files
from tui_market.cli.options import NoBraille, StrategyFile
from tui_market.cli.reading import reads_a_source

if TYPE_CHECKING:
    from market_core.runs.playback import Recording
    from market_core.scenario.scenario import Scenario


@reads_a_source
def watch(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A preset's name or a scenario's TOML file to simulate, or a stored run or a "
            "price file to play back.",
            autocompletion=presets_and_files,
        ),
    ] = DEFAULT_PRESET,
    beside: Annotated[
        str | None,
        typer.Option(
            metavar="SOURCE",
            help="Show other prices, such as real ones, for comparison.",
            autocompletion=presets_and_files,
        ),
    ] = None,
    strategy: StrategyFile = None,
    no_braille: NoBraille = False,
    paused: Annotated[bool, typer.Option("--paused", help="Start paused.")] = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Watch a market live.

    A preset is a ready-made market, and "tui-market presets" lists them. While you watch, press ?
    for help and q to quit.
    """
    from market_core.base.user_code import show_model_warnings
    from market_core.trading.strategy import load_strategy

    if source == "-":
        raise InputError("The live view reads keys from standard input. Save the prices to a file.")
    # --set, --seed and --days change the scenario. The other options say how to read a file.
    options = {key: value for key, value in reading.items() if value is not False}
    changes = options.pop("settings", {})
    changes |= {key: options.pop(key) for key in ("seed", "days") if key in options}
    cautions: list[str] = []
    with warnings.catch_warnings():  # kept for the live view, which would hide them
        show_model_warnings(cautions.append)
        scenario, stored = _open_source(source, changes, options, bool(strategy))
    if options and not beside and scenario.model:
        raise InputError("The flags for reading apply only to a price file, or to --beside.")
    if strategy and stored:
        raise InputError("A strategy needs a market that reacts: give a preset or a scenario.")
    if strategy:
        scenario.for_a_strategy()  # which refuses a model without a guest
    strategy_function = load_strategy(strategy) if strategy else None
    beside_recording = _read_recording(beside, options) if beside else None
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout and sys.stdout.isatty()):
        instead = "analyze" if stored else "run"
        raise InputError(
            f"The live view needs a terminal. Without one: tui-market {instead} {source}"
        )

    from tui_market.live.launch import launch

    launch(scenario, stored, no_braille, paused, beside_recording, strategy_function, cautions)


def _open_source(
    source: str, changes: dict[str, Any], options: dict[str, Any], has_strategy: bool
) -> "tuple[Scenario, Recording | None]":
    """The scenario to show and, for a stored run or a price file, the recording to play."""
    from market_core.scenario.files import is_scenario_file, load_scenario

    is_folder = not preset_path(source) and os.path.isdir(source)  # noqa: PTH112
    is_file = not preset_path(source) and os.path.exists(source)  # noqa: PTH110
    if not is_file or (not is_folder and is_scenario_file(Path(source))):
        scenario = load_scenario(source)
        if has_strategy:
            scenario = scenario.replace(orders=None)  # its own take their place
        return load_scenario(scenario, **changes), None
    if changes:
        raise InputError(f"{source} plays as it was: leave out --set, --seed and --days.")
    if not is_folder:
        stored = _read_recording(source, options)
        return stored.scenario, stored
    from market_core.runs.folder import RunFolder
    from market_core.runs.playback import Recording

    stored = Recording.of(RunFolder(Path(source)))
    return stored.scenario, stored


def _read_recording(source: str, options: dict[str, Any]) -> "Recording":
    """Read a source as a recording. The options apply only if it is not a scenario."""
    from market_core.scenario.files import names_a_scenario
    from market_core.sources.options import PricesOnly
    from market_core.sources.reading import read_series
    from market_core.sources.recording import recording_of
    from tui_market.cli.progress import ProgressIfSlow

    file_options = {} if names_a_scenario(source) else options
    reading = PricesOnly.of(file_options | {"simulation_progress": ProgressIfSlow()})
    return recording_of(read_series(source, reading))
