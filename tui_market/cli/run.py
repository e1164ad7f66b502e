"""`tui-market run`: simulate a market without a screen, or resume a stored run."""

from pathlib import Path
from typing import Annotated

import typer

from market_core.base.errors import InputError
from tui_market.cli.options import (
    SCENARIO,
    Days,
    Full,
    Json,
    Plot,
    Seed,
    Settings,
    StrategyFile,
    chosen_scenario,
)

_WHILE_LOADING = "loading the kernels (the first time, compiling them)"


def run(
    scenario: Annotated[str | None, SCENARIO] = None,
    days: Days = None,
    seed: Seed = None,
    settings: Settings = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store the run in this new folder.")
    ] = None,
    table_format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="parquet|csv",
            help="The format of the stored tables (parquet by default).",
        ),
    ] = None,
    resume: Annotated[
        Path | None,
        typer.Option(
            metavar="RUN_DIR", help="Finish this stored run, or lengthen it to --days in all."
        ),
    ] = None,
    strategy: StrategyFile = None,
    without_strategy: Annotated[
        bool,
        typer.Option("--without-strategy", help="Resume without the strategy that was trading."),
    ] = False,
    full: Full = False,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Run a market without a screen."""
    if resume and (scenario or settings or out or table_format or seed is not None):
        raise InputError(
            "--resume goes on with the stored scenario; only --days and "
            "--strategy or --without-strategy go with it."
        )
    if not resume and not scenario:
        raise InputError("Name a preset or a TOML file, as in: tui-market run index")
    if without_strategy and not resume:
        raise InputError("--without-strategy goes only with --resume.")
    if table_format and not out:
        raise InputError("--format says how tables are stored. Add --out DIR.")

    from market_core.base.commands import resume_command
    from market_core.runs import running
    from market_core.runs.folder import is_run_folder
    from market_core.scenario.files import load_scenario
    from tui_market.reports.output import progress_bar, remark, show

    chosen = None
    if scenario:
        source = load_scenario(running.scenario_of(scenario))
        if strategy:
            source = source.replace(orders=None)  # its own take their place
        chosen = chosen_scenario(source, settings, seed=seed, days=days)
    try:
        with progress_bar("days", _WHILE_LOADING) as progress:
            if chosen:
                result = running.run(
                    chosen,
                    out=out,
                    format=table_format or "parquet",
                    keep_tables=False,
                    progress=progress,
                    strategy=strategy,
                )
            else:
                result = running.resume(
                    resume or "",
                    days=days,
                    progress=progress,
                    strategy=strategy,
                    without_strategy=without_strategy,
                )
    except KeyboardInterrupt:
        if (folder := resume or out) and is_run_folder(folder):
            flags: list[object] = ["--without-strategy"] if without_strategy else []
            flags += ["--full"] if full else []
            flags += ["--json"] if as_json else []
            flags += ["--plot", plot] if plot else []
            command = resume_command(folder, days if resume else None, strategy, *flags)
            remark(f"Stopped. Go on with: {command}")
        raise
    show(result, as_json, full, plot)
